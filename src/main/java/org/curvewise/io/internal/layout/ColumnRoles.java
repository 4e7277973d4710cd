package org.curvewise.io.internal.layout;

import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import org.curvewise.io.DataColumn;
import org.curvewise.io.internal.cells.DurationText;
import org.curvewise.io.internal.cells.InstrumentNames;
import org.curvewise.io.internal.cells.NameMatching;
import org.curvewise.io.internal.cells.NumberText;

/** What a column's name suggests that it holds. */
public final class ColumnRoles {
    private static final int SAMPLE = 200;
    private static final Set<String> IDS = Set.of(
            "id", "idnum", "curve", "subject", "patient", "participant", "individual", "series", "sample", "station");
    private static final Set<String> TIMES = Set.of(
            "t",
            "time",
            "date",
            "datetime",
            "timestamp",
            "year",
            "month",
            "week",
            "day",
            "hour",
            "minute",
            "second",
            "age",
            "wavelength",
            "wavenumber");
    private static final Set<String> ROW_NAMES = Set.of("", "unnamed: 0", "...1");

    private ColumnRoles() {}

    public static boolean is(DataColumn column, String name) {
        return NameMatching.fold(column.name()).equals(name);
    }

    public static boolean suggestsId(DataColumn column) {
        String[] words = words(column);
        return words.length > 0
                && (words[words.length - 1].equals("id") || (words.length == 1 && IDS.contains(words[0])));
    }

    public static boolean suggestsTime(DataColumn column) {
        String[] words = words(column);
        String first = words.length == 0 ? "" : words[0];
        boolean plural = first.length() > 2 && first.endsWith("s");
        return TIMES.contains(plural ? first.substring(0, first.length() - 1) : first) && !suggestsId(column);
    }

    /** Whether a column's name can only mean the time. */
    public static boolean isPlainlyTime(DataColumn column) {
        return InstrumentNames.isTime(column.name());
    }

    /** Whether most of a column's first cells are durations or times of day. */
    public static boolean holdsDurations(DataColumn column) {
        int size = Math.min(column.size(), SAMPLE);
        return 2
                        * IntStream.range(0, size)
                                .filter(row -> DurationText.of(column.text(row)) != null)
                                .count()
                > size;
    }

    /** Whether a column's numbers go up by one from each of its first rows to the next. */
    public static boolean counts(DataColumn column) {
        return IntStream.range(1, Math.min(column.size(), SAMPLE))
                .allMatch(row ->
                        NumberText.plain(column.text(row), '.') == NumberText.plain(column.text(row - 1), '.') + 1);
    }

    /** Whether a column's numbers rise through so many of its first rows. */
    public static boolean rises(DataColumn column, int rows) {
        double[] numbers = IntStream.range(0, Math.min(column.size(), rows))
                .mapToDouble(row -> NumberText.plain(column.text(row).replace(',', '.'), '.'))
                .toArray();
        return IntStream.range(1, numbers.length).allMatch(row -> numbers[row] > numbers[row - 1]);
    }

    /** Whether a column has the header that R or pandas gives to row names. */
    public static boolean suggestsRowNames(DataColumn column) {
        return ROW_NAMES.contains(NameMatching.fold(column.name()));
    }

    /** Whether no two cells of a column are the same. */
    public static boolean isUnique(DataColumn column) {
        Set<String> seen = new HashSet<>();
        for (int row = 0; row < column.size(); row++) {
            if (!seen.add(column.text(row))) {
                return false;
            }
        }
        return true;
    }

    /** Whether a column holds whole numbers that repeat as ids do. */
    public static boolean numbersGroups(DataColumn column) {
        Set<String> seen = new HashSet<>();
        for (int row = 0; row < column.size(); row++) {
            String cell = column.text(row);
            if (seen.add(cell) && (cell.isEmpty() || !cell.chars().allMatch(Character::isDigit))) {
                return false;
            }
        }
        return 3L * seen.size() <= 2L * column.size();
    }

    private static String[] words(DataColumn column) {
        return NameMatching.fold(column.name())
                .replace('_', ' ')
                .replace('.', ' ')
                .replace('(', ' ')
                .replace('-', ' ')
                .split(" ", -1);
    }
}
