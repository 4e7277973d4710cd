package org.curvewise.smooth;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.curvewise.gp.Grids;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * The posterior means and variances of linear functionals of some curves.
 *
 * <p>Given the population, each curve is Gaussian with known moments, so these are averaged over draws and no curve is
 * sampled. Fitted and new curves take the same path.
 */
final class CurveMoments {
    private static final int DRAWS = 256;
    /** Above this rank, conditional variances are dear, and come from every fourth draw. They vary little. */
    private static final int HIGH_RANK = 64;

    private final int functionals;
    private final Map<Integer, Integer> rowOf = new HashMap<>();
    private final double[] means;
    private final double[] variances;

    /**
     * Computes the moments.
     *
     * @param onDeviation one column for each functional of the coefficients
     * @param onMean 1 for each functional that applies to the whole curve, and 0 if only to its deviation from the mean
     */
    CurveMoments(Workspace workspace, Design design, Posterior posterior, Batch onDeviation, double[] onMean) {
        functionals = onDeviation.columns();
        int[] sources = design.sources();
        for (int row = 0; row < sources.length; row++) {
            rowOf.put(sources[row], row);
        }
        Posterior.Replay replay = new Posterior.Replay(posterior, workspace);
        Population population = replay.population();
        Whitened whitened = new Whitened(workspace, design.basis(), population);
        Batch deviations = workspace.matrix(sources.length, design.rank());
        List<Conditional> cohorts =
                design.bind(new Conditional.Context(workspace, replay.normals(), population, whitened), deviations);
        Batch within = workspace.matrix(sources.length, functionals);
        List<Variances> withinCohorts = split(workspace, design, onDeviation, within);
        Batch values = workspace.matrix(sources.length, functionals);
        Batch sums = workspace.matrix(sources.length, functionals);
        Batch squares = workspace.matrix(sources.length, functionals);
        Batch ofMean = workspace.matrix(1, functionals);
        Batch mask = workspace.matrix(1, functionals, onMean);

        int[] draws = Grids.spread(posterior.draws(), DRAWS);
        int every = design.rank() > HIGH_RANK ? 4 : 1;
        for (int i = 0; i < draws.length; i++) {
            replay.load(draws[i]);
            whitened.forget();
            for (int cohort = 0; cohort < cohorts.size(); cohort++) {
                cohorts.get(cohort).expect(i % every == 0 ? withinCohorts.get(cohort) : null);
            }
            workspace.product(population.mean(), onDeviation, ofMean);
            workspace.multiplyEntries(1, ofMean, mask, 0, ofMean);
            workspace.product(deviations, onDeviation, values);
            workspace.add(1, ofMean, values);
            workspace.add(1.0 / draws.length, values, sums);
            workspace.multiplyEntries(1.0 / draws.length, values, values, 1, squares);
        }
        workspace.multiplyEntries(-1, sums, sums, 1, squares);
        workspace.add(1.0 / Math.floorDiv(draws.length + every - 1, every), within, squares);
        means = workspace.download(sums);
        variances = workspace.download(squares);
    }

    private static List<Variances> split(Workspace workspace, Design design, Batch functionals, Batch sums) {
        List<Variances> parts = new ArrayList<>();
        int first = 0;
        for (Conditional.Plan plan : design.plans()) {
            parts.add(new Variances(workspace, functionals, sums.rowRange(first, plan.rows())));
            first += plan.rows();
        }
        return parts;
    }

    double mean(int source, int functional) {
        return means[index(source, functional)];
    }

    double variance(int source, int functional) {
        return Math.max(0, variances[index(source, functional)]);
    }

    private int index(int source, int functional) {
        return Objects.requireNonNull(rowOf.get(source)) * functionals + functional;
    }
}
