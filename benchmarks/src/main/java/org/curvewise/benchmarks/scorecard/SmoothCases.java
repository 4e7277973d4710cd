package org.curvewise.benchmarks.scorecard;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.curvewise.Estimate;
import org.curvewise.benchmarks.Places;
import org.curvewise.data.Curves;
import org.curvewise.io.CurveReader;
import org.curvewise.io.DataTable;
import org.curvewise.smooth.Feature;
import org.curvewise.smooth.SmoothFit;
import org.curvewise.smooth.SmoothPrediction;
import org.curvewise.smooth.Smoother;

/** The cases of {@code smooth}. A fifth of the values are hidden. */
final class SmoothCases {
    private static final List<String> REAL = List.of(
            "tecator",
            "bone",
            "calcium",
            "canada-rain",
            "cd4",
            "chick",
            "content",
            "dti",
            "gait-knee",
            "gasoline",
            "growth",
            "medfly",
            "nox",
            "phoneme",
            "pinch",
            "sofa",
            "theoph",
            "wind");

    /** Sets in which no value is known to be wrong. */
    private static final List<String> CLEAN = List.of("chick", "theoph", "gait-knee");

    private static final double HIDDEN = 0.2;

    /** The mean and the curves are marked at so many even times, which lie between those of the data. */
    private static final int TIMES = 25;

    private static final int MORE_CURVES = 4000;

    private SmoothCases() {}

    static List<Case> all() {
        List<Case> cases = new ArrayList<>();
        REAL.forEach(name -> cases.add(new Case("smooth real " + name, 1, trial -> real(name, trial))));
        cases.add(new Case("smooth real canada-gaps", 1, SmoothCases::gaps));
        CLEAN.forEach(name -> cases.add(new Case("smooth real whole-" + name, 1, trial -> whole(name, trial))));
        for (CurveTruth truth : CurveTruth.values()) {
            cases.add(new Case(
                    "smooth made " + truth.name().toLowerCase(Locale.ROOT).replace('_', '-'),
                    Set.of(CurveTruth.LONG, CurveTruth.NOISE_FREE, CurveTruth.LOW_RANK)
                                    .contains(truth)
                            ? 4
                            : 24,
                    trial -> made(truth, trial)));
        }
        return cases;
    }

    private static void real(String name, Trial trial) {
        DataTable table = Places.table("curves/" + name + ".csv");
        Curves.Builder data = Curves.builder();
        Map<String, List<double[]>> hidden = new HashMap<>();
        for (int row = 0; row < table.rows(); row++) {
            String id = table.column("id").text(row);
            double time = table.column("time").number(row);
            data.add(id, time, table.column("value").number(row));
            if (table.column("value").isMissing(row)) {
                hidden.computeIfAbsent(id, key -> new ArrayList<>())
                        .add(new double[] {time, table.column("truth").number(row)});
            }
        }
        Curves curves = data.build();
        markHidden(
                trial.sampler(Smoother.builder()).build().fit(curves),
                i -> hidden.getOrDefault(curves.ids().get(i), List.of()).stream()
                        .sorted(Comparator.comparingDouble(pair -> pair[0]))
                        .mapToDouble(pair -> pair[1])
                        .toArray(),
                trial);
    }

    private static void whole(String name, Trial trial) {
        DataTable table = Places.table("curves/" + name + ".csv");
        Curves.Builder data = Curves.builder();
        for (int row = 0; row < table.rows(); row++) {
            String column = table.column("value").isMissing(row) ? "truth" : "value";
            data.add(
                    table.column("id").text(row),
                    table.column("time").number(row),
                    table.column(column).number(row));
        }
        SmoothFit fit = trial.sampler(Smoother.builder()).build().fit(data.build());
        trial.add("outliers", Measure.FALSE, !fit.smoothed().outliers().isEmpty());
    }

    /** Each station loses 60 days in a row of its temperatures. */
    private static void gaps(Trial trial) {
        Curves whole = CurveReader.read(Places.table("canada-daily.csv")).curves();
        Curves.Builder data = Curves.builder();
        List<double[]> hidden = new ArrayList<>();
        for (int i = 0; i < whole.size(); i++) {
            double[] values = whole.values(i);
            int first = trial.random.nextInt(values.length - 59);
            hidden.add(Arrays.copyOfRange(values, first, first + 60));
            Arrays.fill(values, first, first + 60, Double.NaN);
            data.add(whole.ids().get(i), whole.times(i), values);
        }
        markHidden(trial.sampler(Smoother.builder()).build().fit(data.build()), hidden::get, trial);
    }

