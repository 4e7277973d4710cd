package org.curvewise.covreg.internal.sampler;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;

/**
 * Products with the matrix of zeros and ones that says what is observed. Values usually go missing in blocks, if at
 * all, so few of its columns are distinct, and each of those is multiplied only once.
 */
final class ObservedSums {
    private final Workspace workspace;
    private final Patterns patterns;

    /** The product with each distinct column, m x u. */
    private final Batch sums;

    /**
     * A matrix of zeros and ones.
     *
     * @param distinct its u distinct columns
     * @param ofColumn which of those each of its columns is
     */
    record Patterns(Batch distinct, Indices ofColumn) {
        static Patterns of(Workspace workspace, int height, int width, DataMatrices.Entry indicator) {
            Map<BitSet, Integer> found = new LinkedHashMap<>();
            int[] ofColumn = new int[width];
            for (int column = 0; column < width; column++) {
                BitSet pattern = new BitSet(height);
                for (int row = 0; row < height; row++) {
                    pattern.set(row, indicator.at(row, column) > 0);
                }
                ofColumn[column] = found.computeIfAbsent(pattern, unused -> found.size());
            }
            List<BitSet> columns = new ArrayList<>(found.keySet());
            return new Patterns(
                    DataMatrices.table(
                            workspace,
                            height,
                            columns.size(),
                            (row, u) -> columns.get(u).get(row) ? 1 : 0),
                    workspace.indices(1, ofColumn));
        }
    }

    /** Makes room for terms of m rows. */
    ObservedSums(Workspace workspace, Patterns patterns, int rows) {
        this.workspace = workspace;
        this.patterns = patterns;
        sums = workspace.matrix(rows, patterns.distinct().columns());
    }

    /** out = terms times the matrix. */
    void sum(Batch terms, Batch out) {
        if (sums.columns() == out.columns()) {
            workspace.product(terms, patterns.distinct(), out);
        } else {
            workspace.product(terms, patterns.distinct(), sums);
            workspace.gather(sums, null, patterns.ofColumn(), out);
        }
    }
}
