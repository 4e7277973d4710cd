package org.curvewise.smooth.internal.sampler.paper;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.CurveBatch;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Normals;
import org.jspecify.annotations.Nullable;

/**
 * Curves observed at the same times, which share the precision Σ⁻¹ + BᵀB/σ².
 *
 * <p>A sampler needs only sums and sums of squares of their deviations, which a rotation of the curves leaves alone. So
 * a large batch is rotated into one row for its mean, m rows for its scatter, and rows whose data are zero. The noise
 * in those last rows is replaced by its Bartlett factor. A draw is then exact, at a cost free of the number of curves.
 *
 * <p>Equation 4 of docs/methods/smooth-paper.md.
 */
final class SharedTimes implements CurveConditional.Plan {
    private final CurveBatch batch;
    /** Bᵢ, the basis at the m shared times, m x r. */
    private final Batch basis;
    /** Bᵢᵀ, r x m. */
    private final Batch transposed;
    /** BᵢᵀBᵢ, r x r. */
    private final Batch gram;
    /** The values yᵢ of the whole curves, and then the rotated rows, rows x m. */
    private final Batch values;
    /** How much each row counts in a sum over the curves, rows x 1. */
    private final Batch weightColumn;

    private final double[] weights;
    private final int whole;

    /** Keeps at least the first {@code keep} curves as rows of their own. */
    SharedTimes(Workspace workspace, CurveBatch batch, Batch pooledBasis, int keep) {
        this.batch = batch;
        int length = batch.length();
        int rank = pooledBasis.columns();
        basis = workspace.matrix(length, rank);
        workspace.gather(pooledBasis, workspace.indices(1, batch.points()), null, basis);
        transposed = workspace.transpose(basis);
        gram = workspace.matrix(rank, rank);
        workspace.product(transposed, basis, gram);

        whole = batch.size() - keep > 1 + length + rank ? keep : batch.size();
        weights = new double[rotated() ? whole + 1 + length + rank : whole];
        Arrays.fill(weights, 0, whole, 1);
        values = workspace.matrix(weights.length, length);
        try (Batch all = workspace.matrix(batch.size(), length, batch.values())) {
            workspace.copy(all.rowRange(0, whole), values.rowRange(0, whole));
            if (rotated()) {
                rotate(workspace, all.rowRange(whole, batch.size() - whole));
            }
        }
        weightColumn = workspace.matrix(weights.length, 1, weights);
    }

    private boolean rotated() {
        return whole < batch.size();
    }

    private void rotate(Workspace workspace, Batch curves) {
        double root = Math.sqrt(curves.rows());
        weights[whole] = root;
        Batch meanRow = values.rowRange(whole, 1);
        workspace.product(workspace.constant(1, curves.rows(), 1 / root), curves, meanRow);
        workspace.add(-1 / root, meanRow, curves);
        try (Batch scatter = workspace.matrix(batch.length(), batch.length())) {
            workspace.product(curves.t(), curves, scatter.upper());
            workspace.factor(scatter, ObservedCurves.LEAST_VARIANCE, values.rowRange(whole + 1, batch.length()));
        }
    }

    @Override
    public int rows() {
        return weights.length;
    }

    @Override
    public double[] weights() {
        return weights;
    }

    @Override
    public List<ObservedCurve> curves() {
        return batch.curves().subList(0, whole);
    }

    @Override
    public double work() {
        double rank = gram.rows();
        return rank * (rank * rank / 6 + rows() * (2.0 * batch.length() + 2 * rank + 100));
    }

    @Override
    public CurveConditional bind(CurveConditional.Context context, Batch deviations) {
        return new Bound(context, deviations);
    }

    private final class Bound implements CurveConditional {
        private final Workspace workspace;
        private final Normals normals;
        private final Population population;
        /** The deviations dᵢ, rows x r. */
        private final Batch deviations;
        /** Vᵢ⁻¹ = Σ⁻¹ + BᵢᵀBᵢ/σ², r x r, upper triangle. */
        private final Batch precision;
        /** The Cholesky factor of Vᵢ⁻¹, r x r. */
        private final Batch factor;
        /** yᵢ − Bᵢμ, and after a draw the residuals eᵢ, rows x m. */
        private final Batch residuals;
        /** Bᵢμ, and after a draw Σᵢ eᵢ, 1 x m. */
        private final Batch atTimes;
        /** The standard noise of a draw, rows x r. */
        private final Batch noise;
        /** The rows of the noise that are independent normals: all, or the first (rows − r) x r. */
        private final Batch plainNoise;
        /** The last rows of the noise in a rotated batch, which are a Bartlett factor, r x r. */
        private final @Nullable Batch bartlettNoise;

        private final ContinuousSampler[] bartlettDiagonal;

        Bound(Context context, Batch deviations) {
            this.workspace = context.workspace();
            this.normals = context.normals();
            this.population = context.population();
            this.deviations = deviations;
            int rank = gram.rows();
            precision = workspace.matrix(rank, rank);
            factor = workspace.matrix(rank, rank);
            residuals = workspace.matrix(rows(), batch.length());
            atTimes = workspace.matrix(1, batch.length());
            noise = workspace.matrix(rows(), rank);
            plainNoise = rotated() ? noise.rowRange(0, rows() - rank) : noise;
            bartlettNoise = rotated() ? noise.rowRange(rows() - rank, rank) : null;
            bartlettDiagonal = normals.halfChiSquares(rotated() ? rank : 0, batch.size() - plainNoise.rows(), -1);
        }

        @Override
        public DoubleSupplier draw(Batch pull) {
            condition();
            normals.fill(plainNoise);
            if (bartlettNoise != null) {
                normals.fillBartlett(bartlettDiagonal, bartlettNoise);
            }
            workspace.solveRight(deviations, factor);
            workspace.add(1, noise, deviations);
            workspace.solveRight(deviations, factor.t());
            workspace.product(-1, deviations, transposed, 1, residuals);
            workspace.product(weightColumn.t(), residuals, atTimes);
            workspace.product(1, atTimes, basis, 1, pull);
            return workspace.squaredNormLater(residuals);
        }

        /** Factors the precision, and leaves precision times mean in the deviations. */
        private void condition() {
            double noisePrecision = 1 / population.noiseVariance();
            workspace.combine(1, population.covariance().precision(), noisePrecision, gram, precision.upper());
            workspace.factor(precision, 0, factor);
            workspace.product(population.mean(), transposed, atTimes);
            workspace.copy(values, residuals);
            workspace.product(-1, weightColumn, atTimes, 1, residuals);
            workspace.product(noisePrecision, residuals, basis, 0, deviations);
        }
    }
}
