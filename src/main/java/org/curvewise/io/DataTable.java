package org.curvewise.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.curvewise.InputException;
import org.curvewise.io.internal.cells.ColumnText;
import org.curvewise.io.internal.cells.DroppedColumns;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.NameMatching;
import org.curvewise.io.internal.cells.RowSelection;
import org.curvewise.io.internal.cells.SourceLines;
import org.curvewise.io.internal.cells.TableText;
import org.curvewise.io.internal.formats.TableFormats;
import org.curvewise.io.internal.layout.TimeAxis;
import org.curvewise.text.Counted;
import org.jspecify.annotations.Nullable;

/**
 * A file's table: text or a workbook, perhaps gzipped. It is immutable, and keeps its cells as compact text until a
 * {@link DataColumn} is asked for labels, numbers or times. Rows count from 0, below the header.
 */
public final class DataTable {
    private final List<DataColumn> columns;
    private final RowSelection rows;
    private final SourceLines lines;
    private final ReadOptions options;
    private final TableText.Origin origin;
    private final List<String> notes;
    private final @Nullable DataColumn id;

    private DataTable(
            List<DataColumn> columns,
            RowSelection rows,
            SourceLines lines,
            ReadOptions options,
            TableText.Origin origin,
            List<String> notes,
            @Nullable DataColumn id) {
        this.id = id;
        this.columns = List.copyOf(columns);
        this.rows = rows;
        this.lines = lines;
        this.options = options;
        this.origin = origin;
        this.notes = List.copyOf(notes);
    }

    /** The rows of some text from a given one on, where the header is row 0. */
    static DataTable of(TableText text, ReadOptions options, int firstRow) {
        RowSelection rows = RowSelection.from(firstRow, text.lines().size());
        List<DataColumn> columns = new ArrayList<>();
        for (ColumnText column : text.columns()) {
            columns.add(new DataColumn(column.cells().get(0), column, rows));
        }
        DataTable whole = new DataTable(columns, rows, text.lines(), options, text.origin(), text.notes(), null);
        Set<Integer> dropped = DroppedColumns.find(
                whole.names(),
                options.drop().stream()
                        .filter(name -> !text.origin().droppedRows().contains(name))
                        .toList());
        InputException.require(
                dropped.isEmpty() || dropped.size() < columns.size(), "ReadOptions.withDrop() leaves no column");
        return whole.dropping(dropped.stream().map(columns::get).toList());
    }

    /** Reads a file, and works out its format, encoding, delimiter and decimal mark from its content. */
    public static DataTable read(Path file) {
        return read(file, ReadOptions.defaults());
    }

    /** Reads a file. Its content, not its name, tells its format. */
    public static DataTable read(Path file, ReadOptions options) {
        try (InputStream in = open(file)) {
            return of(TableFormats.read(in, options), options, 1);
        } catch (IOException e) {
            throw new InputException("cannot read " + file + ": " + MessageText.reason(e), e);
        }
    }

    /** Opens a file, or says why it cannot be read. */
    public static InputStream open(Path file) {
        InputException.require(!Files.isDirectory(file), "cannot read " + file + ": it is a folder");
        try {
            return Files.newInputStream(file);
        } catch (IOException e) {
            throw new InputException("cannot read " + file + ": " + MessageText.reason(e), e);
        }
    }

    /** Reads a stream to its end, and leaves it open. */
    public static DataTable read(InputStream in, ReadOptions options) {
        try {
            return of(TableFormats.read(in, options), options, 1);
        } catch (IOException e) {
            throw new InputException("cannot read the input: " + MessageText.reason(e), e);
        }
    }

    /** The number of rows, which may be 0. */
    public int rows() {
        return rows.size();
    }

    /** The columns, but for those with neither a name nor any content. */
    public List<DataColumn> columns() {
        return columns;
    }

    /** The columns' names. */
    public List<String> names() {
        return columns.stream().map(DataColumn::name).toList();
    }

    /** The column of a name, in any letter case. The error for an unknown name gives the nearest ones. */
    public DataColumn column(String name) {
        if (options.drop().stream().map(NameMatching::fold).anyMatch(NameMatching.fold(name)::equals) && !has(name)) {
            throw new InputException(
                    "the column " + MessageText.quote(name) + " is needed, but ReadOptions.withDrop() leaves it out");
        }
        return columns.get(NameMatching.find("column", names(), name));
    }

    /** Whether some column has a name, in any letter case. */
    public boolean has(String name) {
        String folded = NameMatching.fold(name);
        return columns.stream()
                .anyMatch(column -> NameMatching.fold(column.name()).equals(folded));
    }

    /** The line of the file, or the row of the sheet, where a row starts. */
    public long line(int row) {
        return lines.get(rows.get(row));
    }

    /** What the reader assumed or skipped, for the user to see. */
    public List<String> notes() {
        return notes;
    }

    /** This table for a file that has no header: that line is the first row, and columns are numbered from 1. */
    public DataTable withoutHeader() {
        if (!isAsRead()) {
            throw new IllegalStateException("only a table as it was read has a header line");
        }
        RowSelection all = RowSelection.from(0, lines.size());
        List<DataColumn> views = new ArrayList<>();
        for (int number = 1; views.size() < columns.size(); number++) {
            if (!options.drop().contains(Integer.toString(number))) {
                views.add(columns.get(views.size()).view(Integer.toString(number), all));
            }
        }
        return new DataTable(views, all, lines, options, origin, notes, null);
    }

