package org.curvewise.covreg.internal.sampler;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.curvewise.covreg.internal.prior.CovregPrior;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.mcmc.Summaries;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.curvewise.testing.Draws;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class SweepTest {
    private static final ParameterLayout LAYOUT = new ParameterLayout(3, 2, 2, 2);
    private static final RealMatrix BASIS =
            Dense.matrix(7, 2, (i, b) -> b == 0 ? Math.cos(i / 3.0) : Math.sin(i / 3.0));

    private final Randoms random = Randoms.stream(2, 0);
    private final Backend backend = CpuBackend.best(new Workers(1));

    @Test
    void theLikelihoodIsTheDenseOneAndItsGradientMatchesFiniteDifferences() {
        DenseModel state = new DenseModel(LAYOUT, BASIS, random);
        double[][] data = state.simulate(random);
        try (Workspace workspace = backend.open()) {
            RowLikelihood likelihood = new RowLikelihood(workspace, state.matrices(workspace, data));
            Batch weights = workspace.matrix(LAYOUT.functions(), LAYOUT.rank(), state.weights);
            likelihood.setDictionary(state.loadings);
            likelihood.setNoise(state.precisions);
            likelihood.setWeights(weights);
            likelihood.score();
            assertEquals(state.logLikelihood(data), likelihood.value(), 1e-5);
            likelihood.gradient(weights);
            double[] gradient = workspace.download(weights);
            for (int i = 0; i < gradient.length; i++) {
                state.weights[i] += 1e-5;
                double ahead = state.logLikelihood(data);
                state.weights[i] -= 2e-5;
                assertEquals((ahead - state.logLikelihood(data)) / 2e-5, gradient[i], 1e-5);
                state.weights[i] += 1e-5;
            }
        }
    }

    @Test
    void keepsTheJointDistribution() {
        assertEquals(Map.of(), run(DenseModel.PRIOR).failures());
    }

    @Test
    void noticesAWrongConditional() {
        assertFalse(run(new CovregPrior(3.5, 5, 4, 2)).failures().isEmpty());
    }

    private JointDistribution run(CovregPrior assumed) {
        JointDistribution test = new JointDistribution();
        for (int replicate = 0; replicate < 4000; replicate++) {
            DenseModel state = new DenseModel(LAYOUT, BASIS, random);
            double[][] data = state.simulate(random);
            Map<String, Double> before = statistics(state, data);
            try (Workspace workspace = backend.open()) {
                Sweep sweep = new Sweep(workspace, state.matrices(workspace, data), assumed, random);
                state.exchange(sweep, true);
                sweep.advance(false);
                sweep.advance(false);
                state.exchange(sweep, false);
            }
            test.add(before, statistics(state, data));
        }
        return test;
    }

    private static Map<String, Double> statistics(DenseModel state, double[][] data) {
        Map<String, Double> all = new HashMap<>();
        for (int l = 0; l < 2; l++) {
            all.put("multiplier " + l, Math.log(state.multipliers[l]));
            all.put("local " + l, Math.log(state.localPrecisions[4 * l]));
            all.put("loading " + l, Math.log(Math.abs(state.loadings[4 * l])));
            all.put(
                    "standard loading " + l,
                    Math.pow(state.loadings[4 * l], 2) * state.localPrecisions[4 * l] * state.columnPrecision(l));
            all.put("noise " + l, Math.log(state.precisions[l]));
        }
        for (int l = 0; l < 3; l++) {
            all.put("function " + l, state.functions(3).getRowVector(l).getNorm());
        }
        all.put(
                "overlap",
                Math.abs(state.functions(3)
                        .getRowVector(0)
                        .dotProduct(state.functions(3).getRowVector(1))));
        all.put("variance", Math.log(state.covariance(5).getEntry(1, 1)));
        all.put("likelihood", state.logLikelihood(data));
        return all;
    }

    @Test
    void agreesWithThePapersSampler() {
        DenseModel state = new DenseModel(LAYOUT, BASIS, random);
        double[][] data = state.simulate(random);
        List<ToDoubleFunction<DenseModel>> quantities = List.of(
                now -> now.mean(4).getEntry(0),
                now -> Math.log(now.covariance(2).getEntry(2, 2)),
                now -> Math.log(now.precisions[1]),
                now -> Math.tanh(now.covariance(6).getEntry(0, 1)));
        Draws paper = new Draws();
        PaperSweep paperSweep = new PaperSweep(state, data, random);
        for (int draw = 0; draw < 30_000; draw++) {
            paperSweep.run();
            IntStream.range(0, 4)
                    .forEach(i -> paper.add("quantity " + i, quantities.get(i).applyAsDouble(state)));
        }
        double[][] fast = new double[4][10_000];
        try (Workspace workspace = backend.open()) {
            Sweep sweep = new Sweep(workspace, state.matrices(workspace, data), DenseModel.PRIOR, random);
            state.exchange(sweep, true);
            for (int draw = -200; draw < fast[0].length; draw++) {
                sweep.advance(draw < 0);
                state.exchange(sweep, false);
                for (int i = 0; i < 4 && draw >= 0; i++) {
                    fast[i][draw] = quantities.get(i).applyAsDouble(state);
                }
            }
        }
        IntStream.range(0, 4)
                .forEach(i -> paper.assertAgrees("quantity " + i, Summaries.estimate(fast[i], 0.95), 0.08));
    }
}
