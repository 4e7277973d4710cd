package org.curvewise.io.internal.layout;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.io.DataColumn;
import org.curvewise.io.DataTable;
import org.curvewise.io.internal.cells.InstrumentNames;
import org.jspecify.annotations.Nullable;

/** The columns that a plate reader or logger writes beside its measurements, in a table with a row for each time. */
public final class InstrumentColumns {
    private InstrumentColumns() {}

    /** Whether a table is a plate's: most columns but the time and the conditions are wells, or a reader named one. */
    public static boolean isPlate(DataTable table) {
        List<String> names = table.names().stream()
                .filter(name -> !InstrumentNames.isCondition(name) && !InstrumentNames.isTime(name))
                .toList();
        return InstrumentNames.areWells(names) || table.names().stream().anyMatch(InstrumentNames::isReadersOwn);
    }

    /** The first column that is plainly the time, in a plate's table or after only counters and the like. */
    public static @Nullable DataColumn time(DataTable table) {
        boolean plate = isPlate(table);
        for (DataColumn column : table.columns()) {
            if (ColumnRoles.isPlainlyTime(column) || InstrumentNames.isTimestamp(column.name())) {
                return column.kind() != DataColumn.Kind.TEXT || ColumnRoles.holdsDurations(column) ? column : null;
            } else if (!plate
                    && !InstrumentNames.isCounter(column.name())
                    && !InstrumentNames.isTemperature(column.name())
                    && !ColumnRoles.suggestsRowNames(column)
                    && column.kind() != DataColumn.Kind.DATE) {
                return null;
            }
        }
        return null;
    }

    /**
     * The columns that are not measurements: counters, other forms of the time, remarks, and wells that were not read.
     *
     * @param temperature whether a lone column of temperatures is one of them
     */
    public static List<DataColumn> beside(DataTable table, List<DataColumn> times, boolean temperature) {
        List<DataColumn> others = table.columns().stream()
                .filter(column -> !times.contains(column))
                .toList();
        boolean plate = isPlate(table);
        boolean exported = plate && table.names().stream().anyMatch(InstrumentNames::isCondition);
        boolean lone = others.stream()
                        .filter(column -> column.name().regionMatches(true, 0, "temp", 0, 4))
                        .count()
                < 2;
        DataColumn date = TimeAxis.dateBeside(table, times.get(0));
        List<DataColumn> beside = new ArrayList<>();
        for (DataColumn column : others) {
            String name = column.name();
            if ((InstrumentNames.isCounter(name) && ColumnRoles.counts(column))
                    || (plate && InstrumentNames.isCondition(name))
                    || (temperature && lone && InstrumentNames.isTemperature(name))
                    || (isOtherTime(column) && times.stream().anyMatch(ColumnRoles::isPlainlyTime))
                    || column.equals(date)
                    || (plate && isRemark(column) && ColumnRoles.isUnique(times.get(0)))
                    || (exported
                            && IntStream.range(0, column.size())
                                    .allMatch(row -> column.text(row).isEmpty()))) {
                beside.add(column);
            }
        }
        return beside.size() < others.size() ? beside : List.of();
    }

    private static boolean isOtherTime(DataColumn column) {
        return ColumnRoles.isPlainlyTime(column)
                && (column.kind() != DataColumn.Kind.NUMBER || ColumnRoles.rises(column, column.size()));
    }

    private static boolean isRemark(DataColumn column) {
        return !InstrumentNames.isWell(column.name()) && column.kind() == DataColumn.Kind.TEXT;
    }
}
