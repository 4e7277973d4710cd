package org.curvewise.smooth.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.curvewise.curves.CurveSums;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.curves.SplitPrior;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.DiagonalMetric;
import org.curvewise.mcmc.HamiltonianStep;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.mcmc.StepSize;
import org.curvewise.numeric.Eigen;
import org.curvewise.numeric.Sums;
import org.curvewise.random.Normals;

/**
 * The steps for curves with times of their own. A Hamiltonian step moves the population with the curves integrated out,
 * which frees the directions that the data hardly see. The curves are then drawn whole for the Gibbs steps, which move
 * the directions that the data fix.
 */
final class OwnTimeSteps implements CurveSteps {
    /** Warm-up starts with so many Gibbs sweeps, which reach the posterior from afar as no trajectory would. */
    private static final int SETTLING = 25;

    private static final HamiltonianStep.Length TRAJECTORY = new HamiltonianStep.Length(2, 24);
    private static final double ACCEPTANCE = 0.7;

    private final Workspace workspace;
    private final Normals normals;
    private final OwnTimeCurves data;
    private final SplitPopulation population;
    private final MarginalLikelihood likelihood;
    private final PopulationDensity density;
    private final HamiltonianStep hamiltonian;
    private final CurveSums sums;
    private final int leading;
    private final double[] buffer;
    private final Indices monitoredRows;
    private final Indices detailColumns;

    /** (1, …, 1, 0) and (0, …, 0, 1), 1 x (k + 1) each. */
    private final Batch leadingMask;

    private final Batch lastUnit;
    /** (d, 1) and later (u, 1) for each curve, n x (k + 1). */
    private final Batch regressors;
    /** The same, as a batch of rows. */
    private final Batch regressorRows;
    /** (m, 0), 1 x (k + 1). */
    private final Batch meanRow;
    /** x for each curve, n x r. */
    private final Batch coefficients;
    /** Standard normals, a correction to x, and then its squares, n x r. */
    private final Batch scratch;
    /** 1, 1 x n, a sum over the curves, 1 x r, and its details, 1 x w. */
    private final List<Batch> summing;
    /** Σ (u, 1)(u, 1)ᵀ, (k + 1) x (k + 1). */
    private final Batch gram;
    /** x for the monitored curves, q x r. */
    private final Batch monitored;

    private final List<Views> parts = new ArrayList<>();
    private double warmUpIterations;

    /** One part's rows of x and of the scratch, its y and γ, and twice room for a number at each of those. */
    private record Views(
            OwnTimeCurves.Part part,
            Batch coefficients,
            Batch scratch,
            Batch values,
            Batch information,
            Batch atValues,
            Batch spare) {}

    OwnTimeSteps(Workspace workspace, Normals normals, OwnTimeCurves data, SplitPopulation population) {
        this.workspace = workspace;
        this.normals = normals;
        this.data = data;
        this.population = population;
        SplitPrior prior = data.prior;
        leading = prior.leading();
        int curves = prior.curves();
        likelihood = new MarginalLikelihood(workspace, data, population);
        density = new PopulationDensity(workspace, prior, population, likelihood);
        Workspace host = workspace.host();
        hamiltonian = new HamiltonianStep(
                host,
                normals.random(),
                density,
                new DiagonalMetric(host, Normals.counted(host, normals.random()), density.position(), 1),
                new StepSize(0.1, ACCEPTANCE),
                TRAJECTORY);
        double[] gains = new double[prior.details()];
        Arrays.fill(gains, 1);
        sums = new CurveSums(workspace, leading, gains, false, data.outsideCount + data.values.length);
        buffer = new double[leading + 1];
        regressors = workspace.matrix(curves, leading + 1);
        regressorRows = regressors.regroup(1);
        meanRow = workspace.matrix(1, leading + 1);
        coefficients = workspace.matrix(curves, prior.rank());
        scratch = workspace.matrix(curves, prior.rank());
        summing = List.of(
                workspace.constant(1, curves, 1),
                workspace.matrix(1, prior.rank()),
                workspace.matrix(1, prior.details()));
        detailColumns =
                workspace.indices(1, IntStream.range(leading, prior.rank()).toArray());
        gram = workspace.matrix(leading + 1, leading + 1);
        lastUnit = workspace.identity(leading + 1).rowRange(leading, 1);
        leadingMask = workspace.constant(1, leading + 1, 1);
        workspace.add(-1, lastUnit, leadingMask);
        monitoredRows = workspace.indices(1, data.monitored());
        monitored = workspace.matrix(monitoredRows.length(), prior.rank());
        for (OwnTimeCurves.Part part : data.parts) {
            parts.add(new Views(
                    part,
                    coefficients.rowRange(part.first(), part.count()),
                    scratch.rowRange(part.first(), part.count()),
                    data.valuesByCurve.get(parts.size()),
                    data.informationByCurve.get(parts.size()),
                    workspace.matrix(part.count(), part.length()),
                    workspace.matrix(part.count(), part.length())));
        }
    }

    @Override
    public void startIteration(boolean warmingUp) {
        if (warmingUp && warmUpIterations++ < SETTLING) {
            return;
        }
        density.readPopulation();
        if (!hamiltonian.advance(warmingUp)) {
            density.writePopulation();
        }
    }

