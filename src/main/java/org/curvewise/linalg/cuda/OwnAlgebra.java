package org.curvewise.linalg.cuda;

import static org.curvewise.linalg.cuda.DeviceMatrices.NONE;

/**
 * Dense algebra by our own kernels, which need only the driver. A large factorisation or solve goes a panel of rows at
 * a time, and leaves nearly all its work to products (Golub and Van Loan, sections 3.1.4 and 4.2.9).
 */
final class OwnAlgebra implements DenseAlgebra {
    /** The largest order that one block factors or solves with, as {@code task.cuh} has it. */
    static final int PANEL = 64;

    /** The side of a block's part of a tiled product, as {@code products.cuh} has it. */
    private static final int TILE = 64;

    /** A product with fewer threads than this leaves much of a large card idle, so it is cut along its terms. */
    private static final int BUSY_THREADS = 1 << 16;

    private static final DeviceRoutine ADD_PARTS = DeviceRoutine.named("add_parts");
    private static final DeviceRoutine TILED_PRODUCT = DeviceRoutine.named("tiled_product")
            .withThreads(task -> tiles(task.rows()) * tiles(task.columns()) * task.count() * DeviceTask.THREADS);

    private final DeviceStream stream;
    private final int panel;

    /** The panel is {@link #PANEL}, or less so that small matrices take the ways of large ones. */
    OwnAlgebra(DeviceStream stream, int panel) {
        this.stream = stream;
        this.panel = panel;
    }

    static boolean fitsPanel(DeviceTask task) {
        return task.rows() <= PANEL;
    }

    private static long tiles(int length) {
        return (length + TILE - 1L) / TILE;
    }

    @Override
    public void product(DeviceTask given, WorkspaceMemory memory) {
        DeviceTask task = tiledIfWide(given);
        int parts = (int) Math.min(task.depth() / panel, BUSY_THREADS / task.threads());
        if (task.count() > 1 || parts < 2) {
            stream.launch(task);
            return;
        }
        // The parts are a batch of products, whose factors start a fixed number of terms apart.
        int terms = task.depth() / parts;
        DeviceMatrices sums = memory.scratch(parts, task.rows(), task.columns());
        stream.launch(task.step(
                        task.routine(), sums, task.a().every(0, terms), task.b().every(terms, 0))
                .sized(parts, task.rows(), task.columns(), terms)
                .scaled(1, 0));
        stream.launch(task.step(ADD_PARTS, task.out(), sums).sized(1, task.rows(), task.columns(), parts));
        int done = parts * terms;
        if (done < task.depth()) {
            stream.launch(task.step(
                            task.routine(),
                            task.out(),
                            task.a().corner(0, done),
                            task.b().corner(done, 0))
                    .sized(1, task.rows(), task.columns(), task.depth() - done)
                    .scaled(task.alpha(), 1));
        }
    }

    /** With only a few rows or columns, most of a tile would be zeros. */
    private DeviceTask tiledIfWide(DeviceTask product) {
        boolean wide = Math.min(product.rows(), product.columns()) >= panel / 4;
        return wide ? product.step(TILED_PRODUCT, product.out(), product.a(), product.b()) : product;
    }

    /** Solves for a panel's rows, and takes their share from the rows that are still to come. */
    @Override
    public void solve(DeviceTask task, WorkspaceMemory memory) {
        int order = task.rows();
        for (int done = 0; done < order; done += panel) {
            int height = Math.min(panel, order - done);
            int left = order - done - height;
            int first = task.upper() ? left : done;
            int rest = task.upper() ? 0 : done + height;
            DeviceMatrices solved = task.out().corner(first, 0);
            stream.launch(task.step(Routines.SOLVE, solved, task.a().corner(first, first))
                    .sized(task.count(), height, task.columns(), height));
            if (left > 0) {
                subtract(task.step(
                                Routines.PRODUCT,
                                task.out().corner(rest, 0),
                                task.a().corner(rest, first),
                                solved)
                        .sized(task.count(), left, task.columns(), height)
                        .withUpper(false));
            }
        }
    }

    /** U₁₁ = chol(A₁₁), U₁₂ = U₁₁⁻ᵀA₁₂, and then the same on A₂₂ − U₁₂ᵀU₁₂. */
    @Override
    public void cholesky(DeviceTask task, WorkspaceMemory memory) {
        int order = task.rows();
        if (order <= panel) {
            stream.launch(task);
            return;
        }
        DeviceMatrices u = task.out();
        stream.launch(task.step(Routines.COPY_TRIANGLE, u, task.a()));
        for (int first = 0; first < order; first += panel) {
            int height = Math.min(panel, order - first);
            int rest = first + height;
            DeviceMatrices diagonal = u.corner(first, first);
            DeviceMatrices beside = u.corner(first, rest);
            stream.launch(task.step(Routines.CHOLESKY, diagonal, diagonal)
                    .sized(task.count(), height, height, 0)
                    .scaled(1, 0));
            if (rest < order) {
                stream.launch(task.step(Routines.SOLVE, beside, diagonal.t())
                        .sized(task.count(), height, order - rest, height)
                        .withUpper(false));
                subtract(task.step(Routines.PRODUCT, u.corner(rest, rest), beside.t(), beside)
                        .sized(task.count(), order - rest, order - rest, height)
                        .withUpper(true));
            }
        }
        stream.launch(task.step(Routines.FLAG_FAILURES, u, NONE, task.b()));
        stream.launch(task.step(Routines.FINISH_FACTORS, u, NONE, task.b()));
    }

    private void subtract(DeviceTask product) {
        stream.launch(tiledIfWide(product.scaled(-1, 1)));
    }

    @Override
    public void eigen(DeviceTask task, WorkspaceMemory memory) {
        Eigenproblem problem = new Eigenproblem(task, memory, stream::launch);
        if (task.rows() <= panel) {
            problem.solveInBlocks();
        } else {
            problem.solveRoundByRound(stream);
        }
    }
}
