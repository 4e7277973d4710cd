package org.curvewise.surfaces.internal.em;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.Execution;
import org.curvewise.data.Surfaces;
import org.curvewise.fitting.Standardisation;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Workload;
import org.curvewise.random.Randoms;
import org.curvewise.surfaces.SurfaceModelsTest;
import org.curvewise.surfaces.SurfaceSimulation;
import org.curvewise.surfaces.internal.data.Mesh;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;
import org.curvewise.surfaces.internal.prior.MixtureComponent;
import org.curvewise.surfaces.internal.prior.ShrinkagePrior;
import org.curvewise.testing.Dense;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.provider.Arguments;

/** Small data sets that between them take every path through the code, on one mesh of nine nodes. */
public abstract class SmallSurfaces {
    protected static final Mesh MESH = new Mesh(1, 5, 1, 4, 3, 3);
    protected static final int NODES = 9;
    protected static final Standardisation UNCHANGED = new Standardisation(0, 1);

    private final Engine engine = new Engine(Execution.defaults());

    @AfterEach
    protected void close() {
        engine.close();
    }

    protected static List<Arguments> layouts() {
        return List.of(
                Arguments.of("complete", images(0)),
                Arguments.of("few holes", images(0.2)),
                Arguments.of("few points", images(0.75)),
                Arguments.of("at the nodes", drawn(12, 0.3, component(1, 0), 1)),
                Arguments.of("whole at the nodes", drawn(30, 0, component(1, 0), 1)),
                Arguments.of("scattered", SurfaceModelsTest.scattered(70, 1, 4, 1, 3)),
                Arguments.of("scattered in pairs", pairs()));
    }

    protected static Surfaces images(double missing) {
        return new SurfaceSimulation(14, 2, 4, 5, missing, 1).data();
    }

    /** Surfaces that are drawn from a component and observed at the nodes. */
    protected static Surfaces drawn(int count, double missing, MixtureComponent from, long seed) {
        Randoms random = Randoms.keyed(seed, 1);
        Surfaces.Builder builder = Surfaces.builder();
        for (int i = 0; i < count; i++) {
            double[] values = Dense.normal(
                            vector(from.mean()),
                            square(from.covariance()).add(Dense.identity(NODES, from.noise())),
                            random)
                    .toArray();
            random.hide(values, missing);
            for (int node = 0; node < NODES; node++) {
                builder.add("s" + i, MESH.x(node), MESH.y(node), values[node]);
            }
        }
        return builder.build();
    }

    /** Too many points for a grid, in patterns that two surfaces share. */
    private static Surfaces pairs() {
        Surfaces single = SurfaceModelsTest.scattered(50, 1, 4, 1, 3);
        Surfaces.Builder builder = Surfaces.builder();
        for (int i = 0; i < 2 * single.size(); i++) {
            double[] points = single.points(i / 2);
            double[] values = single.values(i / 2);
            for (int k = 0; k < values.length; k++) {
                builder.add("s" + i, points[2 * k], points[2 * k + 1], values[k] + i % 2 * Math.cos(k));
            }
        }
        return builder.build();
    }

    protected MixtureLikelihood likelihood(Surfaces data) {
        return new MixtureLikelihood(
                engine.backend(new Workload(1, 1)), engine.workers(), new StandardisedSurfaces(data, MESH, UNCHANGED));
    }

    protected static MixtureComponent component(double weight, double shift) {
        return new MixtureComponent(
                weight,
                IntStream.range(0, NODES).mapToDouble(i -> Math.sin(i + shift)).toArray(),
                Dense.flat(Dense.matrix(NODES, NODES, (i, j) -> (1 + shift) * Math.exp(-Math.abs(i - j) / 2.0))),
                0.4);
    }

    protected static ShrinkagePrior prior() {
        return new ShrinkagePrior(component(1, 2).mean(), component(1, 2).covariance(), 0.4, 1);
    }

    protected static RealMatrix design(StandardisedSurfaces standardised, int... points) {
        double[] flat = standardised.design(points);
        return Dense.matrix(points.length, NODES, (i, j) -> flat[i * NODES + j]);
    }

    protected static RealMatrix square(double[] flat) {
        return Dense.matrix(NODES, NODES, (i, j) -> flat[i * NODES + j]);
    }

    protected static RealVector vector(double[] values) {
        return Dense.vector(values.length, i -> values[i]);
    }
}
