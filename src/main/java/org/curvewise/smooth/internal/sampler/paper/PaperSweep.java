package org.curvewise.smooth.internal.sampler.paper;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.mcmc.StepSize;
import org.curvewise.numeric.Sums;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.prior.PopulationPrior;
import org.jspecify.annotations.Nullable;

/**
 * The transition of the smoothing model, on the coefficients of the basis.
 *
 * <p>The mean is drawn twice in a sweep: with the curves held, and with their deviations held. The first mixes well
 * where the data are strong, and the second where they are weak (the interweaving of Yu and Meng, 2011).
 *
 * <p>Shapes are in terms of the rank r and the number q of rows of deviations, which is the number n of curves unless
 * {@link SharedTimes} has compressed some. Each move is visible to the package, so that it can be tested alone.
 */
public final class PaperSweep {
    /** Sweeps slow down in step with the curves' sum of squares over s. Past this, {@link AcrossCurves} pays. */
    private static final double DOMINANCE = 100;

    private final Workspace workspace;
    private final CurvePlans plans;
    private final Normals normals;
    private final Population population;
    private final CovarianceAtTimes covarianceAtTimes;
    private final List<CurveConditional> conditionals;
    private final int curves;
    private final int rank;
    /** The deviations dᵢ = xᵢ − μ, and then one row that holds √c·μ, (q + 1) x r. */
    private final Batch stack;

    /** The stack's rows of deviations, q x r. */
    private final Batch deviations;
    /** The stack's last row √c·μ, 1 x r. */
    private final Batch meanRow;
    /** How much each row counts in Σᵢ dᵢ, q x 1. */
    private final Batch weights;
    /** Σᵢ BᵢᵀBᵢ, r x r. */
    private final Batch gram;
    /** S = Σᵢ dᵢdᵢᵀ + c·μμᵀ, r x r, upper triangle. */
    private final Batch scatter;
    /** The Cholesky factor of s·I + S, r x r. */
    private final Batch scaleFactor;
    /** P, the precision of a shift of the mean, r x r, upper triangle. */
    private final Batch precision;
    /** Scratch for the Cholesky factor of P, or of s·I + S at a proposed s, r x r. */
    private final Batch factor;
    /** g = Σᵢ Bᵢᵀeᵢ, the pull of the residuals on a shift of all curves, 1 x r. */
    private final Batch dataPull;
    /** Scratch for normal draws and for changes of the mean, 1 x r. */
    private final Batch row;
    /** The random part of the mean's draw given the curves, 1 x r. */
    private final Batch otherRow;
    /** Normal weights that combine the stack's rows into a draw from N(0, S), 1 x (q + 1). */
    private final Batch mixture;

    private final ContinuousSampler noiseGamma;
    private final StepSize scaleStep = new StepSize(0.2, 0.44);
    private final StepSize noiseStep = new StepSize(0.1, 0.44);
    private final boolean canGoAcross;
    private @Nullable AcrossCurves across;
    private final PopulationPrior prior;
    private double scale;

    PaperSweep(Workspace workspace, CurvePlans plans, PopulationPrior prior, Randoms random) {
        this.workspace = workspace;
        this.plans = plans;
        this.prior = prior;
        this.scale = prior.scale();
        curves = plans.data().curves().size();
        rank = plans.rank();
        canGoAcross = FilledGrid.suits(plans);
        normals = Normals.counted(workspace, random);
        population = new Population(workspace, normals, rank);
        covarianceAtTimes = new CovarianceAtTimes(workspace, plans.basis(), population);
        stack = workspace.matrix(plans.rows() + 1, rank);
        deviations = stack.rowRange(0, plans.rows());
        meanRow = stack.rowRange(plans.rows(), 1);
        conditionals =
                plans.bind(new CurveConditional.Context(workspace, normals, population, covarianceAtTimes), deviations);
        weights = workspace.matrix(
                plans.rows(),
                1,
                plans.all().stream()
                        .flatMapToDouble(plan -> Arrays.stream(plan.weights()))
                        .toArray());
        gram = pooledGram(plans);
        scatter = workspace.matrix(rank, rank);
        scaleFactor = workspace.matrix(rank, rank);
        precision = workspace.matrix(rank, rank);
        factor = workspace.matrix(rank, rank);
        dataPull = workspace.matrix(1, rank);
        row = workspace.matrix(1, rank);
        otherRow = workspace.matrix(1, rank);
        mixture = workspace.matrix(1, stack.rows());
        noiseGamma = random.gamma(prior.noisePrecision().shape() + plans.data().observations() / 2.0);
    }

