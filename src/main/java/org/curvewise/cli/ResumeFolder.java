package org.curvewise.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import org.curvewise.Checkpoints;
import org.curvewise.Curvewise;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.io.DataTable;
import org.curvewise.io.FitFile;
import org.curvewise.io.ResultFolder;
import org.jspecify.annotations.Nullable;

/** The hidden folder from which an unfinished fit goes on: its command, where its data are, and its progress. */
final class ResumeFolder implements AutoCloseable {
    static final String PROGRESS = "progress";

    private static final String NAME = ".curvewise-resume";
    private static final String COMMAND = "command";
    private static final String INPUT = "input";
    private static final double USUAL_SECONDS = 10;

    /** Unless told otherwise, checkpoints are at least so many times as far apart as the last one took. */
    private static final int SLOWNESS = 30;

    private final Path folder;
    private final List<String> words;
    private final Path file;

    /** The checksum of the data, if the fit is being resumed. */
    private final @Nullable String expected;

    private boolean owned;
    private boolean diskFailed;
    private boolean worthless;

    private ResumeFolder(Path results, List<String> words, Path file, @Nullable String expected) {
        folder = results.resolve(NAME);
        this.words = words;
        this.file = file;
        this.expected = expected;
    }

    static boolean exists(Path results) {
        return Files.isRegularFile(results.resolve(NAME).resolve(COMMAND));
    }

    /** For a new fit. It replaces an earlier unfinished one only when its own data have been read. */
    static ResumeFolder fresh(Path results, List<String> words, Path file) {
        InputException.require(
                !real(file).startsWith(real(results.resolve(NAME))),
                file + " belongs to the unfinished fit that this one would replace; copy it elsewhere first");
        return new ResumeFolder(results, words, file, null);
    }

    private static Path real(Path path) {
        try {
            return path.toRealPath();
        } catch (IOException e) {
            return path.toAbsolutePath();
        }
    }

    static ResumeFolder saved(Path results) {
        FitState state = FitFile.readState(results.resolve(NAME).resolve(COMMAND));
        String version = state.strings("version")[0];
        InputException.require(
                version.equals(Curvewise.version()),
                "this fit was begun by Curvewise " + version + "; resume it with that release, or fit again");
        String source = state.strings("file")[0];
        return new ResumeFolder(
                results,
                List.of(state.strings("words")),
                source.isEmpty() ? results.resolve(NAME).resolve(INPUT) : Path.of(source),
                state.strings("checksum")[0]);
    }

    Path folder() {
        return folder;
    }

    /** The command line that began the fit. */
    List<String> words() {
        return words;
    }

    /** Reads the data. A new fit is then recorded, with a copy of data that could not be read again, as from a pipe. */
    DataTable read(InputOptions options, ResultFolder results) {
        boolean copied = expected == null
                && (InputOptions.isStandardInput(file)
                        || !Files.isRegularFile(file)
                        || PackageCall.wrote(file)
                        || file.toAbsolutePath().startsWith("/dev/"));
        Path copy = folder.resolve(INPUT + ".partial");
        CRC32 checksum = new CRC32();
        try (InputStream source = InputOptions.open(file, results)) {
            DataTable table;
            try (OutputStream out = copied
                    ? Files.newOutputStream(Files.createDirectories(folder).resolve(copy.getFileName()))
                    : OutputStream.nullOutputStream()) {
                table = options.readToEnd(new Copying(source, new CheckedOutputStream(out, checksum)));
            }
            String found = Long.toString(checksum.getValue());
            InputException.require(
                    expected == null || expected.equals(found),
                    file + " has changed since this fit began; put it back, or fit again with --force");
            if (expected == null) {
                begin(copied, copy, found);
            }
            return table;
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Keeps a package's table beside the results, since it holds the types that the package gives them. */
    void keepPackageTable(ResultFolder results) {
        Path copy = folder.resolve(INPUT);
        if (PackageCall.wrote(copy)) {
            results.write(PackageCall.KEPT_TABLE, out -> Files.copy(copy, out));
        }
    }

    private void begin(boolean copied, Path copy, String checksum) throws IOException {
        owned = true;
        clear(copy);
        Files.createDirectories(folder);
        if (copied) {
            Files.move(copy, folder.resolve(INPUT));
        }
        FitFile.write(
                new FitState()
                        .put("version", new String[] {Curvewise.version()})
                        .put("words", words.toArray(String[]::new))
                        .put("file", new String[] {
                            copied ? "" : file.toAbsolutePath().toString()
                        })
                        .put("checksum", new String[] {checksum}),
                folder.resolve(COMMAND));
    }

    /** Checkpoints that are so many seconds apart, or the usual ones. */
    Checkpoints checkpoints(@Nullable Double seconds) {
        long least = (long) (1e9 * Math.min(1e9, seconds == null ? USUAL_SECONDS : seconds));
        Path saved = folder.resolve(PROGRESS);
        return new Checkpoints() {
            private volatile long due = System.nanoTime() + least;

            @Override
            public Optional<FitState> load() {
                return Optional.of(saved).filter(Files::exists).map(FitFile::readState);
            }

            @Override
            public boolean isDue() {
                return System.nanoTime() - due > 0;
            }

            @Override
            public void save(FitState state) {
                long began = System.nanoTime();
                FitFile.write(state, saved);
                long now = System.nanoTime();
                due = now + Math.max(least, (seconds == null ? SLOWNESS : 1) * (now - began));
            }
        };
    }

    /** Keeps the fit although it may have saved no progress, and adds to a failure of the disk how to go on. */
    UncheckedIOException after(UncheckedIOException failure) {
        diskFailed = true;
        return Files.exists(folder.resolve(COMMAND))
                ? new UncheckedIOException(
                        failure.getMessage() + "; once that is mended, go on with 'curvewise resume "
                                + folder.getParent() + "'",
                        failure.getCause())
                : failure;
    }

    /** Marks the progress as not worth resuming. */
    void forget() {
        worthless = true;
    }

    /** Removes the folder, since there is nothing left to resume. */
    void discard() {
        try {
            clear(folder);
            Files.deleteIfExists(folder);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Removes every file but one. The command goes first, so that what is left is never taken for a fit. */
    private void clear(Path kept) throws IOException {
        if (Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
            Files.deleteIfExists(folder.resolve(COMMAND));
            try (Stream<Path> files = Files.list(folder)) {
                for (Path each : files.filter(path -> !path.equals(kept)).toList()) {
                    Files.delete(each);
                }
            }
        }
    }

    private UncheckedIOException failure(IOException cause) {
        return new UncheckedIOException("cannot write to " + folder + ": " + cause.getMessage(), cause);
    }

    /** After a failure, a fit stays, to be resumed, if it saved some progress or the disk was at fault. */
    @Override
    public void close() {
        if (worthless || !Files.exists(folder.resolve(owned && !diskFailed ? PROGRESS : COMMAND))) {
            discard();
        }
    }

    /** A stream that passes on a copy of what is read from it. */
    private static final class Copying extends InputStream {
        private final InputStream in;
        private final OutputStream copy;

        Copying(InputStream in, OutputStream copy) {
            this.in = in;
            this.copy = copy;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xff;
        }

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            int count = in.read(bytes, offset, length);
            try {
                copy.write(bytes, offset, Math.max(0, count));
            } catch (IOException e) {
                throw new UncheckedIOException(
                        "cannot keep a copy of the input beside the results: " + e.getMessage(), e);
            }
            return count;
        }
    }
}
