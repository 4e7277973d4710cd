package org.curvewise.smooth.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.curvewise.data.Curves;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.smooth.internal.data.ScreenedCurves;
import org.curvewise.smooth.internal.prior.CurveBasis;

/**
 * Consecutive curves that one thread predicts in one workspace.
 *
 * @param times every time at which one of them needs an estimate
 */
record CurveTask(int from, int to, double[] times) {
    private static final int MOST_CURVES = 512;
    private static final int EXTRA_TIMES = 512;
    private static final int MOST_VALUES = 4_000_000;
    /** With more basis functions than this, even a few curves that share little work are worth two threads. */
    private static final int HIGH_RANK = 40;

    /**
     * Divides some curves.
     *
     * @param times the times that all of them need
     * @param ownTimes the further times that one needs
     */
    static List<CurveTask> of(Curves data, int rank, double[] times, IntFunction<double[]> ownTimes) {
        double[] common = Grids.union(times);
        int most = Math.max(1, Math.min(MOST_CURVES, MOST_VALUES / common.length / 4));
        boolean sparse = 2.0 * data.observations() < (double) data.size() * data.pooledTimes().length;
        most = sparse && rank > HIGH_RANK ? Math.min(most, (data.size() + 1) / 2) : most;
        List<CurveTask> tasks = new ArrayList<>();
        double[] wanted = common;
        double[] observed = {};
        for (int from = 0, curve = 0; curve < data.size(); curve++) {
            double[] own = ownTimes.apply(curve);
            wanted = own.length == 0 ? wanted : Grids.union(wanted, own);
            double[] pooled = data.times(curve);
            observed = Arrays.equals(observed, pooled) ? observed : Grids.union(observed, pooled);
            if (curve + 1 == data.size()
                    || curve + 1 - from == most
                    || wanted.length > common.length + EXTRA_TIMES
                    || (double) (observed.length - pooled.length) * Math.max(rank, wanted.length) > MOST_VALUES) {
                tasks.add(new CurveTask(from, curve + 1, wanted));
                from = curve + 1;
                wanted = common;
                observed = new double[0];
            }
        }
        return tasks;
    }

    /** What the coefficients of these curves have to explain. */
    ObservedCurves residuals(Workspace workspace, CurveBasis basis, ScreenedCurves data) {
        ObservedCurves observed = data.observed(from, to);
        // With nothing observed a batch would be empty, which it cannot be. No curve refers to this time.
        return basis.residuals(
                workspace,
                observed.times().length > 0
                        ? observed
                        : new ObservedCurves(new double[] {times[0]}, observed.curves()));
    }
}
