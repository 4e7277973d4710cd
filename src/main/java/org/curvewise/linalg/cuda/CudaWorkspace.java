package org.curvewise.linalg.cuda;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Neighbourhoods;
import org.curvewise.linalg.PointColumns;
import org.curvewise.linalg.Storage;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.jspecify.annotations.Nullable;

/** Turns each batched operation into a task, and brings back the few numbers that some of them return. */
final class CudaWorkspace extends Workspace {

    /** The share of the device's budget that one workspace should use as scratch. */
    private static final int SHARES = 32;

    private final Device device;
    private final TaskQueue queue;
    private final WorkspaceMemory memory;
    private final long preferredValues;
    private final DeviceTables tables = new DeviceTables(this::store);
    private final Readings readings;
    private final Factorisations factorisations;

    private @Nullable Workspace host;

    CudaWorkspace(Device device, DeviceMemory deviceMemory, TaskQueue queue) {
        this.device = device;
        this.queue = queue;
        this.memory = new WorkspaceMemory(deviceMemory, queue::finish);
        this.readings = new Readings(queue, memory);
        this.factorisations = new Factorisations(queue, memory, readings);
        this.preferredValues = Math.min(Integer.MAX_VALUE / 4, deviceMemory.budget() / SHARES);
    }

    @Override
    protected Storage allocateRows(int rows, int columns) {
        return filled((long) rows * columns, block -> queue.zero(block, (long) rows * columns));
    }

    @Override
    protected Storage storeIndices(int[] values) {
        return store(Arrays.stream(values).asDoubleStream().toArray());
    }

    private DeviceRows store(double[] values) {
        return filled(
                values.length,
                block -> queue.write(values, values.length, DeviceMatrices.of(block, 1, 1, values.length)));
    }

    private DeviceRows filled(long values, Consumer<MemoryBlock> filler) {
        device.bind();
        DeviceRows rows = new DeviceRows(memory, values);
        try {
            filler.accept(rows.block());
            return rows;
        } catch (RuntimeException e) {
            rows.release();
            throw e;
        }
    }

    @Override
    protected Storage layOut(Indices lists, int points, int[] values) {
        return new DevicePattern(
                points, lists.length(), values, words -> filled(words.length / 2, block -> queue.write(words, block)));
    }

    @Override
    protected long preferredValues() {
        return preferredValues;
    }

    @Override
    protected void runUpload(double[] values, Batch out) {
        withScratch(() -> {
            DeviceMatrices target = DeviceMatrices.of(out);
            DeviceMatrices packed =
                    target.isPacked(out.count()) ? target : memory.scratch(out.count(), out.rows(), out.columns());
            queue.write(values, (int) out.size(), packed);
            if (!packed.equals(target)) {
                queue.run(DeviceTask.copy(out.count(), packed, target), memory);
            }
        });
    }

    @Override
    protected void runDownload(Batch source, double[] values) {
        withScratch(() -> {
            DeviceMatrices origin = DeviceMatrices.of(source);
            DeviceMatrices packed = origin.isPacked(source.count())
                    ? origin
                    : memory.scratch(source.count(), source.rows(), source.columns());
            if (!packed.equals(origin)) {
                queue.run(DeviceTask.copy(source.count(), origin, packed), memory);
            }
            readings.download(packed, (int) source.size(), values);
        });
    }

    @Override
    protected void runCovariance(Correlation shape, double range, double variance, Batch distances, Batch out) {
        run(DeviceTask.into(
                out,
                Routines.COVARIANCE,
                0,
                1 / range,
                variance,
                DeviceMatrices.of(distances),
                tables.correlation(shape)));
    }

    @Override
    protected void runGridCovariance(
            Correlation shape, double range, double variance, Batch distinct, Indices places, Batch out) {
        DeviceMatrices table = tables.correlation(shape);
        DeviceMatrices lists = DeviceMatrices.of(places).asOne(places.count());
        run(DeviceTask.into(
                out, Routines.COVARIANCE, 0, 1 / range, variance, DeviceMatrices.of(distinct), table, lists));
    }

