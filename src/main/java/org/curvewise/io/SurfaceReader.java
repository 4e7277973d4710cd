package org.curvewise.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.InputException;
import org.curvewise.data.Surfaces;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.cells.NameMatching;
import org.curvewise.io.internal.cells.NumberText;
import org.curvewise.io.internal.layout.ColumnRoles;
import org.curvewise.io.internal.layout.SuspectIds;
import org.jspecify.annotations.Nullable;

/** Reads surfaces from a table: a row for each point, or a row for each image. */
public final class SurfaceReader {
    private static final int MOST_STRANGERS = 4;
    private static final Pattern DIGITS = Pattern.compile("\\d+");

    private static final Pattern NUMBERED = Pattern.compile("\\D*(\\d{1,9})\\D*");

    private SurfaceReader() {}

    /**
     * Images from a table with a row for each.
     *
     * @param notes what was guessed or skipped, for the user to see
     */
    public record Images(Surfaces surfaces, List<String> notes) {
        /** Copies the notes. */
        public Images {
            notes = List.copyOf(notes);
        }
    }

    /** Reads images of so many rows and columns of pixels, and guesses any columns of ids and labels. */
    public static Images images(DataTable table, int rows, int columns) {
        return images(table, rows, columns, null, null);
    }

    /**
     * Reads images. Columns of ids or labels that are not named are guessed, if their headers tell them from the
     * pixels.
     */
    public static Images images(DataTable given, int rows, int columns, @Nullable String id, @Nullable String label) {
        List<String> notes = new ArrayList<>(given.notes());
        DataTable table = given;
        if (given.isAsRead() && given.id().isEmpty() && lacksHeader(given)) {
            table = given.withoutHeader();
            notes.add("line " + given.headerLine()
                    + " holds pixels, so there is no header, and columns are numbered from 1");
        }
        table.requireRows();
        DataColumn ids = table.idColumn(id);
        boolean idsNamed = ids != null;
        DataColumn labels = label == null ? null : table.column(label);
        List<DataColumn> pixels =
                new ArrayList<>(table.withOneId(ids, List.of()).columns());
        pixels.removeAll(Arrays.asList(ids, labels));
        long size = (long) rows * columns;
        boolean startsWithId = !pixels.isEmpty() && ColumnRoles.suggestsId(pixels.get(0));
        for (DataColumn extra : pixels.size() > size || startsWithId ? strangers(pixels) : List.<DataColumn>of()) {
            boolean namesRows = ColumnRoles.suggestsRowNames(extra)
                    || ColumnRoles.suggestsId(extra)
                    || (labels != null && ColumnRoles.isUnique(extra));
            boolean asId = namesRows && (ids == null || (!idsNamed && ColumnRoles.suggestsId(extra)));
            boolean asLabel = !namesRows && labels == null;
            ids = asId ? extra : ids;
            labels = asLabel ? extra : labels;
            notes.add((asId ? "guessed `id` " : asLabel ? "guessed `label` " : "left out the column ")
                    + MessageText.quote(extra.name()));
            pixels.remove(extra);
        }
        InputException.require(
                pixels.size() == size,
                "line " + table.line(0) + " has " + pixels.size() + " pixels, but `rows` x `columns` = " + rows + "x"
                        + columns + " needs " + size
                        + "; check the shape, and name any other columns with the arguments `id` and `label`");
        putInOrder(pixels, notes);
        double[][] values = new double[table.rows()][pixels.size()];
        IntStream.range(0, values.length)
                .forEach(row -> Arrays.setAll(values[row], k -> pixels.get(k).number(row)));
        Surfaces images = ids == null
                ? Surfaces.images(rows, columns, values)
                : Surfaces.images(rows, columns, uniqueIds(table, ids), values);
        return new Images(
                labels == null
                        ? images
                        : images.withLabels(IntStream.range(0, values.length)
                                .mapToObj(labels::label)
                                .toList()),
                notes);
    }

