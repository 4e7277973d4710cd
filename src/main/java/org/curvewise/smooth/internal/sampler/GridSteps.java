package org.curvewise.smooth.internal.sampler;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.curvewise.curves.CurveSums;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.LogProduct;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.mcmc.StepSize;
import org.curvewise.numeric.Sums;
import org.curvewise.random.Normals;
import org.jspecify.annotations.Nullable;

/** The steps for curves on a grid: fill the gaps, and then draw the leading coefficients of the complete curves. */
final class GridSteps implements CurveSteps {
    private static final int MOST_SWEEPS = 8;

    private final Workspace workspace;
    private final Normals normals;
    private final GridCurves data;
    private final SplitPopulation population;
    private final GridConditional conditional;
    private final @Nullable GapStep gapStep;
    private final @Nullable ShearStep shearStep;

    private final GridMeasurements measurements;
    private final StepSize noiseStep = new StepSize(0.2, 0.44);
    private final CurveSums sums;
    private final ContinuousSampler[] bartlettDiagonal;
    private final int leading;
    private final double[] buffer;
    private final double[] rowSquares;
    /** Standard normals, k x columns. */
    private final Batch noise;
    /** d and later u, and then the ones, (k + 1) x columns. */
    private final Batch regressors;
    /** The first k rows of that. */
    private final Batch deviations;
    /** z less its fit, r x columns. */
    private final Batch residuals;
    /** The same, as a batch of rows. */
    private final Batch residualRows;
    /** Its first k rows. */
    private final Batch leadingResiduals;
    /** Σ (u, z)·(u, 1)ᵀ, r x (k + 1), and views of its rows for u and for z. */
    private final List<Batch> products;
    /** m, k x 1. */
    private final Batch meanColumn;
    /** The monitored curves' standard normals and d, k x q each, their residuals, r x q, and ones, 1 x q. */
    private final List<Batch> monitored;
    /** Their coefficients without the independent part of the details, q x r. */
    private final Batch monitoredFits;

    /** Whether the details say too little of σ² to move it past the residuals of the leading coefficients. */
    private boolean noiseIsHeld;
    /** How far log v falls, along the ridge that the details leave, as log σ² rises by one. */
    private double ridge;

    GridSteps(Workspace workspace, Normals normals, GridCurves data, SplitPopulation population) {
        this.workspace = workspace;
        this.normals = normals;
        this.data = data;
        this.population = population;
        leading = data.prior.leading();
        int rank = data.prior.rank();
        int curves = data.curves.size();
        int columns = data.columns();
        int watched = data.monitored.length;
        conditional = new GridConditional(workspace, data, population);
        measurements = new GridMeasurements(workspace, data);
        gapStep = data.gaps.isEmpty() ? null : new GapStep(workspace, normals, data, population, measurements.values);
        boolean precise = data.gains[0] * data.gains[0] > SamplingPlan.PRECISE;
        shearStep = precise ? new ShearStep(workspace, normals.random(), data, population, conditional) : null;
        sums = new CurveSums(
                workspace,
                leading,
                Arrays.copyOfRange(data.gains, leading, rank),
                true,
                (double) curves * (data.values.columns() - rank + leading));
        bartlettDiagonal = normals.halfChiSquares(data.compressed() ? leading : 0, curves - rank - 1, -1);
        buffer = new double[Math.max(leading * columns, rank * watched)];
        rowSquares = new double[rank];
        noise = workspace.matrix(leading, columns);
        regressors = workspace.matrix(leading + 1, columns);
        deviations = regressors.rowRange(0, leading);
        residuals = workspace.matrix(rank, columns);
        residualRows = residuals.regroup(1);
        leadingResiduals = residuals.rowRange(0, leading);
        Batch all = sums.productBatch;
        products = List.of(all, all.rowRange(0, leading), all.rowRange(leading, rank - leading));
        meanColumn = workspace.matrix(leading, 1);
        monitored = List.of(
                workspace.matrix(leading, watched),
                workspace.matrix(leading, watched),
                workspace.matrix(rank, watched),
                workspace.constant(1, watched, 1));
        monitoredFits = workspace.matrix(watched, rank);
        measure();
    }

    private void measure() {
        measurements.measure(sums.squares);
        workspace.copy(measurements.ones, regressors.rowRange(leading, 1));
    }

    @Override
    public void startIteration(boolean warmingUp) {
        if (gapStep != null) {
            conditional.refresh();
            gapStep.draw(conditional);
            measure();
        }
    }

    @Override
    public int sweeps() {
        return (int) Math.max(1, Math.min(MOST_SWEEPS, data.fillingWork() / data.sweepWork()));
    }

    @Override
    public CurveSums drawCurves(boolean warmingUp) {
        conditional.refresh();
        if (warmingUp) {
            adaptNoiseStep();
        }
        if (noiseIsHeld) {
            drawNoise(warmingUp);
        }
        drawLeading();
        return sums;
    }

