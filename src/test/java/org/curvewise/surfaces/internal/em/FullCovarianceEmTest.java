package org.curvewise.surfaces.internal.em;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.data.Surfaces;
import org.curvewise.surfaces.internal.prior.MixtureComponent;
import org.curvewise.testing.Dense;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each update of the default model's M step, from the dense shares, and the objective that they climb. */
class FullCovarianceEmTest extends SmallSurfaces {
    private static final List<MixtureComponent> START = List.of(component(0.4, 0), component(0.6, 1));
    private static final double STRENGTH = 5;
    private static final double MEAN_STRENGTH = 0.3;

    private DenseMixture dense;
    private FullCovarianceEm em;

    private List<MixtureComponent> step(Surfaces data) {
        MixtureLikelihood likelihood = likelihood(data);
        dense = new DenseMixture(likelihood.standardised(), START);
        em = new FullCovarianceEm(likelihood, likelihood.standardised().surfaces(), prior(), STRENGTH, MEAN_STRENGTH);
        return em.maximise(START, dense.shares());
    }

    private RealVector denseMean(int g) {
        return dense.coefficients(g)
                .add(vector(prior().mean()).mapMultiply(MEAN_STRENGTH))
                .mapDivide(dense.count(g) + MEAN_STRENGTH);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("layouts")
    void weightsCountOneMoreSurfaceEach(String name, Surfaces data) {
        List<MixtureComponent> next = step(data);
        for (int g = 0; g < 2; g++) {
            assertEquals((dense.count(g) + 1) / (data.size() + 2), next.get(g).weight(), 1e-6);
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("layouts")
    void meansAverageThePriorsAndTheExpectedCoefficients(String name, Surfaces data) {
        List<MixtureComponent> next = step(data);
        for (int g = 0; g < 2; g++) {
            assertArrayEquals(denseMean(g).toArray(), next.get(g).mean(), 1e-5);
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("layouts")
    void covariancesPoolThePriorsAndTheExpectedScatter(String name, Surfaces data) {
        List<MixtureComponent> next = step(data);
        for (int g = 0; g < 2; g++) {
            RealVector gap = denseMean(g).subtract(vector(prior().mean()));
            RealMatrix pooled = dense.scatter(g, denseMean(g))
                    .add(gap.outerProduct(gap).scalarMultiply(MEAN_STRENGTH))
                    .add(square(prior().covariance()).scalarMultiply(STRENGTH));
            assertArrayEquals(
                    Dense.flat(pooled.scalarMultiply(1 / (dense.count(g) + STRENGTH))),
                    next.get(g).covariance(),
                    1e-5);
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("layouts")
    void theObjectiveIsTheLogPosteriorAndEveryStepRaisesIt(String name, Surfaces data) {
        step(data);
        double logPosterior = dense.logLikelihood();
        for (MixtureComponent component : START) {
            RealMatrix covariance = square(component.covariance());
            double logDeterminant = -2 * Dense.logNormal(Dense.vector(NODES, i -> 0), covariance);
            double trace = Dense.inverse(covariance)
                    .multiply(square(prior().covariance()))
                    .getTrace();
            // The normal density of the mean brings one of the log determinants.
            logPosterior += Math.log(component.weight())
                    + Dense.logNormal(
                            vector(component.mean())
                                    .subtract(vector(prior().mean()))
                                    .mapMultiply(Math.sqrt(MEAN_STRENGTH)),
                            covariance)
                    - ((STRENGTH - 1) * logDeterminant + STRENGTH * trace) / 2;
        }
        List<Double> history = em.run(START, 0, 5).history();
        assertEquals(logPosterior, history.get(0), 1e-5);
        assertEquals(6, history.size(), "a step that fell would have ended the run");
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("layouts")
    void oneComponentTakesTheSameStepAsAMixture(String name, Surfaces data) {
        step(data);
        List<MixtureComponent> one = List.of(component(1, 0));
        double[][] shares = Dense.matrix(data.size(), 1, (i, g) -> 1).getData();
        List<MixtureComponent> next = em.maximise(one, shares);
        EmRun run = em.run(one, 0, 1);
        assertArrayEquals(MixtureComponent.pack(next), run.parameters(), 1e-9);
        // Twins have the same likelihood. Each brings the prior, which a run without surfaces gives alone.
        List<MixtureComponent> twins = List.of(component(0.5, 0), component(0.5, 0));
        double logPrior = new FullCovarianceEm(likelihood(data), List.of(), prior(), STRENGTH, MEAN_STRENGTH)
                .run(one, 0, 0)
                .objective();
        assertEquals(
                em.run(twins, 0, 0).objective() - logPrior - 2 * Math.log(0.5),
                run.history().get(0),
                1e-7);
    }
}