    /** The rows of each label of a column, without that column, in order of first appearance. No cell is copied. */
    public Map<String, DataTable> groups(String name) {
        DataColumn by = column(name);
        Labels labels = by.labels();
        int[] starts = new int[labels.levels().size() + 1];
        for (int row = 0; row < rows(); row++) {
            starts[labels.code(row) + 1]++;
        }
        for (int group = 1; group < starts.length; group++) {
            starts[group] += starts[group - 1];
        }
        int[] next = starts.clone();
        int[] sorted = new int[rows()];
        for (int row = 0; row < rows(); row++) {
            sorted[next[labels.code(row)]++] = rows.get(row);
        }
        List<DataColumn> others = new ArrayList<>(columns);
        others.remove(by);
        Map<String, DataTable> groups = new LinkedHashMap<>();
        for (int group = 0; group + 1 < starts.length; group++) {
            RowSelection subset = new RowSelection(sorted, starts[group], starts[group + 1] - starts[group]);
            List<DataColumn> views = others.stream()
                    .map(column -> column.view(column.name(), subset))
                    .toList();
            DataColumn ownId = id != null && others.contains(id) ? views.get(others.indexOf(id)) : null;
            groups.put(
                    labels.levels().get(group), new DataTable(views, subset, lines, options, origin, List.of(), ownId));
        }
        return Collections.unmodifiableMap(groups);
    }

    boolean isAsRead() {
        return rows.list() == null && rows.start() > 0;
    }

    /** The line of the file, or the row of the sheet, where the header starts. */
    public long headerLine() {
        return lines.get(0);
    }

    /** The times of a column, given the columns of ids and of dates that go with them, if any. */
    TimeAxis axis(DataColumn time, @Nullable DataColumn ids, @Nullable DataColumn date, List<String> found) {
        return TimeAxis.of(this, time, time.source().times().clock(), options, ids, date, found);
    }

    /** Whether a name is that of the row of times that became the header. */
    boolean namesTimeRow(@Nullable String name) {
        return name != null && !name.isEmpty() && NameMatching.fold(name).equals(NameMatching.fold(origin.timeRow()));
    }

    TableText.Origin origin() {
        return origin;
    }

    ReadOptions options() {
        return options;
    }

    /** This table without some of its columns. */
    public DataTable without(List<String> names) {
        return dropping(names.stream().map(this::column).toList());
    }

    DataTable dropping(Collection<DataColumn> dropped) {
        List<DataColumn> kept = new ArrayList<>(columns);
        kept.removeAll(dropped);
        return new DataTable(kept, rows, lines, options, origin, notes, kept.contains(id) ? id : null);
    }

    /**
     * This table with the columns that together name its curves, surfaces or series, for every reader that is given no
     * other id. Several columns make a further one, which joins their names and their cells by colons, as in {@code
     * s1:before}. Reading fails if different cells join to the same id. The columns may still serve as factors.
     */
    public DataTable withId(String... names) {
        InputException.require(names.length > 0, "name at least one column of ids");
        List<DataColumn> parts = Arrays.stream(names)
                .flatMap(name -> column(name).parts().stream())
                .distinct()
                .toList();
        List<DataColumn> all = new ArrayList<>(columns);
        all.removeIf(column -> column.parts().size() > 1);
        if (parts.size() == 1) {
            return new DataTable(all, rows, lines, options, origin, notes, parts.get(0));
        }
        String name = parts.stream().map(DataColumn::name).collect(Collectors.joining(":"));
        while (has(name)) {
            name += ":";
        }
        DataColumn joined = DataColumn.joining(name, parts);
        all.add(Math.max(0, all.indexOf(parts.get(0))), joined);
        return new DataTable(all, rows, lines, options, origin, notes, joined);
    }

    /** The name of the column of ids, if {@link #withId} has set one. */
    public Optional<String> id() {
        return Optional.ofNullable(id).map(DataColumn::name);
    }

    /** The column of ids that a reader was given, or else this table's own, if any. */
    @Nullable
    DataColumn idColumn(@Nullable String given) {
        return given == null ? id : column(given);
    }

    /** This table as a reader sees it: with a joined id or with its parts, whichever is in use, but never both. */
    DataTable withOneId(@Nullable DataColumn used, List<? extends @Nullable String> otherRoles) {
        if (id == null || id.parts().size() == 1) {
            return this;
        } else if (!id.equals(used)) {
            return dropping(List.of(id));
        }
        List<String> parts = id.parts().stream().map(DataColumn::name).toList();
        for (String name : otherRoles) {
            if (name != null && parts.contains(column(name).name())) {
                throw new InputException("the column " + MessageText.quote(name)
                        + " is a part of the argument `id`, so it cannot also hold times, coordinates or values");
            }
        }
        return dropping(columns.stream()
                .filter(column -> !column.equals(id) && parts.contains(column.name()))
                .toList());
    }

    @Override
    public String toString() {
        return Counted.of(rows(), "row") + " of " + MessageText.list(names());
    }

    void requireRows() {
        InputException.require(rows() > 0, "the table has no rows below its header on line " + headerLine());
    }
}
