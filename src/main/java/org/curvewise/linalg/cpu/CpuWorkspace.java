package org.curvewise.linalg.cpu;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.LogProduct;
import org.curvewise.linalg.Neighbourhoods;
import org.curvewise.linalg.PointColumns;
import org.curvewise.linalg.Storage;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * Runs each batched operation matrix by matrix, picking the routine for its shape and sharing out large batches. It is
 * not final, so that a test can leave an operation out and see the conformance checks fail.
 */
class CpuWorkspace extends Workspace {
    private static final long CACHE_VALUES = 1 << 16;
    private static final int FEW_ROWS = 3;
    private static final int ROWS_PER_PASS = 96;
    private static final int LISTS_PER_TASK = 1024;
    /** What an entry costs in a covariance, in multiply-adds of a product. */
    private static final int COVARIANCE_WORK = 50;

    private final Kernels kernels;
    private final Workers workers;
    private final Products products;
    private final Cholesky cholesky;
    private final Solves solves;
    private final EntrywiseOperations entrywise;
    private final Scratch ownScratch = new Scratch();
    private final SharedLoops loops;
    private int[] ownStatus = new int[1];

    CpuWorkspace(Kernels kernels, Workers workers) {
        this.kernels = kernels;
        this.workers = workers;
        this.loops = new SharedLoops(workers, ownScratch);
        this.products = new Products(kernels, workers);
        this.cholesky = new Cholesky(kernels, products, workers);
        this.solves = new Solves(kernels, products);
        this.entrywise = new EntrywiseOperations(kernels);
    }

    @Override
    protected Storage allocateRows(int rows, int columns) {
        return new HostRows(rows, columns, kernels.lanes());
    }

    @Override
    protected Storage storeIndices(int[] values) {
        return new HostIndices(values);
    }

    @Override
    protected Storage layOut(Indices lists, int points, int[] values) {
        return new HostPattern(points, lists.length(), values);
    }

    @Override
    protected long preferredValues() {
        return CACHE_VALUES;
    }

    @Override
    protected void runUpload(double[] values, Batch out) {
        double[] stored = HostRows.values(out);
        int width = out.columns();
        for (int matrix = 0, from = 0; matrix < out.count(); matrix++) {
            for (int i = 0, at = HostRows.start(out, matrix); i < out.rows(); i++, from += width) {
                System.arraycopy(values, from, stored, at + i * HostRows.pitch(out), width);
            }
        }
    }

    @Override
    protected void runDownload(Batch source, double[] values) {
        double[] stored = HostRows.values(source);
        int width = source.columns();
        for (int matrix = 0, to = 0; matrix < source.count(); matrix++) {
            for (int i = 0, at = HostRows.start(source, matrix); i < source.rows(); i++, to += width) {
                System.arraycopy(stored, at + i * HostRows.pitch(source), values, to, width);
            }
        }
    }

    @Override
    protected void runCovariance(Correlation shape, double range, double variance, Batch distances, Batch out) {
        loops.each(
                out,
                COVARIANCE_WORK,
                (matrix, scratch) -> entrywise.covariance(shape, range, variance, distances, out, matrix));
    }

    @Override
    protected void runGridCovariance(
            Correlation shape, double range, double variance, Batch distinct, Indices places, Batch out) {
        Operand from = Operand.of(distinct, 0);
        Operand table = ownScratch.matrix(1, distinct.columns(), kernels.lanes(), 0);
        shape.fill(from.values(), from.at(), 1 / range, variance, table.values(), table.at(), distinct.columns());
        Selections.lookUp(table, places, out);
    }

    @Override
    protected void runCombine(double alpha, Batch a, double beta, Batch b, Batch out) {
        for (int matrix = 0; matrix < out.count(); matrix++) {
            entrywise.combine(alpha, a, beta, b, out, matrix);
        }
    }

    @Override
    protected void runMultiplyEntries(double alpha, Batch a, Batch b, double beta, Batch out) {
        for (int matrix = 0; matrix < out.count(); matrix++) {
            entrywise.multiply(alpha, a, b, beta, out, matrix);
        }
    }

    @Override
    protected void runProduct(double alpha, Batch a, Batch b, double beta, Batch out) {
        int rows = out.rows();
        int columns = out.columns();
        int depth = a.columns();
        boolean byDots = b.isTransposed() && !a.isTransposed() && Math.min(rows, columns) < FEW_ROWS;
        loops.each(out, depth, (matrix, scratch) -> {
            Operand left = Operand.of(a, matrix);
            Operand right = Operand.of(b, matrix);
            Operand c = Operand.of(out, matrix);
            if (byDots) {
                products.multiplyByDots(rows, columns, depth, alpha, left, right, beta, c);
            } else if (b.isTransposed()) {
                Operand packed = scratch.matrix(depth, columns, kernels.lanes(), right.triangle());
                right.copyTo(depth, columns, packed);
                products.multiply(rows, columns, depth, alpha, left, packed, beta, c);
            } else {
                products.multiply(rows, columns, depth, alpha, left, right, beta, c);
            }
        });
    }

