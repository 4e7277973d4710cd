package org.curvewise.smooth.internal.sampler;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.curvewise.curves.CurveProcess;
import org.curvewise.curves.SplitPrior;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.ObservedCurves;

/**
 * How to split the coefficients and how to sample them, chosen from the data and never from the clock.
 *
 * @param onGrid whether to take the curves as one table and use Gibbs steps alone
 * @param precise whether the curves measure some coefficient so well that they may be of low rank beside their noise
 */
public record SamplingPlan(SplitPrior prior, boolean onGrid, boolean precise) {
    /** The most leading coefficients on a grid. */
    private static final int MOST_ON_GRID = 48;
    /** The most otherwise, where each costs far more, and for such curves with fewer than so many values on average. */
    private static final int MOST_OTHERWISE = 11;

    private static final int MOST_IF_SHORT = 7;
    private static final int SHORT = 30;
    /** A gap of so many times in a row is long. */
    private static final int LONG_GAP = 20;
    /** The most details with slopes off a grid. */
    private static final int MOST_REGRESSED = 48;
    /**
     * If a leading coefficient is measured with less than this precision, Gibbs steps slow down in step with the number
     * of curves. From so many curves on, and up to so many coefficients in all, trajectories are then quicker.
     */
    private static final double WEAK = 0.1;

    private static final int MANY_CURVES = 40;
    private static final double MOST_COEFFICIENTS = 3e4;
    /**
     * With more leading coefficients, hundreds of values fix δ, s and κ, and sampling them would only slow the rest.
     */
    private static final int MOST_WITHOUT_PILOT = 16;
    /** The precision of the best measured coefficient, from which curves count as precise. */
    static final double PRECISE = 2000;

    /** The weight of each pooled time in the orthogonality of the basis that the samplers need. */
    public static double[] weights(ObservedCurves curves, CurveProcess fitted) {
        VaryingProcess process = fitted.estimate().process();
        double[] counts = curves.standardised(fitted.units()).worth(process.noiseSds(curves.times()));
        if (GridCurves.suit(curves, process)) {
            Arrays.fill(counts, (double) curves.observations() / counts.length);
        } else {
            // Slow shapes lose most to noise that persists.
            double inherited = process.noiseCorrelation(curves.typicalStep());
            Arrays.setAll(counts, i -> counts[i] * (1 - inherited) / (1 + inherited));
        }
        return counts;
    }

    /**
     * Plans for some curves.
     *
     * @param basis the basis over the SD of the noise, p x r
     */
    static SamplingPlan of(
            Workspace workspace, ObservedCurves curves, Batch basis, CurveProcess fitted, OptionalDouble delta) {
        VaryingProcess process = fitted.estimate().process();
        double[] ratios = process.at(curves.times()).noiseRatios();
        double[] information = information(workspace, curves, weights(curves, fitted), basis);
        int count = curves.curves().size();
        boolean table = GridCurves.suit(curves, process);
        int most = table ? MOST_ON_GRID : curves.observations() < (long) SHORT * count ? MOST_IF_SHORT : MOST_OTHERWISE;
        // Half the functions stay details, since the noise would otherwise be told from the signal by the prior alone.
        most = Math.min(most, Math.max(3, curves.times().length / 2));
        // With about as many as there are curves, the slopes could reproduce whatever fills a curve's gaps. But long
        // gaps hide the coarse coefficients, and chains then move only if fine ones are leading too.
        most = table && hasLongGaps(curves.measured()) ? most : Math.min(most, Math.max(MOST_IF_SHORT, count / 2));
        SplitPrior prior =
                SplitPrior.of(count, information, ratios, most, table ? CurveProcess.MAX_RANK : MOST_REGRESSED, delta);
        prior = curves.hasSites() ? prior.trustingMean() : prior;
        boolean weak = information[prior.leading() - 1] < WEAK && count > MANY_CURVES;
        boolean trajectories = weak && (double) count * prior.rank() <= MOST_COEFFICIENTS;
        boolean onGrid = table && !trajectories;
        return new SamplingPlan(
                curves.hasSites() && !onGrid ? prior.holdingNoise() : prior, onGrid, information[0] > PRECISE);
    }

    private static boolean hasLongGaps(ObservedCurves curves) {
        return curves.curves().stream().anyMatch(curve -> {
            int[] points = IntStream.concat(Arrays.stream(curve.points()), IntStream.of(curves.times().length))
                    .toArray();
            return IntStream.range(0, points.length)
                    .anyMatch(j -> points[j] - (j == 0 ? -1 : points[j - 1]) > LONG_GAP);
        });
    }

    /** For each function, the precision with which an average curve measures its coefficient. */
    private static double[] information(Workspace workspace, ObservedCurves curves, double[] weights, Batch basis) {
        try (Batch squares = workspace.matrix(basis.rows(), basis.columns());
                Batch counts = workspace.matrix(1, basis.rows(), weights);
                Batch sums = workspace.matrix(1, basis.columns())) {
            workspace.multiplyEntries(1.0 / curves.curves().size(), basis, basis, 0, squares);
            workspace.product(counts, squares, sums);
            return workspace.download(sums);
        }
    }

    /**
     * The prior that the chains use. On a grid it holds δ, s and κ at the values of a pilot chain if there are many
     * leading coefficients, or if the curves are precise and δ is below 3. Most of them then hardly vary, and Gibbs
     * steps could not move s.
     */
    SplitPrior tuned(Supplier<SplitPrior.Held> pilot) {
        boolean many = prior.leading() > MOST_WITHOUT_PILOT;
        if (!onGrid || !(many || precise)) {
            return prior;
        }
        SplitPrior.Held held = pilot.get();
        return many || held.logExcess() < 0 ? prior.holding(held) : prior;
    }
}
