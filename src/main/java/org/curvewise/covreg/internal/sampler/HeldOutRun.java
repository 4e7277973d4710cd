package org.curvewise.covreg.internal.sampler;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.numeric.LogDensities;
import org.curvewise.random.Randoms;

/**
 * A short chain that sees all but one row in four, and predicts those. Four of them hold out every row once.
 *
 * @param state where the chain ended
 * @param logDensities for each row, the logarithm of its mean density over the draws, up to a constant; or NaN if it
 *     was not held out
 */
record HeldOutRun(double[] state, double[] logDensities) {
    static final int FOLDS = 4;

    /** Makes a run, of which the later draws are scored. Equation 34 of docs/methods/covreg.md. */
    static HeldOutRun of(
            Workspace workspace, ChainStart start, DataMatrices matrices, int fold, int iterations, Randoms random) {
        IntPredicate isOut = row -> foldOf(row) == fold;
        Sweep sweep = new Sweep(workspace, matrices.without(workspace, isOut), start.prior(), random);
        Sweep whole = new Sweep(workspace, matrices, start.prior(), random);
        sweep.start(start.components());
        List<double[]> scores = new ArrayList<>();
        for (int i = 0; i < iterations; i++) {
            Workers.checkInterrupt();
            sweep.advance(true);
            if (i >= 2 * iterations / 5) {
                Snapshot.restore(Snapshot.save(sweep::transfer), whole::transfer);
                whole.logLikelihood();
                scores.add(whole.likelihood.byRow(whole.noisePrecisions));
            }
        }
        return new HeldOutRun(
                Snapshot.save(sweep::transfer),
                IntStream.range(0, matrices.rows)
                        .mapToDouble(row -> isOut.test(row)
                                ? LogDensities.logSumExp(scores.stream()
                                                .mapToDouble(each -> each[row])
                                                .toArray())
                                        - Math.log(scores.size())
                                : Double.NaN)
                        .toArray());
    }

    /** Every four rows have one in each fold, in an order that follows neither ties nor a cycle. */
    private static int foldOf(int row) {
        return Math.floorMod(row + Randoms.mix(0, row / FOLDS), FOLDS);
    }

    /** Each row's log density, from the run that held it out. */
    static double[] pooled(List<HeldOutRun> runs) {
        return IntStream.range(0, runs.get(0).logDensities().length)
                .mapToDouble(row -> runs.get(foldOf(row)).logDensities()[row])
                .toArray();
    }
}
