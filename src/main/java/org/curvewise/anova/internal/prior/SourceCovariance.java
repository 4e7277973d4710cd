package org.curvewise.anova.internal.prior;

import org.curvewise.anova.internal.data.Term;
import org.curvewise.gp.Distances;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * The covariance of one term, or of the error, as a function of its parameters.
 *
 * @param distances d between the warped points, p x p
 * @param sizeProducts h(x)·h(x′), p x p, or null if the size is the same everywhere
 * @param noiseVariances g(x)² on the diagonal, p x p, or null likewise
 * @param heldPart V + A, which has no parameters, p x p or one row that is repeated; or null if there is none
 */
public record SourceCovariance(
        PriorCovariances shared,
        SourcePrior source,
        Distances distances,
        @Nullable Batch sizeProducts,
        @Nullable Batch noiseVariances,
        @Nullable Batch heldPart) {
    /** The share of each variance that is white noise. It keeps the smoothest matrices positive definite. */
    public static final double FLOOR = 1e-9;

    /**
     * Fills the upper triangle of K or Σ, and returns what must still be added to its diagonal.
     * Equations 7 and 31 of docs/methods/anova.md.
     */
    public double build(Workspace workspace, double[] point, Batch out, Batch spare) {
        Hyperprior prior = shared.prior();
        boolean hasMatern = source.kind() != Term.Kind.COVARIATES;
        if (hasMatern) {
            shared.matern(workspace, point, distances, out.upper(), spare.upper());
        }
        if (sizeProducts != null) {
            workspace.multiplyEntries(1, out, sizeProducts, 0, out.upper());
        }
        double white = FLOOR * prior.variance(point);
        if (noiseVariances == null) {
            white += prior.nugget(point);
        } else if (Hyperprior.hasNugget(point)) {
            workspace.add(prior.nugget(point), noiseVariances, out.upper());
        }
        if (heldPart != null) {
            workspace.combine(1, heldPart, hasMatern ? 1 : 0, out, out.upper());
            white += 1e-12 * PriorCovariances.VAGUE;
        }
        return white;
    }

    /** Frees the allowances, of a covariance that will not be used again. */
    public void release() {
        if (heldPart != null && !source.allowances().isEmpty()) {
            heldPart.close();
        }
    }
}
