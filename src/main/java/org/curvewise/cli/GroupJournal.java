package org.curvewise.cli;

import java.io.ByteArrayOutputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.curvewise.Group;
import org.curvewise.Table;
import org.curvewise.io.CsvOutput;
import org.curvewise.io.FitFile;
import org.curvewise.io.ResultFolder;
import org.jspecify.annotations.Nullable;

/**
 * The results of groups, on disk in the order in which they ended. A record is its length, its checksum, the group's
 * number, its {@link GroupStatus}, and the name and content of each of its files. A record that a crash cut short is
 * dropped.
 */
final class GroupJournal implements AutoCloseable {
    private static final int PREFIX = 2 * Integer.BYTES;

    private final Path path;
    private final boolean withFits;
    private final long[] starts;
    private final Map<Integer, GroupStatus> statuses = new TreeMap<>();

    /** For each table, its different headers, each with the first group that has it. */
    private final Map<String, Map<String, Integer>> headers = new TreeMap<>();

    private @Nullable RandomAccessFile file;
    private long end;

    /** Opens the journal in a folder, with whatever it holds already. */
    GroupJournal(Path folder, int groups, boolean withFits) {
        path = folder.resolve(ResumeFolder.PROGRESS);
        this.withFits = withFits;
        starts = new long[groups];
        try {
            for (ByteBuffer entry = Files.exists(path) ? read(end) : null; entry != null; entry = read(end)) {
                index(entry);
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }

    static String fitName(int group) {
        return "fit-" + (group + 1) + ".cw";
    }

    synchronized boolean has(int group) {
        return statuses.containsKey(group);
    }

    synchronized List<GroupStatus> statuses() {
        return List.copyOf(statuses.values());
    }

    /** Adds a group. Its files are made on the calling thread, at the same time as others. */
    void add(int group, Group.Outcome<?> outcome) {
        try {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            DataOutputStream out = new DataOutputStream(bytes);
            out.writeInt(group);
            GroupStatus.of(outcome).write(out);
            for (Table table : GroupedFits.tables(outcome, withFits)) {
                writeFile(table.name() + ".csv", content -> CsvOutput.write(table, content), out);
            }
            if (withFits && outcome.fit().isPresent()) {
                writeFile(fitName(group), content -> FitFile.write(outcome.fit().get(), content), out);
            }
            append(bytes.toByteArray());
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private static void writeFile(String name, ResultFolder.Content content, DataOutput out) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        content.writeTo(bytes);
        writeBytes(name.getBytes(StandardCharsets.UTF_8), out);
        writeBytes(bytes.toByteArray(), out);
    }

    static void writeBytes(byte[] bytes, DataOutput out) throws IOException {
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    private static ByteBuffer readBytes(ByteBuffer in) {
        int length = in.getInt();
        in.position(in.position() + length);
        return in.slice(in.position() - length, length);
    }

    static String readText(ByteBuffer in) {
        return StandardCharsets.UTF_8.decode(readBytes(in)).toString();
    }

    private static int checksum(byte[] bytes) {
        CRC32 checksum = new CRC32();
        checksum.update(bytes);
        return (int) checksum.getValue();
    }

    private RandomAccessFile file() throws IOException {
        file = file == null ? new RandomAccessFile(path.toFile(), "rw") : file;
        return file;
    }

    private synchronized void append(byte[] entry) throws IOException {
        file().seek(end);
        file().write(ByteBuffer.allocate(PREFIX)
                .putInt(entry.length)
                .putInt(checksum(entry))
                .array());
        file().write(entry);
        index(ByteBuffer.wrap(entry));
    }

    /** The record at a place, or null if there is no whole one. */
    private @Nullable ByteBuffer read(long start) throws IOException {
        long left = file().length() - start - PREFIX;
        if (left <= 0) {
            return null;
        }
        byte[] prefix = new byte[PREFIX];
        file().seek(start);
        file().readFully(prefix);
        int length = ByteBuffer.wrap(prefix).getInt();
        byte[] entry = new byte[length > 0 && length <= left ? length : 0];
        file().readFully(entry);
        return entry.length > 0 && checksum(entry) == ByteBuffer.wrap(prefix).getInt(Integer.BYTES)
                ? ByteBuffer.wrap(entry)
                : null;
    }

    private void index(ByteBuffer entry) {
        int group = entry.getInt();
        starts[group] = end;
        end += PREFIX + entry.capacity();
        statuses.put(group, GroupStatus.read(entry));
        while (entry.hasRemaining()) {
            String name = readText(entry);
            ByteBuffer content = readBytes(entry);
            if (name.endsWith(".csv")) {
                headers.computeIfAbsent(name, key -> new HashMap<>()).merge(header(content), group, Math::min);
            }
        }
    }

    /** Takes the first line off a table. */
    private static String header(ByteBuffer table) {
        boolean quoted = false;
        for (byte next = table.get(); quoted || next != '\n'; next = table.get()) {
            quoted ^= next == '"';
        }
        return StandardCharsets.UTF_8.decode(table.slice(0, table.position())).toString();
    }

    /**
     * Writes each table with the rows of all groups in their order, and each saved fit. It returns any terms' alphas.
     */
    synchronized Optional<Table> merge(ResultFolder folder) {
        Map<String, ByteArrayOutputStream> held = new TreeMap<>();
        Map<String, StackedTable> open = new HashMap<>();
        try {
            for (String name : headers.keySet().stream()
                    .filter(GroupAlphas.FILES::contains)
                    .toList()) {
                open.put(
                        name,
                        new StackedTable(kinds(name), held.computeIfAbsent(name, key -> new ByteArrayOutputStream())));
            }
        } catch (IOException e) {
            throw failure(e);
        }
        merge(
                folder,
                Stream.concat(held.keySet().stream(), headers.keySet().stream())
                        .distinct()
                        .toList(),
                open);
        Map<String, GroupAlphas> alphas = new TreeMap<>();
        held.forEach((name, stacked) -> alphas.put(name, new GroupAlphas(stacked.toString(StandardCharsets.UTF_8))));
        alphas.forEach((name, own) -> folder.write(name, own::write));
        return Optional.ofNullable(alphas.get("terms.csv")).map(GroupAlphas::terms);
    }

    /** A table's different headers, in the order of the groups. */
    private List<String> kinds(String name) {
        return headers.getOrDefault(name, Map.of()).entrySet().stream()
                .sorted(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .toList();
    }

    /** Recursive, so that all tables are open at once and the journal is read only once. */
    private void merge(ResultFolder folder, List<String> names, Map<String, StackedTable> open) {
        if (open.size() < names.size()) {
            String name = names.get(open.size());
            folder.write(name, out -> {
                open.put(name, new StackedTable(kinds(name), out));
                merge(folder, names, open);
            });
            return;
        }
        try {
            for (long start : starts) {
                copy(Objects.requireNonNull(read(start), "a record of the journal has changed"), folder, open);
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private static void copy(ByteBuffer entry, ResultFolder folder, Map<String, StackedTable> open) throws IOException {
        GroupStatus.read(entry.position(Integer.BYTES));
        while (entry.hasRemaining()) {
            String name = readText(entry);
            ByteBuffer content = readBytes(entry);
            StackedTable table = open.get(name);
            String header = table == null ? "" : header(content);
            byte[] rest = new byte[content.remaining()];
            content.get(rest);
            if (table == null) {
                folder.write(name, out -> out.write(rest));
            } else {
                table.add(header, rest);
            }
        }
    }

    private UncheckedIOException failure(IOException cause) {
        return new UncheckedIOException(
                "cannot write the groups' results: " + cause.getMessage()
                        + ". Those that are finished are kept for 'curvewise resume'",
                cause);
    }

    @Override
    public synchronized void close() {
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }
}
