package org.curvewise.smooth.internal.sampler.paper;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.CurveBatch;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.random.Normals;
import org.jspecify.annotations.Nullable;

/**
 * Curves with times of their own and fewer points than basis functions: each factors the m x m covariance of its data,
 * and corrects a draw from the prior by what that draw fails to explain.
 *
 * <p>Equation 5 of docs/methods/smooth-paper.md.
 */
final class ShortCurves implements CurveConditional.Plan {
    private final CurveBatch batch;
    private final OwnTimes data;
    /** 1 where a curve has a value and 0 in its padding, curves x m. */
    private final Batch observed;

    private final int rank;
    private final boolean onGrid;

    /**
     * Plans the draws.
     *
     * @param onGrid whether to pick each covariance out of the one on all times, rather than build it alone
     */
    ShortCurves(Workspace workspace, CurveBatch batch, Batch basis, boolean onGrid) {
        this.batch = batch;
        this.onGrid = onGrid;
        rank = basis.columns();
        int length = batch.length();
        data = new OwnTimes(workspace, batch, basis, length * (2L * length + rank));
        observed = workspace.matrix(
                batch.size(),
                length,
                Arrays.stream(batch.points())
                        .mapToDouble(point -> point < 0 ? 0 : 1)
                        .toArray());
    }

    @Override
    public int rows() {
        return batch.size();
    }

    @Override
    public List<ObservedCurve> curves() {
        return batch.curves();
    }

    @Override
    public double work() {
        double length = batch.length();
        return rows() * (length * length * (length / 6 + 50) + rank * (20 * length + 2.0 * rank + 100));
    }

    @Override
    public CurveConditional bind(CurveConditional.Context context, Batch deviations) {
        return new Bound(context, deviations);
    }

    /** One part's views of a chain's batches. */
    private record Views(OwnTimes.Part part, @Nullable Batch rows, Batch covariances, Batch factors, Batch misfit) {}

    private final class Bound implements CurveConditional {
        private final Workspace workspace;
        private final Normals normals;
        private final Population population;
        private final CovarianceAtTimes covarianceAtTimes;
        /** The prior draws uᵢ, and then the deviations dᵢ, curves x r. */
        private final Batch deviations;
        /** Scratch for normal draws, whole coefficients and projections on the basis, curves x r. */
        private final Batch scratch;
        /** Bᵢᵀαᵢ times one Cholesky factor of Σ, on the way to ΣBᵢᵀαᵢ, curves x r. */
        private final Batch correction;
        /** yᵢ − Bᵢ(μ + uᵢ) − εᵢ, and once solved αᵢ, curves x m. */
        private final Batch misfit;
        /** The drawn noise εᵢ, and then the residuals eᵢ, curves x m. */
        private final Batch noise;

        private final List<Views> parts = new ArrayList<>();

        Bound(Context context, Batch deviations) {
            this.workspace = context.workspace();
            this.normals = context.normals();
            this.population = context.population();
            this.covarianceAtTimes = context.covarianceAtTimes();
            this.deviations = deviations;
            scratch = workspace.matrix(rows(), rank);
            correction = workspace.matrix(rows(), rank);
            misfit = data.atPoints(workspace);
            noise = data.atPoints(workspace);
            int length = batch.length();
            Batch rows = onGrid ? null : workspace.allocate(data.partSize(), length, rank);
            Batch covariances = workspace.allocate(data.partSize(), length, length);
            Batch factors = workspace.allocate(data.partSize(), length, length);
            for (OwnTimes.Part part : data.parts()) {
                int size = part.size();
                parts.add(new Views(
                        part,
                        rows == null ? null : rows.slice(0, size),
                        covariances.slice(0, size),
                        factors.slice(0, size),
                        misfit.regroup(1).slice(part.first(), size)));
            }
        }

        @Override
        public DoubleSupplier draw(Batch pull) {
            normals.fill(scratch);
            workspace.product(scratch, population.covariance().root(), deviations);
            normals.fill(noise);
            workspace.multiplyEntries(Math.sqrt(population.noiseVariance()), noise, observed, 0, noise);
            data.residuals(workspace, population.mean(), deviations, scratch, misfit);
            workspace.add(-1, noise, misfit);
            for (Views part : parts) {
                solve(part);
            }
            correct();
            // With α the solved misfit, the new residual is the drawn noise plus σ²α.
            workspace.add(population.noiseVariance(), misfit, noise);
            return data.summarise(workspace, noise, scratch, pull);
        }

        private void solve(Views views) {
            Indices points = views.part().points();
            Batch rows = views.rows();
            if (rows == null) {
                // A curve's points never decrease, so its upper triangle comes from the upper triangle.
                workspace.gather(
                        covarianceAtTimes.covariance(),
                        points,
                        points,
                        views.covariances().upper());
            } else {
                workspace.gather(covarianceAtTimes.rows(), points, null, rows);
                workspace.product(rows, rows.t(), views.covariances().upper());
            }
            workspace.factor(views.covariances(), population.noiseVariance(), views.factors());
            workspace.solveFactored(views.misfit(), views.factors());
        }

        /** deviations += Σ·Bᵢᵀ·α. */
        private void correct() {
            Batch root = population.covariance().root();
            data.project(workspace, misfit, scratch);
            workspace.product(scratch, root.t(), correction);
            workspace.product(1, correction, root, 1, deviations);
        }
    }
}
