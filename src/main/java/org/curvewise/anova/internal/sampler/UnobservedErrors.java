package org.curvewise.anova.internal.sampler;

import java.util.List;
import java.util.function.Function;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Distances;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;
import org.jspecify.annotations.Nullable;

/**
 * One chain's draw of the errors of some {@link PaddedCurves} at their targets: the knots, and then each one's gaps.
 */
final class UnobservedErrors {
    private final PaddedCurves curves;
    private final Workspace workspace;
    private final Randoms random;

    /** cᵢ, the covariances from a curve's points to its targets, then whitened, m x (p + g) for each. */
    private final Batch cross;

    /** The second Matérn component of cᵢ, m x (p + g) for each curve. */
    private final Batch spareCross;

    /** The conditional means, and then the explained variances, 1 x (p + g) for each curve. */
    private final Batch atTargets;

    /** A term's part in the fit at the knots, n x p. */
    private final Batch atKnots;

    /** Its part at the gaps, and the whole fit there, n x g each. */
    private final Batch part;

    private final Batch atGaps;
    private final double[] errors;
    private final double[] explained;

    /** The SD of the error at each target, given the curve's residuals. */
    private final double[] sds;

    UnobservedErrors(PaddedCurves curves, Workspace workspace, Randoms random) {
        this.curves = curves;
        this.workspace = workspace;
        this.random = random;
        int targets = curves.knots + curves.mostGaps;
        cross = workspace.allocate(curves.size, curves.length, targets);
        spareCross = workspace.allocate(curves.size, curves.length, targets);
        atTargets = workspace.allocate(curves.size, 1, targets);
        atKnots = workspace.matrix(curves.size, curves.knots);
        part = workspace.matrix(curves.size, curves.mostGaps);
        atGaps = workspace.matrix(curves.size, curves.mostGaps);
        errors = new double[curves.size * targets];
        explained = new double[errors.length];
        sds = new double[errors.length];
    }

    /** Conditions on errors whose Matérn covariances have the given factors. */
    void condition(Covariance error, Batch factors) {
        fill(error);
        settle(error, factors, new double[sds.length]);
    }

    /**
     * The same for what is left of those errors once a part is known.
     *
     * @param part writes its own cᵢ, and gives its variance at each target
     */
    void condition(Covariance error, Batch factors, Function<Batch, double[]> part) {
        fill(error);
        double[] known = part.apply(spareCross);
        workspace.add(-1, spareCross, cross);
        settle(error, factors, known);
    }

    private void fill(Covariance error) {
        error.fill(workspace, Distances.of(curves.toTargets), cross, spareCross);
        if (curves.targetSizeProducts != null) {
            workspace.multiplyEntries(1, cross, curves.targetSizeProducts, 0, cross);
        }
        workspace.add(error.nuggetVariance(), curves.coincide, cross);
    }

    private void settle(Covariance error, Batch factors, double[] known) {
        workspace.solveLeft(factors.t(), cross);
        workspace.multiplyEntries(1, cross, cross, 0, spareCross);
        workspace.product(curves.ones, spareCross, atTargets);
        workspace.download(atTargets, explained);
        double nugget = error.nuggetVariance();
        double signal = error.variance();
        for (int at = 0; at < sds.length; at++) {
            double variance = signal * curves.targetSizes[at] * curves.targetSizes[at]
                    + nugget * curves.targetNoiseSizes[at] * curves.targetNoiseSizes[at];
            sds[at] = Math.sqrt(Math.max(0, variance - known[at] - explained[at]));
        }
    }

    /**
     * Draws the error at each target. One normal draw serves all of a curve's targets: each has its exact distribution,
     * at a small part of the cost of a joint draw. Equation 23 of docs/methods/anova.md.
     *
     * @param whitened the residuals, less any known part, whitened by the factors; 1 x m for each curve
     * @param part that part at the targets, 1 x (p + g) for each curve
     */
    void draw(Batch whitened, @Nullable Batch part) {
        workspace.product(whitened, cross, atTargets);
        if (part != null) {
            workspace.add(1, part, atTargets);
        }
        workspace.download(atTargets, errors);
        for (int i = 0, at = 0; i < curves.size; i++) {
            double normal = random.normal();
            for (int j = 0; j < curves.knots + curves.mostGaps; j++, at++) {
                errors[at] += normal * sds[at];
            }
        }
    }

    void addSquares(double[] sums) {
        for (int i = 0; i < curves.size; i++) {
            for (int j = 0, at = i * (curves.knots + curves.mostGaps); j < curves.knots; j++, at++) {
                sums[j] += Math.pow(curves.spreads[i] * errors[at], 2);
            }
        }
    }

    void impute(List<Batch> functions, double[] out) {
        for (int term = 0; term < functions.size(); term++) {
            curves.weights.get(term).atGaps(workspace, functions.get(term), atKnots, part);
            workspace.combine(1, part, term == 0 ? 0 : 1, atGaps, atGaps);
        }
        workspace.download(atGaps, explained);
        for (int i = 0; i < curves.size; i++) {
            for (int j = 0; j < curves.members.get(i).gaps().length; j++) {
                out[curves.firstGaps[i] + j] = curves.spreads[i]
                        * (explained[i * curves.mostGaps + j]
                                + errors[i * (curves.knots + curves.mostGaps) + curves.knots + j]);
            }
        }
    }
}