    @Override
    public boolean diverged() {
        return hamiltonian.diverged();
    }

    @Override
    public int sweeps() {
        return 1;
    }

    /** Draws d, and then the details by correcting a draw from their prior. Equation 24 of docs/methods/smooth.md. */
    @Override
    public CurveSums drawCurves(boolean warmingUp) {
        DoubleSupplier logLikelihood = likelihood.evaluate();
        drawDeviations(1);
        workspace.product(regressors, population.loadings, coefficients);
        normals.fill(scratch);
        workspace.multiplyEntries(Math.sqrt(population.detailVariance()), scratch, data.detailMask, 1, coefficients);
        double noiseSd = Math.sqrt(population.noiseVariance());
        for (Views views : parts) {
            Batch misfit = residuals(views);
            normals.fill(views.spare());
            workspace.add(-noiseSd, views.spare(), misfit);
            workspace.inverseRoots(
                    population.detailVariance(), views.information(), population.noiseVariance(), views.spare());
            workspace.multiplyEntries(1, misfit, views.spare(), 0, misfit);
            workspace.multiplyEntries(1, misfit, views.spare(), 0, misfit);
            workspace.sumSelected(misfit, data.design, views.part().rows(), views.scratch());
        }
        workspace.multiplyEntries(population.detailVariance(), scratch, data.detailMask, 1, coefficients);
        sumNoise(logLikelihood);
        sum(warmingUp && warmUpIterations == SETTLING);
        return sums;
    }

    /** Sets the regressors to (d, 1), where d is its mean plus a multiple of a draw of its error. */
    private void drawDeviations(double multiple) {
        normals.fill(regressors);
        workspace.multiplyEntries(multiple, regressors, leadingMask, 0, regressors);
        workspace.add(1, lastUnit, regressors);
        workspace.solveRight(regressorRows, likelihood.factors.t());
    }

    /** y − D·x for one part. */
    private Batch residuals(Views views) {
        workspace.dotSelected(views.coefficients(), data.design, views.part().rows(), views.atValues());
        workspace.combine(1, views.values(), -1, views.atValues(), views.atValues());
        return views.atValues();
    }

    /** Whoever reads this sum also learns if the curves were drawn from factors that had failed. */
    private void sumNoise(DoubleSupplier logLikelihood) {
        DoubleSupplier squares = Sums.later(parts.stream()
                .map(views -> workspace.squaredNormLater(residuals(views)))
                .toList());
        sums.noiseSquares = () -> {
            if (!Double.isFinite(logLikelihood.getAsDouble())) {
                throw new ArithmeticException("a covariance matrix is not positive definite");
            }
            return data.outsideSquares() + squares.getAsDouble();
        };
    }

    private void sum(boolean turning) {
        System.arraycopy(population.mean, 0, buffer, 0, leading);
        buffer[leading] = 0;
        workspace.upload(buffer, meanRow);
        workspace.add(1, meanRow, regressors);
        if (turning) {
            turnLeading();
        }
        workspace.product(coefficients.t(), regressors, sums.productBatch);
        workspace.product(regressors.t(), regressors, gram);
        workspace.copy(gram.rowRange(0, leading), sums.productBatch.rowRange(0, leading));
        workspace.downloadLater(sums.productBatch, sums.products);
        workspace.multiplyEntries(1, coefficients, coefficients, 0, scratch);
        workspace.product(summing.get(0), scratch, summing.get(1));
        workspace.gather(summing.get(1), null, detailColumns, summing.get(2));
        workspace.downloadLater(summing.get(2), sums.squares);
    }

    /**
     * Turns the leading coefficients, once, to the eigenvectors of the scatter of their conditional means. The prior
     * does not notice, and a diagonal metric then suits the posterior. The Gibbs steps that follow redraw all else that
     * refers to the old coefficients.
     */
    private void turnLeading() {
        int width = leading + 1;
        int[] first = IntStream.range(0, leading).toArray();
        try (Batch drawn = workspace.matrix(regressors.rows(), width);
                Batch scatter = workspace.matrix(leading, leading)) {
            workspace.copy(regressors, drawn);
            drawDeviations(0);
            workspace.product(regressors.t(), regressors, gram);
            workspace.gather(gram, workspace.indices(1, first), workspace.indices(1, first), scatter);
            double[] vectors = Eigen.of(workspace, scatter).vectors();
            double[] rotation = new double[width * width];
            rotation[rotation.length - 1] = 1;
            double[] mean = population.mean.clone();
            Arrays.fill(population.mean, 0);
            for (int i = 0; i < vectors.length; i++) {
                rotation[i / leading * width + i % leading] = vectors[i];
                population.mean[i % leading] += mean[i / leading] * vectors[i];
                population.turn[i % leading * leading + i / leading] = vectors[i];
            }
            workspace.upload(rotation, gram);
            workspace.product(drawn, gram, regressors);
        }
    }

    @Override
    public void drawMonitored(double[] values) {
        workspace.gather(coefficients, monitoredRows, null, monitored);
        workspace.downloadLater(monitored, values);
    }

    @Override
    public void transfer(Snapshot snapshot) {
        warmUpIterations = snapshot.value(warmUpIterations);
        hamiltonian.transfer(snapshot);
    }
}
