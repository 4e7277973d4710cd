package org.curvewise.observation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.special.Erf;
import org.curvewise.gp.varying.ProcessFactors;
import org.curvewise.gp.varying.Realisations;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.LogDensities;

/**
 * Finds the values that the rest of their realisation contradicts far more than any Gaussian or heavy tail explains.
 *
 * <p>Each value is predicted from the others of its realisation. It is an outlier if its error is too large for the
 * number of values and the tails of all the errors, and is so beside the errors of all realisations at about that time,
 * and beside those of its own neighbours. Three or more departures in a row, of unequal heights are a peak, and are
 * left alone.
 *
 * <p>Equation 5 of docs/methods/covariance.md.
 */
public final class OutlierRule {
    /** The chance that Gaussian data have some error past the threshold, if their model were known. */
    static final double FALSE_ALARMS = 0.002;
    /** The values that it takes to learn one number of the model, which makes few values look heavy-tailed. */
    private static final double VALUES_PER_FREEDOM = 4;

    private static final double FEWEST_FREEDOM = 1.5;
    /** The tails are judged by the ratio of these quantiles of the errors' sizes, so a few outliers do not count. */
    private static final double BODY = 0.6;

    private static final double TAIL = 0.94;
    /** The standard error of the logarithm of that ratio, for one value. */
    private static final double RATIO_ERROR = 1.3;
    /** The spread at a time comes from this quantile of at least so many errors. */
    private static final double SPREAD = 0.8;

    private static final int WINDOW = 40;
    private static final int NEIGHBOURS = 8;
    /** A neighbour belongs to a peak if it departs by this many SDs, and by this share of the peak's height. */
    private static final double SHOULDER_SDS = 2.5;

    private static final double SHOULDER_SHARE = 0.05;
    private static final int SHORTEST_PEAK = 3;
    /** A peak has a side below this share of its height. A run without one is a box, such as a code repeated. */
    private static final double BOX_SHARE = 0.7;
    /** An error of so many spreads may spoil the others of its realisation. */
    private static final double SPOILING = 4.5;
    /** At most this share of a realisation's values can be outliers. */
    private static final double MOST_OUTLIERS = 0.25;

    /** In fewer values than this, one outlier can spoil the fit enough to hide itself. */
    private static final int FEW_VALUES = 2000;

    private final double threshold;
    private final double[] spreads;
    /** The largest error that was learnt from, over its spread. */
    private double largest;
    /** The number of errors that were learnt from. */
    private int values;

    /** Where a value is: in which batch, which realisation of it, and which of its values. */
    public record Position(int batch, int realisation, int index) {}

    private OutlierRule(double threshold, double[] spreads) {
        this.threshold = threshold;
        this.spreads = spreads;
    }

    /** A rule with a threshold that other data gave, for realisations at so many pooled times. */
    public static OutlierRule withThreshold(double threshold, int times) {
        double[] ones = new double[times];
        Arrays.fill(ones, 1);
        return new OutlierRule(threshold, ones);
    }

    /**
     * A rule that learns the spread and the tails of the errors from the realisations themselves. An outlier spoils
     * the errors of its neighbours, so the errors are taken again after the worst values are left out.
     */
    public static OutlierRule learn(Workspace workspace, VaryingProcess.AtTimes at, List<Realisations> batches) {
        OutlierRule first =
                learn(workspace, at, batches, withThreshold(Double.POSITIVE_INFINITY, at.signalSds().length));
        OutlierRule leavingOut = new OutlierRule(SPOILING, first.spreads);
        return first.largest > SPOILING ? learn(workspace, at, batches, leavingOut) : first;
    }

