package org.curvewise.linalg.check;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/** Checks of allocation, and of moving values in and out. */
final class StorageChecks {
    static final List<Check> ALL = List.of(
            new Check("transfers", StorageChecks::transfers),
            new Check("results asked for together", StorageChecks::later),
            new Check("new matrices", StorageChecks::newMatrices),
            new Check("shared batches", StorageChecks::sharing));

    private StorageChecks() {}

    private static void transfers(CheckRun run, int size) {
        for (int round = 0; round < 4; round++) {
            int rows = run.anySize();
            Matrices values = run.uniform(run.anyCount(Math.max(rows, size)), rows, size);
            Batch batch = run.blank(values.count(), rows, size);
            int length = values.values().length;
            double[] longer = Arrays.copyOf(values.values(), length + 1);
            run.workspace().upload(longer, batch);
            // The array is the caller's again as soon as the upload returns.
            Arrays.fill(longer, 7);
            run.workspace().download(batch, longer);
            run.expectValues("download", longer, values);
            run.require(longer[length] == 7, "download wrote past the end of " + batch);
            run.expect("upload", batch, values, 0);
        }
    }

    /** Each result must be that of the values when it was asked for, whatever has become of them since. */
    private static void later(CheckRun run, int size) {
        Workspace workspace = run.workspace();
        Matrices values = run.uniform(2, size, size);
        Batch batch = run.place(values);
        double[] before = new double[values.values().length];
        workspace.downloadLater(batch, before);
        DoubleSupplier norm = workspace.squaredNormLater(batch);
        workspace.multiply(0, batch, batch);
        IntSupplier failures = workspace.choleskyLater(batch, 0, batch);
        IntSupplier laterFailures = workspace.choleskyLater(batch, 3, batch);
        DoubleSupplier logDeterminant = workspace.logDeterminantLater(batch);
        workspace.multiply(0, batch, batch);
        double[] found = {
            failures.getAsInt(), laterFailures.getAsInt(), norm.getAsDouble(), logDeterminant.getAsDouble()
        };
        double[] due = {
            2, 0, Arrays.stream(values.values()).map(value -> value * value).sum(), 2 * size * Math.log(4)
        };
        run.expectValues("failures, norm and determinant", found, new Matrices(1, 1, due.length, due));
        run.expectValues("downloadLater", before, values);
    }

    private static void newMatrices(CheckRun run, int size) {
        Workspace workspace = run.workspace();
        int columns = run.anySize();
        Matrices values = run.uniform(1, size, columns);
        run.place(values.repeated(2)).close();
        run.expectValues(
                "allocate",
                workspace.download(workspace.allocate(2, size, columns)),
                Matrices.of(2, size, columns, (m, i, j) -> 0));
        run.expectValues(
                "constant", workspace.download(workspace.constant(size, columns, 3)), values.with((m, i, j) -> 3));
        run.expectValues(
                "identity",
                workspace.download(workspace.identity(size)),
                Matrices.of(1, size, size, (m, i, j) -> i == j ? 1 : 0));
        Batch matrix = workspace.matrix(size, columns, values.values());
        run.expectValues("transpose", workspace.download(workspace.transpose(matrix)), values.transposed());
        run.require(workspace.batchLimit(Long.MAX_VALUE) >= 1, "batchLimit allows no item at all");
    }

    private static void sharing(CheckRun run, int size) {
        Matrices values = run.uniform(2, size, run.anySize());
        Batch out = run.blank(2, size, values.columns());
        try (Workspace owner = run.backend().open()) {
            Batch shared = owner.allocate(2, size, values.columns());
            owner.upload(values.values(), shared);
            owner.multiply(2, shared, shared);
            owner.finish();
            run.workspace().copy(shared, out);
            run.expect("copy from another workspace", out, values.with((m, i, j) -> 2 * values.at(m, i, j)));
        }
    }
}
