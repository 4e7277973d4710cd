package org.curvewise.anova.internal.prior;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.curvewise.gp.Points;
import org.curvewise.gp.vecchia.NeighbourLists;
import org.curvewise.gp.vecchia.NeighbourSearch;

/**
 * Finds how the size of some independent maps changes from place to place, at a cost that is linear in the points.
 * Their squares are averaged about <i>anchors</i>, which are the first points of the max-min order, and
 * cross-validation says how many anchors to have. Equation 7 of docs/methods/large-maps.md.
 */
public final class SizeMap {
    private static final int FEWEST_MAPS = 4;
    private static final int FOLDS = 8;

    /** A point is shared among so many anchors. */
    private static final int NEAR = 8;

    private static final int FEWEST_ANCHORS = 16;
    private static final int GROWTH = 4;

    /** More anchors must gain so many standard errors, and this much log density for each value. */
    private static final double STANDARD_ERRORS = 2;

    private static final double LEAST_GAIN = 0.005;

    /** No variance is smaller than this share of the average. */
    private static final double FLOOR = 1e-4;

    private final Points points;
    private final NeighbourSearch search;
    private final int[] order;

    /** Works on the points that are in a max-min order, and extends the result to any others. */
    public SizeMap(Points points, NeighbourSearch search, int[] order) {
        this.points = points;
        this.search = search;
        this.order = order;
    }

    /** The multiplier of the SD at each point, whose squares average one; or none if the maps show no change. */
    public double[] of(List<double[]> maps) {
        if (maps.size() < FEWEST_MAPS) {
            return new double[0];
        }
        double[] best = new double[0];
        double[] bestScores = scores(maps, this::flat);
        for (int anchors = FEWEST_ANCHORS; anchors <= order.length / 2; anchors *= GROWTH) {
            Smoother smoother = about(anchors);
            double[] scores = scores(maps, smoother);
            SummaryStatistics gains = new SummaryStatistics();
            for (int map = 0; map < scores.length; map++) {
                gains.addValue(scores[map] - bestScores[map]);
            }
            double error = gains.getStandardDeviation() / Math.sqrt(scores.length);
            if (gains.getMean() > Math.max(LEAST_GAIN, STANDARD_ERRORS * error)) {
                bestScores = scores;
                best = smoother.variances(meanSquares(maps, -1));
            }
        }
        double average = best.length == 0 ? 1 : average(best);
        return Arrays.stream(best)
                .map(variance -> Math.sqrt(variance / average))
                .toArray();
    }

    private interface Smoother {
        double[] variances(double[] squares);
    }

    private double average(double[] values) {
        return Arrays.stream(order).mapToDouble(point -> values[point]).sum() / order.length + Double.MIN_NORMAL;
    }

    private double[] flat(double[] squares) {
        double[] variances = new double[squares.length];
        Arrays.fill(variances, average(squares));
        return variances;
    }

    /** A weight falls smoothly to zero at the nearest anchor that is not used, so the variances have no steps. */
    private Smoother about(int count) {
        BitSet anchors = new BitSet();
        Arrays.stream(order, 0, count).forEach(anchors::set);
        NeighbourLists near = search.nearest(anchors, NEAR + 1);
        int[] lists = near.values();
        double[] weights = new double[points.size() * NEAR];
        Arrays.setAll(weights, at -> {
            int point = at / NEAR;
            double share = points.distance(point, points, lists[point * near.length() + at % NEAR])
                    / (points.distance(point, points, lists[point * near.length() + NEAR]) + Double.MIN_NORMAL);
            return Math.pow(1 - share * share, 2) + 1e-9;
        });
        return squares -> {
            double[] sums = new double[points.size()];
            double[] totals = new double[points.size()];
            for (int point : order) {
                for (int k = 0; k < NEAR; k++) {
                    sums[lists[point * near.length() + k]] += weights[point * NEAR + k] * squares[point];
                    totals[lists[point * near.length() + k]] += weights[point * NEAR + k];
                }
            }
            double least = FLOOR * average(squares);
            return IntStream.range(0, points.size())
                    .mapToDouble(point -> {
                        double sum = 0;
                        double total = 0;
                        for (int k = 0; k < NEAR; k++) {
                            int anchor = lists[point * near.length() + k];
                            sum += weights[point * NEAR + k] * sums[anchor] / (totals[anchor] + Double.MIN_NORMAL);
                            total += weights[point * NEAR + k];
                        }
                        return least + sum / total;
                    })
                    .toArray();
        };
    }

    /** Each map's mean log density, point by point, under the variances that the other folds give. */
    private double[] scores(List<double[]> maps, Smoother smoother) {
        double[] scores = new double[maps.size()];
        for (int fold = 0; fold < Math.min(FOLDS, maps.size()); fold++) {
            double[] variances = smoother.variances(meanSquares(maps, fold));
            double logs = Arrays.stream(order)
                    .mapToDouble(point -> Math.log(variances[point]))
                    .sum();
            for (int map = fold; map < maps.size(); map += FOLDS) {
                double deviance = logs;
                for (int point : order) {
                    deviance += maps.get(map)[point] * maps.get(map)[point] / variances[point];
                }
                scores[map] = -deviance / (2.0 * order.length);
            }
        }
        return scores;
    }

    private double[] meanSquares(List<double[]> maps, int leftOut) {
        int[] kept = IntStream.range(0, maps.size())
                .filter(map -> map % FOLDS != leftOut)
                .toArray();
        double[] squares = new double[points.size()];
        for (int map : kept) {
            double[] values = maps.get(map);
            for (int point = 0; point < squares.length; point++) {
                squares[point] += values[point] * values[point] / kept.length;
            }
        }
        return squares;
    }
}
