package org.curvewise.io;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.DigestInputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;
import org.curvewise.Fit;
import org.curvewise.FitSummary;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.store.Manifest;
import org.curvewise.io.internal.store.StagingFolder;
import org.curvewise.io.internal.store.SummaryJson;
import org.jspecify.annotations.Nullable;

/**
 * A folder of results that appear whole or not at all: nothing written shows until {@link #commit}, and closing
 * without it leaves the folder as it was. Different files may be written from different threads.
 */
public final class ResultFolder implements AutoCloseable {
    /** Closing any channel of a file drops the process's lock on it, so a second one must never be opened. */
    private static final Set<Path> OPEN = ConcurrentHashMap.newKeySet();

    private static final int BUFFER = 1 << 16;

    private final Path folder;
    private final StagingFolder staging;
    private final Deque<Path> created = new ArrayDeque<>();
    private final Manifest written = new Manifest(new ConcurrentSkipListMap<>());
    private final Queue<MessageDigest> inputs = new ConcurrentLinkedQueue<>();
    private @Nullable Path claimed;
    private @Nullable FileChannel lock;
    private volatile boolean finished;

    private ResultFolder(Path folder) {
        this.folder = folder;
        this.staging = new StagingFolder(folder);
    }

    /**
     * Opens a folder, and creates it if need be. It must be writable, and empty unless forced. Forcing replaces earlier
     * results at the commit, and removes no other file, nor a result that has been edited since.
     */
    public static ResultFolder open(Path folder, boolean force) {
        ResultFolder results = new ResultFolder(folder);
        try {
            results.claim(force);
            return results;
        } catch (IOException e) {
            results.close();
            throw new InputException(
                    "cannot write results to " + folder + ": " + MessageText.reason(e) + "; choose another `folder`",
                    e);
        } catch (InputException e) {
            results.close();
            throw e;
        }
    }

    /**
     * Marks a stream as an input of this run, and returns the stream to read in its place. Once that has been read to
     * its end, no file with the same content is removed from the folder, even if it is an earlier result.
     */
    public InputStream sparing(InputStream input) {
        MessageDigest digest = Manifest.newDigest();
        inputs.add(digest);
        return new DigestInputStream(input, digest);
    }

    /** Writes a table as CSV. */
    public void write(Table table) {
        write(table.name() + ".csv", out -> CsvOutput.write(table, out));
    }

    /** Writes {@code summary.json}. */
    public void write(FitSummary summary) {
        write(StagingFolder.SUMMARY, out -> SummaryJson.write(summary, out));
    }

    /** Writes a fit's tables, its summary and the saved fit. */
    public void write(Fit fit) {
        for (Table table : fit.tables()) {
            write(table);
        }
        write(fit.summary());
        write(FitFile.NAME, out -> FitFile.write(fit, out));
    }

    /** Writes a file under a new name of ASCII letters, digits, points, hyphens and underscores. */
    public void write(String name, Content content) {
        requireUnfinished();
        if (!StagingFolder.isPlainName(name)) {
            throw new IllegalArgumentException("not a plain file name: " + MessageText.quote(name));
        }
        boolean complete = false;
        try {
            MessageDigest digest = Manifest.newDigest();
            try (OutputStream out = new BufferedOutputStream(
                    new DigestOutputStream(
                            Files.newOutputStream(staging.file(name), StandardOpenOption.CREATE_NEW), digest),
                    BUFFER)) {
                content.writeTo(out);
            }
            written.digests().put(name, Manifest.text(digest));
            complete = true;
        } catch (IOException e) {
            throw failure(folder.resolve(name), e);
        } finally {
            if (!complete) {
                finished = true;
            }
        }
    }

    /** Makes all files appear. Returns a note on each file of the user's that was renamed to make way for one. */
    public List<String> commit() {
        requireUnfinished();
        finished = true;
        try {
            List<String> notes =
                    staging.publish(written, inputs.stream().map(Manifest::text).collect(Collectors.toSet()));
            created.clear();
            close();
            return notes;
        } catch (IOException e) {
            throw failure(folder, e);
        }
    }

    /** Discards whatever was not committed, and the folders that were created for it. */
    @Override
    public synchronized void close() {
        finished = true;
        try {
            if (lock != null) {
                unlock(lock);
            }
            while (!created.isEmpty()) {
                Files.delete(created.pop());
            }
        } catch (IOException e) {
            // What cannot be tidied is hidden or empty, and the next run in this folder removes it.
            created.clear();
        } finally {
            if (claimed != null) {
                OPEN.remove(claimed);
            }
            claimed = null;
            lock = null;
        }
    }

    private void claim(boolean force) throws IOException {
        create(folder.toAbsolutePath());
        String busy = "another run is writing to " + folder + "; wait for it, or choose another `folder`";
        Path real = folder.toRealPath();
        InputException.require(OPEN.add(real), busy);
        claimed = real;
        Path hidden = folder.resolve(StagingFolder.NAME);
        if (!Files.isDirectory(hidden, LinkOption.NOFOLLOW_LINKS)) {
            requireEmpty(force);
            Files.createDirectory(hidden);
        }
        FileChannel channel =
                FileChannel.open(hidden.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (isLockedByAnother(channel)) {
            channel.close();
            throw new InputException(busy);
        }
        lock = channel;
        staging.prepare();
        requireEmpty(force);
    }

    private static boolean isLockedByAnother(FileChannel channel) {
        try {
            return channel.tryLock() == null;
        } catch (IOException e) {
            // Some network file systems have no locks, and must still be usable.
            return false;
        }
    }

    private void unlock(FileChannel channel) throws IOException {
        try (channel) {
            if (staging.isHalfPublished()) {
                return;
            }
            staging.clear();
        }
        Files.delete(folder.resolve(StagingFolder.NAME).resolve("lock"));
        Files.delete(folder.resolve(StagingFolder.NAME));
    }

    private void create(Path path) throws IOException {
        if (!Files.isDirectory(path)) {
            Path parent = path.getParent();
            if (parent != null) {
                create(parent);
            }
            try {
                created.push(Files.createDirectory(path));
            } catch (FileAlreadyExistsException e) {
                if (!Files.isDirectory(path)) {
                    throw e;
                }
            }
        }
    }

    private void requireEmpty(boolean force) throws IOException {
        List<String> names = StagingFolder.names(folder);
        names.remove(StagingFolder.NAME);
        names.remove(StagingFolder.MANIFEST);
        InputException.require(
                force || names.isEmpty(),
                "the folder " + folder
                        + " is not empty; give the argument `force` to replace the results in it,"
                        + " or choose another `folder`");
    }

    private void requireUnfinished() {
        if (finished) {
            throw new IllegalStateException("the results in " + folder + " are committed or closed, or a write failed");
        }
    }

    private static UncheckedIOException failure(Path path, IOException cause) {
        return new UncheckedIOException("cannot write " + path + ": " + MessageText.reason(cause), cause);
    }

    /** The content of a file. */
    @FunctionalInterface
    public interface Content {
        /** Writes all of it. The stream is buffered, and is closed by the caller. */
        void writeTo(OutputStream out) throws IOException;
    }
}
