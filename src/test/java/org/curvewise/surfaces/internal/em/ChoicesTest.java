package org.curvewise.surfaces.internal.em;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.curvewise.data.Surfaces;
import org.curvewise.numeric.Simplex;
import org.curvewise.random.Randoms;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.prior.MixtureComponent;
import org.curvewise.surfaces.internal.prior.NodeAverages;
import org.curvewise.surfaces.internal.prior.ShrinkagePrior;
import org.curvewise.testing.Dense;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each criterion by which a setting is chosen from the data, against its equation. */
class ChoicesTest extends SmallSurfaces {
    @Test
    void bicPenalisesTheObservedLikelihoodAndTheLeastWins() {
        MixtureLikelihood likelihood = likelihood(images(0.2));
        double[] offset = new double[NODES];
        try (BicSearch bic = new BicSearch(
                likelihood,
                likelihood.standardised().surfaces(),
                offset,
                Dense.flat(Dense.identity(NODES, 1)),
                Randoms.keyed(1, 1))) {
            BicSearch.Candidate best = bic.search();
            DenseMixture dense = new DenseMixture(
                    likelihood.standardised(), IsotropicEm.components(best.run().parameters(), offset));
            assertEquals(
                    -2 * dense.logLikelihood() + best.size() * (NODES + 2) * Math.log(14),
                    Arrays.stream(bic.criteria()).min().orElseThrow(),
                    1e-6);
        }
    }

    @Test
    void aMixtureIsFittedWithoutTheHeldOutSurfacesAndScoredOnThem() {
        MixtureLikelihood likelihood = likelihood(drawn(20, 0.2, component(1, 0), 1));
        List<Surface> all = likelihood.standardised().surfaces();
        MixtureTuner tuner = new MixtureTuner(likelihood, all, Randoms.keyed(1, 1));
        ScoredMixture scored = tuner.single(prior());
        assertEquals(4, tuner.heldOut().size());
        assertEquals(
                new DenseMixture(likelihood.standardised(), tuner.heldOut(), scored.components()).logLikelihood(),
                scored.score(),
                1e-7);
        tuner.heldOut().forEach(surface -> Arrays.fill(surface.values(), 9));
        assertArrayEquals(
                scored.components().get(0).mean(),
                tuner.single(prior()).components().get(0).mean());
    }

    /** Every attempt but one has the two classes' components the wrong way round. */
    @ParameterizedTest
    @ValueSource(ints = {1, 3, 4})
    void theNoiseWithTheLeastBrierScoreWins(int right) {
        List<MixtureComponent> truths = List.of(component(1, 0), component(1, 3));
        Surfaces.Builder both = Surfaces.builder();
        for (int c = 0; c < 2; c++) {
            Surfaces own = drawn(60, 0, truths.get(c), c);
            for (int at = 0; at < 60 * NODES; at++) {
                both.add(
                        c + " " + at / NODES,
                        MESH.x(at % NODES),
                        MESH.y(at % NODES),
                        own.values(at / NODES)[at % NODES]);
            }
        }
        MixtureLikelihood likelihood = likelihood(both.build());
        List<MixtureTuner> tuners = IntStream.range(0, 2)
                .mapToObj(c -> new MixtureTuner(
                        likelihood,
                        likelihood.standardised().surfaces().subList(60 * c, 60 * c + 60),
                        Randoms.keyed(1, c)))
                .toList();
        List<ScoredMixture> best = new NoiseChoice(likelihood, tuners, List.of(prior(), prior().withNoise(0.2)))
                .best((attempt, noise) -> IntStream.range(0, 2)
                        .mapToObj(c -> new ScoredMixture(
                                prior().withNoise(noise), 1, List.of(truths.get(attempt == right ? c : 1 - c)), 0))
                        .toList());
        assertEquals(
                0.3 + new double[] {0.45, 0.15, 0.05, 0}[right - 1],
                best.get(0).prior().noise(),
                1e-12);
    }

    @Test
    void thePriorIsMaternAtTheModeOfItsPenalisedLikelihood() {
        MixtureLikelihood likelihood = likelihood(drawn(12, 0.2, component(1, 0), 1));
        StandardisedSurfaces standardised = likelihood.standardised();
        ShrinkagePrior chosen = PriorChoice.of(likelihood, standardised.surfaces());
        double[] variances = NodeAverages.ofSquares(standardised, standardised.surfaces(), chosen.mean());
        double typical = 1e-6 + Arrays.stream(variances).average().orElseThrow();
        Function<double[], MixtureComponent> at = logs -> new MixtureComponent(
                1,
                chosen.mean(),
                Dense.flat(Dense.matrix(NODES, NODES, (i, j) -> {
                    double x = Math.sqrt(3) * MESH.nodes().distance(i, MESH.nodes(), j) / Math.exp(logs[0]);
                    return Math.exp(logs[1] - x)
                            * (1 + x)
                            * Math.sqrt((variances[i] + 0.05 * typical) * (variances[j] + 0.05 * typical));
                })),
                typical * (1e-6 + Math.exp(logs[2])));
        double[] centre = {Math.log(3.0 / 5), 0, -3};
        MixtureComponent mode = at.apply(Simplex.maximise(
                        logs -> new DenseMixture(standardised, List.of(at.apply(logs))).logLikelihood()
                                - Math.pow(logs[0] - centre[0], 2) / 2
                                - Math.pow(logs[1], 2) / 2
                                - Math.pow(logs[2] + 3, 2) / 8,
                        centre,
                        0.7)
                .getPoint());
        assertArrayEquals(mode.covariance(), chosen.covariance(), 1e-6);
        assertEquals(mode.noise(), chosen.noise(), 1e-6);
    }
}
