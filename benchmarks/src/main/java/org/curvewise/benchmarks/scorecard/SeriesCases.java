package org.curvewise.benchmarks.scorecard;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.benchmarks.Places;
import org.curvewise.covreg.Covariances;
import org.curvewise.covreg.Covreg;
import org.curvewise.covreg.CovregFit;
import org.curvewise.data.Series;
import org.curvewise.io.SeriesReader;

/** The cases of {@code covreg}. */
final class SeriesCases {
    private static final int TIMES = 100;
    private static final int SERIES = 3;

    private SeriesCases() {}

    static List<Case> all() {
        List<Case> cases = new ArrayList<>(List.of(
                new Case("covreg real stocks", 1, trial -> real("eustocks.csv", 4, 600, false, trial)),
                new Case("covreg real currencies", 1, trial -> real("euro-rates.csv.gz", 6, 300, false, trial)),
                new Case("covreg real flu", 1, trial -> real("flu-trends.csv", 8, 160, true, trial))));
        for (Truth truth : Truth.values()) {
            cases.add(new Case(
                    "covreg made " + truth.name().toLowerCase(Locale.ROOT).replace('_', '-'),
                    truth == Truth.CONSTANT || truth == Truth.DRIFTING ? 12 : 5,
                    trial -> made(truth, trial)));
        }
        return cases;
    }

    /** The first series and rows of a table, of which a tenth of the values are hidden. */
    private static void real(String file, int count, int rows, boolean log, Trial trial) {
        Series whole = SeriesReader.read(Places.table(file)).series();
        Series.Builder builder = Series.builder(whole.ids().subList(0, count), whole.predictors());
        for (int row = 0; row < rows; row++) {
            double[] values = new double[count];
            for (int j = 0; j < count; j++) {
                values[j] = trial.random.nextDouble() < 0.1 ? Double.NaN : whole.value(row, j);
            }
            builder.add(whole.point(row), values);
        }
        Series data = builder.build();
        CovregFit fit = trial.sampler(Covreg.builder()).log(log).build().fit(data);
        Iterator<Estimate> imputed = fit.imputed().iterator();
        for (int j = 0; j < count; j++) {
            for (int row = 0; row < rows; row++) {
                double truth = log ? Math.log(whole.value(row, j)) : whole.value(row, j);
                Estimate estimate = Double.isNaN(data.value(row, j)) ? imputed.next() : null;
                if (estimate != null && !Double.isNaN(truth)) {
                    trial.in(12 * row / rows);
                    trial.score("hidden", estimate, truth);
                }
            }
        }
        trial.finish(fit, "hidden");
    }

    /** Three series that share one factor, at times from 0 to 1. */
    private enum Truth {
        CONSTANT,
        /** The SD and the correlation change slowly. */
        DRIFTING,
        /** The SD triples at once, and then decays. */
        SHOCK,
        STRONG_TREND,
        /** The mean has a fast cycle, and a quarter of the values are missing. */
        CYCLE_WITH_GAPS,
        /** Rows have Student's distribution with 5 degrees of freedom. */
        HEAVY_TAILS;

        double mean(int series, double time) {
            return switch (this) {
                case STRONG_TREND -> 300 * Math.sin(3 * time + series);
                case CYCLE_WITH_GAPS -> 3 * Math.sin((5 + 3 * series) * time + series) + 2 * Math.sin(40 * time);
                default -> series * time;
            };
        }

        double sd(double time) {
            return switch (this) {
                case DRIFTING -> Math.exp(0.7 * Math.sin(5 * time));
                case SHOCK -> 1 + (time < 0.5 ? 0 : 2 * Math.exp(-8 * (time - 0.5)));
                default -> 1;
            };
        }

        double correlation(double time) {
            return this == DRIFTING ? 0.1 + 0.8 * time : 0.7;
        }
    }

    private static void made(Truth truth, Trial trial) {
        Random random = trial.random;
        Series.Builder builder = Series.builder(List.of("a", "b", "c"));
        double[] times = IntStream.range(0, TIMES)
                .mapToDouble(row -> (double) row / TIMES)
                .toArray();
        for (double time : times) {
            double shared = Math.sqrt(truth.correlation(time)) * random.nextGaussian();
            double sd = truth.sd(time)
                    * (truth == Truth.HEAVY_TAILS
                            ? Math.sqrt(3
                                    / DoubleStream.generate(random::nextGaussian)
                                            .limit(5)
                                            .map(z -> z * z)
                                            .sum())
                            : 1);
            builder.add(
                    time,
                    IntStream.range(0, SERIES)
                            .mapToDouble(j -> truth == Truth.CYCLE_WITH_GAPS && random.nextDouble() < 0.25
                                    ? Double.NaN
                                    : truth.mean(j, time)
                                            + sd
                                                    * (shared
                                                            + Math.sqrt(1 - truth.correlation(time))
                                                                    * random.nextGaussian()))
                            .toArray());
        }
        CovregFit fit = trial.sampler(Covreg.builder()).build().fit(builder.build());
        Covariances found = fit.predict(times);
        for (int row = 0; row < TIMES; row++) {
            for (int j = 0; j < SERIES; j++) {
                trial.score("mean", fit.moments().mean(j).get(row), truth.mean(j, times[row]));
                trial.score("variance", found.covariance(row, j, j), Math.pow(truth.sd(times[row]), 2));
                trial.score("correlation", found.correlation(row, j, (j + 1) % SERIES), truth.correlation(times[row]));
            }
        }
        Map<String, Double> measures = fit.summary().measures();
        trial.add(
                "change",
                truth == Truth.DRIFTING || truth == Truth.SHOCK ? Measure.FOUND : Measure.FALSE,
                measures.getOrDefault("heldout_gain_over_constant", 0.0)
                        > 2 * measures.getOrDefault("heldout_gain_se", 0.0));
        trial.finish(fit, "variance");
    }
}
