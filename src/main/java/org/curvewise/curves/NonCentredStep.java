package org.curvewise.curves;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Slice;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Randoms;

/**
 * Draws Σ again with the functions' standardised coordinates held, so that the functions move with it. Given
 * the functions, the covariance can hardly move in a direction that few of them measure, since the others were drawn
 * from it. Taking both steps in turn is interweaving (Yu and Meng, 2011).
 *
 * <p>It gives only the functions' changes, since the centred step then draws the population afresh. Equation 7 of
 * docs/methods/curves.md.
 */
final class NonCentredStep {
    private final Workspace workspace;
    private final Randoms random;
    private final SplitPopulation population;
    private final int leading;
    private final LoadingRegression likelihood;
    private final Slice slice;
    private final Indices firstColumns;
    private final Indices measuredColumns;

    /** What turns a loading into one of a coordinate, 1 x r. */
    private final Batch gains;

    /** u and z, n x k each, as the evidence lists them. */
    private final Batch centred;

    private final Batch standard;

    /** The changes in the coordinates, n x r, likewise. */
    private final Batch changes;

    /** A row of ones, 1 x n, and ΣᵢHᵢ, r x r. */
    private final Batch ones;

    private final Batch total;

    /** Λ, and scratch that ends as VᵀΛ, k x r each. */
    private final Batch loadings;

    private final Batch directions;

    /** Vᵀ, VᵀΣV, R, scratch and I, k x k each, and the eigenvalues that go with V, 1 x k. */
    private final Batch turn;

    private final Batch turned;
    private final Batch root;
    private final Batch square;
    private final Batch identity;
    private final Batch eigenvalues;

    /** R⁻¹ on the host, and the row and column of it that a move changes it by. */
    private final double[] inverse;

    private final double[] row;
    private final double[] column;

    private boolean hasTurn;

    NonCentredStep(
            Workspace workspace,
            Randoms random,
            SplitPrior prior,
            SplitPopulation population,
            double[] gains,
            int functions) {
        this.workspace = workspace;
        this.random = random;
        this.population = population;
        leading = prior.leading();
        int rank = leading + prior.regressed();
        likelihood = new LoadingRegression(workspace, functions, leading, rank);
        slice = new Slice(random);
        firstColumns = workspace.indices(1, IntStream.range(0, leading).toArray());
        measuredColumns = workspace.indices(1, IntStream.range(0, rank).toArray());
        this.gains = workspace.matrix(1, rank, gains);
        centred = workspace.matrix(functions, leading);
        standard = workspace.matrix(functions, leading);
        changes = workspace.matrix(functions, rank);
        ones = workspace.constant(1, functions, 1);
        total = workspace.matrix(rank, rank);
        loadings = workspace.matrix(leading, rank);
        directions = workspace.matrix(leading, rank);
        turn = workspace.identity(leading);
        turned = workspace.matrix(leading, leading);
        root = workspace.matrix(leading, leading);
        square = workspace.matrix(leading, leading);
        identity = workspace.identity(leading);
        eigenvalues = workspace.matrix(1, leading);
        inverse = new double[leading * leading];
        row = new double[leading];
        column = new double[leading];
    }

    /** Writes the change in the first r coordinates of each function, from the contrasts of all of them. */
    void draw(Batch contrasts, RowEvidence evidence, Batch out) {
        workspace.gather(contrasts, evidence.listed, firstColumns, centred);
        standardise(evidence);
        workspace.downloadLater(square, inverse);
        likelihood.gather(evidence, standard, directions);
        for (int b = 0; b < leading; b++) {
            for (int a = 0; a <= b; a++) {
                drawEntry(a, b);
            }
        }
        likelihood.changes(standard, directions, changes);
        workspace.gather(changes, evidence.places, null, out);
    }

    /** Finds z = uVR⁻¹ and R⁻¹, where V puts the best measured direction first, and RᵀR = VᵀΣV. */
    private void standardise(RowEvidence evidence) {
        workspace.gather(population.loadings.rowRange(0, leading), null, measuredColumns, loadings);
        workspace.multiplyEntries(1, loadings, gains, 0, loadings);
        if (!hasTurn) {
            chooseTurn(evidence);
        }
        workspace.product(turn, loadings, directions);
        workspace.product(identity, turn.t(), square);
        workspace.solveLeft(population.root, square);
        workspace.product(square.t(), square, turned.upper());
        workspace.factor(turned, 0, root);
        workspace.product(centred, turn.t(), standard);
        workspace.solveRight(standard, root);
        workspace.copy(identity, square);
        workspace.solveLeft(root, square);
    }

    /** Eigenvectors magnify rounding, so if V were found in every sweep, two backends' chains would drift apart. */
    private void chooseTurn(RowEvidence evidence) {
        workspace.mix(ones, evidence.information, 0, total);
        workspace.product(loadings, total, directions);
        workspace.product(directions, loadings.t(), square);
        workspace.eigen(square, eigenvalues, turn);
        hasTurn = true;
    }

    /**
     * A step t in Rₐᵦ takes τ times column a times row b from R⁻¹. Off the diagonal τ = t, so the prior is normal in
     * it. On the diagonal τ = t·e<sup>−λ</sup>, where λ is the change in log Rₐₐ.
     */
    private void drawEntry(int a, int b) {
        Arrays.setAll(column, i -> inverse[i * leading + a]);
        System.arraycopy(inverse, b * leading, row, 0, leading);
        double cross = 0;
        double norm = 0;
        for (int at = 0; at < inverse.length; at++) {
            double product = column[at / leading] * row[at % leading];
            cross += product * inverse[at];
            norm += product * product;
        }
        double priorPull = population.scale() * cross;
        double priorInformation = population.scale() * norm;
        double step;
        double tau;
        if (a < b) {
            double information = likelihood.information(a, b) + priorInformation;
            step = (likelihood.pull(a, b) + priorPull) / information + random.normal() / Math.sqrt(information);
            tau = step;
        } else {
            double entry = 1 / row[a];
            double power = population.delta() + leading + a - 1;
            double change = slice.update(
                    0,
                    lambda -> gain(entry * Math.expm1(lambda), likelihood.pull(a, a), likelihood.information(a, a))
                            + gain(-entry * Math.expm1(-lambda), priorPull, priorInformation)
                            - power * lambda,
                    false);
            step = entry * Math.expm1(change);
            tau = step * Math.exp(-change);
        }
        likelihood.move(a, b, step);
        for (int at = 0; at < inverse.length; at++) {
            inverse[at] -= tau * column[at / leading] * row[at % leading];
        }
    }

    void transfer(Snapshot snapshot) {
        hasTurn = snapshot.value(hasTurn ? 1 : 0) > 0;
        snapshot.batch(workspace, turn);
    }

    private static double gain(double step, double pull, double information) {
        return step * (pull - step * information / 2);
    }
}