    @Override
    protected int runCholesky(Batch source, double inflation, double shift, Batch out, int @Nullable [] status) {
        if (ownStatus.length < out.count()) {
            ownStatus = new int[out.count()];
        }
        int[] results = status == null ? ownStatus : status;
        int order = out.rows();
        int run = Kernels.RUN_VECTORS * kernels.lanes();
        if (order <= LaneCholesky.LARGEST && out.count() >= run) {
            loops.each(
                    (out.count() + run - 1) / run,
                    10 * out.size(),
                    (part, scratch) ->
                            scratch.lanes(kernels, order).factor(source, inflation, shift, out, part * run, results));
        } else if (order <= Cholesky.LARGEST_PAIRED && out.count() > 1) {
            loops.each(
                    (out.count() + 1) / 2,
                    out.size() * (order / 6 + 10),
                    (pair, scratch) -> cholesky.factorPair(source, inflation, shift, out, 2 * pair, scratch, results));
        } else {
            loops.each(
                    out,
                    order / 6 + 10,
                    (matrix, scratch) -> results[matrix] = cholesky.factor(
                            order,
                            Operand.of(source, matrix),
                            inflation,
                            shift,
                            Operand.of(out, matrix),
                            scratch.corner(0)));
        }
        int failures = 0;
        for (int matrix = 0; matrix < out.count(); matrix++) {
            failures += results[matrix] == 0 ? 0 : 1;
        }
        return failures;
    }

    @Override
    protected void runEigen(Batch source, Batch values, Batch vectors) {
        loops.each(
                vectors,
                20 * vectors.rows(),
                (matrix, scratch) -> scratch.eigensolver(kernels, vectors.rows())
                        .decompose(
                                Operand.of(source, matrix), Operand.of(values, matrix), Operand.of(vectors, matrix)));
    }

    @Override
    protected void runSolveLeft(Batch triangle, Batch values) {
        if (values.columns() == 1) {
            int order = values.rows();
            loops.each(values, order / 2, (matrix, scratch) -> {
                Operand row = scratch.matrix(1, order, kernels.lanes(), 0);
                Operand.of(values, matrix).copyTo(order, 1, row.transposed());
                solves.solveRows(
                        !triangle.isTransposed(),
                        order,
                        1,
                        Operand.of(triangle, matrix),
                        HostRows.pitch(triangle),
                        row);
                row.transposed().copyTo(order, 1, Operand.of(values, matrix));
            });
            return;
        }
        loops.each(
                values,
                values.rows() / 2,
                (matrix, scratch) -> solves.solve(
                        triangle.isTransposed(),
                        values.rows(),
                        values.columns(),
                        Operand.of(triangle, matrix),
                        Operand.of(values, matrix)));
    }

    @Override
    protected void runSolveRight(Batch values, Batch triangle) {
        int order = values.columns();
        int rows = values.rows();
        loops.each(values, order / 2, (matrix, scratch) -> {
            Operand x = Operand.of(values, matrix);
            Operand t = Operand.of(triangle, matrix);
            if (rows < FEW_ROWS) {
                solves.solveRows(triangle.isTransposed(), order, rows, t, HostRows.pitch(triangle), x);
                return;
            }
            // X·T⁻¹ is (T⁻ᵀ·Xᵀ)ᵀ, and a solve from the left runs along whole vectors.
            for (int top = 0; top < rows; top += ROWS_PER_PASS) {
                int height = Math.min(ROWS_PER_PASS, rows - top);
                Operand flipped = scratch.matrix(order, height, kernels.lanes(), 0);
                x.from(top, 0, 0).transposed().copyTo(order, height, flipped);
                solves.solve(!triangle.isTransposed(), order, height, t.transposed(), flipped);
                flipped.transposed().copyTo(height, order, x.from(top, 0, 0));
            }
        });
    }

    @Override
    protected void runSolveColumns(Batch systems, Batch noise, Batch out) {
        ownScratch
                .systems(kernels, noise.rows(), 0)
                .solve(Operand.of(systems, 0), Operand.of(noise, 0), Operand.of(out, 0), out.columns());
    }

    @Override
    protected void runScoreColumns(int order, Batch parameters, Batch evidence, Batch out) {
        int factors = parameters.rows() / (order + 1);
        ownScratch
                .systems(kernels, order, factors)
                .score(factors, Operand.of(parameters, 0), Operand.of(evidence, 0), Operand.of(out, 0), out.columns());
    }

    @Override
    protected void runGather(Batch source, @Nullable Indices rows, @Nullable Indices columns, Batch out) {
        for (int matrix = 0; matrix < out.count(); matrix++) {
            Selections.gather(source, rows, columns, out, matrix);
        }
    }

    @Override
    protected void runAddScattered(Batch source, Indices lists, Batch out) {
        Selections.addScattered(source, lists, out);
    }

