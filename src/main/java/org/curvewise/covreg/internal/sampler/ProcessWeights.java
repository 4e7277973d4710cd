package org.curvewise.covreg.internal.sampler;

import java.util.function.DoubleSupplier;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.DiagonalMetric;
import org.curvewise.mcmc.HamiltonianStep;
import org.curvewise.mcmc.LogDensity;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.mcmc.StepSize;
import org.curvewise.random.Normals;

/** The posterior of all the weights of ξ and ψ, given Θ and the noise, and the Hamiltonian move that samples it. */
final class ProcessWeights implements LogDensity {
    /**
     * The duration is in units of the weights' conditional SDs, and the slowest directions are far wider than those.
     * The cap bounds the cost of an iteration by a multiple of the size of the data.
     */
    private static final HamiltonianStep.Length WITH_MEAN = new HamiltonianStep.Length(8, 48);

    /** Without the mean to hold them, the weights are much nearer to their prior. */
    private static final HamiltonianStep.Length WITHOUT_MEAN = new HamiltonianStep.Length(2, 32);

    /** Many series show their signals well, which narrows the weights again. */
    private static final HamiltonianStep.Length OF_MANY_SERIES = new HamiltonianStep.Length(5, 32);

    private static final double FIRST_STEP_SIZE = 0.1;
    private static final double ACCEPTANCE = 0.75;

    /** No weight is less certain than under its standard normal prior. */
    private static final double LEAST_MASS = 1;

    private final Workspace workspace;
    private final RowLikelihood likelihood;
    private final HamiltonianStep step;

    /** W, the weights, with a row for each function, k(L + 1) x r. */
    private final Batch weights;

    /** The gradient of the log posterior with respect to W, k(L + 1) x r. */
    private final Batch gradient;

    /** W as k matrices of (L + 1) x r. The factors are exchangeable, and this view makes the metric pool them. */
    private final Batch weightsByFactor;

    /** The gradient, likewise as k matrices of (L + 1) x r. */
    private final Batch gradientByFactor;

    ProcessWeights(Workspace workspace, Normals normals, RowLikelihood likelihood, ParameterLayout layout) {
        this.workspace = workspace;
        this.likelihood = likelihood;
        weights = workspace.matrix(layout.functions(), layout.rank());
        gradient = workspace.matrix(layout.functions(), layout.rank());
        weightsByFactor = weights.regroup(layout.dictionary() + 1);
        gradientByFactor = gradient.regroup(layout.dictionary() + 1);
        step = new HamiltonianStep(
                workspace,
                normals.random(),
                this,
                new DiagonalMetric(workspace, normals, weightsByFactor, LEAST_MASS)
                        .holding(entry -> layout.isHeldAtZero(entry / layout.rank())),
                new StepSize(FIRST_STEP_SIZE, ACCEPTANCE),
                layout.meanSize() == 0 ? WITH_MEAN : layout.hasManySeries() ? OF_MANY_SERIES : WITHOUT_MEAN);
    }

    /** Gives the likelihood these weights. */
    void place(double[] values) {
        workspace.upload(values, weights);
        likelihood.setWeights(weights);
    }

    /**
     * Moves the weights in place, and leaves the likelihood with those that result. Equations 18 to 20 of
     * docs/methods/covreg.md.
     */
    void move(double[] values, boolean adapt) {
        workspace.upload(values, weights);
        if (step.advance(adapt)) {
            workspace.download(weights, values);
        } else {
            likelihood.setWeights(weights);
        }
    }

    @Override
    public Batch position() {
        return weightsByFactor;
    }

    /** Works out the log posterior and its gradient. Equation 17 of docs/methods/covreg.md. */
    @Override
    public Batch evaluate() {
        likelihood.setWeights(weights);
        likelihood.score();
        likelihood.gradient(gradient);
        workspace.add(-1, weights, gradient);
        return gradientByFactor;
    }

    @Override
    public DoubleSupplier logDensity() {
        DoubleSupplier squares = workspace.squaredNormLater(weights);
        DoubleSupplier logLikelihood = likelihood.valueLater();
        return () -> logLikelihood.getAsDouble() - squares.getAsDouble() / 2;
    }

    /** Whether the last trajectory diverged. */
    boolean diverged() {
        return step.diverged();
    }

    /** Saves or restores what the move has learnt in warm-up. */
    void transfer(Snapshot snapshot) {
        step.transfer(snapshot);
    }
}
