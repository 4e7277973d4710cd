package org.curvewise.mcmc;

import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;

/** The classical R-hat and effective sample size of half-chains that lie one after another in an array. */
final class SplitChains {
    /** Past this lag, one Fourier transform costs less than going on lag by lag. */
    private static final int DIRECT_LAGS = 256;

    private final double[] centred;
    private final int length;

    /** The mean variance within a half-chain, W. */
    private final double within;

    /** The estimate of the marginal variance, var⁺. It is exactly 0 for a constant, so that both results are NaN. */
    private final double marginal;

    private double[] lagSums = {};

    /** Takes over {@code values}, and centres each half-chain in place. */
    SplitChains(double[] values, int length) {
        this.centred = values;
        this.length = length;
        int halves = values.length / length;
        double[] means = new double[halves];
        for (int half = 0; half < halves; half++) {
            means[half] = centre(values, half * length, length);
        }
        centre(means, 0, halves);
        double squares = lagSum(0);
        within = squares / (values.length - halves);
        marginal = squares / values.length + dot(means, 0, 0, halves) / (halves - 1);
    }

    double rhat() {
        return Math.sqrt(marginal / within);
    }

    /** By Geyer's initial monotone sequence of sums of pairs of autocorrelations, ended and capped as in Stan. */
    double ess() {
        if (length < 3 || marginal == 0) {
            return Double.NaN;
        }
        double even = 1;
        double pair = even + autocorrelation(1);
        double smallest = pair;
        double sum = 0;
        int lag = 0;
        while (lag < length - 5 && pair > 0) {
            smallest = Math.min(smallest, pair);
            sum += smallest;
            lag += 2;
            even = autocorrelation(lag);
            pair = even + autocorrelation(lag + 1);
        }
        double time = lag == 0 ? 2 : 2 * sum - 1 + (pair >= 0 || even > 0 ? even : 0);
        return centred.length / Math.max(time, 1 / Math.log10(centred.length));
    }

    private double autocorrelation(int lag) {
        if (lag == DIRECT_LAGS) {
            lagSums = allLagSums();
        }
        double sum = lag < DIRECT_LAGS ? lagSum(lag) : lagSums[lag];
        return 1 - (within - sum / centred.length) / marginal;
    }

    private double lagSum(int lag) {
        double sum = 0;
        for (int start = 0; start < centred.length; start += length) {
            sum += dot(centred, start, start + lag, length - lag);
        }
        return sum;
    }

    /** Transforms two half-chains at once, as the real and imaginary parts; their cross terms are imaginary. */
    private double[] allLagSums() {
        int padded = 4 * Integer.highestOneBit(length - 1);
        double[][] power = new double[2][padded];
        for (int start = 0; start < centred.length; start += 2 * length) {
            double[][] parts = new double[2][padded];
            System.arraycopy(centred, start, parts[0], 0, length);
            System.arraycopy(centred, start + length, parts[1], 0, length);
            FastFourierTransformer.transformInPlace(parts, DftNormalization.STANDARD, TransformType.FORWARD);
            for (int i = 0; i < padded; i++) {
                power[0][i] += parts[0][i] * parts[0][i] + parts[1][i] * parts[1][i];
            }
        }
        FastFourierTransformer.transformInPlace(power, DftNormalization.STANDARD, TransformType.INVERSE);
        return power[0];
    }

    /** Subtracts the mean, and returns it. A constant becomes exactly 0. */
    private static double centre(double[] values, int from, int count) {
        double first = values[from];
        double sum = 0;
        for (int i = from; i < from + count; i++) {
            sum += values[i] - first;
        }
        double mean = first + sum / count;
        for (int i = from; i < from + count; i++) {
            values[i] -= mean;
        }
        return mean;
    }

    /** Two running sums, so that each addition need not wait for the last. */
    private static double dot(double[] values, int left, int right, int count) {
        double even = count % 2 == 0 ? 0 : values[left + count - 1] * values[right + count - 1];
        double odd = 0;
        for (int i = 0; i < count - 1; i += 2) {
            even += values[left + i] * values[right + i];
            odd += values[left + i + 1] * values[right + i + 1];
        }
        return even + odd;
    }
}
