package org.curvewise.anova.internal.results;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.Transform;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.curves.Window;
import org.curvewise.gp.Domain;
import org.curvewise.mcmc.Summaries;
import org.curvewise.observation.Link;
import org.curvewise.text.Counted;
import org.curvewise.text.Wording;

/**
 * A run of times at which a comparison's band excludes zero on one side; or on a map, all the points where it does.
 *
 * <p>Equation 48 of docs/methods/anova.md.
 *
 * @param from the first of those times, and NaN on a map
 * @param difference the comparison's average there, on the scale of the fit
 * @param ratio the exponential of that
 */
public record Stretch(
        Comparison comparison, BitSet points, double from, double to, Estimate difference, Estimate ratio) {
    /** Those of one comparison, in order of time. */
    static List<Stretch> all(Comparison comparison, Band band, double[][] draws, Locations locations, double level) {
        int[] signs = IntStream.range(0, locations.size())
                .map(point -> band.lower(point) > 0 ? 1 : band.upper(point) < 0 ? -1 : 0)
                .toArray();
        List<Stretch> stretches = new ArrayList<>();
        for (int[] points :
                locations.domain().coordinates() == 1 ? runs(signs, locations.coordinates()) : regions(signs)) {
            BitSet members = new BitSet();
            Arrays.stream(points).forEach(members::set);
            double from = locations.domain().coordinates() == 1 ? locations.coordinates()[points[0]] : Double.NaN;
            double to = locations.domain().coordinates() == 1
                    ? locations.coordinates()[points[points.length - 1]]
                    : Double.NaN;
            double[] weights = new double[signs.length];
            if (to > from) {
                weights = Averages.weights(
                        new Locations(Domain.LINE, locations.timeScale(), locations.coordinates()),
                        new Window(from, to));
            } else {
                for (int point : points) {
                    weights[point] = 1.0 / points.length;
                }
            }
            double[] averages = Averages.of(draws, weights);
            stretches.add(new Stretch(
                    comparison,
                    members,
                    from,
                    to,
                    Summaries.estimate(averages, level),
                    Answers.ratio(averages, level)));
        }
        return stretches;
    }

    /** The times need not be in order. */
    private static List<int[]> runs(int[] signs, double[] times) {
        int[] order = IntStream.range(0, signs.length)
                .boxed()
                .sorted(Comparator.comparingDouble(point -> times[point]))
                .mapToInt(point -> point)
                .toArray();
        List<int[]> runs = new ArrayList<>();
        for (int start = 0, end = 1; end <= order.length; end++) {
            if (end == order.length || signs[order[end]] != signs[order[start]]) {
                if (signs[order[start]] != 0) {
                    runs.add(Arrays.copyOfRange(order, start, end));
                }
                start = end;
            }
        }
        return runs;
    }

    private static List<int[]> regions(int[] signs) {
        return IntStream.of(1, -1)
                .mapToObj(sign -> IntStream.range(0, signs.length)
                        .filter(point -> signs[point] == sign)
                        .toArray())
                .filter(points -> points.length > 0)
                .toList();
    }

    /** How far it is from zero, in SDs, with more weight for more points. It only ranks stretches whose alphas tie. */
    double strength() {
        return Math.sqrt(points.cardinality()) * Math.abs(difference.mean()) / difference.sd();
    }

    /** It in words, with the greater level first. After logarithms, levels are compared by their ratio. */
    String sentence(Locations locations, Link link, boolean ofSlopes) {
        boolean rises = difference.mean() > 0;
        String scale = link.scale().isEmpty() ? "" : " on the " + link.scale() + " scale";
        if (comparison.kind() == Comparison.Kind.EFFECT) {
            return "the slope on " + comparison.level() + " is " + (rises ? "above" : "below") + " zero "
                    + place(locations) + ", at " + words(difference) + scale;
        }
        Estimate size = rises
                ? difference
                : new Estimate(-difference.mean(), difference.sd(), -difference.upper(), -difference.lower());
        String amount = link.transform() == Transform.LOG && !ofSlopes
                ? "a factor of "
                        + words(new Estimate(Math.exp(size.mean()), 0, Math.exp(size.lower()), Math.exp(size.upper())))
                : words(size) + scale;
        String subject = comparison.kind() == Comparison.Kind.INTERACTION ? "the effect of " : "";
        String within = comparison.kind() == Comparison.Kind.SIMPLE
                ? " within " + comparison.withinTerm() + " " + comparison.within()
                : "";
        return comparison.term() + within + ": " + subject + name(rises ? comparison.level() : comparison.other())
                + " exceeds " + (subject.isEmpty() ? "" : "that of ")
                + name(rises ? comparison.other() : comparison.level()) + " " + place(locations) + ", by " + amount;
    }

    /** In tables a weight of one tells the user's contrast from the plain pair, but a sentence needs none. */
    private String name(String side) {
        return comparison.kind() == Comparison.Kind.PLANNED && side.startsWith("1*") ? side.substring(2) : side;
    }

    private String place(Locations locations) {
        if (Double.isNaN(from)) {
            return "at " + points.cardinality() + " of " + Counted.of(locations.size(), "point");
        }
        return to > from
                ? new Window(from, to).describe(locations.timeScale())
                : "at " + Wording.time(from, locations.timeScale());
    }

    /** All three numbers end at the second significant digit of the interval's width. */
    private static String words(Estimate estimate) {
        double width = Math.max(estimate.upper() - estimate.lower(), 1e-9 * Math.abs(estimate.mean()));
        int decimals = 1 - (int) Math.floor(Math.log10(width));
        DoubleFunction<String> rounded =
                value -> Double.isFinite(value) && Double.isFinite(width) && Math.abs(decimals) < 10
                        ? BigDecimal.valueOf(value)
                                .setScale(decimals, RoundingMode.HALF_EVEN)
                                .toPlainString()
                        : Wording.rounded(value);
        return rounded.apply(estimate.mean()) + " (" + rounded.apply(estimate.lower()) + " to "
                + rounded.apply(estimate.upper()) + ")";
    }
}
