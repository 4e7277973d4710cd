package org.curvewise.anova.internal.prior;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.distribution.LogNormalDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.curvewise.gp.Covariance;
import org.curvewise.linalg.Correlation;
import org.junit.jupiter.api.Test;

/** The density of each coordinate is the slope of the distribution function that the methods page states. */
class HyperpriorTest {
    private static final Correlation SHAPE = Correlation.matern(2);

    @Test
    void theDefaultsAreHalfTLogNormalAndLogLogistic() {
        Hyperprior prior = new Hyperprior(SHAPE, 6, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, true);
        TDistribution t = new TDistribution(3);
        assertDensity(prior, 0, own -> t.cumulativeProbability(Math.sqrt(own.variance())));
        LogNormalDistribution range = new LogNormalDistribution(Math.log(2), 1.2);
        assertDensity(
                prior, 1, own -> range.cumulativeProbability(own.first().range().value()));
        assertDensity(prior, 2, own -> 1 - 1 / (1 + own.nuggetVariance()));
    }

    @Test
    void boundsMakeParametersUniform() {
        Hyperprior prior = new Hyperprior(SHAPE, 6, 5, 9, true);
        assertDensity(prior, 0, Covariance::variance);
        assertDensity(prior, 1, own -> own.first().range().value());
        assertDensity(prior, 2, Covariance::nuggetVariance);
        assertEquals(5, at(prior, 0, 40).variance(), 1e-9);
        assertEquals(9, at(prior, 1, 40).first().range().value(), 1e-9);
    }

    private static void assertDensity(Hyperprior prior, int coordinate, ToDoubleFunction<Covariance> distribution) {
        DoubleUnaryOperator logConstant = x -> {
            double rise = distribution.applyAsDouble(at(prior, coordinate, x + 1e-4))
                    - distribution.applyAsDouble(at(prior, coordinate, x - 1e-4));
            return at(prior, coordinate, x).logPrior() - Math.log(rise);
        };
        for (int x = -4; x <= 4; x++) {
            assertEquals(logConstant.applyAsDouble(0.5), logConstant.applyAsDouble(x), 1e-5);
        }
    }

    private static Covariance at(Hyperprior prior, int coordinate, double value) {
        double[] point = {0.3, -0.2, 0.1};
        point[coordinate] = value;
        return prior.guessError().at(point);
    }
}
