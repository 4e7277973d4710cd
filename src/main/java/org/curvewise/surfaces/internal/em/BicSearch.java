package org.curvewise.surfaces.internal.em;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;

/** Fits the paper's kind of mixture with seeded restarts, and chooses its number of components by BIC. */
public final class BicSearch implements AutoCloseable {
    /** The most components that the search tries. */
    public static final int MOST_COMPONENTS = 30;

    private static final int RESTARTS = 4;
    private static final int RESTART_STEPS = 8;
    private static final int MOST_STEPS = 2000;

    /** The gain in log likelihood, for each surface, at which EM stops. */
    private static final double TOLERANCE = 1e-4;

    /** The search ends after so many sizes in a row that are no better. */
    private static final int PATIENCE = 2;

    private final Backend backend;
    private final Workspace workspace;
    private final RotatedSurfaces rotated;
    private final Randoms random;
    private final Candidate single;
    private final List<Double> criteria = new ArrayList<>();

    /** A fitted mixture, with each of {@link #surfaces}' share in each component. */
    record Candidate(int size, EmRun run, double[][] shares) {}

    BicSearch(
            MixtureLikelihood likelihood, List<Surface> surfaces, double[] offset, double[] functions, Randoms random) {
        this.backend = likelihood.backend();
        this.random = random;
        workspace = backend.open();
        try {
            rotated = RotatedSurfaces.of(
                    likelihood, workspace, surfaces, offset, functions, functions.length / offset.length);
            workspace.finish();
            single = finish(1, IsotropicEm::start, MOST_STEPS);
        } catch (RuntimeException e) {
            workspace.close();
            throw e;
        }
    }

    /** The surfaces, in the order of the shares. */
    List<Surface> surfaces() {
        return rotated.surfaces();
    }

    /** The BIC of each size that {@link #search} tried, from 1, in standardised units and without the 2π. */
    double[] criteria() {
        return criteria.stream().mapToDouble(value -> value).toArray();
    }

    /** Adds one component at a time, and returns the mixture with the least BIC. */
    Candidate search() {
        Candidate best = single;
        Candidate last = single;
        criteria.add(criterion(single));
        while (last.size()
                < Math.min(
                        best.size() + PATIENCE,
                        Math.min(MOST_COMPONENTS, surfaces().size() / 2))) {
            last = grow(last, last.size() + 1, RESTARTS, MOST_STEPS);
            criteria.add(criterion(last));
            best = criterion(last) < criterion(best) ? last : best;
        }
        return best;
    }

    /** The BIC. Equation 24 of docs/methods/surfaces.md. */
    private double criterion(Candidate candidate) {
        return -2 * candidate.run().objective()
                + candidate.size() * (rotated.rank() + 2) * Math.log(surfaces().size());
    }

    /** A mixture of a given size. */
    Candidate of(int size) {
        return size == 1 ? single : grow(single, size, 3 * RESTARTS, MOST_STEPS);
    }

    /** A rough one, as a start for another model. */
    Candidate sketch(int size) {
        return grow(single, size, 2, 2 * RESTART_STEPS);
    }

    /** Half of the restarts add to a smaller mixture, and half begin afresh. The best after a few steps goes on. */
    private Candidate grow(Candidate smaller, int size, int restarts, int mostSteps) {
        return finish(
                size,
                mixture -> IntStream.range(0, restarts)
                        .mapToObj(restart -> restart % 2 == 0 ? smaller : single)
                        .map(from -> EmRun.from(
                                mixture.start(from.run().parameters(), from.size(), random),
                                mixture::step,
                                0,
                                RESTART_STEPS))
                        .max(Comparator.comparingDouble(EmRun::objective))
                        .orElseThrow()
                        .parameters(),
                mostSteps);
    }

    private Candidate finish(int size, Function<IsotropicEm, double[]> start, int mostSteps) {
        try (Workspace own = backend.open()) {
            IsotropicEm mixture = new IsotropicEm(own, rotated, size);
            EmRun run = EmRun.from(
                    start.apply(mixture), mixture::step, TOLERANCE * surfaces().size(), mostSteps);
            return new Candidate(size, run, mixture.shares(run.parameters()));
        }
    }

    @Override
    public void close() {
        workspace.close();
    }
}
