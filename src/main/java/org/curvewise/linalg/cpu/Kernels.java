package org.curvewise.linalg.cpu;

/**
 * The innermost loops, in a vector and a scalar version. Everything else on the CPU is built from them.
 *
 * <p>Each gives the same bits however the JVM has compiled it, so no result depends on timing.
 */
interface Kernels {
    /** The rows of a register tile. */
    int TILE_ROWS = 4;

    /** The vectors across a register tile. */
    int TILE_VECTORS = 3;

    /** The doubles in a vector. Stored rows are padded to a multiple of it. */
    int lanes();

    /**
     * C = alpha·A·B + beta·C on one register tile, of up to {@link #TILE_ROWS} rows and {@link #TILE_VECTORS} vectors.
     * A[i][k] is at {@code aAt + i·aRow + k·aStep}; B and C have contiguous rows. With a beta of zero, C is not read.
     */
    void tile(
            int rows,
            int vectors,
            int depth,
            double alpha,
            double[] a,
            int aAt,
            int aRow,
            int aStep,
            double[] b,
            int bAt,
            int bRow,
            double beta,
            double[] c,
            int cAt,
            int cRow);

    /**
     * Solves L·X = X in place for a lower triangle L of order up to {@link #TILE_ROWS}, along {@code length} columns in
     * whole vectors. L[i][k] is at {@code lAt + i·lRow + k·lStep}, apart from X. Negative strides
     * turn it into a back substitution.
     */
    void substitute(int rows, int length, double[] l, int lAt, int lRow, int lStep, double[] x, int xAt, int xRow);

    /** out = alpha·a + beta·b. */
    void combine(int length, double alpha, double[] a, int aAt, double beta, double[] b, int bAt, double[] out, int at);

    /** out = alpha·a, along whole vectors. */
    void scale(int length, double alpha, double[] a, int aAt, double[] out, int at);

    /** The inner product. */
    double dot(int length, double[] a, int aAt, double[] b, int bAt);
}
