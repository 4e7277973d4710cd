package org.curvewise.anova.internal.results;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.curvewise.Estimate;
import org.curvewise.Table;
import org.curvewise.TimeScale;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Questions;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.posterior.PosteriorDraws;
import org.curvewise.curves.CurveFeature;
import org.curvewise.curves.FeatureGrid;
import org.curvewise.curves.Window;
import org.curvewise.mcmc.Summaries;
import org.curvewise.numeric.Grids;
import org.curvewise.numeric.LogDensities;
import org.curvewise.observation.Link;

/**
 * The features of each group's own curve, and their differences, from its draws.
 *
 * <p>Effects are hardly smoothed, so noise would pass for the steepest slope. Each draw is first smoothed by local
 * cubics, as far as lowers the error of its steps. Equations 49 and 50 of docs/methods/anova.md.
 */
public final class GroupFeatures {
    /** The narrowest bandwidth all but interpolates. They widen by a factor of √2, up to a share of the points. */
    private static final double NARROWEST = 0.5;

    private static final double WIDEST_SHARE = 0.125;
    private static final int MOST_BANDWIDTHS = 12;

    /** The draws that features are found in, and those that choose the bandwidth. */
    private static final int DRAWS = 1000;

    private static final int CHOOSING_DRAWS = 64;

    private final Locations locations;
    private final PosteriorDraws draws;
    private final Groups groups;
    private final Link link;
    private final FeatureGrid grid;

    /** The draws of each term's features, by level, feature and draw. */
    private final Map<Integer, double[][][]> found = new HashMap<>();

    /** The features of functions at the rising times of a fit. */
    public GroupFeatures(Locations locations, PosteriorDraws draws, Groups groups, Link link, Optional<Window> window) {
        this.locations = locations;
        this.draws = draws;
        this.groups = groups;
        this.link = link;
        FeatureGrid whole =
                FeatureGrid.over(locations.coordinates(), locations.domain().period(), locations.size());
        grid = window.map(asked -> whole.within(Averages.clipped(locations, asked)))
                .orElse(whole);
    }

    private synchronized double[][][] of(int term) {
        return found.computeIfAbsent(term, this::find);
    }

    private double[][] curves(int term, int level) {
        double[][] all = draws.sum(groups.weights(term, groups.unit(term, level)));
        return Arrays.stream(Grids.spread(all.length, DRAWS))
                .mapToObj(draw -> all[draw])
                .toArray(double[][]::new);
    }

    private double[][][] find(int term) {
        int levels = groups.terms().get(term).levels().size();
        LocalCubics cubics = cubics(bandwidth(term), grid.times());
        int times = grid.times().length;
        double[] orders = new double[LocalCubics.ORDERS * times];
        double[] one = new double[CurveFeature.ALL.size()];
        double[][][] features = new double[levels][][];
        for (int level = 0; level < levels; level++) {
            double[][] curves = curves(term, level);
            features[level] = new double[one.length][curves.length];
            for (int draw = 0; draw < curves.length; draw++) {
                cubics.apply(curves[draw], LocalCubics.ORDERS, orders);
                FeatureGrid.invert(link, orders, times);
                grid.find(orders, times, one);
                for (int feature = 0; feature < one.length; feature++) {
                    features[level][feature][draw] = one[feature];
                }
            }
        }
        return features;
    }

    private LocalCubics cubics(double bandwidth, double[] times) {
        return new LocalCubics(locations.coordinates(), locations.domain().period(), bandwidth, times);
    }

    /** One bandwidth serves all of a term's groups, so that their features can be compared. */
    private double bandwidth(int term) {
        double[] bandwidths = DoubleStream.iterate(
                        NARROWEST,
                        width -> width == NARROWEST || width <= WIDEST_SHARE * locations.size(),
                        width -> width * Math.sqrt(2))
                .limit(MOST_BANDWIDTHS)
                .toArray();
        List<LocalCubics> smoothers = Arrays.stream(bandwidths)
                .mapToObj(width -> cubics(width, locations.coordinates()))
                .toList();
        double[] gains = new double[bandwidths.length];
        for (int level = 0; level < groups.terms().get(term).levels().size(); level++) {
            double[][] curves = curves(term, level);
            double[] mean = Summaries.pointwise(curves, draws.level()).means();
            List<double[]> errors = Arrays.stream(Grids.spread(curves.length, CHOOSING_DRAWS))
                    .mapToObj(draw -> MathArrays.ebeSubtract(curves[draw], mean))
                    .toList();
            Arrays.setAll(gains, k -> gains[k] - risk(smoothers.get(k), mean, errors));
        }
        return bandwidths[LogDensities.largest(gains)];
    }

