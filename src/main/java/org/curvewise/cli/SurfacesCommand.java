package org.curvewise.cli;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.curvewise.FitBuilder;
import org.curvewise.InputException;
import org.curvewise.Model;
import org.curvewise.data.Surfaces;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.DataTable;
import org.curvewise.report.Captions;
import org.curvewise.surfaces.SurfaceModels;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "surfaces",
        description = "Compress, cluster, restore and classify images or scattered surfaces.",
        subcommands = {SurfacesCommand.Compress.class, SurfacesCommand.Cluster.class, SurfacesCommand.Train.class})
final class SurfacesCommand {
    /** What the three tasks share. */
    abstract static class SurfaceFitCommand extends FitCommand<Surfaces> {
        @Mixin
        private final SurfaceOptions layout = new SurfaceOptions();

        @Mixin
        private final IdOptions ids = new IdOptions();

        @Option(names = "--value", paramLabel = "C", description = "For points: the column of values.")
        private @Nullable String value;

        @Option(names = "--basis", paramLabel = "D1xD2", description = "The nodes along x and y (at most 256 in all).")
        private @Nullable String basis;

        @Option(
                names = "--components",
                paramLabel = "G",
                description = "The components of each mixture (chosen from the data).")
        private @Nullable Integer components;

        @Option(
                names = "--bounds",
                split = ",",
                paramLabel = "N",
                description = "The rectangle: the least and greatest x, then y (that of the data).")
        private List<Double> bounds = List.of();

        @Option(names = "--keep-outliers", description = "Fit values that look like codes, such as -9999, as they are.")
        private boolean keepOutliers;

        final SurfaceModels models(FitBuilder.Settings shared) {
            SurfaceModels.Builder builder =
                    configure(SurfaceModels.builder(), shared).keepOutliers(keepOutliers);
            Optional.ofNullable(basis)
                    .map(text -> GridSize.parse("--basis", text))
                    .ifPresent(size -> builder.basis(size.first(), size.second()));
            Optional.ofNullable(components).ifPresent(builder::components);
            InputException.require(
                    bounds.isEmpty() || bounds.size() == 4, "--bounds takes four numbers, as in 0,1,0,1");
            return (bounds.isEmpty()
                            ? builder
                            : builder.bounds(bounds.get(0), bounds.get(1), bounds.get(2), bounds.get(3)))
                    .build();
        }

        @Override
        final Surfaces read(DataTable table, Consumer<String> notes) {
            return layout.read(table, new CurveColumns(ids.single(), null, value), Optional.empty(), notes);
        }

        @Override
        final IdOptions ids() {
            return ids;
        }

        @Override
        final Captions captions() {
            return layout.captions(new CurveColumns(ids.single(), null, value));
        }
    }

    @Command(name = "compress", description = "Reduce each surface to its values at a grid of nodes.")
    static final class Compress extends SurfaceFitCommand {
        @Override
        Model<Surfaces, ?> model(FitBuilder.Settings shared) {
            return models(shared).compressor();
        }
    }

    @Command(name = "cluster", description = "Find clusters of surfaces, and restore missing values.")
    static final class Cluster extends SurfaceFitCommand {
        @Override
        Model<Surfaces, ?> model(FitBuilder.Settings shared) {
            return models(shared).clusterer();
        }
    }

    @Command(name = "train", description = "Learn classes of surfaces for 'predict', and restore missing values.")
    static final class Train extends SurfaceFitCommand {
        @Override
        Model<Surfaces, ?> model(FitBuilder.Settings shared) {
            return models(shared).classifier();
        }
    }
}