    private static void markHidden(SmoothFit fit, IntFunction<double[]> hidden, Trial trial) {
        scoreHidden(fit, hidden, trial);
        trial.finish(fit, "hidden");
    }

    private static void scoreHidden(SmoothFit fit, IntFunction<double[]> hidden, Trial trial) {
        for (int i = 0; i < fit.smoothed().data().size(); i++) {
            trial.in(i);
            double[] truth = hidden.apply(i);
            for (int j = 0; j < truth.length; j++) {
                trial.score("hidden", fit.smoothed().imputed(i).get(j), truth[j]);
            }
        }
    }

    private static void made(CurveTruth truth, Trial trial) {
        Random random = trial.random;
        Curves.Builder data = Curves.builder();
        List<KnownCurve> curves = new ArrayList<>();
        List<double[]> hidden = new ArrayList<>();
        for (int i = 0; i < truth.curves; i++) {
            curves.add(truth.curve(i, random));
            DoubleStream.Builder own = DoubleStream.builder();
            for (double time : truth.times(random)) {
                double value = truth.observe(i, time, curves.get(i).at(time), random);
                boolean hide = random.nextDouble() < HIDDEN;
                data.add("c" + i, time, hide ? Double.NaN : value + truth.spike(random));
                if (hide) {
                    own.add(value);
                }
            }
            hidden.add(own.build().toArray());
        }
        SmoothFit fit = trial.sampler(Smoother.builder()).build().fit(data.build());
        scoreHidden(fit, hidden::get, trial);
        double[] times =
                IntStream.range(0, TIMES).mapToDouble(j -> (j + 0.5) / TIMES).toArray();
        SmoothPrediction predicted = (truth.hasShapes() ? fit.withDerivatives().withFeatures() : fit).predict(times);
        trial.score("mean", predicted.mean(), j -> truth.mean().at(times[j]));
        for (int i = 0; i < truth.curves; i++) {
            scoreCurve(curves.get(i), predicted, i, trial);
        }
        scoreCovariance(truth, fit, trial);
        if (truth.hasNormalNoise()) {
            trial.add("outliers", Measure.FALSE, !fit.smoothed().outliers().isEmpty());
        }
        trial.finish(fit, "curves");
    }

    /** The true covariance, among five of the fit's times, is that of many more curves. */
    private static void scoreCovariance(CurveTruth truth, SmoothFit fit, Trial trial) {
        double[] times = fit.times();
        int[] chosen =
                IntStream.range(0, 5).map(k -> (2 * k + 1) * times.length / 10).toArray();
        double[][] values = new double[MORE_CURVES][];
        Arrays.setAll(values, i -> {
            KnownCurve curve = truth.curve(i, trial.random);
            return IntStream.of(chosen).mapToDouble(j -> curve.at(times[j])).toArray();
        });
        RealMatrix covariance = new Covariance(values).getCovarianceMatrix();
        for (int a = 0; a < chosen.length; a++) {
            for (int b = a; b < chosen.length; b++) {
                trial.score("covariance", fit.covariance(chosen[a], chosen[b]), covariance.getEntry(a, b));
            }
        }
    }

    private static void scoreCurve(KnownCurve curve, SmoothPrediction predicted, int index, Trial trial) {
        double[] times = predicted.times();
        for (int j = 0; j < times.length; j++) {
            trial.score("curves", predicted.curve(index).get(j), curve.at(times[j]));
            if (predicted.hasDerivatives()) {
                trial.score("slopes", predicted.derivative(index, 1).get(j), curve.derivative(1, times[j]));
            }
        }
        if (predicted.hasFeatures()) {
            double[] features = curve.features(times[0], times[times.length - 1]);
            for (int k = 0; k < features.length; k++) {
                Estimate estimate = predicted.feature(index, Feature.values()[k]);
                trial.add(
                        "features",
                        Measure.COVERAGE,
                        estimate.lower() <= features[k] && features[k] <= estimate.upper());
            }
        }
    }
}