    /**
     * Stein's unbiased estimate of the squared error of the smoothed mean's steps, each in its own SDs, less a
     * constant.
     */
    private static double risk(LocalCubics smoother, double[] mean, List<double[]> errors) {
        double[] variances = new double[mean.length];
        double[] covariances = new double[mean.length];
        double[] smoothed = new double[mean.length];
        for (double[] error : errors) {
            smoother.apply(error, 1, smoothed);
            for (int i = 1; i < mean.length; i++) {
                variances[i] += step(error, i) * step(error, i) / errors.size();
                covariances[i] += step(error, i) * step(smoothed, i) / errors.size();
            }
        }
        smoother.apply(mean, 1, smoothed);
        return IntStream.range(1, mean.length)
                .filter(i -> variances[i] > 0)
                .mapToDouble(i -> (Math.pow(step(mean, i) - step(smoothed, i), 2) + 2 * covariances[i]) / variances[i])
                .sum();
    }

    private static double step(double[] values, int point) {
        return values[point] - values[point - 1];
    }

    /**
     * The draws of a weighted sum of one feature of a term's groups. On a circle, a group's times move together to lie
     * near the first's.
     */
    public double[] draws(int term, double[] weights, CurveFeature feature) {
        double[][][] own = of(term);
        double[] sums = new double[own[0][0].length];
        double period = feature.isTime() ? grid.period() : 0;
        double first = Double.NaN;
        for (int level = 0; level < weights.length; level++) {
            if (weights[level] != 0) {
                double[] values = own[level][feature.ordinal()];
                double shift = 0;
                if (period > 0) {
                    values = grid.unwrapped(values);
                    double centre = Arrays.stream(values)
                            .filter(Double::isFinite)
                            .average()
                            .orElse(0);
                    first = Double.isNaN(first) ? centre : first;
                    shift = period * Math.rint((centre - first) / period);
                }
                for (int draw = 0; draw < sums.length; draw++) {
                    sums[draw] += weights[level] * (values[draw] - shift);
                }
            }
        }
        return sums;
    }

    private record Row(List<String> keys, CurveFeature feature, Estimate estimate, double alpha) {}

    private void addRows(List<String> keys, int term, double[] weights, List<Row> rows) {
        for (CurveFeature feature : CurveFeature.ALL) {
            double[] own = draws(term, weights, feature);
            Estimate estimate = FeatureGrid.estimate(own, draws.level());
            if (!Double.isNaN(estimate.mean())) {
                rows.add(new Row(
                        keys,
                        feature,
                        estimate,
                        Averages.alpha(
                                Arrays.stream(own).filter(Double::isFinite).toArray())));
            }
        }
    }

    /** The tables {@code features} and {@code feature_contrasts}. */
    public List<Table> tables(Questions questions) {
        List<Row> own = new ArrayList<>();
        Stream.concat(Stream.of(0), groups.cells().keySet().stream()).forEach(term -> {
            Term levels = groups.terms().get(term);
            for (int level = 0; level < levels.levels().size(); level++) {
                addRows(List.of(levels.name(), levels.levels().get(level)), term, groups.unit(term, level), own);
            }
        });
        List<Row> compared = new ArrayList<>();
        Comparison.all(groups, questions).stream()
                .filter(each -> groups.cells().containsKey(each.cells()) && each.kind() != Comparison.Kind.INTERACTION)
                .forEach(each -> addRows(
                        List.of(each.term(), each.within(), each.level(), each.other(), each.withinTerm()),
                        each.cells(),
                        each.weights(),
                        compared));
        return List.of(
                table("features", own, locations.timeScale(), "term", "level"),
                table("feature_contrasts", compared, TimeScale.NUMBER, "term", "within", "level", "other")
                        .number("alpha", row -> compared.get(row).alpha)
                        .text("within_term", row -> compared.get(row).keys.get(4)));
    }

    private static Table table(String name, List<Row> rows, TimeScale scale, String... keys) {
        return CurveFeature.addTo(
                FunctionTables.withKeys(Table.named(name, rows.size()), row -> rows.get(row).keys, keys),
                row -> rows.get(row).feature,
                row -> rows.get(row).estimate,
                scale);
    }
}
