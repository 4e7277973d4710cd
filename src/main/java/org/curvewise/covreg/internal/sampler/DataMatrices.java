package org.curvewise.covreg.internal.sampler;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.curvewise.covreg.internal.prior.MeanModel;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/** The data and the basis on the backend, with the constant matrices that every chain reads. */
public final class DataMatrices {
    final ParameterLayout layout;

    /** n, the number of rows of the data. */
    final int rows;

    /** o, which is 1 where a value is observed and 0 elsewhere, p x n. */
    final Batch observed;

    /** y, the standardised values, with 0 where unobserved, p x n. */
    final Batch values;

    /** o again, for sums over the observed series of each row. */
    final ObservedSums.Patterns ofRows;

    /** The transpose of o, for sums over the observed rows of each series. */
    final ObservedSums.Patterns ofSeries;

    /** B, whose row i is the basis b(xᵢ), n x r. */
    final Batch basis;

    /** Bᵀ, r x n. */
    final Batch basisByFunction;

    /** nⱼ, the number of each series' observed values. */
    final double[] counts;

    /** What the step of a mean of its own reads, or null under the paper's mean. */
    final @Nullable Mean mean;

    private final double[][] data;

    /**
     * The constant matrices of a {@link MeanModel}, with w coefficients for each of its D patterns.
     *
     * @param patterns Πᵀ, D x p, or null if they are the columns of Θ
     * @param basis a one and the basis at each row, n x w
     * @param basisByFunction its transpose, w x n
     * @param corner a one in the first entry and zeros elsewhere, w x w
     * @param overColumns the zeros and ones that add up each row of a matrix of order L, L x L²
     * @param ones 1 x L
     */
    public record Mean(
            @Nullable Batch patterns, Batch basis, Batch basisByFunction, Batch corner, Batch overColumns, Batch ones) {
        /** Those of a model at the rows' points, for so many dictionary columns. */
        public static Mean of(Workspace workspace, MeanModel model, double[] points, int order) {
            double[][] rows = model.rows(workspace, points);
            return new Mean(
                    model.isInDictionary()
                            ? null
                            : workspace.matrix(
                                    model.count(), model.patterns().length / model.count(), model.patterns()),
                    table(workspace, rows.length, model.width(), (i, b) -> rows[i][b]),
                    table(workspace, model.width(), rows.length, (b, i) -> rows[i][b]),
                    table(workspace, model.width(), model.width(), (a, b) -> a + b == 0 ? 1 : 0),
                    table(workspace, order, order * order, (l, entry) -> entry / order == l ? 1 : 0),
                    workspace.constant(1, order, 1));
        }
    }

    /** Uploads the data, which have a row for each series and NaN where unobserved. */
    public DataMatrices(
            Workspace workspace, ParameterLayout layout, double[][] data, Batch basis, @Nullable Mean mean) {
        this.data = data;
        this.mean = mean;
        this.layout = layout;
        this.basis = basis;
        rows = basis.rows();
        observed = table(workspace, data.length, rows, (j, i) -> Double.isNaN(data[j][i]) ? 0 : 1);
        values = table(workspace, data.length, rows, (j, i) -> Double.isNaN(data[j][i]) ? 0 : data[j][i]);
        ofRows = ObservedSums.Patterns.of(workspace, data.length, rows, (j, i) -> Double.isNaN(data[j][i]) ? 0 : 1);
        ofSeries = ObservedSums.Patterns.of(workspace, rows, data.length, (i, j) -> Double.isNaN(data[j][i]) ? 0 : 1);
        basisByFunction = workspace.transpose(basis);
        counts = Arrays.stream(data)
                .mapToDouble(series ->
                        (double) Arrays.stream(series).filter(Double::isFinite).count())
                .toArray();
        workspace.finish();
    }

    /** The same model, with nothing observed in some rows. */
    DataMatrices without(Workspace workspace, IntPredicate hidden) {
        return new DataMatrices(
                workspace,
                layout,
                Arrays.stream(data)
                        .map(series -> IntStream.range(0, rows)
                                .mapToDouble(i -> hidden.test(i) ? Double.NaN : series[i])
                                .toArray())
                        .toArray(double[][]::new),
                basis,
                mean);
    }

    /** A matrix as a function of its indices. */
    interface Entry {
        double at(int row, int column);
    }

    /** A new matrix of the given entries. */
    static Batch table(Workspace workspace, int height, int width, Entry entry) {
        double[] entries = new double[Math.multiplyExact(height, width)];
        Arrays.setAll(entries, i -> entry.at(i / width, i % width));
        return workspace.matrix(height, width, entries);
    }

    /** Sets each column of {@code out} to the outer product of that column of {@code vectors} with itself. */
    static void outer(Workspace workspace, Batch vectors, Batch out) {
        workspace.multiplyEntries(1, vectors, vectors.regroup(1), 0, out.regroup(vectors.rows()));
    }
}
