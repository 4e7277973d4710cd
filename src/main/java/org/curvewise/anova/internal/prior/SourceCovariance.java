package org.curvewise.anova.internal.prior;

import java.util.Arrays;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.curves.CentreBasis;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Distances;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * The covariance of one term, or of the error, at some points, as a function of its stationary part.
 *
 * @param distances d between the warped points, p x p
 * @param sizeProducts h(x)·h(x′), p x p, or null if the size is the same everywhere
 * @param noiseVariances g(x)² on the diagonal, p x p, or null likewise
 * @param heldPart V + A, which has no parameters, p x p or one row that is repeated; or null if there is none
 */
public record SourceCovariance(
        SourcePrior source,
        Distances distances,
        @Nullable Batch sizeProducts,
        @Nullable Batch noiseVariances,
        @Nullable Batch heldPart) {
    /** The share of each variance that is white noise. It keeps the smoothest matrices positive definite. */
    public static final double FLOOR = 1e-9;

    /**
     * Fills the upper triangle of K or Σ, and returns what must still be added to its diagonal.
     * Equations 6, 7 and 31 of docs/methods/anova.md.
     */
    public double build(Workspace workspace, Covariance stationary, Batch out, Batch spare) {
        boolean hasMatern = source.kind() != Term.Kind.COVARIATES;
        if (hasMatern) {
            stationary.fill(workspace, distances, out.upper(), spare.upper());
        }
        if (sizeProducts != null) {
            workspace.multiplyEntries(1, out, sizeProducts, 0, out.upper());
        }
        double white = FLOOR * stationary.variance();
        if (noiseVariances == null) {
            white += stationary.nuggetVariance();
        } else if (stationary.hasNugget()) {
            workspace.add(stationary.nuggetVariance(), noiseVariances, out.upper());
        }
        if (heldPart != null) {
            workspace.combine(1, heldPart, hasMatern ? 1 : 0, out, out.upper());
            white += 1e-12 * PriorCovariances.VAGUE;
        }
        return white;
    }

    /** The coordinates in which the covariance of the error, or of a random term, is the identity. */
    public CentreBasis centre(Workspace workspace, Covariance stationary) {
        double[] sizes = source.variation().sizes();
        double[] noise = source.variation().noiseSizes().clone();
        Arrays.setAll(
                noise,
                k -> stationary.nuggetVariance() * noise[k] * noise[k]
                        + FLOOR * stationary.variance() * Math.max(1, sizes[k] * sizes[k]));
        try (Batch signal = workspace.matrix(sizes.length, sizes.length);
                Batch spare = workspace.matrix(sizes.length, sizes.length)) {
            build(workspace, stationary.withNugget(null), signal, spare);
            return CentreBasis.of(workspace, signal, noise);
        }
    }

    /** Frees the allowances, of a covariance that will not be used again. */
    public void release() {
        if (heldPart != null && !source.allowances().isEmpty()) {
            heldPart.close();
        }
    }
}
