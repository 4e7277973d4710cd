package org.curvewise.cli;

import org.curvewise.data.Curves;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.CurveReader;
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

    Curves curves(DataTable table, Console console) {
        CurveReader.Result result = CurveReader.read(table, new CurveColumns(id, time, value));
        result.notes().forEach(console::note);
        return result.curves();
    }
}