    private static OutlierRule learn(
            Workspace workspace, VaryingProcess.AtTimes at, List<Realisations> batches, OutlierRule before) {
        List<DoubleStream.Builder> byTime = Stream.generate(DoubleStream::builder)
                .limit(at.signalSds().length)
                .toList();
        before.forEach(workspace, at, batches, (b, i, values) -> {
            for (int j = 0; j < values.size(); j++) {
                byTime.get(batches.get(b).point(i, j)).add(Math.abs(values.sds(j)) * values.spreads[j]);
            }
        });
        double[][] errors =
                byTime.stream().map(sizes -> sizes.build().toArray()).toArray(double[][]::new);
        double[] all = sorted(errors, 0, errors.length);
        double overall = Math.max(Double.MIN_NORMAL, spread(all));
        double[] spreads = new double[errors.length];
        for (int from = 0, to = 0, left = all.length; from < errors.length; from = to) {
            for (int count = 0; to < errors.length && (count < WINDOW || left < WINDOW); left -= errors[to++].length) {
                count += errors[to].length;
            }
            Arrays.fill(spreads, from, to, Math.max(overall, spread(sorted(errors, from, to))));
        }
        OutlierRule rule = new OutlierRule(threshold(all, all.length), spreads);
        rule.values = all.length;
        for (int point = 0; point < errors.length; point++) {
            rule.largest =
                    Math.max(rule.largest, Arrays.stream(errors[point]).max().orElse(0) / spreads[point]);
        }
        return rule;
    }

    /**
     * The size beyond which an error is an outlier, given the sizes of a sample from so many errors, in rising order.
     */
    public static double limit(double[] sizes, long errors) {
        return spread(sizes) * threshold(sizes, errors);
    }

    private static double[] sorted(double[][] errors, int from, int to) {
        return Arrays.stream(errors, from, to)
                .flatMapToDouble(Arrays::stream)
                .sorted()
                .toArray();
    }

    private static double quantile(double[] sorted, double share) {
        return sorted[(int) (share * (sorted.length - 1))];
    }

    /** The SD of the normal distribution whose sizes have the same upper quantile. */
    private static double spread(double[] sorted) {
        return quantile(sorted, SPREAD) / (Math.sqrt(2) * Erf.erfInv(SPREAD));
    }

    /**
     * Bonferroni's bound in the t distribution with the lightest tails that the errors allow, in units of their spread.
     */
    private static double threshold(double[] sizes, long errors) {
        double ratio =
                quantile(sizes, TAIL) / quantile(sizes, BODY) * Math.exp(-2 * RATIO_ERROR / Math.sqrt(sizes.length));
        double freedom = Math.max(2 * FEWEST_FREEDOM, Math.min(200, sizes.length / VALUES_PER_FREEDOM));
        while (freedom > FEWEST_FREEDOM && sizeQuantile(freedom, TAIL) / sizeQuantile(freedom, BODY) < ratio) {
            freedom *= 0.8;
        }
        return sizeQuantile(freedom, 1 - FALSE_ALARMS / errors)
                / sizeQuantile(freedom, SPREAD)
                * Math.sqrt(2)
                * Erf.erfInv(SPREAD);
    }

    private static double sizeQuantile(double freedom, double share) {
        return -new TDistribution(null, freedom, 1e-4).inverseCumulativeProbability((1 - share) / 2);
    }

    /** How many SDs from its prediction an outlier is, at the time when the errors spread most. */
    public double threshold() {
        return threshold * Arrays.stream(spreads).max().orElse(1);
    }

    /**
     * The rule for suspects under a stationary fit. Few values may get heavy tails from their outliers, or from a size
     * that changes, so among them this is the normal bound that clean data pass with a given chance.
     */
    OutlierRule suspicious(double chance) {
        return values < FEW_VALUES ? new OutlierRule(Math.sqrt(2) * Erf.erfcInv(chance / values), spreads) : this;
    }

    /**
     * The outliers of some realisations.
     *
     * @param isRepeated whether a value equals its neighbour exactly, as a code does and a peak does not
     */
    public List<Position> find(
            Workspace workspace,
            VaryingProcess.AtTimes at,
            List<Realisations> batches,
            Predicate<Position> isRepeated) {
        List<Position> found = new ArrayList<>();
        forEach(
                workspace,
                at,
                batches,
                (b, i, values) -> values.leftOut.stream()
                        .filter(j -> Math.abs(values.sds(j)) > threshold * Math.max(1, values.spreadAround(j)))
                        .filter(j -> !isPeak(values, j) || isRepeated.test(new Position(b, i, j)))
                        .forEach(j -> found.add(new Position(b, i, j))));
        return found;
    }

    private interface Visitor {
        void visit(int batch, int realisation, Deletions values);
    }

