package org.curvewise.smooth.internal.posterior;

import java.util.Arrays;
import org.curvewise.observation.LeftOutError;
import org.curvewise.observation.ObservedCurve;

/**
 * How well each value of one curve is predicted from all the other data, in standardised units.
 *
 * <p>Equation 29 of docs/methods/smooth.md.
 *
 * @param predictions each value's prediction, in the units of the data or its transform
 * @param departures each prediction less the prior mean, in SDs between curves
 * @param errors each value less its prediction
 * @param sds the SD that the model gives each error
 * @param distance the squared Mahalanobis distance of the whole curve from the mean. Where it has working values, the
 *     errors are those of latent ones, and this is their sum of squares in SDs.
 */
public record LeaveOneOut(
        double[] times, double[] predictions, double[] departures, double[] errors, double[] sds, double distance) {
    /** The most that one value is taken to have moved the population, as a share of its error's variance. */
    private static final double MOST_LEVERAGE = 0.7;

    /** An error in SDs. */
    double standardised(int value) {
        return errors[value] / sds[value];
    }

    /** Sums over draws of the population. */
    static final class Sums {
        private final double[] errors;
        private final double[] squares;
        private final double[] variances;
        private double distance;
        private int draws;

        Sums(int length) {
            errors = new double[length];
            squares = new double[length];
            variances = new double[length];
        }

        void add(int value, LeftOutError drawn) {
            errors[value] += drawn.error();
            squares[value] += drawn.error() * drawn.error();
            variances[value] += drawn.variance();
        }

        void endDraw(double squaredDistance) {
            distance += squaredDistance;
            draws++;
        }

        /** The draws have seen each value. Taking a Gaussian term out of a Gaussian posterior undoes that. */
        LeaveOneOut result(ObservedCurve curve, double[] pooledTimes, double[] sizes, double[] baseline, double sd) {
            double[] means = new double[errors.length];
            double[] sds = new double[errors.length];
            for (int j = 0; j < errors.length; j++) {
                double mean = errors[j] / draws;
                double variance = variances[j] / draws;
                double leverage = (squares[j] - mean * errors[j]) / Math.max(1, draws - 1) / variance;
                double kept = 1 - Math.max(0, Math.min(MOST_LEVERAGE, leverage));
                means[j] = mean / kept;
                sds[j] = Math.sqrt(variance / kept);
            }
            double[] times = Arrays.stream(curve.points())
                    .mapToDouble(point -> pooledTimes[point])
                    .toArray();
            double[] predictions = new double[errors.length];
            double[] departures = new double[errors.length];
            for (int j = 0; j < errors.length; j++) {
                predictions[j] = baseline[curve.points()[j]] + sd * (curve.values()[j] - means[j]);
                departures[j] = (curve.values()[j] - means[j]) / sizes[curve.points()[j]];
            }
            if (curve.sites().isEmpty()) {
                return new LeaveOneOut(times, predictions, departures, means, sds, distance / draws);
            }
            double squaredSizes = 0;
            for (int j = 0; j < errors.length; j++) {
                LeftOutError latent = curve.sites().ofLatent(j, new LeftOutError(means[j], sds[j] * sds[j]));
                means[j] = latent.error();
                sds[j] = latent.sd();
                squaredSizes += latent.size() * latent.size();
            }
            return new LeaveOneOut(times, predictions, departures, means, sds, squaredSizes);
        }
    }
}
