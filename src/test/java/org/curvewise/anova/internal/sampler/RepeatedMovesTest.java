package org.curvewise.anova.internal.sampler;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.anova.internal.data.Overlaps;
import org.curvewise.anova.internal.data.PointTrade;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.anova.internal.sampler.DenseModel.Case;
import org.curvewise.anova.internal.sampler.DenseModel.State;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.testing.Dense;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Makes each move alone on repeated measures. Parameters must move under the dense model's density, and functions must
 * be drawn from its exact conditional. Together those leave the posterior as it is.
 */
class RepeatedMovesTest {
    private static final int DRAWS = 200;
    private static final int REPLICATES = 300;

    /** The first curves, which have every pattern of gaps among them. */
    private static final int PATTERNS = 7;

    /** Each form of prior, on a grid and with points of their own. The stationary ones also have a single slope. */
    static Stream<Setting> settings() {
        return Stream.of(
                new Setting(Case.PERIODIC_GRID, DensePriors.Form.STATIONARY),
                new Setting(Case.PERIODIC_GRID, DensePriors.Form.VARYING),
                new Setting(Case.PERIODIC_GRID, DensePriors.Form.ALLOWANCES),
                new Setting(Case.KNOTS, DensePriors.Form.STATIONARY),
                new Setting(Case.OWN_POINTS_TWO_COMPONENTS, DensePriors.Form.VARYING),
                new Setting(Case.KNOTS, DensePriors.Form.ALLOWANCES),
                new Setting(Case.PERIODIC_GRID, DensePriors.Form.VARYING, true),
                new Setting(Case.KNOTS, DensePriors.Form.STATIONARY, true));
    }

    /** One that is lit has unequal spreads, and covariates that change along the curves. */
    record Setting(Case form, DensePriors.Form priors, boolean lit) {
        Setting(Case form, DensePriors.Form priors) {
            this(form, priors, false);
        }

        DenseModel open(UnaryOperator<Overlaps> steps) {
            Study study = lit
                    ? Study.lit()
                    : priors == DensePriors.Form.STATIONARY ? Study.repeated("year") : Study.repeated();
            return new DenseModel(form, study, priors, steps);
        }

        Overlaps overlaps() {
            try (DenseModel model = open(all -> all)) {
                return model.overlaps;
            }
        }
    }

