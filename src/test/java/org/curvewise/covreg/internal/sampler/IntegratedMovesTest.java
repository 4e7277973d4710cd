package org.curvewise.covreg.internal.sampler;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.curvewise.covreg.internal.prior.CovregPrior;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each move that integrates the signals out, alone, must keep the joint distribution of parameters and data. */
class IntegratedMovesTest {
    private static final int SERIES = 3;
    private static final int ROWS = 10;
    private static final RealMatrix BASIS =
            Dense.matrix(ROWS, 2, (i, b) -> b == 0 ? Math.cos(i / 2.0) : Math.sin(i / 2.0));

    private final Randoms random = Randoms.stream(6, 0);
    private final Backend backend = CpuBackend.best(new Workers(1));

    /** The first two have a mean of two patterns and half-Cauchy noise, and the paper's has ψ and gamma noise. */
    enum Form {
        DEFAULT(8, DenseModel.HALF_CAUCHY),
        IN_DICTIONARY(8, DenseModel.HALF_CAUCHY),
        PAPER(0, DenseModel.PRIOR);

        private final int meanSize;
        private final CovregPrior prior;

        Form(int meanSize, CovregPrior prior) {
            this.meanSize = meanSize;
            this.prior = prior;
        }
    }

    /** One draw of everything from the model, with a chain that is in that state. */
    private final class Replicate implements AutoCloseable {
        final Workspace workspace = backend.open();
        final DenseModel state;
        final double[][] data;
        final Sweep sweep;

        Replicate(Form form) {
            state = new DenseModel(new ParameterLayout(SERIES, 2, 3, 2, form.meanSize), BASIS, form.prior, random);
            state.meanInDictionary = form == Form.IN_DICTIONARY;
            data = state.simulate(random);
            sweep = new Sweep(workspace, state.matrices(workspace, data), form.prior, random);
            state.exchange(sweep, true);
            sweep.setSignalPrior();
        }

        @Override
        public void close() {
            workspace.close();
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"DEFAULT", "IN_DICTIONARY"})
    void drawingTheMeanKeepsTheJointDistribution(Form form) {
        assertKeepsTheJointDistribution(form, sweep -> sweep.mean.draw(false), IntegratedMovesTest::ofMean);
    }

    /** These moves change no row's distribution, so they need no data to keep the prior. */
    @Test
    void stretchesAndShearsCarryAMeanInTheDictionary() {
        JointDistribution test = new JointDistribution();
        for (int replicate = 0; replicate < 2000; replicate++) {
            try (Replicate now = new Replicate(Form.IN_DICTIONARY)) {
                double[] mean = now.state.mean(4).toArray();
                Map<String, Double> before = new HashMap<>();
                Map<String, Double> after = new HashMap<>();
                ofMean(now.state, before);
                IntStream.range(0, 10).forEach(i -> now.sweep.dictionary.moveAlongRidge(now.sweep.weights));
                now.state.exchange(now.sweep, false);
                ofMean(now.state, after);
                assertArrayEquals(mean, now.state.mean(4).toArray(), 1e-7);
                test.add(before, after);
            }
        }
        assertEquals(Map.of(), test.failures());
    }

    @ParameterizedTest
    @EnumSource(names = {"DEFAULT", "PAPER"})
    void movingTheLoadingsWithTheNoiseKeepsTheJointDistribution(Form form) {
        assertKeepsTheJointDistribution(
                form,
                sweep -> sweep.loadingsAndNoise.move(sweep.noisePrecisions, false),
                IntegratedMovesTest::ofSeries);
    }

    /** Each step must also leave the likelihood as the next one expects it. */
    @ParameterizedTest
    @EnumSource(names = {"DEFAULT", "IN_DICTIONARY"})
    void aWholeSweepWithAMeanOfItsOwnKeepsTheJointDistribution(Form form) {
        assertKeepsTheJointDistribution(form, sweep -> sweep.advance(false), (state, all) -> {
            ofMean(state, all);
            ofSeries(state, all);
            all.put("weights", Arrays.stream(state.weights).map(w -> w * w).sum());
        });
    }

    /** A wrong gradient would only make the move slow. The energy is checked too, against the dense model's. */
    @ParameterizedTest
    @EnumSource(names = {"DEFAULT", "PAPER"})
    void theLoadingsAndNoiseHaveTheDenseLogPosteriorAndItsGradient(Form form) {
        try (Replicate now = new Replicate(form)) {
            LoadingsAndNoise target = now.sweep.loadingsAndNoise;
            target.place(now.sweep.noisePrecisions);
            double[] point = now.workspace.download(target.position());
            point[point.length - 1] *= -1;
            now.workspace.upload(point, target.position());
            double[] gradient = now.workspace.download(target.evaluate());
            double offset = target.logDensity().getAsDouble() - logPosterior(now, form.prior, point);
            for (int i = 0; i < point.length; i++) {
                double[] moved = point.clone();
                moved[i] += 1e-5;
                double ahead = logPosterior(now, form.prior, moved);
                moved[i] -= 2e-5;
                assertEquals((ahead - logPosterior(now, form.prior, moved)) / 2e-5, gradient[i], 1e-3);
                moved[i] *= 1.3;
                now.workspace.upload(moved, target.position());
                target.evaluate();
                assertEquals(
                        logPosterior(now, form.prior, moved) + offset,
                        target.logDensity().getAsDouble(),
                        1e-4);
            }
        }
    }

