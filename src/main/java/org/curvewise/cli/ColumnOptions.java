package org.curvewise.cli;

import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.curvewise.data.Curves;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.CurveReader;
import org.curvewise.io.DataColumn;
import org.curvewise.io.DataTable;
import org.curvewise.report.Captions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The columns of a long table. Those left out are guessed. */
final class ColumnOptions {
    @Option(names = "--id", paramLabel = "C", description = "The column that says which curve a row belongs to.")
    private @Nullable String id;

    @Option(names = "--time", paramLabel = "C", description = "The column of times: numbers or dates.")
    private @Nullable String time;

    @Option(names = "--value", paramLabel = "C", description = "The column of values.")
    private @Nullable String value;

    /** What the first table of curves was read with. */
    private volatile @Nullable CurveColumns found;

    CurveColumns named() {
        return new CurveColumns(id, time, value);
    }

    Curves curves(DataTable table, Consumer<String> notes) {
        return read(table, List.of(), notes).curves();
    }

    Captions captions() {
        CurveColumns columns = Objects.requireNonNullElse(found, named());
        return Captions.ofCurves(
                Objects.requireNonNullElse(columns.time(), "time"),
                Objects.requireNonNullElse(columns.value(), "value"));
    }

    /** Reads curves, and leaves the columns that have other uses out of any guess. */
    CurveReader.Result read(DataTable table, List<String> others, Consumer<String> notes) {
        List<DataColumn> given = Stream.of(id, time, value)
                .filter(Objects::nonNull)
                .map(table::column)
                .toList();
        CurveColumns first = found;
        CurveReader.Result result = CurveReader.read(
                table.without(others.stream()
                        .filter(name -> !given.contains(table.column(name)))
                        .toList()),
                first != null && first.value() != null ? first : named());
        found = first == null ? result.columns() : first;
        result.notes().forEach(notes);
        return result;
    }
}
