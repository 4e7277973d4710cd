package org.curvewise.gp;

import java.util.stream.DoubleStream;
import org.curvewise.numeric.LogDensities;
import org.curvewise.random.Randoms;

/** The prior of one hyperparameter, on the unbounded coordinate in which that is searched for and sampled. */
public interface Prior {
    /** The value at a coordinate. */
    double value(double coordinate);

    /** The log density of the coordinate, up to a constant. */
    double logDensity(double coordinate);

    /** A draw of the coordinate. */
    double draw(Randoms random);

    /** Whether the density is that of the coordinate less that of the covariance's first variance. */
    default boolean isRelative() {
        return false;
    }

    /** A value that is its own coordinate, and is normal about zero. */
    record Normal(double sd) implements Prior {
        @Override
        public double value(double coordinate) {
            return coordinate;
        }

        @Override
        public double logDensity(double coordinate) {
            return LogDensities.normalPrior(coordinate, 0, sd);
        }

        @Override
        public double draw(Randoms random) {
            return sd * random.normal();
        }
    }

    /** A multiple of some unit, whose logarithm is normal. */
    record LogNormal(double unit, double mean, double sd, boolean isRelative) implements Prior {
        public LogNormal(double unit, double mean, double sd) {
            this(unit, mean, sd, false);
        }

        /** A variance whose ratio to the first variance is log-normal. */
        public static LogNormal ofRatio(double mean, double sd) {
            return new LogNormal(1, mean, sd, true);
        }

        @Override
        public double value(double coordinate) {
            return unit * Math.exp(coordinate);
        }

        @Override
        public double logDensity(double coordinate) {
            return LogDensities.normalPrior(coordinate, mean, sd);
        }

        @Override
        public double draw(Randoms random) {
            return mean + sd * random.normal();
        }
    }

    /** A variance that exceeds a floor by the square of Student's t with 3 degrees of freedom. */
    record HalfT(double floor) implements Prior {
        @Override
        public double value(double coordinate) {
            return floor + Math.exp(coordinate);
        }

        @Override
        public double logDensity(double coordinate) {
            return coordinate / 2 - 2 * Math.log1p(Math.exp(coordinate) / 3);
        }

        @Override
        public double draw(Randoms random) {
            double chiSquare = DoubleStream.generate(random::normal)
                    .limit(3)
                    .map(z -> z * z)
                    .sum();
            return Math.log(3 * Math.pow(random.normal(), 2) / chiSquare);
        }
    }

    /** A prior whose coordinate has the standard logistic distribution. */
    interface Logistic extends Prior {
        @Override
        default double logDensity(double coordinate) {
            return -Math.abs(coordinate) - 2 * Math.log1p(Math.exp(-Math.abs(coordinate)));
        }

        @Override
        default double draw(Randoms random) {
            return Math.log(1 / random.uniform() - 1);
        }
    }

    /** A value v with the density 1/(1 + v)². */
    record LogLogistic() implements Logistic {
        @Override
        public double value(double coordinate) {
            return Math.exp(coordinate);
        }
    }

    /** A value that is uniform over a width above a floor. */
    record Uniform(double floor, double width) implements Logistic {
        @Override
        public double value(double coordinate) {
            return floor + width / (1 + Math.exp(-coordinate));
        }
    }
}
