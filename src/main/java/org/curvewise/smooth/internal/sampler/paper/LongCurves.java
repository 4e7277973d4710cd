package org.curvewise.smooth.internal.sampler.paper;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.CurveBatch;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.random.Normals;

/**
 * Curves with times of their own and many points: each factors its r x r precision Σ⁻¹ + BᵢᵀBᵢ/σ².
 * Equation 4 of docs/methods/smooth-paper.md.
 */
final class LongCurves implements CurveConditional.Plan {
    private final CurveBatch batch;
    private final OwnTimes data;
    private final int rank;
    /** BᵢᵀBᵢ, r x r for each curve, part by part. */
    private final List<Batch> grams = new ArrayList<>();

    LongCurves(Workspace workspace, CurveBatch batch, Batch basis) {
        this.batch = batch;
        rank = basis.columns();
        data = new OwnTimes(workspace, batch, basis, (long) rank * Math.max(2 * rank, batch.length()));
        try (Batch room = workspace.allocate(data.partSize(), batch.length(), rank)) {
            for (OwnTimes.Part part : data.parts()) {
                Batch rows = room.slice(0, part.size());
                Batch gram = workspace.allocate(part.size(), rank, rank);
                workspace.gather(basis, part.points(), null, rows);
                workspace.product(rows.t(), rows, gram);
                grams.add(gram);
            }
        }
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
        return (double) rows() * rank * (rank * (rank / 6.0 + 30) + 20.0 * batch.length());
    }

    @Override
    public CurveConditional bind(CurveConditional.Context context, Batch deviations) {
        return new Bound(context, deviations);
    }

    /** One part's views of a chain's batches. */
    private record Views(int first, Batch gram, Batch precisions, Batch factors, Batch deviations, Batch noise) {}

    private final class Bound implements CurveConditional {
        private final Workspace workspace;
        private final Normals normals;
        private final Population population;
        /** Bᵢᵀ(yᵢ − Bᵢμ)/σ², and then the deviations dᵢ, curves x r. */
        private final Batch deviations;
        /** Scratch for normal draws, whole coefficients and projections on the basis, curves x r. */
        private final Batch scratch;
        /** yᵢ − Bᵢμ, and after a draw the residuals eᵢ, curves x m. */
        private final Batch residuals;

        private final List<Views> parts = new ArrayList<>();

        Bound(Context context, Batch deviations) {
            this.workspace = context.workspace();
            this.normals = context.normals();
            this.population = context.population();
            this.deviations = deviations;
            scratch = workspace.matrix(rows(), rank);
            residuals = data.atPoints(workspace);
            Batch precisions = workspace.allocate(data.partSize(), rank, rank);
            Batch factors = workspace.allocate(data.partSize(), rank, rank);
            for (OwnTimes.Part part : data.parts()) {
                parts.add(new Views(
                        part.first(),
                        grams.get(parts.size()),
                        precisions.slice(0, part.size()),
                        factors.slice(0, part.size()),
                        deviations.regroup(1).slice(part.first(), part.size()),
                        scratch.regroup(1).slice(part.first(), part.size())));
            }
        }

        @Override
        public DoubleSupplier draw(Batch pull) {
            projectData();
            for (Views part : parts) {
                factor(part);
                normals.drawFromPrecision(part.deviations(), part.factors(), part.noise());
            }
            data.residuals(workspace, population.mean(), deviations, scratch, residuals);
            return data.summarise(workspace, residuals, scratch, pull);
        }

        private void projectData() {
            data.residuals(workspace, population.mean(), null, scratch, residuals);
            data.project(workspace, residuals, scratch);
            workspace.multiply(1 / population.noiseVariance(), scratch, deviations);
        }

        private void factor(Views part) {
            double noisePrecision = 1 / population.noiseVariance();
            workspace.combine(
                    1,
                    population.covariance().precision(),
                    noisePrecision,
                    part.gram(),
                    part.precisions().upper());
            workspace.factor(part.precisions(), 0, part.factors());
        }
    }
}
