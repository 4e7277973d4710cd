package org.curvewise.covreg.internal.sampler;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.Preset;
import org.curvewise.covreg.internal.prior.CovregPrior;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each move that reads the data, alone. Parameters, signals and data are drawn from the model, and their joint
 * distribution must be the same after the move as before.
 */
class DataMovesTest {
    private static final ParameterLayout LAYOUT = new ParameterLayout(4, 2, 3, 2);
    private static final int ROWS = 6;
    private static final RealMatrix BASIS =
            Dense.matrix(ROWS, 2, (i, b) -> b == 0 ? Math.cos(i / 3.0) : Math.sin(i / 3.0));
    private static final CovregPrior DEFAULT_PRIOR = CovregPrior.of(Preset.DEFAULT);

    private final Randoms random = Randoms.stream(4, 0);
    private final Backend backend = CpuBackend.best(new Workers(1));

    /** One draw of everything from the model, with a chain that is in that state. */
    private final class Replicate implements AutoCloseable {
        final Workspace workspace = backend.open();
        final DenseModel state;
        final double[][] data;
        final Sweep sweep;
        RealMatrix signals;

        Replicate(CovregPrior prior) {
            state = new DenseModel(LAYOUT, BASIS, prior, random);
            signals = state.drawSignals(random);
            data = state.observe(signals, random);
            sweep = new Sweep(workspace, state.matrices(workspace, data), prior, random);
            state.exchange(sweep, true);
            sweep.setSignalPrior();
            workspace.upload(Dense.flat(signals), sweep.signals.values);
            sweep.regressions.observe(sweep.signals.values, sweep.likelihood);
        }

        void readBack() {
            state.exchange(sweep, false);
            double[] flat = workspace.download(sweep.signals.values);
            signals = Dense.matrix(LAYOUT.dictionary(), ROWS, (l, i) -> flat[l * ROWS + i]);
        }

        /** The sum of one series' squared residuals over its noise variance, which is χ² under the model. */
        double misfit(int j) {
            RealMatrix fitted = state.fitted(signals);
            return IntStream.range(j + 1, ROWS)
                    .mapToDouble(i -> state.precisions[j] * Math.pow(data[j][i] - fitted.getEntry(j, i), 2))
                    .sum();
        }

        @Override
        public void close() {
            workspace.close();
        }
    }

    /** Rows 0, 1 and 5 have no series, one series and every series observed. */
    @Test
    void drawingTheSignalsKeepsTheJointDistribution() {
        assertKeepsTheJointDistribution(DEFAULT_PRIOR, sweep -> sweep.signals.draw(), (now, all) -> {
            all.put("misfit of the first", now.misfit(0));
            all.put("misfit of the last", now.misfit(3));
            for (int row : new int[] {0, 1, 5}) {
                RealMatrix functions = now.state.functions(row);
                for (int l = 0; l < LAYOUT.dictionary(); l++) {
                    RealVector own = functions.getRowVector(l);
                    double mean = own.dotProduct(functions.getRowVector(LAYOUT.dictionary()));
                    double standard = (now.signals.getEntry(l, row) - mean) / own.getNorm();
                    all.put("square " + l + " at " + row, standard * standard);
                    all.put("lean " + l + " at " + row, standard * mean);
                }
            }
        });
    }

    static List<CovregPrior> noisePriors() {
        return List.of(DEFAULT_PRIOR, DenseModel.HALF_CAUCHY, CovregPrior.of(Preset.PAPER));
    }

    @ParameterizedTest
    @MethodSource("noisePriors")
    void drawingTheNoiseKeepsTheJointDistribution(CovregPrior prior) {
        assertKeepsTheJointDistribution(
                prior,
                sweep -> sweep.regressions.drawNoise(sweep.likelihood, sweep.noisePrecisions),
                (now, all) -> IntStream.range(0, LAYOUT.series()).forEach(j -> {
                    all.put("log precision " + j, Math.log(now.state.precisions[j]));
                    all.put("misfit " + j, now.misfit(j));
                }));
    }

    /** The noise of this prior is large, so that the prior of Θ matters beside the data. */
    @Test
    void drawingTheLoadingsKeepsTheJointDistribution() {
        assertKeepsTheJointDistribution(
                DenseModel.PRIOR,
                sweep -> sweep.regressions.drawLoadings(sweep.noisePrecisions, sweep.dictionary),
                (now, all) -> {
                    IntStream.range(0, LAYOUT.series()).forEach(j -> all.put("misfit " + j, now.misfit(j)));
                    IntStream.range(0, now.state.loadings.length)
                            .forEach(at -> all.put("square " + at, Math.pow(now.state.standardLoading(at), 2)));
                });
    }

    /** With the little noise of the default prior, a step size that has not adapted would seldom be accepted. */
    @Test
    void movingTheWeightsKeepsTheJointDistribution() {
        assertKeepsTheJointDistribution(
                DenseModel.PRIOR, sweep -> sweep.processWeights.move(sweep.weights, false), (now, all) -> {
                    all.put("likelihood", now.state.logLikelihood(now.data));
                    all.put(
                            "squares",
                            Arrays.stream(now.state.weights).map(w -> w * w).sum());
                    for (int l = 0; l <= LAYOUT.dictionary(); l++) {
                        all.put(
                                "function " + l,
                                now.state.functions(3).getRowVector(l).getNorm());
                    }
                });
    }

    /** A wrong gradient would leave the move correct, and only make it slow, so it needs a test of its own. */
    @Test
    void theGradientOfTheWeightsIsThatOfTheirDenseLogPosterior() {
        try (Replicate now = new Replicate(DenseModel.PRIOR)) {
            double[] gradient = now.workspace.download(now.sweep.processWeights.evaluate());
            for (int i = 0; i < gradient.length; i++) {
                now.state.weights[i] += 1e-5;
                double ahead = now.state.logLikelihood(now.data);
                now.state.weights[i] -= 2e-5;
                double behind = now.state.logLikelihood(now.data);
                now.state.weights[i] += 1e-5;
                assertEquals((ahead - behind) / 2e-5 - now.state.weights[i], gradient[i], 1e-5);
            }
        }
    }

    /** The signals are drawn next, from whatever weights the likelihood holds. */
    @Test
    void theLikelihoodHoldsTheChainsWeightsAfterAcceptanceAndAfterRejection() {
        try (Replicate now = new Replicate(DenseModel.PRIOR)) {
            int rejections = 0;
            for (int i = 0; i < 60; i++) {
                now.sweep.processWeights.move(now.sweep.weights, true);
                rejections += Arrays.equals(now.state.weights, now.sweep.weights) ? 1 : 0;
                now.readBack();
                now.sweep.likelihood.score();
                assertEquals(now.state.logLikelihood(now.data), now.sweep.likelihood.value(), 1e-4);
            }
            assertTrue(rejections > 0 && rejections < 30, rejections + " rejections");
        }
    }

    private void assertKeepsTheJointDistribution(
            CovregPrior prior, Consumer<Sweep> move, BiConsumer<Replicate, Map<String, Double>> statistics) {
        JointDistribution test = new JointDistribution();
        for (int replicate = 0; replicate < 3000; replicate++) {
            try (Replicate now = new Replicate(prior)) {
                Map<String, Double> before = new HashMap<>();
                Map<String, Double> after = new HashMap<>();
                statistics.accept(now, before);
                move.accept(now.sweep);
                now.readBack();
                statistics.accept(now, after);
                test.add(before, after);
            }
        }
        assertEquals(Map.of(), test.failures());
    }
}
