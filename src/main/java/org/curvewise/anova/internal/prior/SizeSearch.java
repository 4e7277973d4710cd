package org.curvewise.anova.internal.prior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import org.curvewise.Estimate;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Summaries;
import org.curvewise.observation.ObservedCurves;

/**
 * Estimates the standard deviation of some residual curves at each knot, as smoothly as predicts best the squares of
 * curves that are left out. Equation 33 of docs/methods/anova.md.
 *
 * <p>It takes no notice of correlation, on purpose. A likelihood would fit the size to the roughness of the curves, and
 * it is their spread that sets the width of an effect's interval.
 */
final class SizeSearch {
    static final int MOST_FOLDS = 12;
    private static final int FEWEST_FOLDS = 4;

    /** The powers to which a smoothed variance is raised, which shrink it toward the base. */
    private static final double[] POWERS = {0.5, 0.75, 1};

    /** The gain for each value that earns a size of its own. It is what an SD that is off by 6% loses. */
    private static final double LEAST_GAIN = 0.004;

    /** The least variance, as a share of the mean one. */
    private static final double LEAST_VARIANCE = 1e-8;

    /** Folds are scored by a t distribution, so that one unusual subject cannot outvote the others. */
    private static final double FREEDOM = 5;

    /**
     * That distribution suits normal values best at less than their variance. Each candidate is scored at the best of
     * these multiples, or else one that has fitted noise, and so is too small on the other folds, would win by that
     * alone.
     */
    private static final double[] MULTIPLES = {0.62, 0.73, 0.86, 1};

    private static final int MOST_HALVINGS = 9;

    private final Workspace workspace;
    private final Points knots;
    private final int folds;

    /** For each fold, and last for all, the sum of squares and the number of its values at each knot. */
    private final double[][] squares;

    private final double[][] counts;

    /** Sizes, with the log density that they give each fold when they are fitted to the others. */
    private record Candidate(double[] sizes, double[] scores) {
        double total() {
            return Arrays.stream(scores).sum();
        }
    }

    /**
     * Gathers the squares.
     *
     * @param nearest the knot of each pooled point
     * @param foldOf the fold of each curve, by its source
     */
    SizeSearch(Workspace workspace, Points knots, ObservedCurves residuals, int[] nearest, int[] foldOf) {
        this.workspace = workspace;
        this.knots = knots;
        folds = Arrays.stream(foldOf).max().orElse(0) + 1;
        squares = new double[folds + 1][knots.size()];
        counts = new double[folds + 1][knots.size()];
        residuals.forEachValue((value, point, residual) -> {
            for (int fold : new int[] {foldOf[value.curve()], folds}) {
                squares[fold][nearest[point]] += residual * residual;
                counts[fold][nearest[point]]++;
            }
        });
    }

    /** The best of some bases, or one of them times a smooth function if that is better by a standard error. */
    double[] sizes(List<double[]> bases) {
        if (folds < FEWEST_FOLDS) {
            return bases.get(bases.size() - 1);
        }
        Comparator<Candidate> byScore = Comparator.comparingDouble(Candidate::total);
        double[][] flat = new double[folds + 1][knots.size()];
        Arrays.stream(flat).forEach(row -> Arrays.fill(row, 1));
        Candidate plain = bases.stream()
                .map(base -> new Candidate(base, score(base, flat, 1).scores()))
                .max(byScore)
                .orElseThrow();
        Candidate best = bases.stream()
                .flatMap(base -> smoothed(base).stream())
                .max(byScore)
                .orElseThrow();
        double[] gains = new double[folds];
        Arrays.setAll(gains, fold -> best.scores()[fold] - plain.scores()[fold]);
        Estimate gain = Summaries.estimate(gains, 0.5);
        double values = Arrays.stream(counts[folds]).sum();
        boolean earned = gain.mean() > Math.max(LEAST_GAIN * values / folds, gain.sd() / Math.sqrt(folds));
        return earned ? best.sizes() : plain.sizes();
    }

