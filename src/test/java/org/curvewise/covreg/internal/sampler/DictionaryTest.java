package org.curvewise.covreg.internal.sampler;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.Preset;
import org.curvewise.covreg.internal.prior.CovregPrior;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Each move of the dictionary, alone. None of them changes the likelihood, so each must leave the prior as it is: a
 * draw from the prior has the same distribution after the move as before.
 */
class DictionaryTest {
    private static final int SERIES = 5;
    private static final int ORDER = 3;
    private static final int REPLICATES = 20_000;
    private static final ParameterLayout LAYOUT = new ParameterLayout(SERIES, ORDER, 2, 4);
    private static final RealMatrix BASIS = Dense.matrix(1, 4, (i, b) -> 1.0 / (1 + b));
    private static final CovregPrior PRIOR = CovregPrior.of(Preset.DEFAULT);

    private final Randoms random = Randoms.stream(3, 0);

    @ParameterizedTest
    @CsvSource({"0, 2", "2, 1"})
    void aShearKeepsThePrior(int to, int from) {
        assertKeepsThePrior(
                (dictionary, weights) -> dictionary.shear(weights, to, from),
                state -> Map.of(
                        "squared weights", overlap(state, to, to),
                        "overlap", overlap(state, to, from),
                        "squared overlap", Math.pow(overlap(state, to, from), 2),
                        "squared loadings", mean(from, at -> Math.pow(state.standardLoading(at), 2)),
                        "loadings' overlap",
                                mean(
                                        from,
                                        at -> state.standardLoading(at)
                                                * state.standardLoading(at + (to - from) * SERIES))));
    }

    /**
     * Along a shear the log prior is a parabola, so three of its values give the multiple's mean and SD. A twin of the
     * move's random stream then says exactly which multiple it should draw.
     */
    @Test
    void aShearDrawsItsMultipleFromThePriorAlongItsLine() {
        for (int pair = 0; pair < ORDER * (ORDER - 1); pair++) {
            int to = pair % ORDER;
            int from = (to + 1 + pair / ORDER) % ORDER;
            DenseModel state = new DenseModel(LAYOUT, BASIS, PRIOR, random);
            double ahead = logPriorAfterShear(state, to, from, 1);
            double behind = logPriorAfterShear(state, to, from, -1);
            double precision = 2 * logPriorAfterShear(state, to, from, 0) - ahead - behind;
            double expected =
                    (ahead - behind) / 2 / precision + Randoms.keyed(1, pair).normal() / Math.sqrt(precision);
            double before = overlap(state, to, from);
            apply(state, Randoms.keyed(1, pair), (dictionary, weights) -> dictionary.shear(weights, to, from));
            assertEquals(expected, (overlap(state, to, from) - before) / overlap(state, from, from), 1e-9);
        }
    }

    /** The last column has a target of its own, since no δ follows it. */
    @ParameterizedTest
    @CsvSource({"0", "1", "2"})
    void aStretchKeepsThePrior(int column) {
        int next = Math.min(column + 1, ORDER - 1);
        assertKeepsThePrior(
                (dictionary, weights) -> dictionary.stretch(weights, column),
                state -> Map.of(
                        "log squared weights", Math.log(overlap(state, column, column)),
                        "squared weights", overlap(state, column, column),
                        "spread of squared weights", Math.pow(Math.log(overlap(state, column, column) / 8), 2),
                        "multiplier", state.multipliers[column],
                        "next multiplier", state.multipliers[next]));
    }

    @Test
    void shearsAndStretchesChangeNeitherMeansNorCovariances() {
        DenseModel state = new DenseModel(LAYOUT, BASIS, PRIOR, random);
        double[] loadings = Dense.flat(state.loadings(0));
        double[] mean = state.mean(0).toArray();
        double[] before = state.loadings.clone();
        apply(state, random, Dictionary::moveAlongRidge);
        assertArrayEquals(loadings, Dense.flat(state.loadings(0)), 1e-12);
        assertArrayEquals(mean, state.mean(0).toArray(), 1e-12);
        assertTrue(IntStream.range(0, before.length).allMatch(at -> before[at] != state.loadings[at]));
    }