    @Override
    protected void runCombine(double alpha, Batch a, double beta, Batch b, Batch out) {
        run(DeviceTask.into(
                out,
                Routines.COMBINE,
                0,
                alpha,
                beta,
                DeviceMatrices.of(a),
                beta == 0 ? DeviceMatrices.NONE : DeviceMatrices.of(b)));
    }

    @Override
    protected void runMultiplyEntries(double alpha, Batch a, Batch b, double beta, Batch out) {
        run(DeviceTask.into(
                out, Routines.MULTIPLY_ENTRIES, 0, alpha, beta, DeviceMatrices.of(a), DeviceMatrices.of(b)));
    }

    @Override
    protected void runProduct(double alpha, Batch a, Batch b, double beta, Batch out) {
        run(DeviceTask.into(
                out, Routines.PRODUCT, a.columns(), alpha, beta, DeviceMatrices.of(a), DeviceMatrices.of(b)));
    }

    @Override
    protected void runInverseRoots(double alpha, Batch source, double beta, Batch out) {
        run(DeviceTask.into(out, Routines.INVERSE_ROOTS, 0, alpha, beta, DeviceMatrices.of(source)));
    }

    @Override
    protected void runFillNormals(long key, long tweak, Batch out) {
        run(DeviceTask.into(
                out,
                Routines.FILL_NORMALS,
                0,
                Double.longBitsToDouble(key),
                Double.longBitsToDouble(tweak),
                tables.ziggurat()));
    }

    @Override
    protected int runCholesky(Batch source, double inflation, double shift, Batch out, int @Nullable [] status) {
        return cholesky(source, inflation, shift, out, status).getAsInt();
    }

    @Override
    protected IntSupplier startCholesky(Batch source, double shift, Batch out) {
        return cholesky(source, 1, shift, out, null);
    }

    private IntSupplier cholesky(Batch source, double inflation, double shift, Batch out, int @Nullable [] status) {
        int[] failures = {0};
        withScratch(() -> factorisations.cholesky(source, inflation, shift, out, status, failures));
        return () -> {
            collect();
            return failures[0];
        };
    }

    @Override
    protected void factorWithJitter(Batch source, double shift, Batch out) {
        if (Factorisations.canRetry(source, out)) {
            withScratch(
                    () -> factorisations.factorWithJitter(source, shift, out, extra -> noteJitter(extra, out.rows())));
        } else {
            super.factorWithJitter(source, shift, out);
        }
    }

    @Override
    protected void runEigen(Batch source, Batch values, Batch vectors) {
        withScratch(() -> factorisations.eigen(source, values, vectors));
    }

    @Override
    protected void runSolveLeft(Batch triangle, Batch values) {
        solve(values.count(), values.rows(), values.columns(), DeviceMatrices.of(triangle), DeviceMatrices.of(values));
    }

    @Override
    protected void runSolveRight(Batch values, Batch triangle) {
        solve(
                values.count(),
                values.columns(),
                values.rows(),
                DeviceMatrices.of(triangle).t(),
                DeviceMatrices.of(values).t());
    }

    private void solve(int count, int order, int columns, DeviceMatrices triangle, DeviceMatrices values) {
        run(new DeviceTask(
                Routines.SOLVE, count, order, columns, order, !triangle.transposed(), 1, 0, List.of(values, triangle)));
    }

    @Override
    protected void runSolveColumns(Batch systems, Batch noise, Batch out) {
        run(DeviceTask.into(
                out, Routines.SOLVE_COLUMNS, noise.rows(), 1, 0, DeviceMatrices.of(systems), DeviceMatrices.of(noise)));
    }

    @Override
    protected void runScoreColumns(int order, Batch parameters, Batch evidence, Batch out) {
        withScratch(() -> queue.run(
                DeviceTask.into(
                        out,
                        Routines.SCORE_COLUMNS,
                        order,
                        1,
                        0,
                        DeviceMatrices.of(parameters),
                        DeviceMatrices.of(evidence),
                        memory.scratch(1, order * (order + 1), out.columns())),
                memory));
    }

