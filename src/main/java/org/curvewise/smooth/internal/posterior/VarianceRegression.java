package org.curvewise.smooth.internal.posterior;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.curvewise.numeric.Newton;
import org.curvewise.numeric.Quadratic;

/**
 * A regression of the log variance of some errors, with an intercept and blocks of further coefficients. It uses the
 * likelihood of a t distribution, so that a few large errors do not decide it.
 */
final class VarianceRegression {
    private static final double FREEDOM = 8;
    /** The prior SD of the step between two neighbours in a block. That of each coefficient is one. */
    private static final double STEP_SD = Math.sqrt(0.05);
    /** What the log posterior must gain for a block to be used. */
    private static final double PRICE = 6;

    private static final double LEAST_GAIN = 0.05;
    private static final int MOST_STEPS = 40;

    private final double[] errors;
    private final int[] positions;
    private final double[] weights;
    private final int[] blocks;
    private final int terms;
    private final Quadratic prior;
    /** The expected information of the likelihood, which is the same at every point. */
    private final Quadratic expected;

    /**
     * Prepares the regression.
     *
     * @param positions for each error, the coefficients that its few terms multiply; the intercept is the first
     * @param weights those terms
     * @param blocks the size of each block of coefficients after the intercept
     */
    VarianceRegression(double[] errors, int[] positions, double[] weights, int[] blocks) {
        this.errors = errors;
        this.positions = positions;
        this.weights = weights;
        this.blocks = blocks;
        terms = positions.length / errors.length;
        int size = 1 + Arrays.stream(blocks).sum();
        prior = new Quadratic(size);
        IntStream.range(0, size).forEach(i -> prior.addNormal(new int[] {i}, new double[] {1}, 0, 1));
        for (int block = 0, first = 1; block < blocks.length; first += blocks[block++]) {
            for (int i = first + 1; i < first + blocks[block]; i++) {
                prior.addNormal(new int[] {i - 1, i}, new double[] {1, -1}, 0, STEP_SD);
            }
        }
        expected = new Quadratic(size);
        for (int a = 0; a < positions.length; a++) {
            for (int b = a - a % terms, end = b + terms; b < end; b++) {
                expected.information[positions[a] * size + positions[b]] +=
                        FREEDOM / (FREEDOM + 3) / 2 * weights[a] * weights[b];
            }
        }
    }

    private record Place(double[] point, BitSet used, Quadratic quadratic) implements Newton.Place {
        @Override
        public double height() {
            return quadratic.height;
        }

        @Override
        public boolean moves(int entry) {
            return used.get(entry);
        }
    }

    /**
     * The coefficients of the blocks that repay their price, with the intercept that gives the corrected errors a mean
     * square of one. If no block does, all are zero.
     */
    double[] select() {
        Place best = climb(BitSet.valueOf(new long[] {1}), new double[prior.gradient.length]);
        for (int block = 0, first = 1; block < blocks.length; first += blocks[block++]) {
            BitSet more = (BitSet) best.used().clone();
            more.set(first, first + blocks[block]);
            Place other = climb(more, best.point());
            best = other.height() > best.height() + PRICE ? other : best;
        }
        double[] coefficients = best.point();
        double meanSquare = Arrays.stream(corrected(coefficients))
                .map(error -> error * error)
                .average()
                .orElseThrow();
        coefficients[0] = best.used().cardinality() > 1 ? coefficients[0] + Math.log(meanSquare) : 0;
        return coefficients;
    }

    private Place climb(BitSet used, double[] start) {
        return new Newton(LEAST_GAIN, MOST_STEPS)
                .climb(at(used, start), point -> at(used, point))
                .place();
    }

    private Place at(BitSet used, double[] point) {
        Quadratic sum = prior.about(point).add(expected);
        for (int i = 0; i < errors.length; i++) {
            double logVariance = logVariance(point, i);
            double square = errors[i] * errors[i] * Math.exp(-logVariance);
            sum.height -= (logVariance + (FREEDOM + 1) * Math.log(1 + square / FREEDOM)) / 2;
            double score = ((FREEDOM + 1) * square / (FREEDOM + square) - 1) / 2;
            for (int a = i * terms; a < (i + 1) * terms; a++) {
                sum.gradient[positions[a]] += weights[a] * score;
            }
        }
        return new Place(point, used, sum);
    }

    private double logVariance(double[] coefficients, int error) {
        double sum = 0;
        for (int a = error * terms; a < (error + 1) * terms; a++) {
            sum += weights[a] * coefficients[positions[a]];
        }
        return sum;
    }

    /** Each error over the SD that some coefficients give it. */
    double[] corrected(double[] coefficients) {
        double[] corrected = new double[errors.length];
        Arrays.setAll(corrected, i -> errors[i] * Math.exp(-logVariance(coefficients, i) / 2));
        return corrected;
    }
}
