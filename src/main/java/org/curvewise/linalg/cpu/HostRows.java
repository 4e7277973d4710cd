package org.curvewise.linalg.cpu;

import org.curvewise.InputException;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Storage;

/** A stack of rows in one array. Each is padded to whole vectors, so kernels have no edge; the padding is scratch. */
final class HostRows implements Storage {
    /** With the array's header, this puts rows on cache lines when objects are aligned to 64 bytes. */
    static final int ORIGIN = 6;

    /** The doubles in a line of the cache. */
    static final int CACHE_LINE = 8;

    private static final double[] RELEASED = new double[0];
    private static final int CACHE_CLASH = 64;

    private final int pitch;
    private double[] values;

    HostRows(int rows, int columns, int lanes) {
        pitch = pitchFor(columns, lanes);
        long length = ORIGIN + (long) rows * pitch;
        InputException.require(length < Integer.MAX_VALUE - CACHE_LINE, "the fit needs an array of over 16 GB");
        values = new double[(int) length];
    }

    /** The distance between rows: whole vectors, and off the multiples that would share a few cache sets. */
    static int pitchFor(int columns, int lanes) {
        int padded = (columns + lanes - 1) & -lanes;
        return padded % CACHE_CLASH == 0 ? padded + CACHE_LINE : padded;
    }

    static double[] values(Batch batch) {
        double[] values = ((HostRows) batch.storage()).values;
        if (values.length == 0) {
            throw new IllegalStateException("the batch is closed");
        }
        return values;
    }

    static int pitch(Batch batch) {
        return ((HostRows) batch.storage()).pitch;
    }

    /** Where a matrix starts in {@link #values}. */
    static int start(Batch batch, int matrix) {
        return ORIGIN + batch.firstRow(matrix) * pitch(batch);
    }

    @Override
    public void release() {
        values = RELEASED;
    }
}
