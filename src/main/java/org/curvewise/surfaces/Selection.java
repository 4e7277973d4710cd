package org.curvewise.surfaces;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.curvewise.gp.Randoms;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workspace;
import org.curvewise.surfaces.Sample.Surface;

/** Fits the paper's kind of mixture to a family, with seeded restarts, and chooses its size by BIC. */
final class Selection implements AutoCloseable {
    static final int MOST_COMPONENTS = 30;

    private static final int RESTARTS = 4;
    private static final int TRIAL_STEPS = 8;
    private static final int MOST_STEPS = 2000;

    /** The gain in log likelihood, for each surface, at which EM stops. */
    private static final double TOLERANCE = 1e-4;

    /** The search ends after so many sizes in a row that are no better. */
    private static final int PATIENCE = 2;

    private final Backend backend;
    private final Workspace workspace;
    private final Rotation rotation;
    private final Randoms random;
    private final Candidate single;
    private final List<Double> criteria = new ArrayList<>();

    /** A fitted mixture, with each of {@link #surfaces}' share in each component. */
    record Candidate(int size, Climb climb, double[][] shares) {}

    Selection(Evaluator evaluator, List<Surface> family, double[] offset, double[] functions, Randoms random) {
        this.backend = evaluator.backend();
        this.random = random;
        workspace = backend.open();
        try {
            rotation = Rotation.of(evaluator, workspace, family, offset, functions, functions.length / offset.length);
            workspace.finish();
            single = finish(1, PlainMixture::start, MOST_STEPS);
        } catch (RuntimeException e) {
            workspace.close();
            throw e;
        }
    }

    /** The family, in the order of the shares. */
    List<Surface> surfaces() {
        return rotation.surfaces();
    }

    /** The BIC of each size that {@link #search} tried, from 1, in standardised units and without the 2π. */
    double[] criteria() {
        return criteria.stream().mapToDouble(value -> value).toArray();
    }

    /** Forward selection. */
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

    private double criterion(Candidate candidate) {
        return -2 * candidate.climb().objective()
                + candidate.size() * (rotation.rank() + 2) * Math.log(surfaces().size());
    }

    /** A mixture of a given size. */
    Candidate of(int size) {
        return size == 1 ? single : grow(single, size, 3 * RESTARTS, MOST_STEPS);
    }

    /** A rough one, as a start for another model. */
    Candidate sketch(int size) {
        return grow(single, size, 2, 2 * TRIAL_STEPS);
    }

    /** Half of the restarts add to a smaller mixture, and half begin afresh. The best after a few steps goes on. */
    private Candidate grow(Candidate smaller, int size, int restarts, int mostSteps) {
        return finish(
                size,
                mixture -> IntStream.range(0, restarts)
                        .mapToObj(restart -> restart % 2 == 0 ? smaller : single)
                        .map(from -> Climb.from(
                                mixture.start(from.climb().point(), from.size(), random),
                                mixture::step,
                                0,
                                TRIAL_STEPS))
                        .max(Comparator.comparingDouble(Climb::objective))
                        .orElseThrow()
                        .point(),
                mostSteps);
    }

    private Candidate finish(int size, Function<PlainMixture, double[]> start, int mostSteps) {
        try (Workspace own = backend.open()) {
            PlainMixture mixture = new PlainMixture(own, rotation, size);
            Climb climb = Climb.from(
                    start.apply(mixture), mixture::step, TOLERANCE * surfaces().size(), mostSteps);
            return new Candidate(size, climb, mixture.shares(climb.point()));
        }
    }

    @Override
    public void close() {
        workspace.close();
    }
}