    /**
     * Each bandwidth is half the one before, and counts that one's estimate as one more value. The last two pool only
     * knots that coincide, as the ends of a period do.
     */
    private List<Candidate> smoothed(double[] base) {
        int size = knots.size();
        double[] training = new double[2 * (folds + 1) * size];
        double[][] ratios = new double[folds + 1][size];
        for (int out = 0; out <= folds; out++) {
            int from = 2 * out * size;
            for (int fold = 0; fold < folds; fold++) {
                for (int k = 0; fold != out && k < size; k++) {
                    training[from + k] += squares[fold][k] / (base[k] * base[k]);
                    training[from + size + k] += counts[fold][k];
                }
            }
            Arrays.fill(
                    ratios[out],
                    Arrays.stream(training, from, from + size).sum()
                            / Math.max(
                                    1,
                                    Arrays.stream(training, from + size, from + 2 * size)
                                            .sum()));
        }
        List<Candidate> candidates = new ArrayList<>();
        try (Batch distances = knots.distances(workspace, knots);
                Batch weights = workspace.matrix(size, size);
                Batch rows = workspace.matrix(2 * (folds + 1), size, training);
                Batch sums = workspace.matrix(2 * (folds + 1), size)) {
            for (double bandwidth : bandwidths()) {
                workspace.covariance(Correlation.squaredExponential(), bandwidth, 1, distances, weights);
                workspace.product(rows, weights, sums);
                double[] near = workspace.download(sums);
                for (int out = 0; out <= folds; out++) {
                    for (int k = 0, at = 2 * out * size; k < size; k++, at++) {
                        ratios[out][k] = (near[at] + ratios[out][k]) / (near[at + size] + 1);
                    }
                }
                Arrays.stream(POWERS).forEach(power -> candidates.add(score(base, ratios, power)));
            }
        }
        return candidates;
    }

    private double[] bandwidths() {
        double extent = knots.extent();
        double closest = extent;
        for (int i = 1; i < knots.size(); i++) {
            double step = knots.distance(i, knots, i - 1);
            closest = step > 1e-9 * extent ? Math.min(closest, step) : closest;
        }
        double least = 0.4 * closest;
        return DoubleStream.concat(
                        DoubleStream.iterate(extent / 3, bandwidth -> bandwidth > least, bandwidth -> bandwidth / 2)
                                .limit(MOST_HALVINGS),
                        DoubleStream.of(closest / 100, closest / 100))
                .toArray();
    }

    /**
     * The variances base²·ratioᵖ, times the constant that suits the folds that gave the ratios. The power moves no
     * ratio by more than its standard error, so one that stands far out is kept (Efron and Morris, 1972).
     */
    private Candidate score(double[] base, double[][] ratios, double power) {
        double[][] scores = new double[MULTIPLES.length][folds];
        double[] variances = new double[knots.size()];
        for (int out = 0; out <= folds; out++) {
            double[] logs = Arrays.stream(ratios[out])
                    .map(ratio -> Math.log(ratio + Double.MIN_NORMAL))
                    .toArray();
            double centre =
                    Math.log(Arrays.stream(ratios[out]).sorted().toArray()[logs.length / 2] + Double.MIN_NORMAL);
            for (int k = 0; k < logs.length; k++) {
                double limit = Math.sqrt(2 / Math.max(1, counts[folds][k]));
                double shift = Math.max(-limit, Math.min(limit, (1 - power) * (logs[k] - centre)));
                variances[k] = base[k] * base[k] * Math.exp(logs[k] - shift);
            }
            double least = Math.max(
                    1e-200, LEAST_VARIANCE * Arrays.stream(variances).average().orElse(0));
            Arrays.setAll(variances, k -> Math.max(least, variances[k]));
            double sum = 1e-100;
            double values = 1e-100;
            for (int fold = 0; fold < folds; fold++) {
                for (int k = 0; fold != out && k < variances.length; k++) {
                    sum += squares[fold][k] / variances[k];
                    values += counts[fold][k];
                }
            }
            for (int k = 0; out < folds && k < variances.length; k++) {
                double count = counts[out][k];
                for (int i = 0; i < MULTIPLES.length; i++) {
                    double variance = MULTIPLES[i] * variances[k] * sum / values;
                    double misfit = squares[out][k] / Math.max(1, count) / variance;
                    scores[i][out] -= count * (Math.log(variance) + (FREEDOM + 1) * Math.log1p(misfit / FREEDOM)) / 2;
                }
            }
        }
        double[] sizes = Arrays.stream(variances).map(Math::sqrt).toArray();
        return Arrays.stream(scores)
                .map(own -> new Candidate(sizes, own))
                .max(Comparator.comparingDouble(Candidate::total))
                .orElseThrow();
    }
}
