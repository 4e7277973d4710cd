package org.curvewise.surfaces.internal.posterior;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Execution;
import org.curvewise.FitState;
import org.curvewise.data.Surfaces;
import org.curvewise.random.Randoms;
import org.curvewise.surfaces.Assignment;
import org.curvewise.surfaces.MixtureFit;
import org.curvewise.surfaces.SurfaceModels;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.em.MixtureLikelihood;
import org.curvewise.surfaces.internal.em.SmallSurfaces;
import org.curvewise.surfaces.internal.prior.MixtureComponent;
import org.junit.jupiter.api.Test;

/** The calibration of class probabilities. */
class TemperatureTest extends SmallSurfaces {
    @Test
    void findsTheTemperatureThatMadeTheAnswers() {
        Temperature truth = new Temperature(2, 4, 100);
        Randoms random = Randoms.keyed(1, 1);
        List<Temperature.Trial> trials = new ArrayList<>();
        for (int i = 0; i < 9000; i++) {
            int values = new int[] {100, 30, 10}[i % 3];
            double odds = 2 * random.normal();
            trials.add(new Temperature.Trial(
                    new double[] {0, odds * truth.at(values)},
                    random.uniform() < 1 / (1 + Math.exp(-odds)) ? 1 : 0,
                    values));
        }
        Temperature found = Temperature.best(trials, 100);
        for (int values : new int[] {0, 10, 50, 100}) {
            assertEquals(1, found.at(values) / truth.at(values), 0.1);
        }
    }

    @Test
    void aSurfaceWithFourTimesTheUsualValuesGetsTwiceTheNoise() {
        MixtureLikelihood likelihood = likelihood(images(0));
        List<Surface> surfaces = likelihood.standardised().surfaces();
        MixtureComponent own = component(1, 0);
        List<List<MixtureComponent>> mixtures = List.of(List.of(own));
        double[][] logs = likelihood.logJoints(List.of(own), surfaces);
        assertArrayEquals(logs, NoiseInflation.classLogs(likelihood, mixtures, logs, 18));
        assertArrayEquals(
                likelihood.logJoints(
                        List.of(new MixtureComponent(1, own.mean(), own.covariance(), 2 * own.noise())), surfaces),
                NoiseInflation.classLogs(likelihood, mixtures, logs, 5));
    }

    /** Two classes that differ a little, with too many pixels for their covariances to be learnt well. */
    private static Surfaces noisy(int count, long seed) {
        Randoms random = Randoms.keyed(seed, 1);
        double[][] pixels = new double[count][36];
        for (int i = 0; i < count; i++) {
            double shift = 0.3 * (i % 2);
            double spread = Math.exp(0.5 * random.normal());
            Arrays.setAll(pixels[i], k -> shift * (k % 3 - 1) + spread * random.normal());
        }
        return Surfaces.images(6, 6, pixels)
                .withLabels(IntStream.range(0, count).mapToObj(i -> "c" + i % 2).toList());
    }

    private static double overconfidence(Assignment classes) {
        return IntStream.range(0, classes.restored().data().size())
                        .mapToDouble(i ->
                                Arrays.stream(classes.probabilities(i)).max().orElseThrow())
                        .average()
                        .orElseThrow()
                - (1 - classes.errorRate().orElseThrow());
    }

    @Test
    void newSurfacesKeepTheirClassesAndLoseTheirOverconfidence() {
        MixtureFit fit =
                SurfaceModels.builder().components(2).build().classifier().fit(noisy(400, 1));
        FitState without = new FitState();
        fit.state().entries().forEach((name, array) -> {
            if (!name.equals("temperature")) {
                without.put(name, array);
            }
        });
        MixtureFit plain = MixtureFit.restore(fit.summary(), without, Execution.defaults());
        Surfaces fresh = noisy(2000, 2);
        Assignment after = fit.predict(fresh);
        Assignment before = plain.predict(fresh);
        assertTrue(IntStream.range(0, fresh.size()).allMatch(i -> after.best(i).equals(before.best(i))));
        assertTrue(overconfidence(before) > 0.08, "before: " + overconfidence(before));
        assertEquals(0, overconfidence(after), 0.05);
    }
}
