package org.curvewise.smooth.internal.posterior;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.smooth.internal.prior.CurveBasis;

/**
 * The posterior means and variances of linear functionals of one curve.
 *
 * <p>Given the population, each curve is Gaussian with known moments, so these are averaged over draws and no curve is
 * sampled. Fitted and new curves take the same path.
 */
record CurveMoments(double[] means, double[] variances, LeaveOneOut leaveOneOut) {

    /**
     * Computes the moments of some curves, and returns them by their positions in the user's data.
     *
     * <p>Equation 27 of docs/methods/smooth.md.
     *
     * @param functionals one column for each functional of the coefficients
     * @param onMean 1 for each functional that applies to the whole curve, and 0 if only to its deviation from the mean
     */
    static Map<Integer, CurveMoments> of(
            Workspace workspace,
            CurveBasis basis,
            PopulationDraws posterior,
            ObservedCurves residuals,
            Batch functionals,
            double[] onMean) {
        int count = functionals.columns();
        int rank = basis.rank();
        PopulationDraws.Replay replay = posterior.replay(workspace, residuals.times());
        CurveConditioning conditioning = new CurveConditioning(
                workspace,
                residuals,
                basis.basisAt(workspace, residuals.times()),
                replay,
                posterior.persistent().isPresent());
        List<ObservedCurve> curves = conditioning.curves();
        List<LeaveOneOut.Sums> errors = curves.stream()
                .map(curve -> new LeaveOneOut.Sums(curve.length()))
                .toList();
        Batch whitened = workspace.matrix(rank, count);
        Batch squared = workspace.matrix(rank, count);
        Batch crossCovariances = workspace.matrix(residuals.times().length, count);
        Batch priorVariances = workspace.matrix(1, count);
        Batch ones = workspace.constant(1, rank, 1);
        Batch deviations = workspace.matrix(curves.size(), rank);
        Batch within = workspace.matrix(curves.size(), count);
        Batch values = workspace.matrix(curves.size(), count);
        Batch sums = workspace.matrix(curves.size(), count);
        Batch squares = workspace.matrix(curves.size(), count);
        Batch ofMean = workspace.matrix(1, count);
        Batch mask = workspace.matrix(1, count, onMean);

        int[] draws = Grids.spread(posterior.draws(), posterior.averagedDraws());
        int stride = posterior.varianceStride();
        for (int i = 0; i < draws.length; i++) {
            conditioning.load(draws[i]);
            workspace.product(replay.root(), functionals, whitened);
            if (i % stride == 0) {
                workspace.product(conditioning.whitened, whitened, crossCovariances);
                workspace.multiplyEntries(1, whitened, whitened, 0, squared);
                workspace.product(ones, squared, priorVariances);
            }
            for (ConditionedCurves part : conditioning.parts) {
                part.factor();
                part.expect(deviations);
                if (i % stride == 0) {
                    part.leaveOneOut(errors);
                    part.addVariances(whitened, crossCovariances, priorVariances, within);
                }
            }
            workspace.product(replay.mean(), functionals, ofMean);
            workspace.multiplyEntries(1, ofMean, mask, 0, ofMean);
            workspace.product(deviations, whitened, values);
            workspace.add(1, ofMean, values);
            workspace.add(1.0 / draws.length, values, sums);
            workspace.multiplyEntries(1.0 / draws.length, values, values, 1, squares);
        }
        workspace.multiplyEntries(-1, sums, sums, 1, squares);
        workspace.add(1.0 / Math.floorDiv(draws.length + stride - 1, stride), within, squares);

        return byCurve(
                workspace,
                basis,
                residuals.times(),
                curves,
                errors,
                workspace.download(sums),
                workspace.download(squares));
    }

    private static Map<Integer, CurveMoments> byCurve(
            Workspace workspace,
            CurveBasis basis,
            double[] times,
            List<ObservedCurve> curves,
            List<LeaveOneOut.Sums> errors,
            double[] means,
            double[] variances) {
        int count = means.length / curves.size();
        Arrays.setAll(variances, i -> Math.max(0, variances[i]));
        double[] sizes = basis.profiles().sizeAt(times);
        double[] baseline = basis.baseline(workspace, times);
        Map<Integer, CurveMoments> moments = new HashMap<>();
        for (int row = 0; row < curves.size(); row++) {
            moments.put(
                    curves.get(row).source(),
                    new CurveMoments(
                            Arrays.copyOfRange(means, row * count, (row + 1) * count),
                            Arrays.copyOfRange(variances, row * count, (row + 1) * count),
                            errors.get(row)
                                    .result(
                                            curves.get(row),
                                            times,
                                            sizes,
                                            baseline,
                                            basis.units().sd())));
        }
        return moments;
    }
}
