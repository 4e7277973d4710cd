package org.curvewise.anova.internal.posterior;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.Checks;
import org.curvewise.FitState;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.sampler.PreparedModel;
import org.curvewise.anova.internal.sampler.StartingState;
import org.curvewise.check.PredictionErrors;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Summaries;
import org.curvewise.observation.LeftOutError;

/**
 * Predicts each residual from the rest of its curve. The residuals are those of one posterior draw, which under the
 * model are an exact sample of the error; those of the posterior mean would be too small.
 */
public final class ResidualChecks {
    /** Shares and quantiles come from an even spread of so many values. */
    private static final int SAMPLE = 200_000;

    private static final int COVERAGE_FIELDS = 6;
    private static final int RESIDUAL_FIELDS = 3;

    private ResidualChecks() {}

    /** The checks of a draw under dense matrices. */
    public static Checks of(Workspace workspace, PreparedModel.Frame frame, StartingState draw, double level) {
        return of(draw.data(), draw.leaveOneOut(workspace, frame), level);
    }

    /** The checks of some curves' errors. On maps, x takes the place of the time. */
    public static Checks of(StandardisedCurves data, LeftOutError.OfValues leftOut, double level) {
        List<StandardisedCurves.Value> sample = sample(data, leftOut);
        double[] times = new double[sample.size()];
        double[] levels = new double[sample.size()];
        double[] errors = new double[sample.size()];
        double[] sds = new double[sample.size()];
        BitSet covered = new BitSet();
        double z = Summaries.normalQuantile(level);
        for (int i = 0; i < sample.size(); i++) {
            StandardisedCurves.Value value = sample.get(i);
            LeftOutError own = leftOut.at(value.place(), value.point());
            times[i] = data.locations()
                    .coordinates()[value.point() * data.locations().domain().coordinates()];
            levels[i] = data.original(value.size() - own.error());
            errors[i] = data.standardisation().sd() * own.error();
            sds[i] = data.standardisation().sd() * own.sd();
            covered.set(i, own.size() <= z);
        }
        return new PredictionErrors(times, levels, errors, sds, covered).check(level);
    }

    static List<StandardisedCurves.Value> sample(StandardisedCurves data, LeftOutError.OfValues leftOut) {
        return data.spread(SAMPLE).stream()
                .filter(value -> leftOut.has(value.point()))
                .toList();
    }

    public static void save(Checks checks, FitState state) {
        state.put("checks.overall", flat(List.of(checks.overall())))
                .put("checks.by_time", flat(checks.byTime()))
                .put("checks.by_level", flat(checks.byLevel()))
                .put(
                        "checks.residuals",
                        checks.residuals().stream()
                                .flatMapToDouble(
                                        each -> DoubleStream.of(each.time(), each.level(), each.standardised()))
                                .toArray());
    }

    private static double[] flat(List<Checks.Coverage> ranges) {
        return ranges.stream()
                .flatMapToDouble(each -> DoubleStream.of(
                        each.from(),
                        each.to(),
                        (double) each.values(),
                        each.coverage(),
                        each.modelCoverage(),
                        each.error()))
                .toArray();
    }

    /** The checks of a saved fit. One of release 0.1.0 has none. */
    public static Optional<Checks> restore(FitState state) {
        if (!state.has("checks.overall")) {
            return Optional.empty();
        }
        double[] saved = state.doubles("checks.residuals");
        return Optional.of(new Checks(
                ranges(state.doubles("checks.overall")).get(0),
                ranges(state.doubles("checks.by_time")),
                ranges(state.doubles("checks.by_level")),
                IntStream.iterate(0, i -> i < saved.length, i -> i + RESIDUAL_FIELDS)
                        .mapToObj(i -> new Checks.Residual(saved[i], saved[i + 1], saved[i + 2]))
                        .toList()));
    }

    private static List<Checks.Coverage> ranges(double[] saved) {
        return IntStream.iterate(0, i -> i < saved.length, i -> i + COVERAGE_FIELDS)
                .mapToObj(i -> new Checks.Coverage(
                        saved[i], saved[i + 1], (long) saved[i + 2], saved[i + 3], saved[i + 4], saved[i + 5]))
                .toList();
    }
}
