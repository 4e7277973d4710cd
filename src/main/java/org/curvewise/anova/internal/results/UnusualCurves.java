package org.curvewise.anova.internal.results;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongBinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.curvewise.FitState;
import org.curvewise.Table;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.PointWeights;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.anova.internal.posterior.PosteriorDraws;
import org.curvewise.fitting.SavedSizes;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.ObservedCurves;

/**
 * The curves that are unlike the rest of their group, which is their cell of all the fixed factors. Equation 51 of
 * docs/methods/anova.md.
 *
 * @param ratios for each, how many times as far from its group's curve it lies as the others do
 * @param canMove whether any is enough of its group to move an estimate by a part of its SD
 */
public record UnusualCurves(List<String> ids, double[] ratios, boolean canMove) {
    /** The array of a fit's state that lists the findings which rest on these curves. */
    public static final String RESTING = "unusual.resting";

    /** The chance of naming any curve where each is one normal value. Curves that are more than that have less. */
    private static final double CHANCE = 0.01;

    /** A curve can move an estimate if its pull on its group's mean is this many of that mean's SDs. */
    private static final double PULL = 0.5;

    private static final int MOST_NAMED = 5;

    /** Judges each curve by its residuals about the fixed terms' posterior means. */
    public static UnusualCurves of(
            StandardisedCurves data, DesignMatrix design, Locations knots, PosteriorDraws draws) {
        TermWeights.Levels groups = design.cellsOfUnits(design.terms().size()).weights();
        double[] sizes = groups.select(data.observed()).information();
        double freedom = Arrays.stream(sizes).map(size -> Math.max(0, size - 1)).sum() - 1;
        if (freedom < 1) {
            return new UnusualCurves(List.of(), new double[0], false);
        }
        double[] ratios = ratios(centred(residuals(data, design, knots, draws), groups), groups, knots);
        double bound = new FDistribution(null, 1, freedom).inverseCumulativeProbability(1 - CHANCE / ratios.length);
        List<Integer> named = IntStream.range(0, ratios.length)
                .filter(curve -> sizes[groups.codes()[curve]] > 2 && ratios[curve] > bound)
                .boxed()
                .sorted(Comparator.comparingDouble(curve -> -ratios[curve]))
                .toList();
        return new UnusualCurves(
                named.stream().map(curve -> data.curves().get(curve).id()).toList(),
                named.stream().mapToDouble(curve -> Math.sqrt(ratios[curve])).toArray(),
                named.stream().anyMatch(curve -> ratios[curve] / sizes[groups.codes()[curve]] > PULL * PULL));
    }

    private static ObservedCurves residuals(
            StandardisedCurves data, DesignMatrix design, Locations knots, PosteriorDraws draws) {
        ObservedCurves left = data.values();
        for (int term = 0; term < design.terms().size(); term++) {
            if (!design.terms().get(term).isRandom()) {
                PointWeights weights = PointWeights.of(design.wholeWeights(term));
                List<double[]> functions = draws.meanFunctions(term).stream()
                        .map(own -> knots.interpolate(own, data.locations()))
                        .toList();
                left = left.mapEach((curve, j) -> {
                    double value = curve.values()[j];
                    for (int slot = 0; slot < functions.size(); slot++) {
                        value -= weights.at(curve.source(), slot, curve.points()[j])
                                * functions.get(slot)[curve.points()[j]];
                    }
                    return value;
                });
            }
        }
        return left;
    }

    /** Where a group has three values at a point, their own mean is taken from them, since the fit's may be shrunk. */
    private static ObservedCurves centred(ObservedCurves residuals, TermWeights.Levels groups) {
        Map<Long, double[]> shared = new HashMap<>();
        LongBinaryOperator key = (curve, point) -> point * groups.size() + groups.codes()[(int) curve];
        residuals.forEachValue((value, point, residual) ->
                shared.merge(key.applyAsLong(value.curve(), point), new double[] {residual, 1}, MathArrays::ebeAdd));
        return residuals.mapEach((curve, j) -> {
            double[] sum = Objects.requireNonNull(shared.get(key.applyAsLong(curve.source(), curve.points()[j])));
            return curve.values()[j] - (sum[1] > 2 ? sum[0] / sum[1] : 0);
        });
    }

