package org.curvewise.io;

import java.util.HashSet;
import java.util.Set;

/** What a column's name suggests that it holds. */
final class ColumnRoles {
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

    static boolean is(DataColumn column, String name) {
        return Names.fold(column.name()).equals(name);
    }

    static boolean suggestsId(DataColumn column) {
        String[] words = words(column);
        return words.length > 0
                && (words[words.length - 1].equals("id") || (words.length == 1 && IDS.contains(words[0])));
    }

    static boolean suggestsTime(DataColumn column) {
        String[] words = words(column);
        String first = words.length == 0 ? "" : words[0];
        boolean plural = first.length() > 2 && first.endsWith("s");
        return TIMES.contains(plural ? first.substring(0, first.length() - 1) : first) && !suggestsId(column);
    }

    /** Whether a column has the header that R or pandas gives to row names. */
    static boolean suggestsRowNames(DataColumn column) {
        return ROW_NAMES.contains(Names.fold(column.name()));
    }

    /** Whether no two cells of a column are the same. */
    static boolean isUnique(DataColumn column) {
        Set<String> seen = new HashSet<>();
        for (int row = 0; row < column.size(); row++) {
            if (!seen.add(column.text(row))) {
                return false;
            }
        }
        return true;
    }

    /** Whether a column holds whole numbers that repeat as ids do. */
    static boolean numbersGroups(DataColumn column) {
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
        return Names.fold(column.name())
                .replace('_', ' ')
                .replace('.', ' ')
                .replace('(', ' ')
                .replace('-', ' ')
                .split(" ", -1);
    }
}
