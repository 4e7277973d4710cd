package org.curvewise.anova.internal.posterior;

import java.util.List;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.prior.PriorCovariances;
import org.curvewise.anova.internal.prior.SourceCovariance;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.gp.Covariance;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;

/** Extends functions exactly, under each draw's own variances and ranges. */
public final class DenseExtension implements Extension, AutoCloseable {
    private static final int DRAWS_PER_TASK = 25;

    private final PosteriorDraws draws;
    private final Engine engine;
    private final Backend backend;
    private final Workspace shared;
    private final List<SourceCovariance> sources;
    private final Correlation shape;
    private final long seed;
    private final int knots;
    private final int added;

    /**
     * Prepares the covariances.
     *
     * @param joined the knots, and then the new points
     * @param priors each term's
     */
    public DenseExtension(
            PosteriorDraws draws, Locations joined, List<SourcePrior> priors, double order, Engine engine, long seed) {
        this.draws = draws;
        this.engine = engine;
        this.seed = seed;
        knots = draws.layout().points();
        added = joined.size() - knots;
        backend = engine.backend(new Workload(joined.size(), 1));
        shared = backend.open();
        shape = Correlation.matern(order);
        PriorCovariances covariances = new PriorCovariances(shared, joined, shape);
        sources = priors.stream().map(covariances::of).toList();
        shared.finish();
    }

    @Override
    public void extend(List<Integer> terms, int[] chosen, long stream, Sink sink) {
        engine.workers().forEach((chosen.length + DRAWS_PER_TASK - 1) / DRAWS_PER_TASK, task -> {
            try (Workspace workspace = backend.open()) {
                Batch covariance = workspace.matrix(knots + added, knots + added);
                Batch factor = workspace.matrix(knots + added, knots + added);
                Randoms random = Randoms.keyed(seed, stream + task);
                for (int i = task * DRAWS_PER_TASK; i < Math.min(chosen.length, (task + 1) * DRAWS_PER_TASK); i++) {
                    for (int term : terms) {
                        Covariance drawn = draws.covariance(term, chosen[i], shape);
                        workspace.factor(
                                covariance, sources.get(term).build(workspace, drawn, covariance, factor), factor);
                        sink.take(
                                i,
                                term,
                                extendTerm(
                                        workspace,
                                        factor,
                                        sources.get(term).source(),
                                        draws.functions(term, chosen[i]),
                                        random));
                    }
                }
            }
        });
    }

    /**
     * Whitens the known values, replaces what follows them by normal draws, and colours the whole row again.
     * Equation 38 of docs/methods/anova.md.
     */
    private double[] extendTerm(Workspace workspace, Batch factor, SourcePrior prior, double[] known, Randoms random) {
        int size = known.length / knots;
        int width = factor.rows();
        double[] rows = new double[size * width];
        for (int j = 0; j < size; j++) {
            System.arraycopy(known, j * knots, rows, j * width, knots);
        }
        try (Batch white = workspace.matrix(size, width, rows);
                Batch whole = workspace.matrix(size, width)) {
            workspace.solveRight(white, factor);
            workspace.download(white, rows);
            for (int j = 0; j < size; j++) {
                random.normals(rows, j * width + knots, (j + 1) * width);
                for (int at = j * width + knots; at < (j + 1) * width; at++) {
                    rows[at] *= prior.spread(j);
                }
            }
            workspace.upload(rows, white);
            workspace.product(white, factor.upper(), whole);
            workspace.download(whole, rows);
        }
        double[] extended = new double[size * added];
        for (int j = 0; j < size; j++) {
            System.arraycopy(rows, j * width + knots, extended, j * added, added);
        }
        return extended;
    }

    @Override
    public void close() {
        shared.close();
    }
}
