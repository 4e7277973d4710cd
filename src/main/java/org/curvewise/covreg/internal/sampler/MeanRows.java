package org.curvewise.covreg.internal.sampler;

import org.curvewise.numeric.LogDensities;

/**
 * The coefficients of a mean in the dictionary, which must follow the rows of ξ when those are stretched or sheared.
 * Each row has a constant with the variance one, weights with the SD a, and then a. Equation 36 of
 * docs/methods/covreg.md.
 *
 * @param width the number of a row's coefficients, without a; or zero if no mean is in the dictionary
 */
record MeanRows(double[] coefficients, int width) {
    static final MeanRows NONE = new MeanRows(new double[0], 0);

    /** The inner product of two rows, under the prior precision of a third. */
    double overlap(int first, int second, int prior) {
        double sum = 0;
        for (int b = 0; b < width; b++) {
            double sd = b == 0 ? 1 : at(prior, width);
            sum += at(first, b) * at(second, b) / (sd * sd);
        }
        return sum;
    }

    void add(int to, double multiple, int from) {
        for (int b = 0; b < width; b++) {
            coefficients[to * (width + 1) + b] += multiple * at(from, b);
        }
    }

    /** The log prior, with the Jacobian, after a row and its a are multiplied by the exponential of a number. */
    double logStretch(int row, double log) {
        if (width == 0) {
            return 0;
        }
        return log
                + LogDensities.normalPrior(at(row, 0) * Math.exp(log), 0, 1)
                + LogDensities.normalPrior(2 * (Math.log(at(row, width)) + log), 0, MeanStep.LOG_VARIANCE_SD);
    }

    void stretch(int row, double factor) {
        for (int b = 0; width > 0 && b <= width; b++) {
            coefficients[row * (width + 1) + b] *= factor;
        }
    }

    private double at(int row, int column) {
        return coefficients[row * (width + 1) + column];
    }
}
