package org.curvewise.anova.internal.sampler;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.curvewise.anova.internal.sampler.DenseModel.Case;
import org.curvewise.anova.internal.sampler.DenseModel.State;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Makes each move alone, from a draw of the default prior and its data, and checks that it keeps their joint
 * distribution. No other move follows that could hide its error.
 */
class SingleMovesTest {
    private static final int REPLICATES = 1000;
    private static final int CURVES = TwoWay.A.length;
    private static final int POINTS = TwoWay.TIMES.length;
    private static final int COVARIATES = 4;
    private static final int ERROR = 5;
    private static final CovarianceDensity PRIOR = covariance -> covariance::logPrior;

    @Test
    void theMetropolisMoveKeepsThePrior() {
        Randoms random = Randoms.stream(7, 0);
        CovarianceMove move = new CovarianceMove(CovarianceEstimate.guess(DenseModel.at(new double[3])), random);
        JointDistribution test = new JointDistribution();
        for (int replicate = 0; replicate < 20 * REPLICATES; replicate++) {
            double[] point = DenseModel.drawPoint(3, random);
            move.place(point);
            move.update(PRIOR, false);
            test.add(coordinates(0, point, 1), coordinates(0, move.current().point(), 1));
        }
        assertEquals(Map.of(), test.failures());
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void aLeapKeepsThePrior(int size) {
        Randoms random = Randoms.stream(7, 0);
        CovarianceMove move = new CovarianceMove(CovarianceEstimate.guess(DenseModel.at(new double[size])), random);
        JointDistribution test = new JointDistribution();
        for (int replicate = 0; replicate < 20 * REPLICATES; replicate++) {
            double[] point = DenseModel.drawPoint(size, random);
            move.place(point);
            if (size == 3) {
                move.leapWithNugget(PRIOR);
            } else {
                move.updateWithLeap(PRIOR, false);
            }
            test.add(coordinates(0, point, 1), coordinates(0, move.current().point(), 1));
        }
        assertEquals(Map.of(), test.failures());
    }

    @ParameterizedTest
    @EnumSource
    void parametersMoveUnderTheDenseDensity(Case form) {
        try (DenseModel model = new DenseModel(form)) {
            for (int replicate = 0; replicate < 5; replicate++) {
                State state = model.draw();
                State other = model.draw();
                model.load(state);
                model.sweep.updateError(comparing(model, state, other));
                for (int term = 0; term < COVARIATES; term++) {
                    model.load(state);
                    model.sweep.updateTerm(term, comparing(model, state, other));
                }
            }
        }
    }

    /** The data swamp the vague priors of the slopes and the mean, so no test of a move would notice their variance. */
    @ParameterizedTest
    @EnumSource
    void priorCovariancesAreTheDenseOnes(Case form) {
        try (DenseModel model = new DenseModel(form)) {
            State state = model.draw();
            for (int term = 0; term <= COVARIATES; term++) {
                double[] point = state.points().get(term);
                assertArrayEquals(
                        Dense.flat(model.covariance(term, point)), Dense.flat(model.built(term, point)), 1e-8);
            }
        }
    }

    /** A rule that checks the change in a source's log density from another state's parameters to its own. */
    private static Sweep.Update comparing(DenseModel model, State state, State other) {
        return (source, density) -> {
            double[] from = other.points().get(source);
            double[] to = state.points().get(source);
            double expected = DenseModel.at(from).logPrior()
                    + model.logLikelihood(state, source, from)
                    - DenseModel.at(to).logPrior()
                    - model.logLikelihood(state, source, to);
            double found = density.applyAsDouble(DenseModel.at(from)) - density.applyAsDouble(DenseModel.at(to));
            assertEquals(expected, found, 1e-6 * (1 + Math.abs(expected)), "source " + source);
            return DenseModel.at(to);
        };
    }

    @ParameterizedTest
    @EnumSource
    void theErrorsParametersKeepTheirConditional(Case form) {
        assertInvariant(form, (model, test) -> {
            State state = model.draw();
            model.load(state);
            // These parameters have a narrow posterior, so few proposals are accepted.
            for (int i = 0; i < 8; i++) {
                model.sweep.updateError(model.sweep.metropolis(false));
            }
            addParameters(model, state, ERROR, test);
            test.add(errorFit(model, state), errorFit(model, model.read(state, false)));
        });
    }

    /** The functions are integrated out of this move's target, so no statistic reads those that are drawn after it. */
    @ParameterizedTest
    @EnumSource
    void aTermsParametersKeepTheirMarginal(Case form) {
        assertInvariant(form, (model, test) -> {
            State state = model.draw();
            for (int term = 0; term < COVARIATES; term++) {
                model.load(state);
                model.sweep.updateTerm(term, model.sweep.metropolis(false));
                addParameters(model, state, term, test);
            }
        });
    }

    @ParameterizedTest
    @EnumSource
    void aTermsFunctionsKeepTheirConditional(Case form) {
        assertInvariant(form, (model, test) -> {
            State state = model.draw();
            for (int term = 0; term <= COVARIATES; term++) {
                model.load(state);
                model.sweep.updateTerm(term, model.hold());
                test.add(functions(model, state, term), functions(model, model.read(state, false), term));
            }
        });
    }

    @ParameterizedTest
    @EnumSource
    void unobservedErrorsKeepTheirConditional(Case form) {
        assertInvariant(form, (model, test) -> {
            State state = model.draw();
            model.load(state);
            model.sweep.likelihood().drawUnobservedErrors();
            Map<String, Double> before = gaps(model, state);
            Map<String, Double> after = gaps(model, model.read(state, true));
            double[] squares = new double[POINTS];
            model.sweep.likelihood().errorSquares(squares);
            for (int k = 0; k < model.knots.length; k++) {
                before.put(
                        "knot " + k,
                        Math.log(state.errors().getColumnVector(model.knots[k]).getNorm()));
                after.put("knot " + k, Math.log(squares[k]) / 2);
            }
            test.add(before, after);
        });
    }

    @ParameterizedTest
    @EnumSource
    void theMovesKeepTheJointDistributionTogether(Case form) {
        assertInvariant(form, (model, test) -> {
            State state = model.draw();
            model.load(state);
            model.sweep.advance(false);
            model.sweep.advance(false);
            State after = model.read(state, true);
            for (int source = 0; source <= ERROR; source++) {
                test.add(
                        coordinates(source, state.points().get(source), 1),
                        coordinates(source, after.points().get(source), 1));
                if (source < ERROR) {
                    test.add(functions(model, state, source), functions(model, after, source));
                }
            }
            test.add(gaps(model, state), gaps(model, after));
        });
    }

    private static void assertInvariant(Case form, BiConsumer<DenseModel, JointDistribution> replicate) {
        JointDistribution test = new JointDistribution();
        try (DenseModel model = new DenseModel(form)) {
            for (int i = 0; i < REPLICATES; i++) {
                replicate.accept(model, test);
            }
        }
        assertEquals(Map.of(), test.failures());
    }

    private static void addParameters(DenseModel model, State state, int source, JointDistribution test) {
        double signal = model.signal(state, source) - 2;
        test.add(
                coordinates(source, state.points().get(source), signal),
                coordinates(source, model.sweep.stationary(source).point(), signal));
    }

    private static Map<String, Double> coordinates(int source, double[] point, double signal) {
        Map<String, Double> all = new HashMap<>();
        for (int i = 0; i < point.length; i++) {
            all.put("coordinate " + source + "." + i, point[i]);
            all.put("size " + source + "." + i, Math.abs(point[i]));
            all.put("with data " + source + "." + i, point[i] * signal);
        }
        return all;
    }

    /** How well the error's parameters fit the residuals, which a target that is too wide or too narrow changes. */
    private static Map<String, Double> errorFit(DenseModel model, State state) {
        double ratio = Math.log(model.whitenedSquares(state, ERROR) / (CURVES * (POINTS - 1)));
        return Map.of("log ratio", ratio, "squared log ratio", ratio * ratio);
    }

    private static Map<String, Double> functions(DenseModel model, State state, int term) {
        return Map.of(
                "prior " + term, model.whitenedSquares(state, term),
                "misfit " + term, model.whitenedSquares(state, ERROR),
                "size " + term, Math.log(state.functions().get(term).getFrobeniusNorm()));
    }

    /** Curves with one gap are whitened whole. The others' gaps are not drawn jointly, so each is taken by itself. */
    private static Map<String, Double> gaps(DenseModel model, State state) {
        RealMatrix covariance = model.covariance(ERROR, state.points().get(ERROR));
        int[] oneGap = IntStream.range(0, CURVES).filter(i -> i % 3 > 0).toArray();
        RealMatrix whole =
                state.errors().getSubMatrix(oneGap, IntStream.range(0, POINTS).toArray());
        Map<String, Double> all = new HashMap<>(Map.of("one gap", Math.log(DenseModel.squares(whole, covariance))));
        for (int from = 0; from < 2; from++) {
            RealMatrix errors = state.errors().getSubMatrix(0, 0, from, from + 2);
            RealMatrix part = covariance.getSubMatrix(from, from + 2, from, from + 2);
            all.put("two gaps " + from, Math.log(DenseModel.squares(errors, part)));
        }
        return all;
    }
}
