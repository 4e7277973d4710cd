package org.curvewise.linalg.cpu;

/**
 * The innermost loops, in a vector and a scalar version. Everything else on the CPU is built from them.
 *
 * <p>Each gives the same bits however the JVM has compiled it, so no result depends on timing.
 */
interface Kernels {
    /** The rows of a register tile. */
    int TILE_ROWS = 4;

    /** The entries of a row that a solve handles together: a multiple of every vector length. */
    int ROW_BLOCK = 8;

    /** The vectors in a run, which holds one entry of many small matrices, a matrix in each lane. */
    int RUN_VECTORS = 4;

    /** The doubles in a vector. Stored rows are padded to a multiple of it. */
    int lanes();

    /**
     * C = alpha·A·B + beta·C on one register tile, of up to {@link #TILE_ROWS} rows and {@link #tileVectors} vectors.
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

    /** The vectors across a register tile. */
    int tileVectors();

    /** Copies a row from the vector that holds column {@code first} on, and clears the vectors before that. */
    void startRow(int first, int length, double[] source, int from, double[] out, int at);

    /**
     * Finishes {@link #TILE_ROWS} rows of a Cholesky factor, the first of which starts at {@code at} and has its
     * diagonal in column {@code first}. For each k &lt; i in turn, row i gains corner[k][i] times row k. Then each is
     * multiplied by corner[i][i], and is cleared before its diagonal.
     */
    void finishStrip(int first, int length, double[] corner, double[] u, int at, int pitch);

    /** sum + first·second, rounded as {@link #finishStrip} rounds it. */
    double addProduct(double sum, double first, double second);

    /** From x at {@code at}, subtracts {@link #ROW_BLOCK} rows of U, weighted by x from {@code weights} on. */
    void subtractRows(int length, double[] x, int weights, double[] u, int uAt, int pitch, int at);

    /** out = alpha·a + beta·b. */
    void combine(int length, double alpha, double[] a, int aAt, double beta, double[] b, int bAt, double[] out, int at);

    /** out = alpha·a, along whole vectors. */
    void multiplyByConstant(int length, double alpha, double[] a, int aAt, double[] out, int at);

    /** out = alpha·a∘b + beta·out, along whole vectors. With a beta of zero, the output is not read. */
    void multiply(
            int length, double alpha, double[] a, int aAt, double[] b, int bAt, double beta, double[] out, int at);

    /** Replaces rows p and q by cos·p + sin·q and cos·q − sin·p, along whole vectors. */
    void rotate(int length, double cos, double sin, double[] values, int p, int q);

    /** The inner product. */
    double dot(int length, double[] a, int aAt, double[] b, int bAt);

    /**
     * out = (start + sign·Σ a∘b)∘multiplier, on runs of {@link #RUN_VECTORS} vectors at the given places in one array.
     * The sum has {@code depth} terms, and the steps between them are positive.
     */
    void sumRuns(
            double[] values,
            int out,
            int start,
            double sign,
            int depth,
            int a,
            int aStep,
            int b,
            int bStep,
            int multiplier);

    /** out = 1/√in, on one run. */
    void inverseRoots(double[] values, int in, int out);

    /**
     * out = alpha·Σ weights[k]·table[rows[k]] + beta·out, along whole vectors. A row of -1 is zero. With a beta of
     * zero, the output is not read.
     */
    void sumRows(
            int columns,
            int terms,
            double alpha,
            double[] weights,
            int weightsAt,
            int[] rows,
            int rowsAt,
            double[] table,
            int tableAt,
            int pitch,
            double beta,
            double[] out,
            int at);

    /** Adds alpha·weights[k]·source to each table[rows[k]], along whole vectors. A row of -1 is passed over. */
    void spreadRow(
            int columns,
            int terms,
            double alpha,
            double[] weights,
            int weightsAt,
            int[] rows,
            int rowsAt,
            double[] table,
            int tableAt,
            int pitch,
            double[] source,
            int from);

    /** out = the distance between two points, on one run. Each point is so many runs in a row. */
    void distanceRuns(double[] values, int out, int dimension, int first, int second);
}
