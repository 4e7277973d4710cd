package org.curvewise.linalg.cpu;

import java.util.Arrays;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;

/** A sparse matrix that has a list of columns for each row, and its products and solves with whole rows of values. */
final class SparseRows {
    private final Kernels kernels;
    private final Indices indices;
    private final int[] lists;
    private final int length;
    private final double[] weights;
    private final int weightsAt;
    private final int weightsPitch;
    private final boolean transposed;

    SparseRows(Kernels kernels, Batch weights, Indices indices) {
        this.kernels = kernels;
        this.indices = indices;
        this.weights = HostRows.values(weights);
        lists = HostIndices.values(indices);
        length = indices.length();
        weightsAt = HostRows.start(weights, 0);
        weightsPitch = HostRows.pitch(weights);
        transposed = weights.isTransposed();
    }

    /** Each row of the output is the weighted sum of its list's rows of a table. One list may serve them all. */
    void sumSelected(Operand table, int rows, int columns, Operand out) {
        for (int i = 0; i < rows; i++) {
            int list = indices.count() == 1 ? 0 : i * length;
            sum(length, weightsAt + i * weightsPitch, list, table, columns, 1, 0, out, i);
        }
    }

    /** out = W·source or Wᵀ·source, where a point without a list has a row of zeros in W. */
    void multiply(HostPattern pattern, Operand source, int points, int columns, Operand out) {
        if (transposed || indices.count() < points) {
            Arrays.fill(out.values(), out.at(), out.index(points - 1, columns), 0);
        }
        ColdRows cold = pattern.forward();
        for (int i = 0; i < indices.count(); i++) {
            if (i % ColdRows.STRETCH == 0) {
                int end = Math.min(indices.count(), i + ColdRows.STRETCH) * length;
                cold.fetch(i, transposed ? out : source, columns);
                cold.fetch(lists, (i + 1) * length - 1, end, length, transposed ? source : out, columns);
            }
            int at = weightsAt + i * weightsPitch;
            if (transposed) {
                spread(length, at, i * length, source, own(i), columns, 1, out);
            } else {
                sum(length, at, i * length, source, columns, 1, 0, out, own(i));
            }
        }
    }

    /**
     * out = WᵀW·source, and returns the sum of the squares of W·source. Each row of that is spread as soon as it is
     * made, so it needs only the first row of {@code white}.
     */
    double multiplyByGram(HostPattern pattern, Operand source, int points, int columns, Operand white, Operand out) {
        Arrays.fill(out.values(), out.at(), out.index(points - 1, columns), 0);
        double squares = 0;
        for (int i = 0; i < indices.count(); i++) {
            if (i % ColdRows.STRETCH == 0) {
                pattern.forward().fetch(i, source, columns);
                pattern.forward().fetch(i, out, columns);
            }
            int at = weightsAt + i * weightsPitch;
            sum(length, at, i * length, source, columns, 1, 0, white, 0);
            spread(length, at, i * length, white, 0, columns, 1, out);
            squares += kernels.dot(columns, white.values(), white.at(), white.values(), white.at());
        }
        return squares;
    }

    /** values = W⁻¹·values or W⁻ᵀ·values, where a point without a list has a row of the identity in W. */
    void solve(HostPattern pattern, Operand values, int columns) {
        ColdRows cold = transposed ? pattern.backward() : pattern.forward();
        for (int done = 0; done < indices.count(); done++) {
            if (done % ColdRows.STRETCH == 0) {
                cold.fetch(done, values, columns);
            }
            int i = transposed ? indices.count() - 1 - done : done;
            int at = weightsAt + i * weightsPitch;
            double scale = 1 / weights[at + length - 1];
            if (transposed) {
                int row = values.index(own(i), 0);
                kernels.multiplyByConstant(columns, scale, values.values(), row, values.values(), row);
                spread(length - 1, at, i * length, values, own(i), columns, -1, values);
            } else {
                sum(length - 1, at, i * length, values, columns, -scale, scale, values, own(i));
            }
        }
    }

    private int own(int list) {
        return lists[(list + 1) * length - 1];
    }

    private void sum(
            int terms, int at, int list, Operand table, int columns, double alpha, double beta, Operand out, int row) {
        kernels.sumRows(
                columns,
                terms,
                alpha,
                weights,
                at,
                lists,
                list,
                table.values(),
                table.at(),
                table.row(),
                beta,
                out.values(),
                out.index(row, 0));
    }

    private void spread(int terms, int at, int list, Operand source, int row, int columns, double alpha, Operand out) {
        kernels.spreadRow(
                columns,
                terms,
                alpha,
                weights,
                at,
                lists,
                list,
                out.values(),
                out.at(),
                out.row(),
                source.values(),
                source.index(row, 0));
    }
}
