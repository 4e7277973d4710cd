package org.curvewise.covreg.internal.prior;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Grids;
import org.curvewise.numeric.LogDensities;

/**
 * A κ, with the basis on which a feature of the data is a process with the correlation exp(−2κd²), plus noise. The
 * noise may be autocorrelated. If it could not, a fast process would be found in every series that wanders.
 *
 * @param functions orthogonal over the rows, one in each row
 * @param sizes the sum of squares of each
 * @param lags the lag-one autocorrelation of each
 * @param autocorrelations those that the noise may have, of which the first is zero
 */
record FeatureBasis(double kappa, double[][] functions, double[] sizes, double[] lags, double[] autocorrelations) {

    private static final double[] SIGNAL_TO_NOISE = {0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 1000};
    private static final double[] AUTOCORRELATIONS = {0, 0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.88, 0.94, 0.98};

    /** With several predictors or tied times, the rows have no order, and the noise is independent. */
    static FeatureBasis of(Workspace workspace, double[] spans, double[] rows, double kappa) {
        ProcessBasis processBasis = ProcessBasis.ofProduct(workspace, spans, rows, kappa);
        try (Batch values = processBasis.at(workspace, rows)) {
            double[] flat = workspace.download(values);
            int rank = processBasis.rank();
            double[][] functions = new double[rank][values.rows()];
            IntStream.range(0, rank).forEach(b -> Arrays.setAll(functions[b], i -> flat[i * rank + b]));
            return new FeatureBasis(
                    kappa,
                    functions,
                    Arrays.stream(functions)
                            .mapToDouble(each -> dot(each, each, 0) + 1e-30)
                            .toArray(),
                    Arrays.stream(functions)
                            .mapToDouble(each -> dot(each, each, 1) / (dot(each, each, 0) + 1e-30))
                            .toArray(),
                    spans.length == 1 && Grids.union(rows).length == rows.length ? AUTOCORRELATIONS : new double[1]);
        }
    }

    /**
     * The log likelihood of a feature, with its noise variance integrated out, for each autocorrelation and within that
     * each ratio of signal to noise. The functions are nearly waves, so the noise is taken to be independent along
     * them. Independent noise has half of the prior. Equation 8 of docs/methods/covreg.md.
     */
    double[] logLikelihoods(double[] feature) {
        double[] projections = projections(feature);
        double[] rest = less(feature, b -> projections[b] / sizes[b]);
        double restSquares = dot(rest, rest, 0);
        double restLagged = dot(rest, rest, 1);
        double[] logs = new double[autocorrelations.length * SIGNAL_TO_NOISE.length];
        Arrays.setAll(logs, at -> {
            double carried = autocorrelations[at / SIGNAL_TO_NOISE.length];
            double ratio = SIGNAL_TO_NOISE[at % SIGNAL_TO_NOISE.length];
            double squares = (1 + carried * carried) * restSquares - 2 * carried * restLagged + 1e-9;
            double logDeterminant = -Math.log1p(-carried * carried);
            for (int b = 0; b < sizes.length; b++) {
                double precision = precision(b, carried);
                squares += projections[b] * projections[b] / sizes[b] * precision / (1 + ratio * sizes[b] * precision);
                logDeterminant += Math.log1p(ratio * sizes[b] * precision);
            }
            return -(feature.length * Math.log(squares) + logDeterminant) / 2
                    - (carried > 0 ? Math.log(autocorrelations.length - 1.0) : 0);
        });
        return logs;
    }

    private double precision(int function, double carried) {
        return 1 + carried * carried - 2 * carried * lags[function];
    }

    /** A feature less its smooth fit. */
    double[] residuals(double[] feature) {
        int best = LogDensities.largest(logLikelihoods(feature));
        double carried = autocorrelations[best / SIGNAL_TO_NOISE.length];
        double ratio = SIGNAL_TO_NOISE[best % SIGNAL_TO_NOISE.length];
        double[] projections = projections(feature);
        return less(feature, b -> projections[b] * ratio / (1 / precision(b, carried) + ratio * sizes[b]));
    }

    private double[] projections(double[] feature) {
        return Arrays.stream(functions)
                .mapToDouble(function -> dot(function, feature, 0))
                .toArray();
    }

    private double[] less(double[] feature, IntToDoubleFunction weights) {
        double[] left = feature.clone();
        for (int b = 0; b < sizes.length; b++) {
            double weight = weights.applyAsDouble(b);
            for (int i = 0; i < left.length; i++) {
                left[i] -= weight * functions[b][i];
            }
        }
        return left;
    }

    static double dot(double[] a, double[] b, int lag) {
        double sum = 0;
        for (int i = lag; i < a.length; i++) {
            sum += a[i] * b[i - lag];
        }
        return sum;
    }
}