    /** Headers that number the pixels say where each belongs, even if the columns were sorted as text: p1, p10, p2. */
    private static void putInOrder(List<DataColumn> pixels, List<String> notes) {
        Map<Long, DataColumn> numbered = new TreeMap<>();
        for (DataColumn pixel : pixels) {
            Matcher number = NUMBERED.matcher(pixel.name());
            if (number.matches() && stem(pixel).equals(stem(pixels.get(0)))) {
                numbered.put(Long.valueOf(number.group(1)), pixel);
            }
        }
        if (numbered.size() == pixels.size() && !List.copyOf(numbered.values()).equals(pixels)) {
            notes.add("warning: the pixels' columns were put in the order of the numbers in their headers");
            pixels.clear();
            pixels.addAll(numbered.values());
        }
    }

    /** Warnings about ids and labels that may be slips, for the user to see. */
    public static List<String> suspects(Surfaces surfaces) {
        return Stream.of(surfaces.ids(), surfaces.labels().stream().distinct().toList())
                .filter(names -> !names.isEmpty())
                .flatMap(names -> SuspectIds.notes(names).stream())
                .toList();
    }

    /** Whether the first line is numbers that do not count the columns. */
    private static boolean lacksHeader(DataTable table) {
        List<String> numbers = table.names().stream()
                .filter(name -> DataColumn.Kind.of(name) != DataColumn.Kind.TEXT)
                .toList();
        int others = table.columns().size() - numbers.size();
        double[] values = numbers.stream()
                .filter(name -> !name.isEmpty())
                .mapToDouble(name -> NumberText.plain(name, '.'))
                .toArray();
        boolean counts = values.length > 1
                && values[0] <= 2
                && IntStream.range(1, values.length).allMatch(i -> values[i] == values[i - 1] + 1);
        return others <= 2 && others < numbers.size() && !counts;
    }

    /** The few columns at either end whose headers are unlike those of the pixels. */
    private static List<DataColumn> strangers(List<DataColumn> columns) {
        String usual = stem(columns.get(columns.size() / 2));
        List<DataColumn> unlike = columns.stream()
                .filter(column -> !stem(column).equals(usual) || column.kind() == DataColumn.Kind.TEXT)
                .toList();
        return unlike.size() <= MOST_STRANGERS ? unlike : List.of();
    }

    private static String stem(DataColumn column) {
        return DIGITS.matcher(NameMatching.fold(column.name())).replaceAll("0");
    }

    private static List<String> uniqueIds(DataTable table, DataColumn ids) {
        Map<String, Integer> seen = new LinkedHashMap<>();
        for (int row = 0; row < table.rows(); row++) {
            Integer earlier = seen.putIfAbsent(ids.label(row), row);
            if (earlier != null) {
                throw ids.error(
                        row,
                        "the id " + MessageText.quote(ids.label(row)) + " is also on line " + table.line(earlier)
                                + "; each image needs its own");
            }
        }
        return List.copyOf(seen.keySet());
    }

    /** Surfaces from the columns {@code x}, {@code y} and {@code value}, and {@code id} or the table's own id. */
    public static Surfaces points(DataTable table) {
        return points(table, table.id().orElse("id"), "x", "y", "value");
    }

    /** Surfaces from a long table, with the named columns. */
    public static Surfaces points(DataTable table, String id, String x, String y, String value) {
        table.requireRows();
        DataTable used = table.withOneId(table.column(id), List.of(x, y, value));
        List<DataColumn> columns = Stream.of(id, x, y, value).map(used::column).toList();
        InputException.require(
                Set.copyOf(columns).size() == columns.size(),
                "the arguments `id`, `x`, `y` and `value` must name different columns");
        Surfaces.Builder surfaces = Surfaces.builder();
        for (int row = 0; row < table.rows(); row++) {
            surfaces.add(
                    columns.get(0).label(row),
                    columns.get(1).coordinate(row),
                    columns.get(2).coordinate(row),
                    columns.get(3).number(row));
        }
        return surfaces.build();
    }
}