    /** Sets the dense model to Θ and then the noise SDs σ, each of which is given as σ − w²/σ. */
    private static double logPosterior(Replicate now, CovregPrior prior, double[] point) {
        DenseModel state = now.state;
        double sum = 0;
        for (int at = 0; at < state.loadings.length; at++) {
            state.loadings[at] = point[at];
            sum -= Math.pow(state.standardLoading(at), 2) / 2;
        }
        for (int j = 0; j < SERIES; j++) {
            double moved = point[state.loadings.length + j];
            double wall = 8 * prior.noiseRate();
            double variance = Math.pow(moved / 2 + Math.sqrt(moved * moved / 4 + wall), 2);
            sum -= Math.log(1 + wall / variance);
            state.precisions[j] = 1 / variance;
            sum -= prior.noiseRate() / variance
                    + (prior.halfCauchy() ? Math.log1p(variance) : (prior.noiseShape() + 0.5) * Math.log(variance));
        }
        return sum + state.logLikelihood(now.data);
    }

    /** The held-out comparison adds these up. The first row has nothing observed. */
    @Test
    void eachRowHasItsDenseLogLikelihood() {
        try (Replicate now = new Replicate(Form.DEFAULT)) {
            now.sweep.logLikelihood();
            double[] dense = IntStream.range(0, ROWS)
                    .mapToDouble(row -> row == 0 ? 0 : now.state.logLikelihood(now.data, row))
                    .toArray();
            assertArrayEquals(dense, now.sweep.likelihood.byRow(now.sweep.noisePrecisions), 1e-4);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aRestoredChainGoesOnExactlyAsTheSavedOneDoes(Form form) {
        try (Replicate now = new Replicate(form)) {
            IntStream.range(0, 5).forEach(i -> now.sweep.advance(true));
            Randoms stream = Randoms.stream(7, 0);
            Sweep copy = new Sweep(now.workspace, now.state.matrices(now.workspace, now.data), form.prior, stream);
            Snapshot.restore(Snapshot.save(now.sweep::transfer), copy::transfer);
            stream.restore(random.save());
            for (int i = 0; i < 5; i++) {
                now.sweep.advance(i < 3);
                copy.advance(i < 3);
            }
            assertArrayEquals(Snapshot.save(now.sweep::transfer), Snapshot.save(copy::transfer));
        }
    }

    private static void ofMean(DenseModel state, Map<String, Double> all) {
        for (int at = 0; at < state.coefficients.length; at += state.width() + 1) {
            double sd = state.coefficients[at + state.width()];
            all.put("log SD " + at, Math.log(sd));
            all.put("its square " + at, Math.pow(Math.log(sd), 2));
            for (int b = 0; b < state.width(); b++) {
                all.put("coefficient " + (at + b), Math.pow(state.coefficients[at + b] / (b == 0 ? 1 : sd), 2));
            }
        }
    }

    private static void ofSeries(DenseModel state, Map<String, Double> all) {
        RealMatrix covariance = state.covariance(5);
        for (int j = 0; j < SERIES; j++) {
            all.put("log precision " + j, Math.log(state.precisions[j]));
            all.put("log variance " + j, Math.log(covariance.getEntry(j, j)));
        }
        for (int at = 0; at < state.loadings.length; at++) {
            all.put("standard loading " + at, Math.pow(state.standardLoading(at), 2));
            all.put("log loading " + at, Math.log(Math.abs(state.loadings[at])));
        }
    }

    private void assertKeepsTheJointDistribution(
            Form form, Consumer<Sweep> move, BiConsumer<DenseModel, Map<String, Double>> statistics) {
        JointDistribution test = new JointDistribution();
        for (int replicate = 0; replicate < 2000; replicate++) {
            try (Replicate now = new Replicate(form)) {
                Map<String, Double> before = new HashMap<>(Map.of("likelihood", now.state.logLikelihood(now.data)));
                statistics.accept(now.state, before);
                move.accept(now.sweep);
                now.state.exchange(now.sweep, false);
                Map<String, Double> after = new HashMap<>(Map.of("likelihood", now.state.logLikelihood(now.data)));
                statistics.accept(now.state, after);
                test.add(before, after);
            }
        }
        assertEquals(Map.of(), test.failures());
    }
}
