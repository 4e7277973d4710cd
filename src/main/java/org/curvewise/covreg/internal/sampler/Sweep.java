package org.curvewise.covreg.internal.sampler;

import java.util.Arrays;
import org.curvewise.covreg.internal.data.LeadingComponents;
import org.curvewise.covreg.internal.prior.CovregPrior;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;
import org.jspecify.annotations.Nullable;

/** One chain's state, and the list of steps that advance it. */
final class Sweep {
    private static final int SETTLING_ROUNDS = 3;
    private static final int SETTLING_REGRESSIONS = 10;

    /** With many series the paper's steps do all the work on Θ and the noise, and are repeated so often. */
    private static final int REGRESSIONS = 10;

    /** Many series also hold each move along the ridge to a short step, so it is made so often. */
    private static final int RIDGE_MOVES = 12;

    /** W, the weights of ξ and ψ, as {@link ParameterLayout} orders them. */
    final double[] weights;

    /** σⱼ⁻², the precision of each series' noise. */
    final double[] noisePrecisions;

    final Dictionary dictionary;
    final Signals signals;
    final SignalPosterior signalPosterior;
    final RowLikelihood likelihood;
    final ProcessWeights processWeights;
    final SeriesRegressions regressions;

    /** The step of a mean of its own, or null under the paper's. */
    final @Nullable MeanStep mean;

    /** The joint move of Θ and the noise, or null with many series. */
    final @Nullable LoadingsAndNoise loadingsAndNoise;

    private final ParameterLayout layout;
    private final Randoms random;

    Sweep(Workspace workspace, DataMatrices matrices, CovregPrior prior, Randoms random) {
        this.random = random;
        layout = matrices.layout;
        Normals normals = Normals.counted(workspace, random);
        weights = new double[layout.weights()];
        noisePrecisions = new double[layout.series()];
        dictionary = new Dictionary(layout, prior, random);
        likelihood = new RowLikelihood(workspace, matrices);
        signalPosterior = new SignalPosterior(workspace, matrices, likelihood);
        signals = new Signals(workspace, normals, signalPosterior);
        processWeights = new ProcessWeights(workspace, normals, likelihood, layout);
        regressions = new SeriesRegressions(workspace, normals, matrices, prior);
        mean = matrices.mean == null
                ? null
                : new MeanStep(workspace, normals, matrices, matrices.mean, likelihood, signalPosterior);
        if (mean != null && mean.isInDictionary()) {
            dictionary.carry(new MeanRows(mean.coefficients, layout.meanSize() / layout.dictionary() - 1));
        }
        loadingsAndNoise = (mean != null && mean.isInDictionary()) || layout.hasManySeries()
                ? null
                : new LoadingsAndNoise(workspace, normals, matrices, prior, likelihood, signalPosterior, dictionary);
    }

    /** Starts from some principal components, with functions of the chain's own from the prior. */
    void start(LeadingComponents components) {
        Arrays.setAll(weights, at -> layout.isHeldAtZero(at / layout.rank()) ? 0 : random.normal());
        components.start(dictionary.loadings, noisePrecisions, (mean == null ? 2.0 : 1.0) * layout.factors(), random);
        dictionary.drawLocalPrecisions();
        dictionary.drawMultipliers();
        for (int round = 0; round < SETTLING_ROUNDS; round++) {
            setSignalPrior();
            if (mean != null) {
                mean.draw(true);
            }
            regress(SETTLING_REGRESSIONS);
        }
    }

    /** One sweep. Equations 10 to 26 of docs/methods/covreg.md. */
    void advance(boolean warmingUp) {
        dictionary.moveAlongRidge(weights);
        for (int i = 1; i < RIDGE_MOVES && layout.hasManySeries(); i++) {
            dictionary.drawLocalPrecisions();
            dictionary.drawMultipliers();
            dictionary.moveAlongRidge(weights);
            for (int l = 0; l + 1 < layout.dictionary(); l++) {
                dictionary.swap(weights, l);
            }
        }
        setLikelihood();
        processWeights.move(weights, warmingUp);
        signalPosterior.setPrior();
        if (mean != null) {
            mean.draw(warmingUp);
        }
        if (loadingsAndNoise != null) {
            loadingsAndNoise.move(noisePrecisions, warmingUp);
        }
        regress(loadingsAndNoise == null ? REGRESSIONS : 1);
    }

    /** Whether a trajectory of the last sweep diverged. */
    boolean diverged() {
        return processWeights.diverged() || (loadingsAndNoise != null && loadingsAndNoise.diverged());
    }

    /** Gives the likelihood the current Θ and noise. */
    void setLikelihood() {
        likelihood.setDictionary(dictionary.loadings);
        if (mean != null && mean.isInDictionary()) {
            mean.place();
        }
        likelihood.setNoise(noisePrecisions);
    }

    /** Gives the likelihood the whole current state, and the signals their prior. */
    void setSignalPrior() {
        setLikelihood();
        processWeights.place(weights);
        signalPosterior.setPrior();
    }

    /** Repeats the paper's steps 3 to 6, given the signals' prior. Equations 21 to 26 of docs/methods/covreg.md. */
    private void regress(int times) {
        if (mean != null && mean.isInDictionary()) {
            mean.moveIntoSignals();
        }
        for (int i = 0; i < times; i++) {
            likelihood.setDictionary(dictionary.loadings);
            likelihood.setSystems(noisePrecisions);
            signals.draw();
            regressions.observe(signals.values, likelihood);
            regressions.drawNoise(likelihood, noisePrecisions);
            regressions.drawLoadings(noisePrecisions, dictionary);
            dictionary.drawLocalPrecisions();
            dictionary.drawMultipliers();
        }
    }

    /** Writes a draw, as {@link ParameterLayout} lays it out. */
    void record(double[] draw) {
        System.arraycopy(weights, 0, draw, 0, weights.length);
        System.arraycopy(dictionary.loadings, 0, draw, weights.length, dictionary.loadings.length);
        for (int j = 0; j < noisePrecisions.length; j++) {
            draw[layout.noiseStart() + j] = 1 / noisePrecisions[j];
        }
        if (mean != null) {
            System.arraycopy(mean.coefficients, 0, draw, layout.meanStart(), mean.coefficients.length);
        }
    }

    /** The values less the mean are worked out again from its coefficients, which changes nothing after a save. */
    void transfer(Snapshot snapshot) {
        snapshot.values(weights);
        snapshot.values(noisePrecisions);
        dictionary.transfer(snapshot);
        processWeights.transfer(snapshot);
        if (loadingsAndNoise != null) {
            loadingsAndNoise.transfer(snapshot);
        }
        if (mean != null) {
            mean.transfer(snapshot);
            mean.place();
        }
    }

    /** The log likelihood of the current state, up to a constant. */
    double logLikelihood() {
        setLikelihood();
        processWeights.place(weights);
        likelihood.score();
        return likelihood.value();
    }
}
