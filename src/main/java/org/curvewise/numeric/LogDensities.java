package org.curvewise.numeric;

/** Arithmetic on log densities. */
public final class LogDensities {
    private LogDensities() {}

    /** The log density, up to a constant, of a normal prior. */
    public static double normalPrior(double value, double mean, double sd) {
        double z = (value - mean) / sd;
        return -z * z / 2;
    }

    /** The position of the largest value: the first, if several tie. */
    public static int largest(double[] values) {
        int best = 0;
        for (int i = 1; i < values.length; i++) {
            best = values[i] > values[best] ? i : best;
        }
        return best;
    }

    /** log Σ exp, without overflow. */
    public static double logSumExp(double[] values) {
        double top = values[largest(values)];
        double sum = 0;
        for (double value : values) {
            sum += Math.exp(value - top);
        }
        return top + Math.log(sum);
    }
}
