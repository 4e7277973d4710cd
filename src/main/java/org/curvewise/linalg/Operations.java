package org.curvewise.linalg;

import static org.curvewise.linalg.Shapes.check;
import static org.curvewise.linalg.Shapes.checkColumns;
import static org.curvewise.linalg.Shapes.checkSelected;
import static org.curvewise.linalg.Shapes.checkSolve;
import static org.curvewise.linalg.Shapes.checkSparse;
import static org.curvewise.linalg.Shapes.sameShape;
import static org.curvewise.linalg.Shapes.selects;
import static org.curvewise.linalg.Shapes.serves;
import static org.curvewise.linalg.Shapes.single;
import static org.curvewise.linalg.Shapes.spreads;

import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The contract of every operation that a backend implements. Each is a public method, which defines the result and
 * checks the shapes, followed by the abstract {@code run} method in which a backend computes it. Callers use these
 * through a {@link Workspace}.
 *
 * <p>An operation applies to each matrix of its output. An input that is a batch of one serves them all. Matrices are
 * row-major, a Cholesky factor is upper triangular (A = UᵀU), and a symmetric input or the triangle of a solve is read
 * from its upper triangle. Outputs may not overlap inputs unless a method says so.
 *
 * <p>A GPU works behind the caller's back, and each result that the caller needs makes it wait. A method whose name
 * ends in {@code Later} only asks for a result, so that several can share one wait. Its array must be left alone until
 * the next {@link #collect}, which every method that gives a result at once also makes.
 */
public abstract class Operations {
    Operations() {}

    /** Waits for every result that has been asked for. A backend that gives results at once has nothing to do. */
    public void collect() {}

    /** Copies values in, matrix by matrix and row by row. The array may be longer than needed. */
    public final void upload(double[] values, Batch out) {
        out.requireUntransposed();
        check(values.length >= out.size(), "upload", out, out);
        runUpload(values, out);
    }

    protected abstract void runUpload(double[] values, Batch out);

    /** Copies values out, in the order of {@link #upload}. */
    public final void download(Batch source, double[] values) {
        downloadLater(source, values);
        collect();
    }

    /** Asks for a {@link #download} of the values as they are now. */
    public final void downloadLater(Batch source, double[] values) {
        source.requireUntransposed();
        check(values.length >= source.size(), "download", source, source);
        runDownload(source, values);
    }

    protected abstract void runDownload(Batch source, double[] values);

    /** out = variance · shape(distances / range), entry by entry. An infinite distance gives zero. */
    public final void covariance(Correlation shape, double range, double variance, Batch distances, Batch out) {
        check(spreads(distances, out) && sameShape(distances, out), "covariance", distances, out);
        runCovariance(shape, range, variance, distances, out);
    }

    protected abstract void runCovariance(Correlation shape, double range, double variance, Batch distances, Batch out);

    /**
     * The {@link #covariance} of one matrix of distances that take few values, as on a grid. The distinct values are
     * one row, and entry (i, j) has the one at {@code places[i][j]}, which may not be padding.
     */
    public final void gridCovariance(
            Correlation shape, double range, double variance, Batch distinct, Indices places, Batch out) {
        boolean listed = places.count() == out.rows() && selects(places, out.rows(), distinct.columns(), out.columns());
        check(single(distinct) && distinct.rows() == 1 && single(out) && listed, "gridCovariance", distinct, out);
        runGridCovariance(shape, range, variance, distinct, places, out);
    }

    protected abstract void runGridCovariance(
            Correlation shape, double range, double variance, Batch distinct, Indices places, Batch out);

    /**
     * out = alpha·a + beta·b. An input with one row or one column is repeated along that axis, and one of the full
     * shape may be the output itself. With a beta of zero, b is not read.
     */
    public final void combine(double alpha, Batch a, double beta, Batch b, Batch out) {
        check(spreads(a, out), "combine", a, out);
        check(spreads(b, out), "combine", b, out);
        runCombine(alpha, a, beta, b, out);
    }

    protected abstract void runCombine(double alpha, Batch a, double beta, Batch b, Batch out);

    /**
     * out = alpha·a∘b + beta·out, entry by entry, with inputs as in {@link #combine}. Weighting rows like this and
     * taking a product gives a weighted Gram matrix. With a beta of zero, the output is not read.
     */
    public final void multiplyEntries(double alpha, Batch a, Batch b, double beta, Batch out) {
        check(spreads(a, out), "multiplyEntries", a, out);
        check(spreads(b, out), "multiplyEntries", b, out);
        runMultiplyEntries(alpha, a, b, beta, out);
    }

    protected abstract void runMultiplyEntries(double alpha, Batch a, Batch b, double beta, Batch out);

    /** out = 1/√(alpha·source + beta), entry by entry, which turns variances into weights. It may work in place. */
    public final void inverseRoots(double alpha, Batch source, double beta, Batch out) {
        check(spreads(source, out) && sameShape(source, out), "inverseRoots", source, out);
        runInverseRoots(alpha, source, beta, out);
    }

    protected abstract void runInverseRoots(double alpha, Batch source, double beta, Batch out);

    /** Fills the output, in the order of {@link #upload}, with the {@link CountedNormals} of a key of two words. */
    public final void fillNormals(long key, long tweak, Batch out) {
        out.requireUntransposed();
        runFillNormals(key, tweak, out);
    }

    protected abstract void runFillNormals(long key, long tweak, Batch out);

    /** out = alpha·a·b + beta·out. With a beta of zero, the output is not read. */
    public final void product(double alpha, Batch a, Batch b, double beta, Batch out) {
        out.requireUntransposed();
        check(a.columns() == b.rows(), "product", a, b);
        check(serves(a, out) && a.rows() == out.rows(), "product", a, out);
        check(serves(b, out) && b.columns() == out.columns(), "product", b, out);
        runProduct(alpha, a, b, beta, out);
    }

    protected abstract void runProduct(double alpha, Batch a, Batch b, double beta, Batch out);

    /**
     * Factors source + shift·I, in place if the output is the source. A matrix that is not positive definite leaves
     * the identity as its factor, and does not affect the others.
     *
     * @param status if given, gets 0 for each matrix that was factored, and a positive number for each that was not
     * @return the number of matrices that were not positive definite
     */
    public final int cholesky(Batch source, double shift, Batch out, int @Nullable [] status) {
        check(spreads(source, out) && sameShape(source, out) && out.rows() == out.columns(), "cholesky", source, out);
        check(status == null || status.length >= out.count(), "cholesky", source, out);
        return runCholesky(source, 1, shift, out, status);
    }

    /** As {@link #cholesky}, but it waits only when the number of failures is read. */
    public final IntSupplier choleskyLater(Batch source, double shift, Batch out) {
        check(spreads(source, out) && sameShape(source, out) && out.rows() == out.columns(), "cholesky", source, out);
        return startCholesky(source, shift, out);
    }

    /** A backend that need not wait for a factorisation overrides this. */
    protected IntSupplier startCholesky(Batch source, double shift, Batch out) {
        int failures = runCholesky(source, 1, shift, out, null);
        return () -> failures;
    }

    /** Factors matrices whose diagonal is first multiplied by {@code inflation}, and then shifted. */
    protected abstract int runCholesky(
            Batch source, double inflation, double shift, Batch out, int @Nullable [] status);

    /**
     * Gives each symmetric matrix's eigenvalues as one row, largest first, and its unit eigenvectors as rows. An
     * eigenvector v has the sign that makes Σ vᵢ/i positive, counting from 1.
     *
     * @throws ArithmeticException if a matrix is not finite, or the method does not converge: here, or on a GPU when
     *     results are next collected
     */
    public final void eigen(Batch source, Batch values, Batch vectors) {
        boolean square = sameShape(source, vectors) && source.rows() == source.columns();
        check(square && spreads(source, vectors), "eigen", source, vectors);
        check(
                spreads(values, vectors) && values.rows() == 1 && values.size() * source.rows() == vectors.size(),
                "eigen",
                values,
                vectors);
        runEigen(source, values, vectors);
    }

    protected abstract void runEigen(Batch source, Batch values, Batch vectors);

    /** values = triangle⁻¹·values, where the triangle is an upper factor or the transpose of one. */
    public final void solveLeft(Batch triangle, Batch values) {
        checkSolve(triangle, values, values.rows());
        runSolveLeft(triangle, values);
    }

    protected abstract void runSolveLeft(Batch triangle, Batch values);

    /** values = values·triangle⁻¹, where the triangle is an upper factor or the transpose of one. */
    public final void solveRight(Batch values, Batch triangle) {
        checkSolve(triangle, values, values.columns());
        runSolveRight(values, triangle);
    }

    protected abstract void runSolveRight(Batch values, Batch triangle);

    /**
     * Solves a small system of order L in each column, a layout in which vector lanes and GPU threads never idle. A
     * column holds P = UᵀU row by row, and then h. Its output holds P⁻¹ likewise, then U⁻¹(U⁻ᵀh + noise), which is a
     * draw from N(P⁻¹h, P⁻¹) if the noise is standard normal, and last (hᵀP⁻¹h − log det P)/2. That last entry is not
     * finite if P is not positive definite.
     */
    public final void solveColumns(Batch systems, Batch noise, Batch out) {
        checkColumns(systems, noise.rows() * (noise.rows() + 1), noise);
        checkColumns(out, systems.rows() + 1, noise);
        runSolveColumns(systems, noise, out);
    }

    protected abstract void runSolveColumns(Batch systems, Batch noise, Batch out);

    /**
     * Scores a factor model m ~ N(Λψ, C + ΛΛᵀ) in each column. The evidence is an output of {@link #solveColumns}: C, m
     * and a constant. The parameters are, for each factor, its {@code order} loadings and then its mean. The output is
     * the gradient of the log density in the same order, and last the log density, without its 2π, plus the constant.
     */
    public final void scoreColumns(int order, Batch parameters, Batch evidence, Batch out) {
        checkColumns(evidence, order * (order + 1) + 1, parameters);
        checkColumns(out, parameters.rows() / (order + 1) * (order + 1) + 1, parameters);
        check(out.rows() == parameters.rows() + 1, "score", parameters, out);
        runScoreColumns(order, parameters, evidence, out);
    }

    protected abstract void runScoreColumns(int order, Batch parameters, Batch evidence, Batch out);

    /**
     * Picks sub-matrices: out[i][j] = source[rows[i]][columns[j]], with one list for each matrix or one for all. A null
     * list keeps that axis whole.
     */
    public final void gather(Batch source, @Nullable Indices rows, @Nullable Indices columns, Batch out) {
        source.requireUntransposed();
        out.requireUntransposed();
        check(serves(source, out), "gather", source, out);
        check(selects(rows, out.count(), source.rows(), out.rows()), "gather rows", source, out);
        check(selects(columns, out.count(), source.columns(), out.columns()), "gather columns", source, out);
        runGather(source, rows, columns, out);
    }

    protected abstract void runGather(Batch source, @Nullable Indices rows, @Nullable Indices columns, Batch out);

    /**
     * Adds every symmetric matrix of the source into one: out[list[i]][list[j]] += source[i][j], on and above the
     * diagonal. Each matrix has a list, which must rise and have no padding.
     */
    public final void addScattered(Batch source, Indices lists, Batch out) {
        source.requireUntransposed();
        check(single(out) && out.rows() == out.columns() && source.rows() == source.columns(), "scatter", source, out);
        check(
                lists.count() == source.count() && selects(lists, source.count(), out.rows(), source.rows()),
                "scatter",
                source,
                out);
        runAddScattered(source, lists, out);
    }

    protected abstract void runAddScattered(Batch source, Indices lists, Batch out);

    /** out[i][j] = vectors[i] · table[rows[i][j]]: each row's products with its own few rows of a table. */
    public final void dotSelected(Batch vectors, Batch table, Indices rows, Batch out) {
        checkSelected(vectors, table, rows, out);
        runDotSelected(vectors, table, rows, out);
    }

    protected abstract void runDotSelected(Batch vectors, Batch table, Indices rows, Batch out);

    /** out[i] = Σ<sub>j</sub> weights[i][j] · table[rows[i][j]]: the adjoint of {@link #dotSelected}. */
    public final void sumSelected(Batch weights, Batch table, Indices rows, Batch out) {
        checkSelected(out, table, rows, weights);
        runSumSelected(weights, table, rows, out);
    }

    protected abstract void runSumSelected(Batch weights, Batch table, Indices rows, Batch out);

    /**
     * Regresses the last point of each list on the others, under the covariance that the rows of {@code points} define.
     * Row i of the output gets the weights under which the sum of list i's values is that regression's standardised
     * residual. They are the last column of U⁻¹, where UᵀU is the list's covariance, and are zero at any padding.
     *
     * @return the number of covariances that were not positive definite. The identity takes the place of each.
     */
    public final int condition(Correlation shape, PointColumns columns, Batch points, Indices lists, Batch out) {
        check(single(points) && points.columns() == columns.count() && single(out), "condition", points, out);
        check(
                lists.count() == out.rows() && selects(lists, out.rows(), points.rows(), out.columns()),
                "condition",
                points,
                out);
        return runCondition(shape, columns, points, lists, out);
    }

    protected abstract int runCondition(
            Correlation shape, PointColumns columns, Batch points, Indices lists, Batch out);

    /**
     * out = W·source, or Wᵀ·source if the weights are a transposed view. They have a row for each list of the pattern.
     * A point that has no list has a row of zeros in W.
     */
    public final void sparseProduct(Batch weights, Neighbourhoods pattern, Batch source, Batch out) {
        checkSparse(weights, pattern, out);
        check(spreads(source, out) && sameShape(source, out), "sparse product", source, out);
        runSparseProduct(weights, pattern, source, out);
    }

    protected abstract void runSparseProduct(Batch weights, Neighbourhoods pattern, Batch source, Batch out);

    /**
     * values = W⁻¹·values, or W⁻ᵀ·values, likewise. Here a point that has no list has a row of the identity, so without
     * the transpose its values stay as they are, and the others are conditioned on them.
     */
    public final void sparseSolve(Batch weights, Neighbourhoods pattern, Batch values) {
        checkSparse(weights, pattern, values);
        runSparseSolve(weights, pattern, values);
    }

    protected abstract void runSparseSolve(Batch weights, Neighbourhoods pattern, Batch values);

    /**
     * Makes each matrix of the output a combination of those of the source: out[m] = Σ<sub>k</sub>
     * weights[m][k]·source[k] + beta·out[m]. With a beta of zero, the output is not read.
     */
    public final void mix(Batch weights, Batch source, double beta, Batch out) {
        source.requireUntransposed();
        out.requireUntransposed();
        check(
                single(weights) && weights.rows() == out.count() && weights.columns() == source.count(),
                "mix",
                weights,
                out);
        check(sameShape(source, out), "mix", source, out);
        runMix(weights, source, beta, out);
    }

    protected abstract void runMix(Batch weights, Batch source, double beta, Batch out);

    /** Gives log det(UᵀU) for each factor U. */
    public final void logDeterminants(Batch factors, double[] results) {
        logDeterminantsLater(factors, results);
        collect();
    }

    /** Asks for {@link #logDeterminants}. */
    public final void logDeterminantsLater(Batch factors, double[] results) {
        factors.requireUntransposed();
        check(factors.rows() == factors.columns() && results.length >= factors.count(), "log det", factors, factors);
        runLogDeterminants(factors, results);
    }

    protected abstract void runLogDeterminants(Batch factors, double[] results);

    /** Gives each matrix's sum of squares. After a triangular solve, that is a quadratic form. */
    public final void squaredNorms(Batch source, double[] results) {
        squaredNormsLater(source, results);
        collect();
    }

    /** Asks for {@link #squaredNorms}. */
    public final void squaredNormsLater(Batch source, double[] results) {
        source.requireUntransposed();
        check(results.length >= source.count(), "squared norms", source, source);
        runSquaredNorms(source, results);
    }

    protected abstract void runSquaredNorms(Batch source, double[] results);

    /** Asks for the sum of the logarithms of each matrix's entries, which must lie between 1e-100 and 1e100. */
    public final void logProductsLater(Batch source, double[] results) {
        source.requireUntransposed();
        check(results.length >= source.count(), "log products", source, source);
        runLogProducts(source, results);
    }

    protected abstract void runLogProducts(Batch source, double[] results);
}
