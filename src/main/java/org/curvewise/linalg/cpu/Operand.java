package org.curvewise.linalg.cpu;

import org.curvewise.linalg.Batch;

/**
 * One matrix in an array: entry (i, j) is at {@code at + i·row + j·step}.
 *
 * @param triangle positive if only entries with i ≤ j matter, negative if only those with i ≥ j, and otherwise zero
 */
record Operand(double[] values, int at, int row, int step, int triangle) {

    static Operand of(Batch batch, int matrix) {
        int pitch = HostRows.pitch(batch);
        int triangle = batch.isUpper() ? 1 : 0;
        boolean flipped = batch.isTransposed();
        return new Operand(
                HostRows.values(batch),
                HostRows.start(batch, matrix),
                flipped ? 1 : pitch,
                flipped ? pitch : 1,
                flipped ? -triangle : triangle);
    }

    /** A whole batch as one matrix, each row of which is one of its matrices with the padding. */
    static Operand rowPerMatrix(Batch batch) {
        int first = HostRows.start(batch, 0);
        int apart = batch.count() == 1 ? HostRows.pitch(batch) : HostRows.start(batch, 1) - first;
        return new Operand(HostRows.values(batch), first, apart, 1, 0);
    }

    int index(int i, int j) {
        return at + i * row + j * step;
    }

    /** The part from entry (i, j) on, with the given structure. */
    Operand from(int i, int j, int structure) {
        return new Operand(values, index(i, j), row, step, structure);
    }

    Operand transposed() {
        return new Operand(values, at, step, row, -triangle);
    }

    /** Copies the first rows and columns into a matrix of any strides, in bands that keep both sides in cache. */
    void copyTo(int rows, int columns, Operand out) {
        double[] target = out.values;
        for (int band = 0; band < rows; band += 8) {
            int height = Math.min(8, rows - band);
            for (int j = 0; j < columns; j++) {
                for (int i = 0, from = index(band, j), to = out.index(band, j); i < height; i++) {
                    target[to + i * out.row] = values[from + i * row];
                }
            }
        }
    }
}
