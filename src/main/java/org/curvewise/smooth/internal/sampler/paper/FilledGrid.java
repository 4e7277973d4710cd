package org.curvewise.smooth.internal.sampler.paper;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Eigen;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;

/**
 * The data of a few curves as one table: each curve's values at every pooled time, and at every replicate of it.
 *
 * @param rows the number of those times
 * @param values the table, curve by curve, with zeros where a curve was not observed
 * @param observed 1 where it was, and otherwise 0
 * @param basis the basis at each row, before it is turned
 * @param turn the eigenvalues and eigenvectors of that basis's Gram matrix
 */
public record FilledGrid(int rows, int curves, double[] values, double[] observed, double[] basis, Eigen turn) {
    /** More curves than this never get such a table, since work on it grows with their cube. */
    public static final int MOST_CURVES = 255;

    private static final long MOST_CELLS = 1_000_000;

    /** Whether the table would be small enough to be of use. */
    static boolean suits(CurvePlans plans) {
        int curves = plans.data().curves().size();
        return curves <= MOST_CURVES
                && plans.rows() == curves
                && (long) curves * firstRows(plans.data())[plans.basis().rows()] <= MOST_CELLS;
    }

    static FilledGrid of(Workspace workspace, CurvePlans plans) {
        int[] firstRows = firstRows(plans.data());
        int times = firstRows.length - 1;
        int rows = firstRows[times];
        List<ObservedCurve> curves =
                plans.all().stream().flatMap(plan -> plan.curves().stream()).toList();
        double[] values = new double[rows * curves.size()];
        double[] observed = new double[values.length];
        for (int i = 0; i < curves.size(); i++) {
            ObservedCurve curve = curves.get(i);
            for (int j = 0, row = 0; j < curve.length(); j++) {
                row = j > 0 && curve.points()[j] == curve.points()[j - 1] ? row + 1 : firstRows[curve.points()[j]];
                values[i * rows + row] = curve.values()[j];
                observed[i * rows + row] = 1;
            }
        }
        int[] timeOfRow = IntStream.range(0, times)
                .flatMap(time ->
                        IntStream.range(firstRows[time], firstRows[time + 1]).map(row -> time))
                .toArray();
        try (Batch basis = workspace.matrix(rows, plans.rank());
                Batch gram = workspace.matrix(plans.rank(), plans.rank())) {
            workspace.gather(plans.basis(), workspace.indices(1, timeOfRow), null, basis);
            workspace.product(basis.t(), basis, gram);
            return new FilledGrid(
                    rows, curves.size(), values, observed, workspace.download(basis), Eigen.of(workspace, gram));
        }
    }

    /** The first row of each time, and then the number of rows. */
    private static int[] firstRows(ObservedCurves data) {
        int[] rows = new int[data.times().length + 1];
        for (ObservedCurve curve : data.curves()) {
            int[] points = curve.points();
            for (int j = 0, run = 0; j < points.length; j++) {
                run = j > 0 && points[j] == points[j - 1] ? run + 1 : 1;
                rows[points[j] + 1] = Math.max(rows[points[j] + 1], run);
            }
        }
        Arrays.parallelPrefix(rows, Integer::sum);
        return rows;
    }

    boolean hasGaps() {
        return Arrays.stream(observed).anyMatch(seen -> seen == 0);
    }
}
