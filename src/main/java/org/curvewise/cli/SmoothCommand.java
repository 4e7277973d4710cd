package org.curvewise.cli;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.curvewise.FitBuilder;
import org.curvewise.InputException;
import org.curvewise.Model;
import org.curvewise.Transform;
import org.curvewise.data.Curves;
import org.curvewise.data.Traits;
import org.curvewise.data.ValueRule;
import org.curvewise.io.DataTable;
import org.curvewise.observation.ValueModel;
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
    private final ValueOptions values = new ValueOptions();

    @Option(names = "--derivatives", description = "Also write the first and second derivatives.")
    private boolean derivatives;

    @Option(names = "--features", description = "Also write each curve's area, extremes, growth rate and lag.")
    private boolean features;

    @Mixin
    private final WindowOption window = new WindowOption();

    @Option(
            names = "--components",
            paramLabel = "N",
            description = "Write N components and scores (those with 99%% of the variance).")
    private @Nullable Integer components;

    @Option(
            names = "--colour",
            paramLabel = "C",
            description = "The column by which the report colours the curves (any that suits).")
    private @Nullable String colour;

    /** The groups by which the report can colour the curves. */
    private volatile Traits groups = Traits.builder().build();

    @Mixin
    private final SamplerOptions sampling = new SamplerOptions();

    @Override
    Model<Curves, ?> model(FitBuilder.Settings shared) {
        ValueModel taken = values.model();
        Smoother.Builder builder = sampling.configure(configure(Smoother.builder(), shared));
        Optional.ofNullable(period).ifPresent(builder::period);
        Optional.ofNullable(grid).ifPresent(builder::grid);
        Optional.ofNullable(delta).ifPresent(builder::delta);
        Optional.ofNullable(nu).ifPresent(builder::nu);
        Optional.ofNullable(components).ifPresent(builder::components);
        return window.apply(builder, input(), builder::window)
                .transform(taken.transform())
                .family(taken.family())
                .lowerLimit(taken.lowerLimit())
                .upperLimit(taken.upperLimit())
                .noise(taken.noise())
                .keepOutliers(values.keepOutliers())
                .derivatives(derivatives)
                .features(features)
                .build();
    }

    @Override
    Curves read(DataTable table, Consumer<String> notes) {
        InputException.require(
                colour == null || !isGrouped(),
                "--colour is for the report of one fit, so it cannot be given with --by");
        Curves curves = columns.curves(withoutColour(table), values.model(), notes);
        if (drawsOneFit()) {
            groups = columns.groups(table, Stream.ofNullable(colour).toList());
        }
        return curves;
    }

    /** The column of colours is never guessed to be the id, though it may be named as that. */
    private DataTable withoutColour(DataTable table) {
        return colour == null || colour.equals(columns.named().id()) ? table : table.without(List.of(colour));
    }

    @Override
    Traits groups() {
        return groups;
    }

    /** An impossible value fails its own group, and has no bearing on which column is which. */
    @Override
    void settleColumns(DataTable table, Consumer<String> notes) {
        columns.curves(withoutColour(table), ValueRule.of(Transform.NONE), notes);
    }

    @Override
    IdOptions ids() {
        return columns.ids();
    }

    @Override
    Captions captions() {
        return columns.captions();
    }
}
