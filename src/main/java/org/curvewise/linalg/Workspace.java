package org.curvewise.linalg;

import static org.curvewise.linalg.Shapes.check;
import static org.curvewise.linalg.Shapes.checkSparse;
import static org.curvewise.linalg.Shapes.sameShape;
import static org.curvewise.linalg.Shapes.spreads;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;

/**
 * Batched linear algebra, in order, for one thread at a time. Closing it frees every batch that it allocated.
 *
 * <p>It has the {@link Operations} that each backend implements, and adds the memory for their batches and the steps
 * that are composed of them. Other workspaces of the same backend may read a batch once its owner has called
 * {@link #finish}.
 */
public abstract class Workspace extends Operations implements AutoCloseable {
    /** The least and the most by which {@link #factor} inflates a diagonal, as {@code cholesky.cuh} has them too. */
    private static final double FIRST_JITTER = 1e-13;

    private static final double LAST_JITTER = 1e-5;

    private final List<Storage> owned = new ArrayList<>();
    private double[] reductions = new double[1];
    private double jitter;
    private boolean closed;

    /** An empty workspace, for a backend to extend. */
    protected Workspace() {}

    /** Memory for a stack of rows, all zero. */
    protected abstract Storage allocateRows(int rows, int columns);

    /** A copy of some integers. */
    protected abstract Storage storeIndices(int[] values);

    /**
     * What the backend needs to solve with the triangular lists that it has stored, of which it is given the values.
     */
    protected abstract Storage layOut(Indices lists, int points, int[] values);

    /** The values of scratch that one call should use, from which {@link #batchLimit} follows. */
    protected abstract long preferredValues();

    /** Ends the backend's queue of work. All its storage has been released. */
    protected abstract void closeQueue();

    /** Waits until every operation so far is done, and collects their results. */
    public abstract void finish();

    /** A workspace whose batches Java can read without a wait. On a CPU it is this one, and it closes with this one. */
    public Workspace host() {
        return this;
    }

    /** New matrices of zeros. */
    public Batch allocate(int count, int rows, int columns) {
        if (count < 1 || rows < 1 || columns < 1) {
            throw new IllegalArgumentException("an empty batch: " + count + " x [" + rows + " x " + columns + "]");
        }
        requireOpen();
        return new Batch(own(allocateRows(Math.multiplyExact(count, rows), columns)), count, rows, columns);
    }

    /** One new matrix of zeros. */
    public Batch matrix(int rows, int columns) {
        return allocate(1, rows, columns);
    }

    /** One new matrix of the given values, row by row. */
    public Batch matrix(int rows, int columns, double[] values) {
        Batch matrix = matrix(rows, columns);
        upload(values, matrix);
        return matrix;
    }

    /** One new matrix with every entry the same. */
    public Batch constant(int rows, int columns, double value) {
        double[] values = new double[rows * columns];
        Arrays.fill(values, value);
        return matrix(rows, columns, values);
    }

    /** A new identity matrix. */
    public Batch identity(int order) {
        double[] values = new double[order * order];
        for (int i = 0; i < order; i++) {
            values[i * order + i] = 1;
        }
        return matrix(order, order, values);
    }

    /** A new matrix that holds the transpose of a finite one. As the right factor of a product it beats a view. */
    public Batch transpose(Batch matrix) {
        Batch result = matrix(matrix.columns(), matrix.rows());
        try (Batch identity = identity(matrix.columns())) {
            product(identity, matrix.t(), result);
        }
        return result;
    }

    /** Stores {@code count} lists of equal length, given one after another. */
    public Indices indices(int count, int[] values) {
        if (count < 1 || values.length == 0 || values.length % count != 0) {
            throw new IllegalArgumentException(values.length + " indices do not make " + count + " lists");
        }
        int largest = -1;
        for (int value : values) {
            if (value < -1) {
                throw new IllegalArgumentException("index " + value);
            }
            largest = Math.max(largest, value);
        }
        requireOpen();
        return new Indices(own(storeIndices(values)), count, values.length / count, largest + 1);
    }

    /** Stores lists of a given length, one after another, that make a triangular matrix of the order {@code points}. */
    public Neighbourhoods neighbourhoods(int points, int length, int[] values) {
        Neighbourhoods.requireTriangular(points, length, values);
        Indices lists = indices(values.length / length, values);
        return new Neighbourhoods(lists, own(layOut(lists, points, values)), points);
    }

    /**
     * How many items to handle per call, when each needs {@code valuesEach} values of scratch. It is what fits the
     * cache on a CPU, and a share of the memory on a GPU. More items should be handled in parts.
     */
    public int batchLimit(long valuesEach) {
        return (int) Math.max(1, Math.min(Integer.MAX_VALUE, preferredValues() / valuesEach));
    }