    @Override
    protected void runGather(Batch source, @Nullable Indices rows, @Nullable Indices columns, Batch out) {
        run(DeviceTask.into(
                out,
                Routines.GATHER,
                0,
                1,
                0,
                DeviceMatrices.of(source),
                DeviceMatrices.of(rows),
                DeviceMatrices.of(columns)));
    }

    @Override
    protected void runAddScattered(Batch source, Indices lists, Batch out) {
        run(new DeviceTask(
                Routines.ADD_SCATTERED,
                source.count(),
                out.rows(),
                out.columns(),
                source.rows(),
                true,
                1,
                1,
                List.of(DeviceMatrices.of(out), DeviceMatrices.of(source), DeviceMatrices.of(lists))));
    }

    @Override
    protected void runDotSelected(Batch vectors, Batch table, Indices rows, Batch out) {
        run(DeviceTask.into(
                out.regroup(1),
                Routines.DOT_SELECTED,
                table.columns(),
                1,
                0,
                DeviceMatrices.of(vectors.regroup(1)),
                DeviceMatrices.of(table),
                DeviceMatrices.of(rows)));
    }

    @Override
    protected void runSumSelected(Batch weights, Batch table, Indices rows, Batch out) {
        run(DeviceTask.into(
                out.regroup(1),
                Routines.SUM_SELECTED,
                rows.length(),
                1,
                0,
                DeviceMatrices.of(weights.regroup(1)),
                DeviceMatrices.of(table),
                DeviceMatrices.of(rows)));
    }

    @Override
    protected int runCondition(Correlation shape, PointColumns columns, Batch points, Indices lists, Batch out) {
        double[] failures = {0};
        withScratch(() -> factorisations.condition(tables.correlation(shape), columns, points, lists, out, failures));
        collect();
        return (int) failures[0];
    }

    @Override
    protected void runSparseProduct(Batch weights, Neighbourhoods pattern, Batch source, Batch out) {
        run(((DevicePattern) pattern.layout()).product(weights, source, out));
    }

    @Override
    protected void runSparseSolve(Batch weights, Neighbourhoods pattern, Batch values) {
        run(((DevicePattern) pattern.layout()).solve(weights, values));
    }

    @Override
    protected void runMix(Batch weights, Batch source, double beta, Batch out) {
        run(DeviceTask.into(
                out,
                Routines.MIX,
                source.count(),
                source.firstRow(1) - source.firstRow(0),
                beta,
                DeviceMatrices.of(source).asOne(source.count()),
                DeviceMatrices.of(weights.regroup(1))));
    }

    @Override
    protected void runLogDeterminants(Batch factors, double[] results) {
        withScratch(() -> readings.logDeterminants(factors, results));
    }

    @Override
    protected void runSquaredNorms(Batch source, double[] results) {
        withScratch(() -> readings.squaredNorms(DeviceMatrices.of(source), source.count(), results));
    }

    @Override
    protected void runLogProducts(Batch source, double[] results) {
        withScratch(() -> readings.logProducts(DeviceMatrices.of(source), source.count(), results));
    }

    private void run(DeviceTask task) {
        withScratch(() -> queue.run(task, memory));
    }

    private void withScratch(Runnable work) {
        device.bind();
        try {
            work.run();
        } finally {
            memory.releaseScratch(0);
        }
    }

    @Override
    public void finish() {
        device.bind();
        readings.collect();
    }

    @Override
    public void collect() {
        if (readings.areAwaited()) {
            finish();
        }
    }

    @Override
    public Workspace host() {
        host = host == null ? CpuBackend.best(new Workers(1)).open() : host;
        return host;
    }

    @Override
    protected void closeQueue() {
        tables.release();
        if (host != null) {
            host.close();
        }
        try {
            device.bind();
            memory.giveBack();
        } finally {
            queue.close();
        }
    }
}
