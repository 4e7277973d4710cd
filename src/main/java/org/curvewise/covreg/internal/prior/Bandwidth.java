package org.curvewise.covreg.internal.prior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.LogDensities;

/**
 * Chooses the κ of the mean and that of the covariance, by the marginal likelihood of simple features of the data.
 *
 * <p>The features of the mean are the leading components' scores. Those of the covariance are the root sizes of their
 * residuals, and the contrasts of those between sums and differences of neighbours.
 */
public final class Bandwidth {
    private static final int MOST_COMPONENTS = 6;
    private static final double TYPICAL = 10;
    private static final double LOG_SD = 1.5;
    private static final double LEAST = 0.25;

    /** Finer functions than these would leave too few rows for each, or slow the sampler too much. */
    private static final Limit OF_MEAN = new Limit(1.1, ProcessBasis.MOST_PRODUCT_FUNCTIONS - 1);

    /**
     * The covariance may have this many, and more while the processes' values at all the rows take so many products.
     */
    private static final int COVARIANCE_FUNCTIONS = 45;

    private static final double AFFORDABLE = 2.5e6;
    private static final int ROWS_FOR_COVARIANCE = 3;
    private static final int FEWEST_FUNCTIONS = 12;

    /** The rungs of the ladder are a factor of √2 apart, and it ends here even if no basis grows. */
    private static final int RUNGS = 48;

    private final Workspace workspace;
    private final double[] spans;
    private final double[] rows;
    private final Map<Integer, FeatureBasis> ladder = new HashMap<>();

    /** The most functions of a feature's basis: one for so many rows, and so many in all. */
    private record Limit(double rowsPerFunction, int functions) {}

    /**
     * A κ.
     *
     * @param atLimit whether the data ask for a larger one than can be fitted
     */
    public record Choice(double kappa, boolean atLimit) {}

    /** Rows with nothing observed must be left out. */
    public Bandwidth(Workspace workspace, double[] spans, double[] rows) {
        this.workspace = workspace;
        this.spans = spans;
        this.rows = rows;
    }

    public Choice ofMean(List<double[]> scores) {
        return best(scores, OF_MEAN);
    }

    /** Each of some features less its smooth fit under a κ. */
    public List<double[]> residuals(List<double[]> scores, double meanKappa) {
        FeatureBasis basis = ladder.values().stream()
                .filter(rung -> rung.kappa() == meanKappa)
                .findAny()
                .orElseGet(() -> FeatureBasis.of(workspace, spans, rows, meanKappa));
        return scores.stream().map(basis::residuals).toList();
    }

    /** The κ of so many processes. */
    public Choice ofCovariance(List<double[]> residuals, int processes) {
        List<double[]> features = new ArrayList<>();
        double[] before = {};
        for (double[] residual : residuals.subList(0, Math.min(MOST_COMPONENTS, residuals.size()))) {
            double sd = Math.sqrt(FeatureBasis.dot(residual, residual, 0) / residual.length + 1e-12);
            double[] own = Arrays.stream(residual).map(value -> value / sd).toArray();
            double[] other = before;
            features.add(centred(own.length, i -> Math.sqrt(Math.abs(own[i]))));
            if (other.length > 0) {
                features.add(centred(
                        own.length,
                        i -> Math.sqrt(Math.abs(own[i] + other[i])) - Math.sqrt(Math.abs(own[i] - other[i]))));
            }
            before = own;
        }
        int affordable = (int) (AFFORDABLE / processes / rows.length);
        return best(
                features,
                new Limit(
                        ROWS_FOR_COVARIANCE,
                        Math.max(COVARIANCE_FUNCTIONS, Math.min(3 * COVARIANCE_FUNCTIONS, affordable))));
    }

    /**
     * Tries every second rung up to the limit, since fast cycles give no sign of themselves until they are reached, and
     * then the neighbours of the best. Equation 8 of docs/methods/covreg.md.
     */
    private Choice best(List<double[]> features, Limit limit) {
        int length = rows.length / spans.length;
        int most = Math.min(
                OF_MEAN.functions(),
                spans.length
                        * Math.max(FEWEST_FUNCTIONS, Math.min(limit.functions(), (int)
                                (length / limit.rowsPerFunction()))));
        TreeMap<Integer, Double> evidence = new TreeMap<>();
        IntPredicate fits = rung -> rung == 0 || (rung > 0 && rung < RUNGS && rank(rung) <= most);
        IntConsumer weigh = rung -> evidence.put(rung, evidence(rung, features));
        IntStream.iterate(0, fits, rung -> rung + 2).forEach(weigh);
        int rough = Collections.max(evidence.entrySet(), Map.Entry.comparingByValue())
                .getKey();
        IntStream.of(rough - 1, rough + 1).filter(fits).forEach(weigh);
        int best = Collections.max(evidence.entrySet(), Map.Entry.comparingByValue())
                .getKey();
        return new Choice(kappa(best), best > 0 && best == evidence.lastKey());
    }

    private int rank(int rung) {
        FeatureBasis known = ladder.get(rung);
        return known != null ? known.sizes().length : ProcessBasis.rankOfProduct(spans, rows, kappa(rung));
    }

    private static double kappa(int rung) {
        return (float) (LEAST * Math.pow(2, rung / 2.0));
    }

    private double evidence(int rung, List<double[]> features) {
        Workers.checkInterrupt();
        FeatureBasis basis = ladder.computeIfAbsent(rung, key -> FeatureBasis.of(workspace, spans, rows, kappa(key)));
        return LogDensities.normalPrior(Math.log(basis.kappa()), Math.log(TYPICAL), LOG_SD)
                + features.stream()
                        .map(basis::logLikelihoods)
                        .mapToDouble(LogDensities::logSumExp)
                        .sum();
    }

    private static double[] centred(int length, IntToDoubleFunction entry) {
        double mean = IntStream.range(0, length).mapToDouble(entry).sum() / length;
        return IntStream.range(0, length)
                .mapToDouble(i -> entry.applyAsDouble(i) - mean)
                .toArray();
    }
}
