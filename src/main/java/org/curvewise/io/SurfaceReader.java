package org.curvewise.io;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.curvewise.InputException;
import org.curvewise.data.Surfaces;

/** Reads surfaces from a table: a row for each point, or a row for each image. */
public final class SurfaceReader {
    private SurfaceReader() {}

    /** Surfaces from a long table, with the named columns. */
    public static Surfaces points(DataTable table, String id, String x, String y, String value) {
        table.requireRows();
        List<DataColumn> columns = Stream.of(id, x, y, value).map(table::column).toList();
        InputException.require(
                Set.copyOf(columns).size() == columns.size(), "--id, --x, --y and --value must name different columns");
        Surfaces.Builder surfaces = Surfaces.builder();
        for (int row = 0; row < table.rows(); row++) {
            surfaces.add(
                    columns.get(0).label(row),
                    columns.get(1).requiredNumber(row),
                    columns.get(2).requiredNumber(row),
                    columns.get(3).number(row));
        }
        return surfaces.build();
    }
}
