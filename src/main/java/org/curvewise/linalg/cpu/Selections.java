package org.curvewise.linalg.cpu;

import java.util.Arrays;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.jspecify.annotations.Nullable;

/** The operations that pick entries by lists of indices. */
final class Selections {
    private Selections() {}

    static void gather(Batch source, @Nullable Indices rows, @Nullable Indices columns, Batch out, int matrix) {
        Operand from = Operand.of(source, matrix);
        Operand to = Operand.of(out, matrix);
        int width = out.columns();
        for (int i = 0; i < out.rows(); i++) {
            int row = HostIndices.at(rows, matrix, i);
            int at = to.index(i, 0);
            if (row < 0) {
                Arrays.fill(to.values(), at, at + width, 0);
            } else if (columns == null) {
                System.arraycopy(from.values(), from.index(row, 0), to.values(), at, width);
            } else {
                int[] picks = HostIndices.values(columns);
                int first = columns.count() == 1 ? 0 : matrix * width;
                int start = from.index(row, 0);
                for (int j = out.isUpper() ? i : 0; j < width; j++) {
                    int column = picks[first + j];
                    to.values()[at + j] = column < 0 ? 0 : from.values()[start + column];
                }
            }
        }
    }

    /** out[i][j] = the entry places[i][j] of a table of one row. */
    static void lookUp(Operand table, Indices places, Batch out) {
        Operand to = Operand.of(out, 0);
        int[] picks = HostIndices.values(places);
        int width = out.columns();
        for (int i = 0; i < out.rows(); i++) {
            int j = out.isUpper() ? i : 0;
            lookUp(width - j, table.values(), table.at(), picks, i * width + j, to.values(), to.index(i, j));
        }
    }

    private static void lookUp(int length, double[] table, int tableAt, int[] picks, int from, double[] out, int at) {
        for (int j = 0; j < length; j++) {
            out[at + j] = table[tableAt + picks[from + j]];
        }
    }

    static void addScattered(Batch source, Indices lists, Batch out) {
        Operand to = Operand.of(out, 0);
        int[] picks = HostIndices.values(lists);
        int order = source.rows();
        for (int matrix = 0; matrix < source.count(); matrix++) {
            Operand from = Operand.of(source, matrix);
            for (int i = 0, first = matrix * order; i < order; i++) {
                for (int j = i, target = to.index(picks[first + i], 0), row = from.index(i, 0); j < order; j++) {
                    to.values()[target + picks[first + j]] += from.values()[row + j];
                }
            }
        }
    }

    static void dotSelected(Kernels kernels, Batch vectors, Batch table, Indices rows, Batch out) {
        Operand x = Operand.of(vectors, 0);
        Operand t = Operand.of(table, 0);
        Operand c = Operand.of(out, 0);
        int length = table.columns();
        for (int i = 0; i < out.rows(); i++) {
            for (int j = 0; j < rows.length(); j++) {
                int row = HostIndices.at(rows, i, j);
                c.values()[c.index(i, j)] =
                        row < 0 ? 0 : kernels.dot(length, x.values(), x.index(i, 0), t.values(), t.index(row, 0));
            }
        }
    }
}