    /**
     * A Metropolis step on σ² and v, from a conditional that is up to date, with all coefficients integrated out.
     * Equation 14 of docs/methods/smooth.md.
     */
    void drawNoise(boolean warmingUp) {
        double logNoise = population.logNoise;
        double logDetail = population.logDetail;
        double height = population.logVariancePrior() - deviance() / 2;
        double change = noiseStep.value() * normals.random().normal();
        population.logNoise += change;
        population.logDetail -= ridge * change;
        conditional.refresh();
        if (!noiseStep.accept(population.logVariancePrior() - deviance() / 2 - height, normals.random(), warmingUp)) {
            population.logNoise = logNoise;
            population.logDetail = logDetail;
            conditional.refresh();
        }
    }

    /** Takes the ridge, and what the details say of σ² along it, from their Fisher information. */
    private void adaptNoiseStep() {
        double variance = population.noiseVariance();
        double ofNoise = data.values.columns() - data.prior.rank();
        double shared = 0;
        double ofDetail = 2.0 / data.curves.size();
        for (int j = leading; j < rowSquares.length; j++) {
            double share = variance * conditional.weights[j];
            ofNoise += share * share;
            shared += share * (1 - share);
            ofDetail += (1 - share) * (1 - share);
        }
        ridge = shared / ofDetail;
        noiseIsHeld = ofNoise - ridge * shared < leading;
    }

    private double deviance() {
        conditional.solve(measurements.columns, measurements.ones, null, deviations, residuals);
        conditional.explain(deviations, residuals);
        workspace.squaredNormsLater(residualRows, rowSquares);
        workspace.product(population.root.t(), deviations, noise);
        double variance = population.noiseVariance();
        DoubleSupplier logDeterminant = workspace.logDeterminantLater(conditional.factor);
        double squares = workspace.squaredNorm(noise) + measurements.outsideSquares.getAsDouble() / variance;
        LogProduct weights = new LogProduct();
        for (int j = 0; j < rowSquares.length; j++) {
            squares += conditional.weights[j] * rowSquares[j];
            weights.times(conditional.weights[j]);
        }
        double outside = (data.values.columns() - rowSquares.length) * Math.log(variance);
        return squares + data.curves.size() * (logDeterminant.getAsDouble() - weights.log() + outside);
    }

    /** Draws u for every curve, and sums. Equation 15 of docs/methods/smooth.md. */
    private void drawLeading() {
        if (data.compressed()) {
            fillCompressedNoise();
        } else {
            normals.fill(noise);
        }
        conditional.solve(measurements.columns, measurements.ones, noise, deviations, residuals);
        conditional.explain(deviations, residuals);

        workspace.upload(population.mean, meanColumn);
        workspace.product(1, meanColumn, measurements.ones, 1, deviations);
        if (shearStep != null) {
            shearStep.draw(regressors, deviations, residuals);
        }
        sums.noiseSquares =
                Sums.later(List.of(measurements.outsideSquares, workspace.squaredNormLater(leadingResiduals)));
        workspace.product(deviations, regressors.t(), products.get(1));
        workspace.product(measurements.details, regressors.t(), products.get(2));
        workspace.downloadLater(products.get(0), sums.products);
    }

    /** Its last k columns are a Bartlett factor. Its size does not depend on the number of curves. */
    private void fillCompressedNoise() {
        int columns = noise.columns();
        for (int a = 0; a < leading; a++) {
            int diagonal = (a + 1) * columns - leading + a;
            normals.random().normals(buffer, a * columns, diagonal);
            buffer[diagonal] = Math.sqrt(2 * bartlettDiagonal[a].sample());
            Arrays.fill(buffer, diagonal + 1, (a + 1) * columns, 0);
        }
        workspace.upload(buffer, noise);
    }

    @Override
    public void drawMonitored(double[] coefficients) {
        Batch drawn = monitored.get(1);
        Batch left = monitored.get(2);
        normals.fill(monitored.get(0));
        conditional.solve(measurements.monitored, monitored.get(3), monitored.get(0), drawn, left);
        conditional.explain(drawn, left);
        workspace.downloadLater(left, buffer);
        workspace.product(drawn.t(), population.loadings.rowRange(0, leading), monitoredFits);
        workspace.download(monitoredFits, coefficients);
        int rank = rowSquares.length;
        double detail = population.detailVariance();
        double variance = population.noiseVariance();
        for (int j = 0; j < rank; j++) {
            double share = j < leading ? 0 : detail * conditional.weights[j];
            double sd = Math.sqrt(share * variance);
            for (int i = 0; i < drawn.columns(); i++) {
                coefficients[i * rank + j] += population.hostLoadings()[leading * rank + j]
                        + (j < leading
                                ? 0
                                : share * data.gains[j] * buffer[j * drawn.columns() + i]
                                        + sd * normals.random().normal());
            }
        }
    }

    @Override
    public void transfer(Snapshot snapshot) {
        noiseIsHeld = snapshot.value(noiseIsHeld ? 1 : 0) > 0;
        noiseStep.transfer(snapshot);
        ridge = snapshot.value(ridge);
        if (gapStep != null) {
            snapshot.batch(workspace, measurements.values);
        }
    }
}
