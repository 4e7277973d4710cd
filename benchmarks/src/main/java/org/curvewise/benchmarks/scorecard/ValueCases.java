package org.curvewise.benchmarks.scorecard;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.curvewise.Estimate;
import org.curvewise.Family;
import org.curvewise.Transform;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaFit;
import org.curvewise.benchmarks.Places;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.DataColumn;
import org.curvewise.io.DataTable;
import org.curvewise.io.ExperimentReader;
import org.curvewise.numeric.Grids;
import org.curvewise.smooth.SmoothFit;
import org.curvewise.smooth.Smoother;

/** The cases of counts, binary values, limits and persistent noise, for {@code smooth} and {@code anova}. */
final class ValueCases {
    private static final int REPLICATES = 10;

    /** The limit that is laid on the concentrations of mavoglurant, and that under which they are given as zero. */
    private static final double LAID_LIMIT = 10;

    private static final double TRUE_LIMIT = 2;

    private ValueCases() {}

    static List<Case> all() {
        List<Case> cases = new ArrayList<>();
        for (ValueKind kind : ValueKind.values()) {
            String name = kind.name().toLowerCase(Locale.ROOT).replace('_', '-');
            cases.add(new Case("smooth made values-" + name, REPLICATES, trial -> smooth(kind, trial)));
            cases.add(new Case("anova made values-" + name, REPLICATES, trial -> anova(kind, trial)));
        }
        cases.add(new Case("smooth real values-active", 1, trial -> activity("active", Family.BINARY, trial)));
        cases.add(new Case("smooth real values-activity", 1, trial -> activity("count", Family.COUNT, trial)));
        cases.add(new Case("smooth real values-medfly", 1, ValueCases::medfly));
        cases.add(new Case("anova real values-mavoglurant", 1, ValueCases::mavoglurant));
        return cases;
    }

    private static double shared(double time) {
        return Math.sin(2 * Math.PI * time);
    }

    /** Thirty curves of 50 values. The mean is marked against the curve of a typical subject. */
    private static void smooth(ValueKind kind, Trial trial) {
        double[] times = Grids.even(0, 1, 50);
        double[][] means = new double[30][];
        Curves.Builder curves = Curves.builder();
        for (int i = 0; i < means.length; i++) {
            KnownCurve own = KnownCurve.gaussian(trial.random);
            means[i] = Arrays.stream(times)
                    .map(time -> kind.mean(shared(time) + 0.7 * own.at(time)))
                    .toArray();
            curves.add("c" + i, times, kind.draw(means[i], trial.random));
        }
        SmoothFit fit = trial.sampler(Smoother.builder())
                .family(kind.family)
                .lowerLimit(kind.lowerLimit())
                .noise(kind.noise())
                .build()
                .fit(curves.build());
        for (int i = 0; i < means.length; i++) {
            for (int j = 0; j < times.length; j++) {
                trial.score("curves", fit.smoothed().curve(i).get(j), means[i][j]);
            }
        }
        trial.score("mean", fit.mean(), j -> kind.mean(shared(times[j])));
        trial.finish(fit, "curves");
    }

    /** Two groups of 12 curves of 20 values, with no effect. In every other set, each subject has two curves. */
    private static void anova(ValueKind kind, Trial trial) {
        boolean nested = trial.number % 2 == 1;
        double[] times = Grids.even(0, 1, 20);
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int i = 0; i < 24; i++) {
            KnownCurve subject = KnownCurve.gaussian(trial.random);
            for (int visit = 0; visit < (nested ? 2 : 1); visit++) {
                KnownCurve own = KnownCurve.gaussian(trial.random);
                String id = i + "-" + visit;
                double[] means = Arrays.stream(times)
                        .map(time -> kind.mean(shared(time) + 0.6 * subject.at(time) + 0.35 * own.at(time)))
                        .toArray();
                curves.add(id, times, kind.draw(means, trial.random));
                traits.level(id, "group", i % 2 == 0 ? "a" : "b").level(id, "subject", "s" + i);
            }
        }
        AnovaFit fit = trial.sampler(Anova.builder())
                .model(nested ? "group+(1|subject)" : "group")
                .family(kind.family)
                .lowerLimit(kind.lowerLimit())
                .noise(kind.noise())
                .build()
                .fit(Experiment.of(curves.build(), traits.build()));
        trial.score("contrast", fit.effects().contrast("group", "a", "b"), j -> 0);
        trial.score("group", fit.effects().groupMean("group", "a"), j -> kind.mean(shared(times[j])));
        trial.add("effect", Measure.FALSE, fit.effects().leastAlpha("group") < AnovaCases.ALPHA);
        trial.finish(fit, "contrast");
    }

    private static void activity(String column, Family family, Trial trial) {
        DataTable table = Places.table("activity.csv.gz");
        hidden(
                table,
                "hour",
                table.column(column),
                row -> table.column("hidden").number(row) > 0,
                family,
                trial);
    }

    private static void medfly(Trial trial) {
        DataTable table = Places.table("curves/medfly.csv");
        hidden(table, "time", table.column("truth"), table.column("value")::isMissing, Family.COUNT, trial);
    }

    /** The rows of each curve are in the order of time. */
    private static void hidden(
            DataTable table, String time, DataColumn truth, IntPredicate isHidden, Family family, Trial trial) {
        Curves.Builder data = Curves.builder();
        Map<String, List<Double>> hidden = new HashMap<>();
        for (int row = 0; row < table.rows(); row++) {
            String id = table.column("id").text(row);
            DataColumn seen = table.has("value") ? table.column("value") : truth;
            data.add(id, table.column(time).number(row), isHidden.test(row) ? Double.NaN : seen.number(row));
            if (isHidden.test(row)) {
                hidden.computeIfAbsent(id, key -> new ArrayList<>()).add(truth.number(row));
            }
        }
        Curves curves = data.build();
        SmoothFit fit = trial.sampler(Smoother.builder()).family(family).build().fit(curves);
        for (int i = 0; i < curves.size(); i++) {
            trial.in(i);
            List<Double> own = hidden.getOrDefault(curves.ids().get(i), List.of());
            for (int j = 0; j < own.size(); j++) {
                Estimate predicted = fit.smoothed().imputed(i).get(j);
                trial.score("hidden", predicted, own.get(j));
                if (family == Family.BINARY) {
                    trial.add("hidden", Measure.LOG_LOSS, -Math.log(Math.abs(1 - own.get(j) - predicted.mean())));
                }
            }
        }
        trial.finish(fit, "hidden");
    }

    /** The contrast of two doses at 24 hours under a limit that hides most values there, against that without it. */
    private static void mavoglurant(Trial trial) {
        Experiment data = ExperimentReader.read(
                        Places.table("mavoglurant.csv"),
                        new CurveColumns("profile", "hour", "conc"),
                        List.of("dose", "subject"),
                        List.of())
                .experiment();
        DoubleFunction<AnovaFit> under = limit -> trial.sampler(Anova.builder())
                .model("dose+(1|subject)")
                .transform(Transform.LOG)
                .lowerLimit(limit)
                .build()
                .fit(data);
        Function<AnovaFit, Estimate> contrast = fit ->
                fit.predict(24).contrast("dose", "25.0", "50.0").pointwise().get(0);
        AnovaFit limited = under.apply(LAID_LIMIT);
        trial.score(
                "contrast",
                contrast.apply(limited),
                contrast.apply(under.apply(TRUE_LIMIT)).mean());
        trial.finish(limited, "contrast");
    }
}
