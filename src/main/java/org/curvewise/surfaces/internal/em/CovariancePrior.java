package org.curvewise.surfaces.internal.em;

import org.apache.commons.math3.special.Gamma;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * An inverse-Wishart prior on a covariance of scores.
 *
 * @param centre the covariance that it expects, r x r
 * @param strength its degrees of freedom, which must exceed r − 1
 * @param logDeterminant that of the centre
 */
record CovariancePrior(double[] centre, double strength, double logDeterminant) {
    static CovariancePrior of(Workspace workspace, double[] centre, double strength) {
        return new CovariancePrior(centre, strength, logDeterminant(workspace, centre));
    }

    /** r, the number of scores. */
    int rank() {
        return (int) Math.rint(Math.sqrt(centre.length));
    }

    CovariancePrior withStrength(double value) {
        return new CovariancePrior(centre, value, logDeterminant);
    }

    /** This prior with its centre multiplied. */
    CovariancePrior times(double scale) {
        double[] scaled = new double[centre.length];
        for (int i = 0; i < scaled.length; i++) {
            scaled[i] = scale * centre[i];
        }
        return new CovariancePrior(scaled, strength, logDeterminant + rank() * Math.log(scale));
    }

    /** The covariance after a scatter of so many surfaces. */
    double[] updated(double[] scatter, int count) {
        double[] covariance = new double[centre.length];
        double share = 1 / (strength + count);
        for (int i = 0; i < covariance.length; i++) {
            covariance[i] = share * (strength * centre[i] + scatter[i]);
        }
        return covariance;
    }

    /**
     * The log density, without its 2π, of scores with that scatter, when their covariance is integrated out.
     * Equation 36 of docs/methods/surfaces.md.
     */
    double logEvidence(Workspace workspace, double[] scatter, int count) {
        int rank = rank();
        double after = strength + count;
        double sum = strength * logDeterminant
                - after * logDeterminant(workspace, updated(scatter, count))
                + rank * (strength * Math.log(strength / 2) - after * Math.log(after / 2));
        return sum / 2 + logGammas(after, rank) - logGammas(strength, rank);
    }

    /** Σ log Γ((ν − k)/2) for k below r: the multivariate gamma function but for its constant. */
    private static double logGammas(double freedom, int rank) {
        double[] last = {Gamma.logGamma(freedom / 2), Gamma.logGamma((freedom - 1) / 2)};
        double sum = 0;
        for (int k = 0; k < rank; k++) {
            last[k % 2] -= k < 2 ? 0 : Math.log((freedom - k) / 2);
            sum += last[k % 2];
        }
        return sum;
    }

    private static double logDeterminant(Workspace workspace, double[] matrix) {
        int rank = (int) Math.rint(Math.sqrt(matrix.length));
        try (Batch source = workspace.matrix(rank, rank, matrix);
                Batch factor = workspace.matrix(rank, rank)) {
            workspace.factor(source, 0, factor);
            return workspace.logDeterminant(factor);
        }
    }
}
