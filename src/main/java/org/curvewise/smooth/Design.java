package org.curvewise.smooth;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/** A sample on a backend, with the cheapest exact way to draw each cohort. All chains read it. */
final class Design {
    private final Sample sample;
    private final Batch basis;
    private final List<Conditional.Plan> plans = new ArrayList<>();
    private @Nullable FilledGrid filledGrid;

    /**
     * Plans the draws.
     *
     * @param basis the basis at the sample's times
     * @param keep how many curves of each cohort, at least, need deviations of their own
     */
    Design(Workspace workspace, Sample sample, Batch basis, int keep) {
        this.sample = sample;
        this.basis = basis;
        List<Cohort> cohorts = Cohort.of(sample.curves());
        int rank = basis.columns();
        double pairs = cohorts.stream()
                .filter(cohort -> !cohort.shared() && cohort.length() < rank)
                .mapToDouble(cohort -> (double) cohort.size() * cohort.length() * cohort.length())
                .sum();
        boolean onGrid = (double) basis.rows() * basis.rows() < 4 * pairs;
        for (Cohort cohort : cohorts) {
            if (cohort.shared()) {
                plans.add(new SharedTimes(workspace, cohort, basis, keep));
            } else if (cohort.length() * (onGrid ? 1 : 2) < rank) {
                plans.add(new ShortCurves(workspace, cohort, basis, onGrid));
            } else {
                plans.add(new LongCurves(workspace, cohort, basis));
            }
        }
    }

    Sample sample() {
        return sample;
    }

    Batch basis() {
        return basis;
    }

    int rank() {
        return basis.columns();
    }

    List<Conditional.Plan> plans() {
        return plans;
    }

    /** The rows of deviations that all the cohorts write. */
    int rows() {
        return plans.stream().mapToInt(Conditional.Plan::rows).sum();
    }

    /** For each row of deviations, its curve's position in the user's data, or -1 if it stands for no one curve. */
    int[] sources() {
        return plans.stream()
                .flatMapToInt(plan -> IntStream.range(0, plan.rows())
                        .map(row -> row < plan.curves().size()
                                ? plan.curves().get(row).source()
                                : -1))
                .toArray();
    }

    /** The data as one table, made by whichever chain first asks. */
    synchronized FilledGrid filledGrid(Workspace workspace) {
        if (filledGrid == null) {
            filledGrid = FilledGrid.of(workspace, this);
        }
        return filledGrid;
    }

    /** About how many multiply-adds an iteration takes. */
    double work() {
        return plans.stream().mapToDouble(Conditional.Plan::work).sum() + Math.pow(rank(), 3);
    }

    /** Each cohort's conditional, writing its own rows of the deviations. */
    List<Conditional> bind(Conditional.Context context, Batch deviations) {
        List<Conditional> conditionals = new ArrayList<>();
        int first = 0;
        for (Conditional.Plan plan : plans) {
            conditionals.add(plan.bind(context, deviations.rowRange(first, plan.rows())));
            first += plan.rows();
        }
        return conditionals;
    }
}
