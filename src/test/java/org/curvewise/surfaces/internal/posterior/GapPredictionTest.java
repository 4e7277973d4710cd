package org.curvewise.surfaces.internal.posterior;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.data.Surfaces;
import org.curvewise.random.Randoms;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.em.DenseMixture;
import org.curvewise.surfaces.internal.em.MixtureLikelihood;
import org.curvewise.surfaces.internal.em.MixtureTuner;
import org.curvewise.surfaces.internal.em.ScoredMixture;
import org.curvewise.surfaces.internal.em.SmallSurfaces;
import org.curvewise.surfaces.internal.prior.MixtureComponent;
import org.curvewise.testing.Dense;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class GapPredictionTest extends SmallSurfaces {
    @ParameterizedTest(name = "{0}")
    @MethodSource("layouts")
    void gapsHaveTheMomentsOfAMixtureOfGaussianConditionals(String name, Surfaces data) {
        MixtureLikelihood likelihood = likelihood(data);
        StandardisedSurfaces standardised = likelihood.standardised();
        List<MixtureComponent> components = List.of(component(0.5, 0), component(0.5, 1));
        double[] shares = {0.3, 0.7};
        DenseMixture dense = new DenseMixture(standardised, components);
        double[][] moments = GapPrediction.moments(
                likelihood,
                components,
                standardised.surfaces(),
                standardised.surfaces().stream().map(each -> shares).toArray(double[][]::new));
        for (Surface surface : standardised.surfaces()) {
            DoubleStream.Builder expected = DoubleStream.builder();
            for (int gap : surface.gaps()) {
                RealVector s = design(standardised, gap).getRowVector(0);
                double mean = 0;
                double square = 0;
                for (int g = 0; g < 2; g++) {
                    DenseMixture.Posterior own = dense.posterior(surface.index(), g);
                    mean += shares[g] * s.dotProduct(own.mean());
                    square += shares[g]
                            * (Math.pow(s.dotProduct(own.mean()), 2)
                                    + 0.4
                                    + s.dotProduct(own.covariance().operate(s)));
                }
                expected.add(mean).add(square - mean * mean);
            }
            assertArrayEquals(expected.build().toArray(), moments[surface.index()], 1e-6);
        }
    }

    @Test
    void calibrationUndoesVariancesThatAreFourTimesTooLarge() {
        MixtureComponent truth = component(1, 0);
        Surfaces data = drawn(1900, 0, truth, 1);
        MixtureLikelihood likelihood = likelihood(data);
        MixtureComponent wide = new MixtureComponent(
                1, truth.mean(), Dense.flat(square(truth.covariance()).scalarMultiply(4)), 4 * truth.noise());
        double factor = new VarianceCalibration(likelihood, data, UNCHANGED, 1)
                .factor(
                        List.of(new MixtureTuner(
                                likelihood, likelihood.standardised().surfaces(), Randoms.keyed(1, 1))),
                        List.of(new ScoredMixture(prior(), 1, List.of(wide), 0)),
                        0.9);
        // From about 680 hidden values, the factor has a standard error near 0.017.
        assertEquals(0.25, factor, 0.05);
    }
}