    /** Copies values out into a new array. */
    public double[] download(Batch source) {
        double[] values = new double[Math.toIntExact(source.size())];
        download(source, values);
        return values;
    }

    /** out = alpha·source, repeated as in {@link #combine}. */
    public void multiply(double alpha, Batch source, Batch out) {
        combine(alpha, source, 0, source, out);
    }

    /** out = source, repeated as in {@link #combine}. */
    public void copy(Batch source, Batch out) {
        multiply(1, source, out);
    }

    /** out += alpha·source, repeated as in {@link #combine}. */
    public void add(double alpha, Batch source, Batch out) {
        combine(1, out, alpha, source, out);
    }

    /** out = a·b. */
    public void product(Batch a, Batch b, Batch out) {
        product(1, a, b, 0, out);
    }

    /**
     * Factors source + shift·I, which is positive definite but for rounding, into another batch. If rounding defeats
     * it, the diagonals are inflated by at most 1 part in 10<sup>5</sup>, and {@link #jitter} reports that.
     *
     * @throws ArithmeticException if that is not enough: here, or on a GPU when results are next collected
     */
    public void factor(Batch source, double shift, Batch out) {
        check(!source.storage().equals(out.storage()), "factor in place", source, out);
        check(spreads(source, out) && sameShape(source, out) && out.rows() == out.columns(), "factor", source, out);
        factorWithJitter(source, shift, out);
    }

    /** Tries ever more jitter. A backend that can do so without a wait overrides this. */
    protected void factorWithJitter(Batch source, double shift, Batch out) {
        int failures = runCholesky(source, 1, shift, out, null);
        for (double extra = FIRST_JITTER; failures > 0; extra *= 100) {
            noteJitter(extra, out.rows());
            failures = runCholesky(source, 1 + extra, shift, out, null);
        }
    }

    /** Notes the jitter that matrices of some order need, or refuses them if it is too much. */
    protected final void noteJitter(double extra, int order) {
        if (extra > 2 * LAST_JITTER) {
            throw new ArithmeticException("a matrix of order " + order + " is not positive definite");
        }
        jitter = Math.max(jitter, extra);
    }

    /** The largest relative inflation of a diagonal that {@link #factor} has needed, or zero. */
    public double jitter() {
        collect();
        return jitter;
    }

    /** values = values·(UᵀU)⁻¹ for the given factors U. */
    public void solveFactored(Batch values, Batch factors) {
        solveRight(values, factors);
        solveRight(values, factors.t());
    }

    /**
     * out = WᵀW·source, for a W as in {@link #sparseProduct}. Returns the sum of the squares of W·source.
     *
     * @param scratch a batch of the shape of the output
     */
    public final double sparseGram(Batch weights, Neighbourhoods pattern, Batch source, Batch scratch, Batch out) {
        weights.requireUntransposed();
        checkSparse(weights, pattern, out);
        check(source.count() == out.count() && sameShape(source, out), "sparse Gram", source, out);
        return runSparseGram(weights, pattern, source, scratch, out);
    }

    /** Takes two products. A backend that can do with one pass overrides this. */
    protected double runSparseGram(Batch weights, Neighbourhoods pattern, Batch source, Batch scratch, Batch out) {
        sparseProduct(weights, pattern, source, scratch);
        sparseProduct(weights.t(), pattern, scratch, out);
        return squaredNorm(scratch);
    }

    /** The sum of {@link #logDeterminants}. */
    public double logDeterminant(Batch factors) {
        logDeterminants(factors, reductions(factors));
        return total(reductions, factors.count());
    }

    /** The sum of {@link #squaredNorms}. */
    public double squaredNorm(Batch source) {
        squaredNorms(source, reductions(source));
        return total(reductions, source.count());
    }

    /** As {@link #logDeterminant}, but it waits only when the value is read. */
    public DoubleSupplier logDeterminantLater(Batch factors) {
        double[] results = new double[factors.count()];
        logDeterminantsLater(factors, results);
        return () -> collectedTotal(results);
    }

    /** As {@link #squaredNorm}, likewise. */
    public DoubleSupplier squaredNormLater(Batch source) {
        double[] results = new double[source.count()];
        squaredNormsLater(source, results);
        return () -> collectedTotal(results);
    }

    private double collectedTotal(double[] results) {
        collect();
        return total(results, results.length);
    }

    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        try {
            owned.forEach(Storage::release);
            owned.clear();
        } finally {
            closeQueue();
        }
    }

    private void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the workspace is closed");
        }
    }

    private Storage own(Storage storage) {
        owned.add(storage);
        return storage;
    }

    private double[] reductions(Batch batch) {
        if (reductions.length < batch.count()) {
            reductions = new double[batch.count()];
        }
        return reductions;
    }

    private static double total(double[] results, int count) {
        double sum = 0;
        for (int i = 0; i < count; i++) {
            sum += results[i];
        }
        return sum;
    }
}