    /** Σ BᵢᵀBᵢ over all curves. */
    private Batch pooledGram(CurvePlans plans) {
        Batch basis = plans.basis();
        Batch result = workspace.matrix(rank, rank);
        try (Batch counts = workspace.matrix(basis.rows(), 1, plans.data().counts());
                Batch weighted = workspace.matrix(basis.rows(), rank)) {
            workspace.multiplyEntries(1, basis, counts, 0, weighted);
            workspace.product(basis.t(), weighted, result);
        }
        return result;
    }

    /** Starts from a covariance, mean and noise that are more spread out than their posterior. */
    void disperse() {
        double weight = prior.delta() + curves / 4.0;
        double variance =
                scale / (prior.delta() - 2) * Math.exp(0.3 * normals.random().normal());
        try (Batch identity = workspace.identity(rank)) {
            workspace.multiply(Math.sqrt(variance * weight), identity, scaleFactor);
        }
        population.covariance().draw(weight, scaleFactor);
        normals.fill(row);
        workspace.product(2 / Math.sqrt(curves), row, population.covariance().root(), 0, population.mean());
        double noise = prior.noisePrecision().rate() / prior.noisePrecision().shape();
        population.setNoiseVariance(noise * Math.exp(0.5 * normals.random().normal()));
    }

    /** One sweep. */
    void advance(boolean warmingUp) {
        drawNoise(drawCurves(dataPull));
        drawMeanGivenDeviations(dataPull);
        workspace.multiply(Math.sqrt(prior.meanWeight()), population.mean(), meanRow);
        drawAcrossCurves(warmingUp);
        workspace.product(stack.t(), stack, scatter.upper());
        drawScale(warmingUp);
        drawCovariance();
        drawMeanGivenCurves();
    }

    /**
     * Draws the deviations, sets their pull g, and returns the sum of squared residuals Q.
     * Equation 4 of docs/methods/smooth-paper.md.
     */
    double drawCurves(Batch pull) {
        covarianceAtTimes.forget();
        workspace.multiply(0, population.mean(), pull);
        List<DoubleSupplier> squares = new ArrayList<>();
        for (CurveConditional conditional : conditionals) {
            squares.add(conditional.draw(pull));
        }
        return Sums.later(squares).getAsDouble();
    }

    /** Draws σ², given Q. Equation 6 of docs/methods/smooth-paper.md. */
    void drawNoise(double squaredResiduals) {
        population.setNoiseVariance((prior.noisePrecision().rate() + squaredResiduals / 2) / noiseGamma.sample());
    }

    /**
     * Shifts μ and every curve together. It overwrites the pull g with the shift.
     * Equation 7 of docs/methods/smooth-paper.md.
     */
    void drawMeanGivenDeviations(Batch pull) {
        double noisePrecision = 1 / population.noiseVariance();
        Batch root = population.covariance().precisionRoot().upper();
        workspace.combine(
                prior.meanWeight(), population.covariance().precision(), noisePrecision, gram, precision.upper());
        workspace.factor(precision, 0, factor);
        workspace.product(population.mean(), root, row);
        workspace.product(-prior.meanWeight(), row, root.t(), noisePrecision, pull);
        normals.drawFromPrecision(pull, factor, row);
        workspace.add(1, pull, population.mean());
    }

    /**
     * Redraws the curves, σ² and μ with Σ integrated out, once warm-up has seen a few shapes dominate.
     * Equations 8 to 13 of docs/methods/smooth-paper.md.
     */
    private void drawAcrossCurves(boolean warmingUp) {
        if (warmingUp && across == null && canGoAcross && workspace.squaredNorm(stack) > DOMINANCE * scale) {
            across = new AcrossCurves(workspace, normals, plans);
        }
        if (across != null) {
            workspace.add(1, population.mean(), deviations);
            across.update(deviations, population, prior, scale, noiseStep, warmingUp);
            drawMeanGivenCurvesAlone();
        }
    }

