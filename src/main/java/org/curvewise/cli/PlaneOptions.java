package org.curvewise.cli;

import java.util.Objects;
import org.curvewise.data.Surfaces;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.DataTable;
import org.curvewise.io.SurfaceReader;
import org.curvewise.report.Captions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The coordinates of points on a plane. A column that is not named has the name of its option. */
final class PlaneOptions {
    @Option(names = "--x", paramLabel = "C", description = "The column of x coordinates.")
    private @Nullable String x;

    @Option(names = "--y", paramLabel = "C", description = "The column of y coordinates.")
    private @Nullable String y;

    boolean isGiven() {
        return x != null || y != null;
    }

    String x() {
        return Objects.requireNonNullElse(x, "x");
    }

    String y() {
        return Objects.requireNonNullElse(y, "y");
    }

    static String id(DataTable table, CurveColumns named) {
        return Objects.requireNonNullElse(named.id(), table.id().orElse("id"));
    }

    static String value(CurveColumns named) {
        return Objects.requireNonNullElse(named.value(), "value");
    }

    Surfaces surfaces(DataTable table, CurveColumns named) {
        return SurfaceReader.points(table, id(table, named), x(), y(), value(named));
    }

    Captions captions(CurveColumns named) {
        return new Captions(x(), y(), value(named));
    }
}
