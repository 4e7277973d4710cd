package org.curvewise.curves;

import java.util.ArrayList;
import java.util.List;
import org.curvewise.gp.Domain;
import org.curvewise.gp.varying.ProcessFamily;
import org.curvewise.gp.varying.ProcessLikelihood;
import org.curvewise.gp.varying.Splines;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workers;
import org.curvewise.observation.CurveBatch;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;

/**
 * Puts curves into the form in which a {@link org.curvewise.gp.varying.ProcessSearch} takes them, at a bounded cost.
 */
public final class ProcessSample {

    /** The shortest range, in steps between a curve's points. Finer detail cannot be told from noise. */
    private static final double LEAST_STEPS = 2;

    private static final int SHORTEST_PIECE = 64;
    /** The search factors at most so many entries of covariances at each step, and takes at most so many curves. */
    private static final double MOST_ENTRIES = 1.5e6;

    private static final int MOST_CURVES = 2000;
    private static final int FEWEST_KNOTS = 8;
    private static final int MOST_KNOTS = 32;

    private ProcessSample() {}

    /** The stationary processes of a Matérn order, on as many splines as some curves can support. */
    public static ProcessFamily family(ObservedCurves data, Domain domain, double order) {
        int knots = (int) Math.max(FEWEST_KNOTS, Math.min(MOST_KNOTS, Math.sqrt(data.observations()) / 4));
        return ProcessFamily.stationary(
                Splines.atQuantiles(domain, data.times(), data.counts(), knots),
                Correlation.matern(order),
                domain.points(data.times()).extent(),
                LEAST_STEPS * data.typicalStep());
    }

    /** The likelihood of a family's processes, given curves whose mean is zero. The caller closes it. */
    public static ProcessLikelihood likelihood(
            Backend backend, Workers workers, ObservedCurves residuals, ProcessFamily family) {
        ObservedCurves sample = affordable(residuals);
        return new ProcessLikelihood(
                backend,
                workers,
                sample.times(),
                CurveBatch.of(sample.curves()).stream()
                        .map(CurveBatch::realisations)
                        .toList(),
                family.splines().size());
    }

    /**
     * Cuts long curves with times of their own into pieces, and takes a sample of those if there are still too many.
     */
    private static ObservedCurves affordable(ObservedCurves data) {
        boolean shared = CurveBatch.of(data.curves()).stream().allMatch(CurveBatch::shared);
        double longest = shared ? ObservedCurves.LONGEST_PIECE : MOST_ENTRIES / data.observations();
        List<CurveBatch> batches = CurveBatch.of(data.inPieces(
                        (int) Math.max(SHORTEST_PIECE, Math.min(ObservedCurves.LONGEST_PIECE, longest)), true)
                .curves());
        double entries = batches.stream()
                .mapToDouble(batch -> (double) batch.patterns() * batch.length() * batch.length())
                .sum();
        double share = (double) MOST_CURVES
                / batches.stream().mapToInt(CurveBatch::size).sum();
        List<ObservedCurve> kept = new ArrayList<>();
        for (CurveBatch batch : batches) {
            double part = batch.shared() ? share : Math.min(share, 1.5 * MOST_ENTRIES / entries);
            kept.addAll(batch.thinned((int) Math.ceil(Math.min(1, part) * batch.size()))
                    .curves());
        }
        return new ObservedCurves(data.times(), kept).withoutUnusedTimes();
    }
}