    /**
     * Draws μ with Σ integrated out. The rows of deviations hold whole curves before, and deviations after.
     * Equation 13 of docs/methods/smooth-paper.md.
     */
    void drawMeanGivenCurvesAlone() {
        double total = curves + prior.meanWeight();
        workspace.product(1 / total, weights.t(), deviations, 0, row);
        workspace.copy(row, population.mean());
        measureFromMean(1);
        normals.fill(row);
        normals.fill(mixture);
        workspace.product(1, mixture, stack, Math.sqrt(scale), row);
        double spread = 1
                / Math.sqrt(2
                        * total
                        * normals.random().gamma((prior.delta() + curves) / 2).sample());
        workspace.add(spread, row, population.mean());
        measureFromMean(spread);
    }

    /** Brings the stack into line with a mean that has moved by a multiple of the spare row. */
    private void measureFromMean(double multiple) {
        workspace.add(-multiple, row, deviations);
        workspace.multiply(Math.sqrt(prior.meanWeight()), population.mean(), meanRow);
    }

    /**
     * A Metropolis step on log s with Σ integrated out, since s barely moves given Σ.
     * Equation 14 of docs/methods/smooth-paper.md.
     */
    void drawScale(boolean warmingUp) {
        PopulationPrior.GammaPrior scalePrior = prior.scalePrior();
        double proposal = scale * Math.exp(scaleStep.value() * normals.random().normal());
        DoubleSupplier proposed = logScaleDensity(proposal, scalePrior);
        DoubleSupplier present = logScaleDensity(scale, scalePrior);
        double logRatio = proposed.getAsDouble() - present.getAsDouble();
        if (scaleStep.accept(logRatio, normals.random(), warmingUp)) {
            scale = proposal;
        }
    }

    private DoubleSupplier logScaleDensity(double value, PopulationPrior.GammaPrior scalePrior) {
        double freedom = prior.delta() + rank - 1;
        workspace.factor(scatter, value, factor);
        DoubleSupplier logDeterminant = workspace.logDeterminantLater(factor);
        return () -> (scalePrior.shape() + freedom * rank / 2) * Math.log(value)
                - scalePrior.rate() * value
                - (freedom + curves + 1) / 2 * logDeterminant.getAsDouble();
    }

    /** Draws Σ, given the scatter. Equation 15 of docs/methods/smooth-paper.md. */
    void drawCovariance() {
        workspace.factor(scatter, scale, scaleFactor);
        population.covariance().draw(prior.delta() + curves + 1, scaleFactor);
    }

    /**
     * μ   N(Σxᵢ/(n + c), Σ/(n + c)). The deviations still refer to the old mean, which the stack keeps.
     * Equation 16 of docs/methods/smooth-paper.md.
     */
    void drawMeanGivenCurves() {
        double total = curves + prior.meanWeight();
        normals.fill(otherRow);
        workspace.solveRight(otherRow, population.covariance().precisionRoot());
        workspace.product(1 / total, weights.t(), deviations, 1 / Math.sqrt(total), otherRow);
        workspace.combine(curves / total, population.mean(), 1, otherRow, population.mean());
    }

    Population population() {
        return population;
    }

    /** The deviations of the last sweep, and then √c times the mean that they are measured from. */
    Batch stack() {
        return stack;
    }

    /** S, which the draws of s and Σ read. */
    Batch scatter() {
        return scatter;
    }

    /** The Cholesky factor of s·I + {@link #scatter}. */
    Batch scaleFactor() {
        return scaleFactor;
    }

    double scale() {
        return scale;
    }

    void transfer(Snapshot snapshot) {
        population.setNoiseVariance(snapshot.value(population.noiseVariance()));
        scale = snapshot.value(scale);
        snapshot.batch(workspace, population.mean());
        snapshot.batch(workspace, population.covariance().precisionRoot());
        population.covariance().forget();
        if (snapshot.value(across == null ? 0 : 1) == 0) {
            across = null;
        } else if (across == null) {
            across = new AcrossCurves(workspace, normals, plans);
        }
        scaleStep.transfer(snapshot);
        noiseStep.transfer(snapshot);
    }
}
