package org.curvewise.anova.internal.posterior;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.List;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.Execution;
import org.curvewise.TimeScale;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.anova.internal.sampler.DrawLayout;
import org.curvewise.fitting.Standardisation;
import org.curvewise.gp.Domain;
import org.curvewise.gp.Randoms;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Engine;
import org.curvewise.mcmc.KeptDraws;
import org.curvewise.testing.Dense;
import org.junit.jupiter.api.Test;

class KrigingTest {
    private static final int DRAWS = 1000;

    /** Three knots, and then two new points. */
    private static final double[] TIMES = {0, 1, 2, 0.6, 2.5};

    @Test
    void drawsFromThePriorAtTheKnotsExtendToDrawsFromThePrior() {
        Correlation shape = Correlation.matern(1.5);
        RealMatrix covariance = Dense.matrix(5, 5, (s, t) -> {
            double distance = Math.abs(TIMES[s] - TIMES[t]);
            return 2 * shape.at(distance / 3) + 0.1 * shape.at(distance / 0.5);
        });
        List<Term> terms = List.of(new Term("a", Term.Kind.FACTOR, List.of("x"), new double[][] {{1}}));
        Randoms random = Randoms.stream(2, 0);
        double[][] draws = new double[DRAWS][];
        for (int i = 0; i < DRAWS; i++) {
            draws[i] = new ArrayRealVector(new double[] {2, 3, 0.1, 0.5})
                    .map(Math::log)
                    .append(Dense.normal(new ArrayRealVector(3), covariance.getSubMatrix(0, 2, 0, 2), random))
                    .append(new ArrayRealVector(3))
                    .toArray();
        }
        PosteriorDraws known = new PosteriorDraws(
                DrawLayout.of(terms, 3), KeptDraws.of(draws), List.of(), new Standardisation(0, 1), DRAWS, 0.95);
        Locations joined = new Locations(Domain.LINE, TimeScale.NUMBER, TIMES);
        List<SourcePrior> priors = SourcePrior.stationary(terms, joined.with(new double[] {0, 1, 2}));
        try (Engine engine = new Engine(Execution.defaults())) {
            PosteriorDraws extended = new Kriging(known, 2, engine, 1).extend(joined, priors.subList(0, 1), 1.5);
            RealMatrix whiten = MatrixUtils.inverse(Dense.root(covariance));
            RealMatrix moments = MatrixUtils.createRealMatrix(5, 5);
            for (int i = 0; i < DRAWS; i++) {
                RealVector white = whiten.operate(new ArrayRealVector(known.functions(0, i), extended.functions(0, i)));
                moments = moments.add(white.outerProduct(white).scalarMultiply(1.0 / DRAWS));
            }
            assertArrayEquals(Dense.flat(Dense.identity(5, 1)), Dense.flat(moments), 4 * Math.sqrt(2.0 / DRAWS));
        }
    }
}
