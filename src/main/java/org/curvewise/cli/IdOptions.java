package org.curvewise.cli;

import java.util.List;
import org.curvewise.io.DataTable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The columns that name curves, surfaces or series. Readers are told of one by name, and of several by the table. */
final class IdOptions {
    @Option(
            names = "--id",
            paramLabel = "C",
            description = "The column that names the curves, surfaces or series. Repeat it if several do so together.")
    private List<String> names = List.of();

    /** The column, if just one was named. */
    @Nullable
    String single() {
        return names.size() == 1 ? names.get(0) : null;
    }

    /** A table with its joined ids, if several columns were named. */
    DataTable joinedIn(DataTable table) {
        return names.size() > 1 ? table.withId(names.toArray(String[]::new)) : table;
    }
}
