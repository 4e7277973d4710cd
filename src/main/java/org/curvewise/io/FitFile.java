package org.curvewise.io;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import org.curvewise.Execution;
import org.curvewise.Fit;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.SizeLimits;
import org.curvewise.io.internal.store.ArraySections;
import org.curvewise.io.internal.store.SavedSummary;

/** Saves and opens fits. The format is described in {@code docs/results.md}. */
public final class FitFile {
    /** The saved fit's name in a folder of results. */
    public static final String NAME = "fit.cw";

    private static final byte[] MAGIC = {(byte) 0x89, 'C', 'W', 'F', '\r', '\n', 0x1a, '\n'};
    private static final int FORMAT = 1;
    private static final int HEADER = MAGIC.length + Integer.BYTES;
    private static final int BUFFER = 1 << 16;

    private FitFile() {}

    /** Saves a fit. A file that is there already is replaced only by a complete one. */
    public static void write(Fit fit, Path file) {
        replace(file, out -> write(fit, out));
    }

    /** Saves a state with no summary, such as a checkpoint, in the same way. */
    public static void write(FitState state, Path file) {
        replace(file, out -> write(new FitState(), state, out));
    }

    /** Writes a fit to a stream, and leaves it open. */
    public static void write(Fit fit, OutputStream out) throws IOException {
        FitState state = fit.state();
        write(SavedSummary.encode(fit.summary(), state), state, out);
    }

    /** Opens a saved fit, or the one in a folder of results. */
    public static SavedFit read(Path fileOrFolder) {
        Path file = Files.isDirectory(fileOrFolder) ? fileOrFolder.resolve(NAME) : fileOrFolder;
        Sections sections = sections(file);
        InputException.require(!sections.summary.entries().isEmpty(), file + " holds the state of an unfinished fit");
        try {
            return new SavedFit(SavedSummary.decode(sections.summary), sections.state);
        } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
            throw new InputException(damaged(file, "its summary is incomplete"), e);
        }
    }

    /**
     * Opens a saved fit, or the one in a folder of results, ready to predict on all processors. For other settings,
     * use {@link #read} and {@link SavedFit#restore(Class, Execution)}.
     *
     * @param type the class that the fit is expected to have, such as {@code SmoothFit.class}
     * @throws InputException if the file cannot be read, or holds another kind of fit
     */
    public static <F extends Fit> F load(Path fileOrFolder, Class<F> type) {
        return read(fileOrFolder).restore(type, Execution.defaults());
    }

    /** Opens the state in a file, with or without a summary. */
    public static FitState readState(Path file) {
        return sections(file).state;
    }

    private static void write(FitState summary, FitState state, OutputStream out) throws IOException {
        CRC32 checksum = new CRC32();
        DataOutputStream data =
                new DataOutputStream(new BufferedOutputStream(new CheckedOutputStream(out, checksum), BUFFER));
        data.write(MAGIC);
        data.writeInt(FORMAT);
        ArraySections.write(summary, data);
        ArraySections.write(state, data);
        data.flush();
        data.writeInt((int) checksum.getValue());
        data.flush();
    }

    private static void replace(Path file, ResultFolder.Content content) {
        Path partial = file.resolveSibling(
                "." + file.getFileName() + "." + ProcessHandle.current().pid() + ".partial");
        try {
            try (FileChannel channel = FileChannel.open(
                    partial,
                    StandardOpenOption.CREATE,
                    StandardOpenOption.TRUNCATE_EXISTING,
                    StandardOpenOption.WRITE)) {
                content.writeTo(Channels.newOutputStream(channel));
                channel.force(true);
                Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(partial);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot write " + file + ": " + MessageText.reason(e), e);
        }
    }

    private static Sections sections(Path file) {
        try (FileChannel channel = FileChannel.open(file)) {
            long size = channel.size();
            verify(file, stream(channel), size);
            DataInputStream in = stream(channel.position(HEADER));
            return parse(file, new ArraySections(in, size - HEADER - Integer.BYTES));
        } catch (EOFException e) {
            throw new InputException(damaged(file, "it is cut short"), e);
        } catch (IOException e) {
            throw new InputException("cannot read the saved fit " + file + ": " + MessageText.reason(e), e);
        }
    }

    private static Sections parse(Path file, ArraySections reader) throws IOException {
        Sections sections;
        try {
            sections = new Sections(reader.read(), reader.read());
        } catch (IllegalArgumentException e) {
            throw new InputException(damaged(file, "an array has an unknown type or a repeated name"), e);
        } catch (OutOfMemoryError e) {
            throw SizeLimits.heap("the saved fit " + file);
        }
        InputException.require(reader.isAtEnd(), damaged(file, "it goes on past its end"));
        return sections;
    }

    private static void verify(Path file, DataInputStream in, long size) throws IOException {
        CRC32 checksum = new CRC32();
        byte[] header = in.readNBytes(HEADER);
        int known = Math.min(header.length, MAGIC.length);
        InputException.require(
                Arrays.equals(header, 0, known, MAGIC, 0, known),
                file + " is not a saved Curvewise fit, or is damaged");
        if (size < HEADER + Integer.BYTES) {
            throw new EOFException();
        }
        int format = ByteBuffer.wrap(header).getInt(MAGIC.length);
        InputException.require(
                format <= FORMAT,
                file + " has format " + format + ", from a newer Curvewise, or is damaged; this"
                        + " release reads format " + FORMAT + ". Upgrade, or fit again");
        checksum.update(header);
        byte[] buffer = new byte[BUFFER];
        for (long left = size - HEADER - Integer.BYTES; left > 0; left -= BUFFER) {
            int count = (int) Math.min(left, BUFFER);
            in.readFully(buffer, 0, count);
            checksum.update(buffer, 0, count);
        }
        InputException.require(
                in.readInt() == (int) checksum.getValue() && format > 0, damaged(file, "its checksum does not match"));
    }

    private static DataInputStream stream(FileChannel channel) {
        return new DataInputStream(new BufferedInputStream(Channels.newInputStream(channel), BUFFER));
    }

    private static String damaged(Path file, String cause) {
        return "the saved fit " + file + " is damaged: " + cause + ". Copy it again, or fit again";
    }

    private record Sections(FitState summary, FitState state) {}
}
