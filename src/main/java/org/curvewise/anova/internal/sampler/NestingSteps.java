package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.curvewise.Estimates;
import org.curvewise.anova.internal.data.Overlaps;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.anova.internal.prior.ScaledDesign;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;
import org.jspecify.annotations.Nullable;

/**
 * Draws each term again with its sum with a random term held, for every random term that it is nested in. Given the
 * subjects' functions, a group's effect could move only as far as the trials leave it uncertain. Given their sums with
 * it, it moves as far as the subjects do. Taking both steps in turn is interweaving (Yu and Meng, 2011), which mixes
 * well whichever of the two varies more.
 */
final class NestingSteps {
    private final List<Guest> guests;
    private final int points;

    /**
     * One term inside one host.
     *
     * @param weights M, the weights of the host's levels
     */
    private record Guest(Overlaps.Nesting nesting, WeightMatrix weights, LeastSquares estimator) {}

    NestingSteps(Workspace workspace, List<Overlaps.Nesting> nestings, ScaledDesign design, int points) {
        this.points = points;
        guests = nestings.stream()
                .map(nesting -> new Guest(
                        nesting,
                        WeightMatrix.of(workspace, design.of(nesting)),
                        new LeastSquares(workspace, design.of(nesting))))
                .toList();
    }

    /**
     * One chain's scratch for one guest.
     *
     * @param rows scratch of the shape of the host's functions
     */
    private record Scratch(Guest guest, LeastSquares.Estimates estimates, Batch rows) {}

    /** One chain's steps. */
    final class Steps {
        private final Workspace workspace;
        private final TermStates states;
        private final List<Scratch> scratch = new ArrayList<>();
        private final LeastSquares.@Nullable Noise noise;

        Steps(Workspace workspace, Normals normals, TermStates states) {
            this.workspace = workspace;
            this.states = states;
            noise = guests.isEmpty()
                    ? null
                    : LeastSquares.Noise.allocate(
                            workspace, points, guests.stream().map(Guest::estimator));
            Map<Integer, Batch> rows = new HashMap<>();
            for (Guest guest : guests) {
                TermWeights weights = guest.nesting().weights();
                scratch.add(new Scratch(
                        guest,
                        guest.estimator().new Estimates(workspace, normals, Objects.requireNonNull(noise)),
                        rows.computeIfAbsent(
                                guest.nesting().host(), host -> workspace.matrix(weights.rows(), points))));
            }
        }

        /**
         * Takes every step. A guest with an allowance keeps its parameters, since its functions hardly constrain them.
         */
        void run(Sweep.Update update) {
            int host = -1;
            for (Scratch step : scratch) {
                Overlaps.Nesting nesting = step.guest().nesting();
                if (nesting.host() != host && noise != null) {
                    host = nesting.host();
                    workspace.copy(states.factor(host), noise.factor());
                    workspace.product(
                            noise.factor().upper().t(),
                            noise.factor().upper(),
                            noise.covariance().upper());
                }
                boolean free =
                        states.covariance(nesting.guest()).source().allowances().isEmpty();
                redraw(step, free ? update : states.hold());
            }
        }

        /**
         * The host's levels stand to the guest as curves do to a term. Equations 26 and 27 of docs/methods/anova.md.
         */
        private void redraw(Scratch step, Sweep.Update update) {
            Guest guest = step.guest();
            Batch functions = states.functions().get(guest.nesting().guest());
            Batch levels = states.functions().get(guest.nesting().host());
            guest.weights().add(workspace, 1, functions, levels, step.rows());
            states.update(guest.nesting().guest(), step.estimates().gather(levels), update, functions);
            guest.weights().add(workspace, -1, functions, levels, step.rows());
        }
    }
}
