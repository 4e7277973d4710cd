package org.curvewise.cli;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.curvewise.data.Curves;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.CurveReader;
import org.curvewise.io.DataColumn;
import org.curvewise.io.DataTable;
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

    CurveColumns named() {
        return new CurveColumns(id, time, value);
    }

    Curves curves(DataTable table, Console console) {
        return read(table, List.of(), console).curves();
    }

    /** Reads curves, and leaves the columns that have other uses out of any guess. */
    CurveReader.Result read(DataTable table, List<String> others, Console console) {
        List<DataColumn> given = Stream.of(id, time, value)
                .filter(Objects::nonNull)
                .map(table::column)
                .toList();
        CurveReader.Result result = CurveReader.read(
                table.without(others.stream()
                        .filter(name -> !given.contains(table.column(name)))
                        .toList()),
                named());
        result.notes().forEach(console::note);
        return result;
    }
}