    @ParameterizedTest
    @MethodSource("settings")
    void aTermIsUpdatedUnderItsConditional(Setting setting) {
        try (DenseModel model = setting.open(all -> all)) {
            for (int term = 0; term < model.error; term++) {
                int own = term;
                State state = model.draw();
                List<List<RealMatrix>> directions = new ArrayList<>();
                for (int j = 0; j < model.terms.get(term).size(); j++) {
                    directions.addAll(DenseConditional.directions(state, term, j, (other, k) -> 0));
                }
                Consumer<Sweep.Update> move = update -> model.sweep.updateTerm(own, update);
                assertEquals(List.of(term), assertDensities(model, state, directions, move));
                assertDraws(model, state, directions, () -> move.accept(model.hold()), "term " + term);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("settings")
    void aGuestIsUpdatedUnderItsConditionalGivenItsSumWithItsHost(Setting setting) {
        List<Overlaps.Nesting> nestings = setting.overlaps().nestings();
        assertTrue(nestings.stream().anyMatch(nesting -> nesting.weights() instanceof TermWeights.Levels));
        // A symmetric rotation could not be told from its inverse.
        assertTrue(nestings.stream()
                .flatMap(nesting -> nesting.weights() instanceof TermWeights.Columns own
                        ? Stream.of(own.rotation())
                        : Stream.empty())
                .anyMatch(rows -> rows.size() > 1 && Math.abs(rows.get(0)[1] - rows.get(1)[0]) > 0.1));
        for (Overlaps.Nesting nesting : nestings) {
            try (DenseModel model = setting.open(all -> new Overlaps(List.of(nesting), List.of(), List.of()))) {
                State state = model.draw();
                List<List<RealMatrix>> directions = directions(model, state, nesting);
                assertEquals(
                        model.priors.allowances(nesting.guest()) > 0 ? List.of() : List.of(nesting.guest()),
                        assertDensities(model, state, directions, model.sweep::updateNested));
                String name = nesting.guest() + " in " + nesting.host();
                assertDraws(model, state, directions, () -> model.sweep.updateNested(model.hold()), name);
            }
        }
    }

    /** Each level of the host gives up the change that its curves see. */
    private static List<List<RealMatrix>> directions(DenseModel model, State state, Overlaps.Nesting nesting) {
        RealMatrix guest = model.weights.get(nesting.guest());
        RealMatrix host = model.weights.get(nesting.host());
        return IntStream.range(0, guest.getColumnDimension())
                .mapToObj(j -> DenseConditional.directions(
                        state,
                        nesting.guest(),
                        j,
                        (term, level) -> term == nesting.host()
                                ? guest.getEntry(host.getColumnVector(level).getMaxIndex(), j)
                                        / model.spread(term, level)
                                : 0))
                .flatMap(List::stream)
                .toList();
    }

    @ParameterizedTest
    @MethodSource("settings")
    void aTradeIsDrawnFromItsConditional(Setting setting) {
        Set<Boolean> remainders = new HashSet<>();
        for (Overlaps.Trade trade : setting.overlaps().trades()) {
            remainders.add(trade.remainder().length > 0);
            try (DenseModel model = setting.open(all -> new Overlaps(List.of(), List.of(trade), List.of()))) {
                State state = model.draw();
                List<List<RealMatrix>> directions = DenseConditional.directions(
                        state,
                        trade.term(),
                        trade.function(),
                        (term, j) -> trade.loads().containsKey(term)
                                ? trade.loads().get(term)[j] / divisor(model, term, j)
                                : 0);
                String name = trade.term() + "." + trade.function() + " with "
                        + trade.loads().keySet();
                assertDraws(model, state, directions, model.sweep::trade, name);
            }
        }
        assertEquals(Set.of(true, false), remainders);
    }

    private static double divisor(DenseModel model, int term, int function) {
        return model.terms.get(term).isRandom() ? model.spread(term, function) : 1;
    }

    @ParameterizedTest
    @CsvSource({"PERIODIC_GRID", "KNOTS"})
    void aTradeWithLoadsForEachKnotIsDrawnFromItsConditional(Case form) {
        Setting setting = new Setting(form, DensePriors.Form.VARYING, true);
        List<PointTrade> trades = setting.overlaps().pointTrades();
        assertTrue(trades.size() > 2);
        for (PointTrade trade : trades) {
            try (DenseModel model = setting.open(all -> new Overlaps(List.of(), List.of(), List.of(trade)))) {
                State state = model.draw();
                List<List<RealMatrix>> directions = DenseConditional.directionsByKnot(
                        state,
                        trade.term(),
                        trade.function(),
                        knot -> (term, j) -> trade.loads().containsKey(term)
                                ? trade.loads().get(term)[j * model.knots.length + knot] / divisor(model, term, j)
                                : 0);
                assertDraws(
                        model,
                        state,
                        directions,
                        model.sweep::trade,
                        trade.term() + " with " + trade.loads().keySet());
            }
        }
    }

    /** On the grid this is the likelihood from the root of the scatter, which errors of rank one do not have. */
    @ParameterizedTest
    @MethodSource("settings")
    void theErrorsParametersMoveUnderTheDenseDensity(Setting setting) {
        try (DenseModel model = setting.open(all -> all)) {
            for (int replicate = 0; replicate < 4; replicate++) {
                State drawn = model.draw();
                RealMatrix flat = Dense.matrix(model.curves, model.times, (i, t) -> t == 2 ? 0.1 * i : 0);
                State state = replicate == 2 ? new State(drawn.points(), drawn.functions(), flat) : drawn;
                assertEquals(List.of(model.error), assertDensities(model, state, List.of(), model.sweep::updateError));
                // This leaves other matrices in the scratch that the next root is put in.
                model.sweep.advance(false);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("settings")
    void theErrorsParametersMoveWithTheFinestLevelsIntegratedOut(Setting setting) {
        try (DenseModel model = setting.open(all -> all)) {
            int finest = IntStream.range(0, model.error)
                    .filter(term -> model.terms.get(term).isRandom()
                            && !model.terms.get(term).name().contains("light"))
                    .boxed()
                    .max(Comparator.comparingInt(term -> model.terms.get(term).size()))
                    .orElseThrow();
            State state = model.draw();
            List<List<RealMatrix>> directions = new ArrayList<>();
            for (int j = 0; j < model.terms.get(finest).size(); j++) {
                directions.addAll(DenseConditional.directions(state, finest, j, (other, k) -> 0));
            }
            assertEquals(
                    List.of(model.error), assertDensities(model, state, directions, model.sweep::updateErrorAndLevels));
            assertDraws(model, state, directions, () -> model.sweep.updateErrorAndLevels(model.hold()), "levels");
        }
    }

    @ParameterizedTest
    @MethodSource("settings")
    void unobservedErrorsHaveTheirConditionalMeansAndVariances(Setting setting) {
        try (DenseModel model = setting.open(all -> all)) {
            State state = model.draw();
            RealMatrix covariance = model.covariance(model.error, state.points().get(model.error));
            Map<String, Double> expected = new HashMap<>();
            int[] all = IntStream.range(0, model.times).toArray();
            for (int i = 0; i < model.curves; i++) {
                int curve = i;
                int[] seen = Arrays.stream(all)
                        .filter(t -> !model.study.isGap(curve, t))
                        .toArray();
                RealVector mean = Dense.vector(model.times, t -> 0);
                RealMatrix left = covariance;
                if (seen.length > 0) {
                    RealMatrix gain = covariance
                            .getSubMatrix(all, seen)
                            .multiply(Dense.inverse(covariance.getSubMatrix(seen, seen)));
                    mean = gain.operate(
                            Dense.vector(seen.length, j -> state.errors().getEntry(curve, seen[j])));
                    left = covariance.subtract(gain.multiply(covariance.getSubMatrix(seen, all)));
                }
                for (int t : all) {
                    double square = Math.pow(mean.getEntry(t), 2)
                            + Math.pow(model.spread(model.error, i), 2) * left.getEntry(t, t);
                    if (Arrays.binarySearch(model.knots, t) >= 0) {
                        expected.merge("knot " + t, square, Double::sum);
                    }
                    if (i < PATTERNS && model.study.isGap(i, t)) {
                        expected.put("error " + i + "." + t, mean.getEntry(t));
                        expected.put("square " + i + "." + t, square);
                    }
                }
            }
            model.load(state);
            JointDistribution test = new JointDistribution();
            for (int draw = 0; draw < 3 * DRAWS; draw++) {
                test.add(expected, drawUnobserved(model, state));
            }
            assertEquals(Map.of(), test.failures());
        }
    }

    private static Map<String, Double> drawUnobserved(DenseModel model, State state) {
        model.sweep.likelihood().drawUnobservedErrors();
        RealMatrix errors = model.read(state, true).errors();
        double[] squares = new double[model.times];
        model.sweep.likelihood().errorSquares(squares);
        Map<String, Double> found = new HashMap<>();
        IntStream.range(0, model.knots.length).forEach(k -> found.put("knot " + model.knots[k], squares[k]));
        for (int i = 0; i < PATTERNS; i++) {
            for (int t = 0; t < model.times; t++) {
                found.put("error " + i + "." + t, errors.getEntry(i, t));
                found.put("square " + i + "." + t, Math.pow(errors.getEntry(i, t), 2));
            }
        }
        return found;
    }

    /** The steps share scratch and a host's factor, and a guest of one step is the host of another. */
    @ParameterizedTest
    @CsvSource({"PERIODIC_GRID, VARYING", "KNOTS, STATIONARY"})
    void theNestingStepsKeepTheJointDistributionTogether(Case form, DensePriors.Form priors) {
        assertInvariant(
                new Setting(form, priors), (model, state) -> model.sweep.updateNested(model.sweep.metropolis(false)));
    }

    @ParameterizedTest
    @CsvSource({"PERIODIC_GRID, STATIONARY", "OWN_POINTS_TWO_COMPONENTS, VARYING", "KNOTS, ALLOWANCES"})
    void wholeSweepsKeepTheJointDistribution(Case form, DensePriors.Form priors) {
        assertInvariant(new Setting(form, priors), (model, state) -> {
            model.sweep.advance(false);
            model.sweep.advance(false);
            assertResiduals(model, model.read(state, form == Case.PERIODIC_GRID), "sweep");
        });
    }

    /** What a move leaves exactly as it was is not compared. */
    private static void assertInvariant(Setting setting, BiConsumer<DenseModel, State> move) {
        JointDistribution test = new JointDistribution();
        Set<String> moved = new HashSet<>();
        try (DenseModel model = setting.open(all -> all)) {
            for (int replicate = 0; replicate < REPLICATES; replicate++) {
                State state = model.draw();
                model.load(state);
                move.accept(model, state);
                Map<String, Double> before = statistics(model, state);
                Map<String, Double> after = statistics(model, model.read(state, setting.form() == Case.PERIODIC_GRID));
                before.keySet().stream()
                        .filter(name -> !(Math.abs(before.get(name) - after.get(name)) < 1e-6))
                        .forEach(moved::add);
                test.add(before, after);
            }
        }
        Map<String, Double> failures = test.failures();
        failures.keySet().retainAll(moved);
        assertEquals(Map.of(), failures);
        assertTrue(moved.containsAll(List.of("coordinate 4.0", "prior 1", "prior 4", "prior 5", "prior 6")));
    }

    private static Map<String, Double> statistics(DenseModel model, State state) {
        Map<String, Double> all = new HashMap<>();
        for (int source = 0; source <= model.error; source++) {
            double[] point = state.points().get(source);
            for (int i = 0; i < point.length; i++) {
                all.put("coordinate " + source + "." + i, point[i]);
                all.put("size " + source + "." + i, Math.abs(point[i]));
            }
            all.put("prior " + source, Math.log(model.whitenedSquares(state, source)));
            if (source < model.error) {
                all.put(
                        "functions " + source,
                        Math.log(state.functions().get(source).getFrobeniusNorm()));
            }
        }
        return all;
    }

    /** Compares each density that a move offers at two points with the dense one, and returns their sources. */
    private static List<Integer> assertDensities(
            DenseModel model, State state, List<List<RealMatrix>> directions, Consumer<Sweep.Update> move) {
        List<Integer> sources = new ArrayList<>();
        model.load(state);
        move.accept((source, density) -> {
            double[] own = state.points().get(source);
            double[] other = Arrays.stream(own)
                    .map(value -> value + model.random.normal())
                    .toArray();
            double expected = DenseModel.at(other).logPrior()
                    + new DenseConditional(model, state.with(source, other), directions).logMarginal()
                    - DenseModel.at(own).logPrior()
                    - new DenseConditional(model, state, directions).logMarginal();
            double found = density.applyAsDouble(DenseModel.at(other)) - density.applyAsDouble(DenseModel.at(own));
            assertEquals(expected, found, 1e-4 * (1 + Math.abs(expected)), "source " + source);
            sources.add(source);
            return DenseModel.at(own);
        });
        return sources;
    }

    /**
     * A move that is made again and again must give independent draws from one conditional. The state is magnified
     * first, which magnifies any error in the conditional's mean and leaves its spread as it is.
     */
    private static void assertDraws(
            DenseModel model, State drawn, List<List<RealMatrix>> directions, Runnable move, String name) {
        State state = new State(
                drawn.points(),
                drawn.functions().stream().map(each -> each.scalarMultiply(30)).toList(),
                drawn.errors().scalarMultiply(30));
        DenseConditional conditional = new DenseConditional(model, state, directions);
        model.load(state);
        double[][] scores = new double[directions.size()][DRAWS];
        State after = state;
        for (int draw = 0; draw < DRAWS; draw++) {
            move.run();
            after = model.read(state, false);
            double[] own = conditional.scores(after);
            for (int k = 0; k < own.length; k++) {
                scores[k][draw] = own[k];
            }
        }
        assertEquals(0, conditional.held(after).getDistance(conditional.held(state)), 1e-2, name);
        assertResiduals(model, after, name);
        assertStandardNormal(scores, name);
    }

    private static void assertResiduals(DenseModel model, State state, String name) {
        assertArrayEquals(model.residuals(state), Snapshot.save(model.sweep.likelihood()::transfer), 1e-6, name);
    }

    /** The limits allow for the hundred thousand or so comparisons that all these tests make. */
    private static void assertStandardNormal(double[][] scores, String name) {
        double error = 1 / Math.sqrt(DRAWS);
        double squares = 0;
        for (int k = 0; k < scores.length; k++) {
            assertEquals(0, Arrays.stream(scores[k]).sum() / DRAWS, 5 * error, name + ", mean " + k);
            for (int j = 0; j <= k; j++) {
                double product = 0;
                for (int draw = 0; draw < DRAWS; draw++) {
                    product += scores[k][draw] * scores[j][draw] / DRAWS;
                }
                assertEquals(j == k ? 1 : 0, product, (j == k ? 7.5 : 6) * error, name + ", moment " + k + "." + j);
                squares += j == k ? product : 0;
            }
        }
        assertEquals(1, squares / scores.length, 4.5 * error * Math.sqrt(2.0 / scores.length), name + ", variance");
    }
}
