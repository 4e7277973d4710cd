package org.curvewise.surfaces.internal.em;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.special.Gamma;
import org.curvewise.data.Surfaces;
import org.curvewise.linalg.Workspace;
import org.curvewise.testing.Dense;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The pieces of a partition's evidence, against dense equations. */
class PartitionModelTest extends SmallSurfaces {
    private static RealMatrix matrix(double[] flat, int order) {
        return Dense.matrix(order, order, (i, j) -> flat[i * order + j]);
    }

    private static ProjectedSurfaces project(MixtureLikelihood likelihood) {
        return new ProjectedSurfaces(likelihood, likelihood.standardised().surfaces(), component(1, 0));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("layouts")
    void projectionsKeepTheLikelihoodOfTheWhole(String name, Surfaces data) {
        MixtureLikelihood likelihood = likelihood(data);
        ProjectedSurfaces projected = project(likelihood);
        DenseMixture dense = new DenseMixture(likelihood.standardised(), List.of(component(1, 0)));
        int rank = projected.rank();
        for (int i = 0; i < data.size(); i++) {
            ProjectedSurfaces.Projection own = projected.get(i);
            RealMatrix covariance = matrix(own.error(), rank).add(Dense.identity(rank, 1));
            assertEquals(
                    dense.posterior(i, 0).logJoint(),
                    Dense.logNormal(vector(own.estimate()), covariance) - own.deviance() / 2,
                    5e-3);
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("layouts")
    void aClusterHasTheMomentsAndTheDensityOfItsStackedMembers(String name, Surfaces data) {
        MixtureLikelihood likelihood = likelihood(data);
        ProjectedSurfaces projected = project(likelihood);
        int rank = projected.rank();
        int count = 4;
        RealMatrix within = Dense.matrix(rank, rank, (i, j) -> 0.3 * Math.exp(-Math.abs(i - j)));
        RealMatrix effects = Dense.matrix(
                count * rank, count * rank, (i, j) -> i / rank == j / rank ? within.getEntry(i % rank, j % rank) : 0);
        RealMatrix joint = effects.add(Dense.matrix(
                count * rank,
                count * rank,
                (i, j) -> (i % rank == j % rank ? 1 : 0)
                        + (i / rank == j / rank ? projected.get(i / rank).error()[i % rank * rank + j % rank] : 0)));
        RealVector stacked =
                Dense.vector(count * rank, i -> projected.get(i / rank).estimate()[i % rank]);
        RealMatrix gain = effects.multiply(Dense.inverse(joint));
        RealVector means = gain.operate(stacked);
        RealMatrix moments = effects.subtract(gain.multiply(effects)).add(means.outerProduct(means));
        RealMatrix scatter = Dense.matrix(
                rank,
                rank,
                (i, j) -> IntStream.range(0, count)
                        .mapToDouble(at -> moments.getEntry(at * rank + i, at * rank + j))
                        .sum());
        try (Workspace workspace = likelihood.backend().open()) {
            Cluster cluster =
                    Cluster.of(workspace, projected, IntStream.range(0, count).toArray(), Dense.flat(within));
            assertArrayEquals(Dense.flat(scatter), cluster.scatter(), 1e-6);
            assertEquals(
                    Dense.logNormal(stacked, joint)
                            - count * Dense.logNormal(Dense.vector(rank, i -> 0), within)
                            + Dense.inverse(within).multiply(scatter).getTrace() / 2,
                    cluster.remainder(),
                    1e-5);
        }
    }

    @Test
    void theEvidenceOfOneSurfaceIsStudentsT() {
        RealMatrix centre = square(prior().covariance());
        RealVector scores = vector(prior().mean());
        double strength = 12;
        double squares = scores.dotProduct(Dense.inverse(centre).operate(scores));
        try (Workspace workspace = likelihood(images(0)).backend().open()) {
            assertEquals(
                    Gamma.logGamma((strength + 1) / 2)
                            - Gamma.logGamma((strength + 1 - NODES) / 2)
                            + Dense.logNormal(Dense.vector(NODES, i -> 0), centre.scalarMultiply(strength / 2))
                            - (strength + 1) / 2 * Math.log1p(squares / strength),
                    CovariancePrior.of(workspace, Dense.flat(centre.scalarMultiply(0.5)), strength)
                            .times(2)
                            .logEvidence(workspace, Dense.flat(scores.outerProduct(scores)), 1),
                    1e-9);
        }
    }
}
