package org.curvewise.covreg;

import org.curvewise.gp.Normals;
import org.curvewise.gp.Randoms;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;

/** The transition of the model. */
final class Gibbs {
    private static final int SETTLING_SWEEPS = 30;

    /** Noise variances move slowly given the signals, so their steps are repeated, for about a third of the work. */
    private static final int STEPS_PER_REGRESSION = 8;

    private static final int FEWEST_REGRESSIONS = 6;

    final double[] weights;
    final double[] noisePrecisions;
    final Dictionary dictionary;
    final Batch signals;

    private final Normals normals;
    private final Likelihood likelihood;
    private final Hamiltonian hamiltonian;
    private final Regression regression;

    Gibbs(Workspace workspace, Design design, Prior prior, Randoms random) {

        Shape shape = design.shape;
        normals = new Normals(workspace, random);
        weights = new double[shape.weights()];
        noisePrecisions = new double[shape.series()];
        dictionary = new Dictionary(shape, prior, random);
        signals = workspace.matrix(shape.dictionary(), design.rows);
        likelihood = new Likelihood(workspace, design);
        hamiltonian = new Hamiltonian(workspace, normals, likelihood, shape);
        regression = new Regression(workspace, normals, design, prior);
    }

    /** Starts from the data's principal components, with functions of the chain's own from the prior. */
    void start(Components components, double signalVariance) {
        Randoms random = normals.random();
        random.normals(weights, 0, weights.length);

        components.start(dictionary.loadings, noisePrecisions, signalVariance, random);
        dictionary.drawShrinkage();
        regressAgain(SETTLING_SWEEPS);
    }

    /** One sweep. */
    void advance(boolean warmingUp) {
        dictionary.reshuffle(weights);
        setLikelihood();
        hamiltonian.update(weights, warmingUp);
        regress();
        regressAgain(Math.max(FEWEST_REGRESSIONS, (int) hamiltonian.steps() / STEPS_PER_REGRESSION) - 1);
    }

    private void regressAgain(int sweeps) {
        for (int sweep = 0; sweep < sweeps; sweep++) {
            setLikelihood();
            hamiltonian.place(weights);
            regress();
        }
    }

    private void setLikelihood() {
        likelihood.setDictionary(dictionary.loadings);
        likelihood.setNoise(noisePrecisions);
    }

    /** The paper's steps 3 to 6. */
    private void regress() {
        likelihood.drawSignals(normals, signals);
        regression.observe(signals);
        regression.drawNoise(likelihood, noisePrecisions);
        regression.drawLoadings(noisePrecisions, dictionary);
        dictionary.drawShrinkage();
    }

    /** Writes a draw, as {@link Shape} lays it out. */
    void record(double[] draw) {
        System.arraycopy(weights, 0, draw, 0, weights.length);
        System.arraycopy(dictionary.loadings, 0, draw, weights.length, dictionary.loadings.length);
        for (int j = 0; j < noisePrecisions.length; j++) {
            draw[weights.length + dictionary.loadings.length + j] = 1 / noisePrecisions[j];
        }
    }

    void transfer(Snapshot snapshot) {
        snapshot.values(weights);
        snapshot.values(noisePrecisions);
        dictionary.transfer(snapshot);
        hamiltonian.transfer(snapshot);
    }

    /** The log likelihood of the current state, up to a constant. */
    double logLikelihood() {
        setLikelihood();
        hamiltonian.place(weights);
        likelihood.score();
        return likelihood.value();
    }
}
