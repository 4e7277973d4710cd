package org.curvewise.cli;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.curvewise.FitBuilder;
import org.curvewise.InputException;
import org.curvewise.Transform;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaPath;
import org.curvewise.data.Experiment;
import org.curvewise.data.ValueRule;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.DataTable;
import org.curvewise.io.ExperimentReader;
import org.curvewise.observation.ValueModel;
import org.curvewise.report.Captions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "anova", description = "Split curves or maps into the effects of factors (functional ANOVA).")
final class AnovaCommand extends FitCommand<Experiment> {
    @Option(
            names = "--model",
            required = true,
            paramLabel = "FORMULA",
            description = "The terms, as in R: rcm*gcm, group*slope(age) or group + (1|subject).")
    private String model = "";

    @Mixin
    private final ColumnOptions columns = new ColumnOptions();

    @Mixin
    private final PlaneOptions plane = new PlaneOptions();

    @Option(names = "--period", paramLabel = "P", description = "Curves repeat with this period.")
    private @Nullable Double period;

    @Option(names = "--lonlat", description = "x and y are longitude and latitude, in degrees.")
    private boolean lonLat;

    @Option(names = "--covariate", paramLabel = "C", description = "A column of numbers, which gets a single slope.")
    private List<String> covariates = List.of();

    @Option(names = "--nu", paramLabel = "V", description = "The Matern order (2).")
    private @Nullable Double nu;

    @Option(names = "--no-nugget", description = "The error has no white noise.")
    private boolean noNugget;

    @Option(names = "--variance-max", paramLabel = "V", description = "Make variances uniform up to V.")
    private @Nullable Double varianceMax;

    @Option(names = "--range-max", paramLabel = "R", description = "Make ranges uniform up to R.")
    private @Nullable Double rangeMax;

    @Option(names = "--stationary", description = "The error and the terms vary alike everywhere.")
    private boolean stationary;

    @Option(
            names = "--path",
            paramLabel = "auto|dense|vecchia",
            description = "Exact with dense matrices, or Vecchia's approximation for large maps (auto).")
    private AnovaPath path = AnovaPath.AUTO;

    @Option(names = "--neighbours", paramLabel = "M", description = "Vecchia's neighbours of each point (30).")
    private @Nullable Integer neighbours;

    @Mixin
    private final ContrastOptions contrasts = new ContrastOptions();

    @Mixin
    private final WindowOption window = new WindowOption();

    @Option(names = "--features", description = "Also write the features of each group's curve, and their differences.")
    private boolean features;

    @Mixin
    private final ValueOptions values = new ValueOptions();

    @Mixin
    private final SamplerOptions sampling = new SamplerOptions();

    private List<String> factors = List.of();
    private List<String> numbers = List.of();
    private volatile boolean onPlane;

    @Override
    Anova model(FitBuilder.Settings shared) {
        ValueModel taken = values.model();
        Anova.Builder builder = sampling.configure(configure(Anova.builder(), shared))
                .model(model)
                .nugget(!noNugget)
                .stationary(stationary)
                .path(path)
                .features(features)
                .transform(taken.transform())
                .family(taken.family())
                .lowerLimit(taken.lowerLimit())
                .upperLimit(taken.upperLimit())
                .noise(taken.noise())
                .keepOutliers(values.keepOutliers());
        InputException.require(period == null || !lonLat, "--period is for curves, and --lonlat for maps");
        covariates.forEach(builder::covariate);
        Optional.ofNullable(period).ifPresent(builder::period);
        Optional.ofNullable(neighbours).ifPresent(builder::neighbours);
        Optional.ofNullable(nu).ifPresent(builder::nu);
        Optional.ofNullable(varianceMax).ifPresent(builder::varianceMax);
        Optional.ofNullable(rangeMax).ifPresent(builder::rangeMax);
        Anova anova = contrasts
                .apply(
                        window.apply(lonLat ? builder.lonLat() : builder, input(), builder::window),
                        Anova.Builder::control,
                        Anova.Builder::contrast)
                .build();
        factors = anova.factors();
        numbers = anova.covariates();
        return anova;
    }

    @Override
    IdOptions ids() {
        return columns.ids();
    }

    @Override
    Captions captions() {
        return onPlane ? plane.captions(columns.named()) : columns.captions();
    }

    @Override
    Experiment read(DataTable table, Consumer<String> notes) {
        return read(table, values.model(), notes);
    }

    /** An impossible value fails its own group, and has no bearing on which column is which. */
    @Override
    void settleColumns(DataTable table, Consumer<String> notes) {
        read(table, ValueRule.of(Transform.NONE), notes);
    }

    private Experiment read(DataTable table, ValueRule rule, Consumer<String> notes) {
        DataTable rest =
                table.without(Stream.concat(factors.stream(), numbers.stream()).toList());
        CurveColumns named = columns.named();
        if (plane.isGiven()
                || lonLat
                || (named.time() == null && rest.has("x") && rest.has("y") && rest.has("value"))) {
            InputException.require(
                    named.time() == null, "give --time for curves, or --x and --y for maps, but not both");
            onPlane = true;
            ExperimentReader.Result maps = ExperimentReader.maps(
                    table, named.id(), plane.x(), plane.y(), PlaneOptions.value(named), factors, numbers);
            maps.notes().forEach(notes);
            return maps.experiment();
        }
        return columns.experiment(table, factors, numbers, rule, notes);
    }
}
