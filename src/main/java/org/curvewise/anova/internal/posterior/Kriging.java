package org.curvewise.anova.internal.posterior;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.anova.internal.prior.PriorCovariances;
import org.curvewise.anova.internal.prior.SourceCovariance;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.anova.internal.sampler.DrawLayout;
import org.curvewise.anova.internal.sampler.RandomStreams;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.gp.Grids;
import org.curvewise.gp.Randoms;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.KeptDraws;

/** Carries each kept draw of the functions from the knots to new points, by a draw from their conditional prior. */
public final class Kriging {
    private static final int MOST_DRAWS = 1000;
    private static final int DRAWS_PER_TASK = 25;

    /** The values that the new draws of a term that is kept apart may have, unless that leaves too few draws. */
    private static final int ROOM_APART = 16_000_000;

    private static final int FEWEST_APART = 64;

    private final PosteriorDraws draws;
    private final DrawLayout from;
    private final DrawLayout to;
    private final Engine engine;
    private final long seed;

    public Kriging(PosteriorDraws draws, int points, Engine engine, long seed) {
        this.draws = draws;
        from = draws.layout();
        to = from.at(points);
        this.engine = engine;
        this.seed = seed;
    }

    /**
     * The draws at the new points.
     *
     * @param joined the knots, and then the new points
     * @param priors each term's
     */
    public PosteriorDraws extend(Locations joined, List<SourcePrior> priors, double order) {
        int count = Math.min(MOST_DRAWS, draws.together().count());
        FitInProgress.requireHeap(
                1.5 * count * to.size()
                        + 1.5
                                * to.apart().stream()
                                        .mapToDouble(term -> (double) countApart(term) * to.wholeSize(term))
                                        .sum(),
                "predict at fewer points");
        Backend backend = engine.backend(new Workload(joined.size(), 1));
        try (Workspace shared = backend.open()) {
            PriorCovariances covariances = new PriorCovariances(shared, joined, order, Hyperprior.LOGARITHMS);
            List<SourceCovariance> sources =
                    priors.stream().map(covariances::of).toList();
            shared.finish();
            double[][] together = new double[count][to.size()];
            List<Integer> staying = IntStream.range(0, priors.size())
                    .filter(term -> !to.isApart(term) && priors.get(term).kind() != Term.Kind.COVARIATES)
                    .boxed()
                    .toList();
            extend(
                    backend,
                    sources,
                    staying,
                    count,
                    RandomStreams.KRIGING,
                    (draw, term, functions) -> to.put(term, functions, together[draw]));
            List<KeptDraws> apart = new ArrayList<>();
            for (int large : to.apart()) {
                double[][] own = new double[countApart(large)][to.wholeSize(large)];
                long stream = RandomStreams.KRIGING + (long) MOST_DRAWS * (large + 1);
                extend(backend, sources, List.of(large), own.length, stream, (draw, term, functions) -> {
                    System.arraycopy(functions, 0, own[draw], DrawLayout.PARAMETERS, functions.length);
                    for (int same = draw; same < count; same += own.length) {
                        to.put(term, functions, together[same]);
                    }
                });
                apart.add(KeptDraws.of(own));
            }
            return new PosteriorDraws(to, KeptDraws.of(together), apart, draws.units(), draws.enough(), draws.level());
        }
    }

    private int countApart(int term) {
        return Math.min(
                Math.min(MOST_DRAWS, draws.count(term)), Math.max(FEWEST_APART, ROOM_APART / to.wholeSize(term)));
    }

    private interface Sink {
        void take(int draw, int term, double[] functions);
    }

    /**
     * Extends so many evenly spread draws of some terms that were kept together, with streams from the given one on.
     */
    private void extend(
            Backend backend, List<SourceCovariance> sources, List<Integer> terms, int count, long stream, Sink sink) {
        int[] chosen = Grids.spread(draws.count(terms.get(0)), count);
        int size = from.points() + to.points();
        engine.workers().forEach((count + DRAWS_PER_TASK - 1) / DRAWS_PER_TASK, task -> {
            try (Workspace workspace = backend.open()) {
                Batch covariance = workspace.matrix(size, size);
                Batch factor = workspace.matrix(size, size);
                Randoms random = Randoms.keyed(seed, stream + task);
                for (int i = task * DRAWS_PER_TASK; i < Math.min(count, (task + 1) * DRAWS_PER_TASK); i++) {
                    for (int term : terms) {
                        double[] parameters = draws.parameters(term, chosen[i]);
                        workspace.factor(
                                covariance, sources.get(term).build(workspace, parameters, covariance, factor), factor);
                        sink.take(i, term, extendTerm(workspace, factor, draws.functions(term, chosen[i]), random));
                    }
                }
            }
        });
    }

    /**
     * Whitens the known values, replaces what follows them by normal draws, and colours the whole row again.
     * Equation 38 of docs/methods/anova.md.
     */
    private double[] extendTerm(Workspace workspace, Batch factor, double[] known, Randoms random) {
        int size = known.length / from.points();
        int width = factor.rows();
        double[] rows = new double[size * width];
        for (int j = 0; j < size; j++) {
            System.arraycopy(known, j * from.points(), rows, j * width, from.points());
        }
        try (Batch white = workspace.matrix(size, width, rows);
                Batch whole = workspace.matrix(size, width)) {
            workspace.solveRight(white, factor);
            workspace.download(white, rows);
            for (int j = 0; j < size; j++) {
                random.normals(rows, j * width + from.points(), (j + 1) * width);
            }
            workspace.upload(rows, white);
            workspace.product(white, factor.upper(), whole);
            workspace.download(whole, rows);
        }
        double[] extended = new double[size * to.points()];
        for (int j = 0; j < size; j++) {
            System.arraycopy(rows, j * width + from.points(), extended, j * to.points(), to.points());
        }
        return extended;
    }
}