    @ParameterizedTest
    @CsvSource({"0", "1"})
    void aSwapKeepsThePriorAndTheLoadings(int column) {
        assertKeepsThePrior((dictionary, weights) -> dictionary.swap(weights, column), state -> {
            Map<String, Double> changing = byColumn(state, l -> state.multipliers[l]);
            changing.keySet()
                    .removeIf(name ->
                            name.endsWith(" " + (column - 1)) || name.equals("squared loadings " + (column + 2)));
            return changing;
        });
        int swapped = 0;
        for (int trial = 0; trial < 20; trial++) {
            DenseModel state = new DenseModel(LAYOUT, BASIS, PRIOR, random);
            double[] loadings = Dense.flat(state.loadings(0));
            double first = state.loadings[column * SERIES];
            apply(state, random, (dictionary, weights) -> dictionary.swap(weights, column));
            assertArrayEquals(loadings, Dense.flat(state.loadings(0)), 1e-12);
            swapped += state.loadings[(column + 1) * SERIES] == first ? 1 : 0;
        }
        assertTrue(swapped > 0);
    }

    @Test
    void drawingTheLocalPrecisionsKeepsThePrior() {
        assertKeepsThePrior(
                (dictionary, weights) -> dictionary.drawLocalPrecisions(),
                state -> byColumn(state, l -> mean(l, at -> state.localPrecisions[at])));
    }

    @Test
    void drawingTheMultipliersKeepsThePrior() {
        assertKeepsThePrior(
                (dictionary, weights) -> dictionary.drawMultipliers(),
                state -> byColumn(state, l -> state.multipliers[l]));
    }

    private void assertKeepsThePrior(
            BiConsumer<Dictionary, double[]> move, Function<DenseModel, Map<String, Double>> statistics) {
        JointDistribution test = new JointDistribution();
        for (int replicate = 0; replicate < REPLICATES; replicate++) {
            DenseModel state = new DenseModel(LAYOUT, BASIS, PRIOR, random);
            Map<String, Double> before = statistics.apply(state);
            apply(state, random, move);
            test.add(before, statistics.apply(state));
        }
        assertEquals(Map.of(), test.failures());
    }

    /** Makes a move from a state, and checks that the products φτ, which later moves read, have kept up with it. */
    private static void apply(DenseModel state, Randoms random, BiConsumer<Dictionary, double[]> move) {
        Dictionary dictionary = new Dictionary(LAYOUT, PRIOR, random);
        Consumer<Snapshot> dense = snapshot -> {
            snapshot.values(state.loadings);
            snapshot.values(state.localPrecisions);
            snapshot.values(state.multipliers);
        };
        Snapshot.restore(Snapshot.save(dense), dictionary::transfer);
        move.accept(dictionary, state.weights);
        double[] precisions = dictionary.precisions.clone();
        Snapshot.restore(Snapshot.save(dictionary::transfer), dense);
        for (int l = 0; l < ORDER; l++) {
            double column = state.columnPrecision(l);
            for (int at = l * SERIES; at < (l + 1) * SERIES; at++) {
                assertEquals(1, precisions[at] / (state.localPrecisions[at] * column), 1e-12);
            }
        }
    }

    /** A positive quantity of each column, with its logarithm and the column's standardised squares. */
    private static Map<String, Double> byColumn(DenseModel state, IntToDoubleFunction quantity) {
        Map<String, Double> all = new HashMap<>();
        for (int l = 0; l < ORDER; l++) {
            all.put("value " + l, quantity.applyAsDouble(l));
            all.put("log " + l, Math.log(quantity.applyAsDouble(l)));
            all.put("squared loadings " + l, mean(l, at -> Math.pow(state.standardLoading(at), 2)));
        }
        return all;
    }

    /** The terms of the log prior that a shear changes. */
    private static double logPriorAfterShear(DenseModel state, int to, int from, double multiple) {
        double weights =
                row(state, to).add(row(state, from).mapMultiply(multiple)).getNorm();
        double loadings = mean(
                from,
                at -> state.localPrecisions[at]
                        * state.columnPrecision(from)
                        * Math.pow(state.loadings[at] - multiple * state.loadings[at + (to - from) * SERIES], 2));
        return -(weights * weights + SERIES * loadings) / 2;
    }

    private static double mean(int column, IntToDoubleFunction entry) {
        return IntStream.range(column * SERIES, (column + 1) * SERIES)
                        .mapToDouble(entry)
                        .sum()
                / SERIES;
    }

    private static double overlap(DenseModel state, int first, int second) {
        return row(state, first).dotProduct(row(state, second));
    }

    /** The weights of one row of ξ. */
    private static RealVector row(DenseModel state, int l) {
        int rank = LAYOUT.rank();
        return Dense.vector(
                LAYOUT.factors() * rank, i -> state.weights[(i / rank * (ORDER + 1) + l) * rank + i % rank]);
    }
}
