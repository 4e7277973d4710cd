package org.curvewise.smooth.internal.sampler;

import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * One chain's measurements z of the complete curves, a column for each.
 *
 * <p>Later steps need only sums and sums of products over the curves, which a rotation of the curves leaves alone. So
 * many curves are replaced by the r + 1 columns of the Cholesky factor of the scatter of (z, 1). The other columns
 * would hold no data, and k of them serve, since the noise in them can be replaced by its Bartlett factor. A draw is
 * then exact, at a cost free of the number of curves.
 */
final class GridMeasurements {
    /** Keeps the scatter positive definite when the data have no noise, in units of the noise's variance. */
    private static final double RIDGE = 1e-9;

    private final Workspace workspace;
    private final GridCurves data;
    private final Indices monitoredColumns;
    /** (z, 1) for every curve, (r + 1) x n. */
    private final Batch whole;
    /** Its first r rows. */
    private final Batch wholeMeasurements;
    /** What stands for it, (r + 1) x columns. */
    private final Batch stack;
    /** The details of that, as a batch of rows. */
    private final Batch detailRows;
    /** The scatter of (z, 1) and its factor, (r + 1) x (r + 1), and [I, 0], (r + 1) x columns; none for few curves. */
    private final List<Batch> compression;
    /** What the basis cannot explain of Y, n x p, if it is computed again and again. */
    private final @Nullable Batch outside;

    /** Y, with its gaps filled, n x p. It is the chain's own only if there are gaps. */
    final Batch values;
    /** z, r x columns, a view. */
    final Batch columns;
    /** Its last w rows. */
    final Batch details;
    /** How much of the mean each column holds, 1 x columns, a view. */
    final Batch ones;
    /** z for the monitored curves, r x q. */
    final Batch monitored;
    /** The sum of squares of what the basis cannot explain. */
    DoubleSupplier outsideSquares = () -> 0;

    GridMeasurements(Workspace workspace, GridCurves data) {
        this.workspace = workspace;
        this.data = data;
        int rank = data.prior.rank();
        int curves = data.curves.size();
        boolean gaps = !data.gaps.isEmpty();
        values = gaps ? workspace.matrix(curves, data.values.columns()) : data.values;
        if (gaps) {
            workspace.copy(data.values, values);
        }
        outside = gaps ? workspace.matrix(curves, values.columns()) : null;
        whole = workspace.constant(rank + 1, curves, 1);
        wholeMeasurements = whole.rowRange(0, rank);
        int width = data.columns();
        stack = data.compressed() ? workspace.matrix(rank + 1, width) : whole;
        compression = data.compressed()
                ? List.of(
                        workspace.matrix(rank + 1, rank + 1),
                        workspace.matrix(rank + 1, rank + 1),
                        workspace.matrix(
                                rank + 1,
                                width,
                                IntStream.range(0, (rank + 1) * width)
                                        .mapToDouble(i -> i / width == i % width ? 1 : 0)
                                        .toArray()))
                : List.of();
        columns = stack.rowRange(0, rank);
        details = stack.rowRange(data.prior.leading(), data.prior.details());
        detailRows = details.regroup(1);
        ones = stack.rowRange(rank, 1);
        monitoredColumns = workspace.indices(1, data.monitored);
        monitored = workspace.matrix(rank, data.monitored.length);
    }

    /** Measures the curves as they now are, and asks for each detail's sum of squares. */
    void measure(double[] squares) {
        workspace.product(data.directions, values.t(), wholeMeasurements);
        workspace.gather(wholeMeasurements, null, monitoredColumns, monitored);
        if (values.columns() > data.prior.rank()) {
            Batch left = outside == null ? workspace.matrix(values.rows(), values.columns()) : outside;
            workspace.copy(values, left);
            workspace.product(-1, wholeMeasurements.t(), data.directions, 1, left);
            outsideSquares = workspace.squaredNormLater(left);
            if (outside == null) {
                left.close();
            }
        }
        if (data.compressed()) {
            workspace.product(whole, whole.t(), compression.get(0).upper());
            workspace.factor(compression.get(0), RIDGE, compression.get(1));
            workspace.product(compression.get(1).t(), compression.get(2), stack);
        }
        workspace.squaredNormsLater(detailRows, squares);
    }
}