    /**
     * Each curve's squares, over the variance that all the other curves have near each knot; and then over the multiple
     * of that which its own group has, if that is more than one.
     */
    private static double[] ratios(ObservedCurves residuals, TermWeights.Levels groups, Locations knots) {
        int[] nearest = Arrays.stream(residuals.times())
                .mapToInt(time -> Grids.floor(knots.coordinates(), time))
                .toArray();
        double[][] squares = new double[knots.size()][groups.size()];
        double[][] counts = new double[knots.size()][groups.size()];
        residuals.forEachValue((value, point, residual) -> {
            squares[nearest[point]][groups.codes()[value.curve()]] += residual * residual;
            counts[nearest[point]][groups.codes()[value.curve()]]++;
        });
        // The overall variance counts as one more value, so that no curve is judged where all but it are exact.
        double overall = Math.max(ObservedCurves.LEAST_VARIANCE, residuals.average(value -> value * value));
        double[] totals = Arrays.stream(squares).mapToDouble(StatUtils::sum).toArray();
        double[] freedoms = Arrays.stream(counts)
                .mapToDouble(own ->
                        Arrays.stream(own).map(count -> Math.max(0, count - 1)).sum())
                .toArray();
        return residuals.curves().stream()
                .mapToDouble(curve -> {
                    int group = groups.codes()[curve.source()];
                    double own = 0;
                    double others = 0;
                    int judged = 0;
                    for (int j = 0; j < curve.length(); j++) {
                        int knot = nearest[curve.points()[j]];
                        double count = counts[knot][group];
                        if (count > 2) {
                            // Leaving a value out takes this much from a sum of squares, since it drew the mean toward
                            // itself.
                            double square = Math.min(
                                    squares[knot][group], Math.pow(curve.values()[j], 2) * count / (count - 1));
                            double variance = (totals[knot] - square + overall) / freedoms[knot];
                            own += square / variance;
                            others += (squares[knot][group] - square) / (count - 2) / variance;
                            judged++;
                        }
                    }
                    return own / Math.max(judged, others);
                })
                .toArray();
    }

    /** The first few, for a sentence. */
    public String names() {
        return ids.stream().limit(MOST_NAMED).collect(Collectors.joining("', '", "'", "'"))
                + (ids.size() > MOST_NAMED ? " and " + (ids.size() - MOST_NAMED) + " more" : "");
    }

    /**
     * Adds these curves to a fit's state.
     *
     * @param resting the findings that a fit without them does not make, or empty if there can be no such fit
     */
    public void save(FitState state, Optional<List<Stretch>> resting) {
        state.put("unusual.ids", ids.toArray(String[]::new)).put("unusual.ratios", ratios);
        resting.ifPresent(findings ->
                state.put(RESTING, findings.stream().map(UnusualCurves::key).toArray(String[]::new)));
    }

    private static String key(Stretch finding) {
        return finding.comparison().key() + " at " + finding.points().nextSetBit(0);
    }

    /** The table {@code unusual}, if the fit looked for such curves. */
    public static Optional<Table> table(FitState state) {
        if (!state.has("unusual.ids")) {
            return Optional.empty();
        }
        String[] ids = state.strings("unusual.ids");
        SavedSizes.requireLength(state, "unusual.ratios", ids.length);
        double[] ratios = state.doubles("unusual.ratios");
        return Optional.of(
                Table.named("unusual", ids.length).text("id", row -> ids[row]).number("ratio", row -> ratios[row]));
    }

    /**
     * What gives the curves that one of a fit's own findings rests on, or no text. It is empty if that is not known.
     */
    public static Optional<Function<Stretch, String>> restsOn(FitState state) {
        if (!state.has(RESTING)) {
            return Optional.empty();
        }
        List<String> resting = List.of(state.strings(RESTING));
        String ids = String.join(", ", state.strings("unusual.ids"));
        return Optional.of(finding -> resting.contains(key(finding)) ? ids : "");
    }
}