    @Override
    protected void runDotSelected(Batch vectors, Batch table, Indices rows, Batch out) {
        Selections.dotSelected(kernels, vectors, table, rows, out);
    }

    @Override
    protected void runSumSelected(Batch weights, Batch table, Indices rows, Batch out) {
        new SparseRows(kernels, weights, rows)
                .sumSelected(Operand.of(table, 0), out.rows(), out.columns(), Operand.of(out, 0));
    }

    @Override
    protected int runCondition(Correlation shape, PointColumns columns, Batch points, Indices lists, Batch out) {
        AtomicInteger failures = new AtomicInteger();
        Operand table = Operand.of(points, 0);
        Operand weights = Operand.of(out, 0);
        int[] values = HostIndices.values(lists);
        workers.forEach((out.rows() + LISTS_PER_TASK - 1) / LISTS_PER_TASK, task -> {
            int from = task * LISTS_PER_TASK;
            failures.addAndGet(new LocalRegressions(kernels, shape, columns, lists.length())
                    .regress(table, values, from, Math.min(out.rows(), from + LISTS_PER_TASK), weights));
        });
        return failures.get();
    }

    @Override
    protected void runSparseProduct(Batch weights, Neighbourhoods pattern, Batch source, Batch out) {
        SparseRows sparse = new SparseRows(kernels, weights, pattern.lists());
        loops.each(
                out,
                pattern.lists().length(),
                (matrix, scratch) -> sparse.multiply(
                        (HostPattern) pattern.layout(),
                        Operand.of(source, matrix),
                        out.rows(),
                        out.columns(),
                        Operand.of(out, matrix)));
    }

    @Override
    protected double runSparseGram(Batch weights, Neighbourhoods pattern, Batch source, Batch white, Batch out) {
        SparseRows sparse = new SparseRows(kernels, weights, pattern.lists());
        double[] squares = new double[out.count()];
        loops.each(
                out,
                2 * pattern.lists().length(),
                (matrix, scratch) -> squares[matrix] = sparse.multiplyByGram(
                        (HostPattern) pattern.layout(),
                        Operand.of(source, matrix),
                        out.rows(),
                        out.columns(),
                        Operand.of(white, matrix),
                        Operand.of(out, matrix)));
        return Arrays.stream(squares).sum();
    }

    @Override
    protected void runSparseSolve(Batch weights, Neighbourhoods pattern, Batch values) {
        SparseRows sparse = new SparseRows(kernels, weights, pattern.lists());
        loops.each(
                values,
                pattern.lists().length(),
                (matrix, scratch) ->
                        sparse.solve((HostPattern) pattern.layout(), Operand.of(values, matrix), values.columns()));
    }

    @Override
    protected void runMix(Batch weights, Batch source, double beta, Batch out) {
        int length = (out.rows() - 1) * HostRows.pitch(out) + out.columns();
        products.multiply(
                out.count(),
                length,
                source.count(),
                1,
                Operand.of(weights, 0),
                Operand.rowPerMatrix(source),
                beta,
                Operand.rowPerMatrix(out));
    }

    @Override
    protected void runLogDeterminants(Batch factors, double[] results) {
        for (int matrix = 0; matrix < factors.count(); matrix++) {
            results[matrix] = logDeterminantOf(factors, matrix);
        }
    }

    private static double logDeterminantOf(Batch factors, int matrix) {
        Operand u = Operand.of(factors, matrix);
        LogProduct diagonal = new LogProduct();
        for (int i = 0; i < factors.rows(); i++) {
            diagonal.times(u.values()[u.index(i, i)]);
        }
        return 2 * diagonal.log();
    }

    @Override
    protected void runSquaredNorms(Batch source, double[] results) {
        for (int matrix = 0; matrix < source.count(); matrix++) {
            results[matrix] = squaredNormOf(source, matrix);
        }
    }

    private double squaredNormOf(Batch source, int matrix) {
        Operand x = Operand.of(source, matrix);
        if (x.row() == source.columns()) {
            return kernels.dot(source.rows() * source.columns(), x.values(), x.at(), x.values(), x.at());
        }
        double sum = 0;
        for (int i = 0; i < source.rows(); i++) {
            sum += kernels.dot(source.columns(), x.values(), x.index(i, 0), x.values(), x.index(i, 0));
        }
        return sum;
    }

    @Override
    protected void runLogProducts(Batch source, double[] results) {
        EntryFunctions.logProducts(source, results);
    }

    @Override
    protected void runInverseRoots(double alpha, Batch source, double beta, Batch out) {
        EntryFunctions.inverseRoots(alpha, source, beta, out);
    }

    @Override
    protected void runFillNormals(long key, long tweak, Batch out) {
        EntryFunctions.fillNormals(key, tweak, out);
    }

    @Override
    public void finish() {
        // Every operation is done when it returns.
    }

    @Override
    protected void closeQueue() {
        // Nothing is held outside the heap.
    }
}
