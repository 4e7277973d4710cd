package org.curvewise.cli;

import java.util.Optional;
import java.util.function.Consumer;
import org.curvewise.FitBuilder;
import org.curvewise.Model;
import org.curvewise.data.Curves;
import org.curvewise.io.DataTable;
import org.curvewise.report.Captions;
import org.curvewise.smooth.Smoother;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "smooth", description = "Smooth curves jointly, with their mean, covariance and components.")
final class SmoothCommand extends FitCommand<Curves> {
    @Mixin
    private final ColumnOptions columns = new ColumnOptions();

    @Option(names = "--period", paramLabel = "P", description = "Curves repeat with this period.")
    private @Nullable Double period;

    @Option(names = "--grid", paramLabel = "N", description = "Report on N even times.")
    private @Nullable Integer grid;

    @Option(names = "--delta", paramLabel = "D", description = "The weight of the Matern prior, above 2 (learnt).")
    private @Nullable Double delta;

    @Option(names = "--nu", paramLabel = "V", description = "The Matern order (learnt, at least 2.5).")
    private @Nullable Double nu;

    @Mixin
    private final SamplerOptions sampling = new SamplerOptions();

    @Override
    Model<Curves, ?> model(FitBuilder.Settings shared) {
        Smoother.Builder builder = sampling.configure(configure(Smoother.builder(), shared));
        Optional.ofNullable(period).ifPresent(builder::period);
        Optional.ofNullable(grid).ifPresent(builder::grid);
        Optional.ofNullable(delta).ifPresent(builder::delta);
        Optional.ofNullable(nu).ifPresent(builder::nu);
        return builder.build();
    }

    @Override
    Curves read(DataTable table, Consumer<String> notes) {
        return columns.curves(table, notes);
    }

    @Override
    Captions captions() {
        return columns.captions();
    }
}