    /** Leaves out each realisation's worst value for as long as one is far off, so that none can hide another. */
    private void forEach(Workspace workspace, VaryingProcess.AtTimes at, List<Realisations> batches, Visitor visitor) {
        for (int b = 0; b < batches.size(); b++) {
            int number = b;
            Realisations batch = batches.get(b);
            ProcessFactors.forEach(workspace, at, batch, (i, precision, from, solved) -> {
                double[] spread = IntStream.range(0, batch.length())
                        .map(j -> batch.point(i, j))
                        .filter(point -> point >= 0)
                        .mapToDouble(point -> spreads[point])
                        .toArray();
                Deletions values = new Deletions(precision, from, batch.length(), solved, spread);
                for (int count = 0; count < Math.max(1, MOST_OUTLIERS * values.size()); count++) {
                    int worst = values.worst();
                    if (!(Math.abs(values.sds(worst)) > (count == 0 ? threshold : Math.min(threshold, SPOILING)))) {
                        break;
                    }
                    values.leaveOut(worst);
                }
                visitor.visit(number, i, values);
            });
        }
    }

    private static boolean isPeak(Deletions values, int centre) {
        DoubleSummaryStatistics run = new DoubleSummaryStatistics();
        run.accept(1);
        for (int direction = -1; direction <= 1; direction += 2) {
            for (int j = centre + direction; j >= 0 && j < values.size(); j += direction) {
                double share = values.error(j) / values.error(centre);
                if (share < SHOULDER_SHARE || Math.abs(values.sds(j)) < SHOULDER_SDS) {
                    break;
                }
                run.accept(share);
            }
        }
        return run.getCount() >= SHORTEST_PEAK && run.getMin() < BOX_SHARE * run.getMax();
    }

    /** One realisation's errors of prediction as values are left out of it, by the sweep operator on its precision. */
    private static final class Deletions {
        private final BitSet leftOut = new BitSet();
        private final int pitch;
        private final double[] solved;
        private final double[] spreads;
        private double[] precision;
        private int from;

        Deletions(double[] precision, int from, int pitch, double[] solved, double[] spreads) {
            this.precision = precision;
            this.from = from;
            this.pitch = pitch;
            this.solved = solved;
            this.spreads = spreads;
        }

        int size() {
            return spreads.length;
        }

        /** A value less its prediction from the other values that are still in. */
        double error(int j) {
            return leftOut.get(j)
                    ? solved[j]
                    : LeftOutError.of(solved[j], precision[from + j * (pitch + 1)])
                            .error();
        }

        /** That error in SDs, over the spread at its time. */
        double sds(int j) {
            return solved[j] / Math.sqrt(Math.abs(precision[from + j * (pitch + 1)])) / spreads[j];
        }

        int worst() {
            return LogDensities.largest(IntStream.range(0, size())
                    .mapToDouble(j -> leftOut.get(j) ? -1 : Math.abs(sds(j)))
                    .toArray());
        }

        /** The root mean square error of the nearby values that are still in, shrunk toward one. */
        double spreadAround(int centre) {
            double[] squares = IntStream.range(
                            Math.max(0, centre - NEIGHBOURS), Math.min(size(), centre + NEIGHBOURS + 1))
                    .filter(j -> !leftOut.get(j))
                    .mapToDouble(j -> sds(j) * sds(j))
                    .toArray();
            return Math.sqrt((2 + Arrays.stream(squares).sum()) / (2 + squares.length));
        }

        void leaveOut(int k) {
            if (leftOut.isEmpty()) {
                precision = Arrays.copyOfRange(precision, from, from + pitch * pitch);
                from = 0;
            }
            leftOut.set(k);
            double[] column = Arrays.copyOfRange(precision, k * pitch, k * pitch + size());
            double pivot = column[k];
            double error = solved[k] / pivot;
            for (int i = 0; i < size(); i++) {
                solved[i] = i == k ? error : solved[i] - column[i] * error;
                for (int j = 0; j < size(); j++) {
                    precision[i * pitch + j] = i == k || j == k
                            ? (i == j ? -1 : column[i + j - k]) / pivot
                            : precision[i * pitch + j] - column[i] * column[j] / pivot;
                }
            }
        }
    }
}
