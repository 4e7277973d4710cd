package org.curvewise.cli;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.curvewise.InputException;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.DataTable;
import org.curvewise.io.SurfaceReader;
import org.curvewise.io.TraitReader;
import org.curvewise.report.Captions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How a table holds surfaces: as images, or as points. */
final class SurfaceOptions {
    @Option(
            names = "--shape",
            paramLabel = "ROWSxCOLS",
            description = "Each row is an image of this shape, top row first.")
    private @Nullable String shape;

    @Option(names = "--label", paramLabel = "C", description = "The column of classes.")
    private @Nullable String label;

    @Mixin
    private final PlaneOptions plane = new PlaneOptions();

    boolean isGiven() {
        return shape != null || label != null || plane.isGiven();
    }

    Captions captions(CurveColumns named) {
        return plane.captions(named);
    }

    /**
     * Reads surfaces. A table that is not of points, with no shape given, holds images of the usual shape if there is
     * one.
     */
    Surfaces read(DataTable table, CurveColumns named, Optional<GridSize> usual, Consumer<String> notes) {
        Surfaces surfaces = parse(table, named, usual, notes);
        SurfaceReader.suspects(surfaces).forEach(notes);
        return surfaces;
    }

    private Surfaces parse(DataTable table, CurveColumns named, Optional<GridSize> usual, Consumer<String> notes) {
        InputException.require(named.time() == null, "surfaces have --x and --y, not --time");
        InputException.require(
                shape == null || (!plane.isGiven() && named.value() == null),
                "give --shape for images, or --x, --y and --value for points, but not both");
        if (shape != null || !(plane.isGiven() || named.value() != null || (table.has("x") && table.has("y")))) {
            GridSize size = shape != null
                    ? GridSize.parse("--shape", shape)
                    : usual.orElseThrow(() ->
                            new InputException("give --shape ROWSxCOLS if each row is an image, or --id, --x, --y and"
                                    + " --value if each is a point"));
            SurfaceReader.Images images = SurfaceReader.images(table, size.first(), size.second(), named.id(), label);
            images.notes().forEach(notes);
            return images.surfaces();
        }
        table.notes().forEach(notes);
        Surfaces surfaces = plane.surfaces(table, named);
        if (label == null && table.has("label")) {
            notes.accept("guessed --label 'label'");
        } else if (label == null) {
            return surfaces;
        }
        String column = Objects.requireNonNullElse(label, "label");
        Traits traits = TraitReader.read(table, PlaneOptions.id(table, named), List.of(column), List.of());
        return surfaces.withLabels(
                surfaces.ids().stream().map(id -> traits.level(id, column)).toList());
    }

    /** The shape of surfaces that are images. */
    static Optional<GridSize> shapeOf(Surfaces surfaces) {
        double[] points = surfaces.points(0);
        int rows = (int) points[1];
        int columns = (int) points[points.length - 2];
        boolean images = rows > 0
                && 2L * rows * columns == points.length
                && Arrays.equals(
                        points,
                        Surfaces.images(rows, columns, new double[1][rows * columns])
                                .points(0));
        return images ? Optional.of(new GridSize(rows, columns)) : Optional.empty();
    }
}
