package org.curvewise.observation;

import java.util.Arrays;
import java.util.PrimitiveIterator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;

/**
 * The matrix A that makes the noise of each curve in a batch white, once its values have been divided by the noise's
 * SD. It weighs a working value down, and takes from a value what it inherits from the one before. So it has only a
 * diagonal, and one more below that. Equation 8 of docs/methods/values.md.
 */
public final class NoiseWhitening implements AutoCloseable {
    private final Workspace workspace;
    private final int length;
    private final int[] points;
    private final double[] siteVariances;
    private final double[] times;
    private boolean persists;

    /** A's two diagonals for each pattern, by row; and the same as columns, m x 1 each. */
    private final double[] diagonal;

    private final double[] below;
    private final Batch diagonalColumns;
    private final Batch belowColumns;
    private final Indices previous;
    private final Indices next;

    /** Whether some curves need it. */
    public static boolean isNeeded(ObservedCurves curves, VaryingProcess process) {
        return curves.hasSites() || process.noiseRange() > 0;
    }

    /** That of some curves with the given pooled times. It is unusable until it has been {@link #set}. */
    public NoiseWhitening(Workspace workspace, CurveBatch batch, double[] times) {
        this.workspace = workspace;
        this.times = times;
        length = batch.length();
        points = batch.points();
        siteVariances = batch.siteVariances();
        diagonal = new double[points.length];
        below = new double[points.length];
        diagonalColumns = workspace.allocate(batch.patterns(), length, 1);
        belowColumns = workspace.allocate(batch.patterns(), length, 1);
        previous = workspace.indices(1, IntStream.range(-1, length - 1).toArray());
        next = workspace.indices(
                1,
                IntStream.rangeClosed(1, length).map(j -> j < length ? j : -1).toArray());
    }

    /** Whether curves all have one matrix A, since their noise persists and each has one value at every time. */
    public static boolean isShared(ObservedCurves curves, VaryingProcess process) {
        return process.noiseRange() > 0
                && curves.observations() == (long) curves.curves().size() * curves.times().length;
    }

    /** Applies that matrix to some functions, with a row for each time, and gives the curves that it makes. */
    public static ObservedCurves applyShared(
            Workspace workspace, ObservedCurves curves, VaryingProcess process, Batch rows) {
        CurveBatch grid = new CurveBatch(curves.curves(), true, rows.rows());
        double[] values = grid.values();
        try (NoiseWhitening whitening = new NoiseWhitening(workspace, grid, curves.times());
                Batch spare = workspace.matrix(rows.rows(), rows.columns())) {
            whitening.set(process.noiseRange(), point -> 1);
            whitening.apply(rows, spare);
            whitening.apply(values);
        }
        PrimitiveIterator.OfDouble next = Arrays.stream(values).iterator();
        return curves.mapEach((curve, j) -> next.nextDouble());
    }

    /** Sets A, given the range of persistent noise or zero, and the SD of the noise at each pooled time. */
    public void set(double noiseRange, IntToDoubleFunction noiseSds) {
        persists = noiseRange > 0;
        for (int at = 0; at < points.length; at++) {
            double inherited = !persists || at % length == 0 || points[at] < 0
                    ? 0
                    : Math.exp((times[points[at - 1]] - times[points[at]]) / noiseRange);
            double own = siteVariances.length == 0 || points[at] < 0
                    ? 0
                    : siteVariances[at] / Math.pow(noiseSds.applyAsDouble(points[at]), 2);
            diagonal[at] = 1 / Math.sqrt((1 - inherited) * (1 + inherited) + own);
            below[at] = -inherited * diagonal[at];
        }
        workspace.upload(diagonal, diagonalColumns);
        workspace.upload(below, belowColumns);
    }

    /** rows = A·rows for each pattern. The spare batch has their shape. */
    public void apply(Batch rows, Batch spare) {
        if (persists) {
            workspace.gather(rows, previous, null, spare);
        }
        workspace.multiplyEntries(1, rows, diagonalColumns, 0, rows);
        if (persists) {
            workspace.multiplyEntries(1, spare, belowColumns, 1, rows);
        }
    }

    /** out = Aᵀ·rows, likewise. */
    public void applyTransposed(Batch rows, Batch spare, Batch out) {
        workspace.multiplyEntries(1, rows, belowColumns, 0, spare);
        workspace.gather(spare, next, null, out);
        workspace.multiplyEntries(1, rows, diagonalColumns, 1, out);
    }

    /** Applies A to the padded values of each curve, in place. */
    public void apply(double[] values) {
        for (int at = values.length - 1; at >= 0; at--) {
            int own = at % points.length;
            values[at] = diagonal[own] * values[at] + (at % length == 0 ? 0 : below[own] * values[at - 1]);
        }
    }

    /** Applies Aᵀ likewise. */
    public void applyTransposed(double[] values) {
        for (int at = 0; at < values.length; at++) {
            int own = at % points.length;
            values[at] = diagonal[own] * values[at] + ((at + 1) % length == 0 ? 0 : below[own + 1] * values[at + 1]);
        }
    }

    /** The entry on the diagonal of AᵀA, for a place among the padded values. */
    public double precision(int at) {
        int own = at % points.length;
        return diagonal[own] * diagonal[own] + ((at + 1) % length == 0 ? 0 : below[own + 1] * below[own + 1]);
    }

    @Override
    public void close() {
        diagonalColumns.close();
        belowColumns.close();
    }
}
