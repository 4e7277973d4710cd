package org.curvewise.smooth.internal.prior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.apache.commons.math3.optim.PointValuePair;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Domain;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Correlation;
import org.curvewise.numeric.Grids;
import org.curvewise.numeric.LogDensities;
import org.curvewise.numeric.Simplex;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;

/** The choice of prior in Section 2.2 of Yang, Zhu and Cox, with both of its weights w set to 1. */
final class PaperHeuristics {
    private static final int MOST_BINS = 100;
    private static final double[] ORDERS = {2.5, 3, 3.5, 4.5, 5.5, 7.5, 9.5};
    /** The share of the variance kept for the signal, should differencing claim it all for the noise. */
    private static final double LEAST_SIGNAL = 0.05;
    /** Makes a squared error of correlations count as much, in the search, as a log density. */
    private static final double SEARCH_WEIGHT = 1e6;

    private final ObservedCurves residuals;
    private final double noiseVariance;
    private final double signalVariance;

    PaperHeuristics(ObservedCurves values, ObservedCurves residuals) {
        this.residuals = residuals;
        double total = residuals.average(value -> value * value) + ObservedCurves.LEAST_VARIANCE;
        double squares = 0;
        long differences = 0;
        for (ObservedCurve curve : values.curves()) {
            for (int j = 1; j < curve.length(); j++, differences++) {
                squares += Math.pow(curve.values()[j] - curve.values()[j - 1], 2);
            }
        }
        noiseVariance = squares > 0 ? squares / (2 * differences) : total / 2;
        signalVariance = Math.max(total - noiseVariance, LEAST_SIGNAL * total);
    }

    /**
     * The paper's gamma priors have rate 1 in the user's units, and {@code sd} is what standardised the values.
     * Equation 3 of docs/methods/smooth-paper.md.
     */
    PopulationPrior prior(double delta, double sd) {
        double squared = sd * sd;
        double scale = signalVariance * (delta - 2);
        return new PopulationPrior(
                residuals.curves().size(),
                delta,
                scale,
                new PopulationPrior.GammaPrior(scale * squared, squared),
                new PopulationPrior.GammaPrior(1 / (noiseVariance * squared), 1 / squared));
    }

    /** The Matérn correlation closest to the empirical one, searched for from a first guess. */
    Covariance kernel(Domain domain, OptionalDouble order, Covariance guess) {
        List<Pair> pairs = correlations(domain);
        Covariance best = guess;
        double range = guess.first().range().value();
        double highest = Double.NEGATIVE_INFINITY;
        for (double candidate : order.isPresent() ? new double[] {order.getAsDouble()} : ORDERS) {
            Correlation shape = Correlation.matern(candidate);
            double[] distances = pairs.stream().mapToDouble(Pair::distance).toArray();
            double[] fitted = new double[distances.length];
            MultivariateFunction closeness = point -> {
                shape.fill(distances, 0, Math.exp(-point[0]) / range, 1, fitted, 0, fitted.length);
                double error = 0;
                for (int i = 0; i < fitted.length; i++) {
                    error += pairs.get(i).share()
                            * Math.pow(fitted[i] - pairs.get(i).correlation(), 2);
                }
                return LogDensities.normalPrior(point[0], 0, 1) - SEARCH_WEIGHT * error;
            };
            PointValuePair found = Simplex.maximise(closeness, new double[1], 0.5);
            if (found.getValue() > highest) {
                highest = found.getValue();
                best = Covariance.matern(candidate, range * Math.exp(found.getPoint()[0]));
            }
        }
        return best;
    }

    private List<Pair> correlations(Domain domain) {
        double[] bins = Grids.thin(residuals.times(), MOST_BINS);
        int size = bins.length;
        double[][] products = new double[size][size];
        double[][] counts = new double[size][size];
        double[] squares = new double[size];
        for (ObservedCurve curve : residuals.curves()) {
            double[] sums = new double[size];
            double[] seen = new double[size];
            for (int j = 0; j < curve.length(); j++) {
                int bin = Grids.floor(bins, residuals.times()[curve.points()[j]]);
                sums[bin] += curve.values()[j];
                squares[bin] += curve.values()[j] * curve.values()[j];
                seen[bin]++;
            }
            for (int a = 0; a < size; a++) {
                counts[a][a] += seen[a];
                for (int b = a + 1; b < size && seen[a] > 0; b++) {
                    products[a][b] += sums[a] * sums[b];
                    counts[a][b] += seen[a] * seen[b];
                }
            }
        }
        double[] sd = new double[size];
        Arrays.setAll(
                sd, a -> Math.sqrt(Math.max(squares[a] / counts[a][a] - noiseVariance, LEAST_SIGNAL * signalVariance)));
        double total = Arrays.stream(counts).flatMapToDouble(Arrays::stream).sum();
        Points points = domain.points(bins);
        List<Pair> pairs = new ArrayList<>();
        for (int a = 0; a < size; a++) {
            for (int b = a + 1; b < size; b++) {
                if (counts[a][b] > 0) {
                    double correlation = Math.max(-1, Math.min(1, products[a][b] / counts[a][b] / (sd[a] * sd[b])));
                    pairs.add(new Pair(points.distance(a, points, b), correlation, counts[a][b] / total));
                }
            }
        }
        return pairs;
    }

    /** Two bins of time, with their share of all pairs of values. */
    private record Pair(double distance, double correlation, double share) {}
}
