package org.curvewise.cli;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.curvewise.FitBuilder;
import org.curvewise.Model;
import org.curvewise.covreg.Covreg;
import org.curvewise.data.Series;
import org.curvewise.io.DataTable;
import org.curvewise.io.SeriesReader;
import org.curvewise.report.Captions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "covreg", description = "Fit a mean and a covariance matrix that change over time.")
final class CovregCommand extends FitCommand<Series> {
    @Option(
            names = "--time",
            paramLabel = "C",
            description = "A column of times, or of another predictor. It may be repeated.")
    private List<String> times = List.of();

    @Mixin
    private final IdOptions ids = new IdOptions();

    @Option(names = "--value", paramLabel = "C", description = "In a long table, the column of values.")
    private @Nullable String value;

    @Option(names = "--log", description = "Model the logarithms of the values.")
    private boolean log;

    @Option(names = "--dictionary", paramLabel = "L", description = "The patterns shared by the series (up to 10).")
    private @Nullable Integer dictionary;

    @Option(names = "--factors", paramLabel = "K", description = "The latent factors (twice L).")
    private @Nullable Integer factors;

    @Option(names = "--kappa", paramLabel = "K", description = "How fast things may change (chosen from the data).")
    private @Nullable Double kappa;

    @Option(
            names = "--mean-kappa",
            paramLabel = "K",
            description = "How fast the mean may change (--kappa, or chosen).")
    private @Nullable Double meanKappa;

    @Option(names = "--constant", description = "Hold the covariance constant, and let only the mean change.")
    private boolean constant;

    @Option(names = "--keep-outliers", description = "Fit values that look like codes, such as -9999, as they are.")
    private boolean keepOutliers;

    @Mixin
    private SamplerOptions sampling = new SamplerOptions();

    @Override
    Model<Series, ?> model(FitBuilder.Settings shared) {
        Covreg.Builder builder = sampling.configure(configure(Covreg.builder(), shared))
                .log(log)
                .constant(constant)
                .keepOutliers(keepOutliers);
        Optional.ofNullable(dictionary).ifPresent(builder::dictionary);
        Optional.ofNullable(factors).ifPresent(builder::factors);
        Optional.ofNullable(kappa).ifPresent(builder::kappa);
        Optional.ofNullable(meanKappa).ifPresent(builder::meanKappa);
        return builder.build();
    }

    @Override
    Series read(DataTable table, Consumer<String> notes) {
        SeriesReader.Result read = SeriesReader.read(table, times, ids.single(), value);
        read.notes().forEach(notes);
        return read.series();
    }

    @Override
    IdOptions ids() {
        return ids;
    }

    @Override
    Captions captions() {
        return Captions.ofCurves("time", Objects.requireNonNullElse(value, "value"));
    }
}
