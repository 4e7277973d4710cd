package org.curvewise.observation;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.curvewise.Estimate;

/** The estimate of a rising function of a normal variable, by Gauss and Hermite's rule. */
final class NormalQuadrature {
    private static final GaussIntegrator HERMITE = new GaussIntegratorFactory().hermite(16);

    private NormalQuadrature() {}

    static Estimate of(DoubleUnaryOperator function, Estimate normal) {
        double centre = function.applyAsDouble(normal.mean());
        double sum = 0;
        double squares = 0;
        for (int node = 0; node < HERMITE.getNumberOfPoints(); node++) {
            double weight = HERMITE.getWeight(node) / Math.sqrt(Math.PI);
            double change = function.applyAsDouble(normal.mean() + Math.sqrt(2) * normal.sd() * HERMITE.getPoint(node))
                    - centre;
            sum += weight * change;
            squares += weight * change * change;
        }
        return new Estimate(
                centre + sum,
                Math.sqrt(Math.max(0, squares - sum * sum)),
                function.applyAsDouble(normal.lower()),
                function.applyAsDouble(normal.upper()));
    }
}
