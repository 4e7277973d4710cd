package org.curvewise.linalg;

import org.jspecify.annotations.Nullable;

/**
 * What a backend implements: one in-order queue of batched operations. {@link Workspace} defines each of them, and has
 * checked the shapes before it calls.
 */
public interface Operations {
    /** Memory for a stack of rows, all zero. */
    Storage allocate(int rows, int columns);

    /** A copy of some integers. */
    Storage store(int[] values);

    /** See {@link Workspace#batchLimit}. */
    long preferredValues();

    /** See {@link Workspace#upload}. */
    void upload(double[] values, Batch out);

    /** See {@link Workspace#download(Batch, double[])}. */
    void download(Batch source, double[] values);

    /** See {@link Workspace#covariance}. */
    void covariance(Correlation shape, double range, double variance, Batch distances, Batch out);

    /** See {@link Workspace#combine}. */
    void combine(double alpha, Batch a, double beta, Batch b, Batch out);

    /** See {@link Workspace#multiplyEntries}. */
    void multiplyEntries(double alpha, Batch a, Batch b, double beta, Batch out);

    /** See {@link Workspace#product(double, Batch, Batch, double, Batch)}. */
    void product(double alpha, Batch a, Batch b, double beta, Batch out);

    /** {@link Workspace#cholesky}, of matrices whose diagonal is first multiplied by {@code inflation}. */
    int cholesky(Batch source, double inflation, double shift, Batch out, int @Nullable [] status);

    /** See {@link Workspace#eigen}. */
    void eigen(Batch source, Batch values, Batch vectors);

    /** See {@link Workspace#solveLeft}. */
    void solveLeft(Batch triangle, Batch values);

    /** See {@link Workspace#solveRight}. */
    void solveRight(Batch values, Batch triangle);

    /** See {@link Workspace#solveColumns}. */
    void solveColumns(Batch systems, Batch noise, Batch out);

    /** See {@link Workspace#scoreColumns}. */
    void scoreColumns(int order, Batch parameters, Batch evidence, Batch out);

    /** See {@link Workspace#gather}. */
    void gather(Batch source, @Nullable Indices rows, @Nullable Indices columns, Batch out);

    /** See {@link Workspace#dotSelected}. */
    void dotSelected(Batch vectors, Batch table, Indices rows, Batch out);

    /** See {@link Workspace#sumSelected}. */
    void sumSelected(Batch weights, Batch table, Indices rows, Batch out);

    /** See {@link Workspace#logDeterminants}. */
    void logDeterminants(Batch factors, double[] results);

    /** See {@link Workspace#squaredNorms}. */
    void squaredNorms(Batch source, double[] results);

    /** See {@link Workspace#finish}. */
    void finish();

    /** Ends the queue. All its storage has been released. */
    void close();

    /** See {@link Workspace#addScattered}. */
    void addScattered(Batch source, Indices lists, Batch out);
}
