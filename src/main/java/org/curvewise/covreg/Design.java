package org.curvewise.covreg;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;

/** The data and the basis on the backend, with the constant matrices that every chain reads. */
final class Design {
    final Shape shape;
    final int rows;

    /** With a row for each series: 1 where observed, and the values with 0 elsewhere. Then their transposes. */
    final Batch seen;

    final Batch values;
    final Batch seenByRow;
    final Batch valuesByRow;

    /** With a row for each row of the data, and its transpose. */
    final Batch basis;

    final Batch basisByFunction;

    /** The two indices of each entry of an L x L matrix, row by row. */
    final Indices first;

    final Indices second;

    /** It spreads L rows onto the diagonal of such a matrix. */
    final Batch diagonal;

    /** It adds up the first L rows of every factor. */
    final Batch overFactors;

    /** The number and the sum of squares of each series' observed values. */
    final double[] counts;

    final double[] squares;

    Design(Workspace workspace, Shape shape, double[][] data, Batch basis) {
        this.shape = shape;
        this.basis = basis;
        rows = basis.rows();
        int order = shape.dictionary();
        seen = table(workspace, data.length, rows, (j, i) -> Double.isNaN(data[j][i]) ? 0 : 1);
        values = table(workspace, data.length, rows, (j, i) -> Double.isNaN(data[j][i]) ? 0 : data[j][i]);
        seenByRow = table(workspace, rows, data.length, (i, j) -> Double.isNaN(data[j][i]) ? 0 : 1);
        valuesByRow = table(workspace, rows, data.length, (i, j) -> Double.isNaN(data[j][i]) ? 0 : data[j][i]);
        basisByFunction = workspace.transpose(basis);
        first = workspace.indices(
                1, IntStream.range(0, order * order).map(i -> i / order).toArray());
        second = workspace.indices(
                1, IntStream.range(0, order * order).map(i -> i % order).toArray());
        diagonal = table(workspace, order * order, order, (entry, l) -> entry == l * (order + 1) ? 1 : 0);
        overFactors = table(workspace, order, shape.functions(), (l, function) -> function % (order + 1) == l ? 1 : 0);
        counts = Arrays.stream(data)
                .mapToDouble(series ->
                        (double) Arrays.stream(series).filter(Double::isFinite).count())
                .toArray();
        squares = Arrays.stream(data)
                .mapToDouble(series -> Arrays.stream(series)
                        .filter(Double::isFinite)
                        .map(value -> value * value)
                        .sum())
                .toArray();
        workspace.finish();
    }

    private interface Entry {
        double at(int row, int column);
    }

    private static Batch table(Workspace workspace, int height, int width, Entry entry) {
        double[] entries = new double[Math.multiplyExact(height, width)];
        Arrays.setAll(entries, i -> entry.at(i / width, i % width));
        return workspace.matrix(height, width, entries);
    }

    /** Sets each column of {@code out} to the outer product of that column of {@code vectors} with itself. */
    void outer(Workspace workspace, Batch vectors, Batch out, Batch spare) {
        workspace.gather(vectors, first, null, out);
        workspace.gather(vectors, second, null, spare);
        workspace.multiplyEntries(1, out, spare, 0, out);
    }
}
