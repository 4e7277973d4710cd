package org.curvewise.smooth.internal.sampler.paper;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.CurveBatch;
import org.curvewise.observation.ObservedCurves;
import org.jspecify.annotations.Nullable;

/** The curves on a backend, with the cheapest exact way to draw each batch. All chains read it. */
public final class CurvePlans {
    private final ObservedCurves data;
    /** B, the basis at the p pooled times, p x r. */
    private final Batch basis;

    private final List<CurveConditional.Plan> plans = new ArrayList<>();
    private @Nullable FilledGrid filledGrid;

    /**
     * Plans the draws.
     *
     * @param basis the basis at the data's times
     * @param keep how many curves of each batch, at least, need deviations of their own
     */
    public CurvePlans(Workspace workspace, ObservedCurves data, Batch basis, int keep) {
        this.data = data;
        this.basis = basis;
        List<CurveBatch> batches = CurveBatch.of(data.curves());
        int rank = basis.columns();
        double pairs = batches.stream()
                .filter(batch -> !batch.shared() && batch.length() < rank)
                .mapToDouble(batch -> (double) batch.size() * batch.length() * batch.length())
                .sum();
        boolean onGrid = (double) basis.rows() * basis.rows() < 4 * pairs;
        for (CurveBatch batch : batches) {
            if (batch.shared()) {
                plans.add(new SharedTimes(workspace, batch, basis, keep));
            } else if (batch.length() * (onGrid ? 1 : 2) < rank) {
                plans.add(new ShortCurves(workspace, batch, basis, onGrid));
            } else {
                plans.add(new LongCurves(workspace, batch, basis));
            }
        }
    }

    public ObservedCurves data() {
        return data;
    }

    public Batch basis() {
        return basis;
    }

    public int rank() {
        return basis.columns();
    }

    public List<CurveConditional.Plan> all() {
        return plans;
    }

    /** The rows of deviations that all the batches write. */
    public int rows() {
        return plans.stream().mapToInt(CurveConditional.Plan::rows).sum();
    }

    /** For each row of deviations, its curve's position in the user's data, or -1 if it stands for no one curve. */
    public int[] sources() {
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
        return plans.stream().mapToDouble(CurveConditional.Plan::work).sum() + Math.pow(rank(), 3);
    }

    /** Each batch's conditional, writing its own rows of the deviations. */
    public List<CurveConditional> bind(CurveConditional.Context context, Batch deviations) {
        List<CurveConditional> conditionals = new ArrayList<>();
        int first = 0;
        for (CurveConditional.Plan plan : plans) {
            conditionals.add(plan.bind(context, deviations.rowRange(first, plan.rows())));
            first += plan.rows();
        }
        return conditionals;
    }
}
