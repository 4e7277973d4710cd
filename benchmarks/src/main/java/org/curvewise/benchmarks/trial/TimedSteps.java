package org.curvewise.benchmarks.trial;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.curvewise.gp.Points;
import org.curvewise.gp.vecchia.NeighbourLists;
import org.curvewise.gp.vecchia.NeighbourSearch;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Neighbourhoods;
import org.curvewise.linalg.PointColumns;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;

/** A step for each operation of a backend, at the sizes of large fits. Between them they reach every kernel. */
final class TimedSteps {
    private static final Correlation SHAPE = Correlation.matern(2);

    /** The columns of a round of draws, and the order of a small matrix. */
    private static final int WIDTH = 32;

    private static final int NEIGHBOURS = 30;

    private final Map<String, Step> steps = new LinkedHashMap<>();

    /** The order of a large matrix, the number of small ones, and the side and the points of a map. */
    private final int order;

    private final int count;
    private final int side;
    private final int points;
    private final NeighbourLists lists;

    interface Step {
        /** Allocates what the step needs, and returns the work that is timed. */
        Runnable in(Workspace workspace);
    }

    private interface SparseWork {
        void run(Workspace workspace, Batch weights, Neighbourhoods pattern, Batch values, Batch out);
    }

    private interface EntryWork {
        void run(Workspace workspace, Batch values, Batch out);
    }

    TimedSteps(boolean large, Workers workers) {
        order = large ? 2000 : 70;
        count = large ? 10_000 : 10;
        side = large ? 500 : 12;
        points = side * side;
        double[] places = new double[2 * points];
        Arrays.setAll(places, at -> at % 2 == 0 ? at / 2 % side : at / 2 / side);
        NeighbourSearch search = new NeighbourSearch(new Points(2, places), workers);
        BitSet all = new BitSet();
        all.set(0, points);
        lists = search.sweeping(search.predecessors(new BitSet(), search.order(new BitSet(), all), NEIGHBOURS));
        addSparse();
        addDense();
        addSmall();
        addEntries();
    }

    Map<String, Step> all() {
        return steps;
    }

    private static Batch normals(Workspace workspace, int matrices, int rows, int columns) {
        Batch batch = workspace.allocate(matrices, rows, columns);
        workspace.fillNormals(rows, columns, batch);
        return batch;
    }

    /** Random symmetric matrices whose diagonals outweigh the rest. Their upper triangles serve as factors too. */
    private static Batch dominant(Workspace workspace, int matrices, int rows) {
        Batch batch = normals(workspace, matrices, rows, rows);
        workspace.add(rows + 5, workspace.identity(rows), batch);
        return batch;
    }

    /** A little noise, and one component with a range of ten cells. */
    private Runnable conditioning(Workspace workspace, Indices stored, Batch weights) {
        double[] table = IntStream.range(0, points)
                .mapToObj(point -> new double[] {0.01, 1, point % side / 10.0, point / side / 10.0})
                .flatMapToDouble(Arrays::stream)
                .toArray();
        Batch rows = workspace.matrix(points, 4, table);
        return () -> workspace.condition(SHAPE, new PointColumns(0, 1, 2), rows, stored, weights);
    }

    private void addSparse() {
        steps.put(
                "Regressions of " + points + " points on " + NEIGHBOURS + " neighbours",
                w -> conditioning(w, w.indices(points, lists.values()), w.matrix(points, NEIGHBOURS + 1)));
        sparse("Their sparse solve, " + WIDTH + " columns", (w, weights, pattern, x, out) -> {
            w.copy(x, out);
            w.sparseSolve(weights, pattern, out);
        });
        sparse("Its transpose", (w, weights, pattern, x, out) -> {
            w.copy(x, out);
            w.sparseSolve(weights.t(), pattern, out);
        });
        sparse("Their sparse product", (w, weights, pattern, x, out) -> w.sparseProduct(weights, pattern, x, out));
        sparse(
                "The product's transpose",
                (w, weights, pattern, x, out) -> w.sparseProduct(weights.t(), pattern, x, out));
        sparse(
                "Sums of selected rows",
                (w, weights, pattern, x, out) -> w.sumSelected(weights, x, pattern.lists(), out));
        sparse(
                "Products with selected rows",
                (w, weights, pattern, x, out) -> w.dotSelected(x, x, pattern.lists(), weights));
    }

    private void sparse(String name, SparseWork work) {
        steps.put(name, workspace -> {
            Neighbourhoods pattern = lists.store(workspace);
            Batch weights = workspace.matrix(points, NEIGHBOURS + 1);
            conditioning(workspace, pattern.lists(), weights).run();
            Batch values = normals(workspace, 1, points, WIDTH);
            Batch out = workspace.matrix(points, WIDTH);
            return () -> work.run(workspace, weights, pattern, values, out);
        });
    }

    private void addDense() {
        square("Cholesky of order " + order, 1, order, (w, a, out) -> w.cholesky(a, 0, out, null));
        square("Product of order " + order, 1, order, (w, a, out) -> w.product(a, a, out));
        square("Solve of order " + order, 1, order, (w, a, out) -> {
            w.copy(a, out);
            w.solveLeft(a, out);
        });
        square("The same with one right-hand side", 1, order, (w, a, out) -> {
            w.copy(a.rowRange(0, 1), out.rowRange(0, 1));
            w.solveRight(out.rowRange(0, 1), a);
        });
        square("Product with one row", 1, order, (w, a, out) -> w.product(a.rowRange(0, 1), a, out.rowRange(0, 1)));
        eigen("Eigenvectors of order " + order / 8, 1, order / 8);
        steps.put("Gram matrix of " + points + " x " + WIDTH, w -> {
            Batch values = normals(w, 1, points, WIDTH);
            Batch out = w.matrix(WIDTH, WIDTH);
            return () -> w.product(values.t(), values, out);
        });
    }

    private void addSmall() {
        square(count + " Cholesky factors of order " + WIDTH, count, WIDTH, (w, a, out) -> w.factor(a, 0, out));
        square("Their products", count, WIDTH, (w, a, out) -> w.product(a, a, out));
        square("Their solves", count, WIDTH, (w, a, out) -> {
            w.copy(a, out);
            w.solveLeft(a, out);
        });
        square("Their log determinants", count, WIDTH, (w, a, out) -> w.logDeterminant(a));
        eigen(count / 10 + " eigenproblems of order " + WIDTH, count / 10, WIDTH);
        steps.put("Scattering " + count + " small matrices", w -> {
            Batch small = normals(w, count, 4, 4);
            Indices rows = w.indices(
                    count,
                    IntStream.range(0, 4 * count)
                            .map(at -> at / 4 % 20 + at % 4)
                            .toArray());
            Batch out = w.matrix(WIDTH, WIDTH);
            return () -> w.addScattered(small, rows, out);
        });
        steps.put("Solving and scoring " + count + " columns of order 4", w -> {
            Batch systems = w.matrix(20, count);
            w.copy(
                    w.matrix(
                            20,
                            1,
                            IntStream.range(0, 20)
                                    .mapToDouble(row -> row % 5 == 0 ? 2 : 0.1)
                                    .toArray()),
                    systems);
            Batch noise = normals(w, 1, 4, count);
            Batch parameters = normals(w, 1, 10, count);
            Batch evidence = w.matrix(21, count);
            Batch scores = w.matrix(11, count);
            return () -> {
                w.solveColumns(systems, noise, evidence);
                w.scoreColumns(4, parameters, evidence, scores);
            };
        });
        square("A small factorisation, solve and wait", 1, 8, (w, a, out) -> {
            w.factor(a, 0, out);
            w.solveLeft(a, out);
            w.squaredNorm(out);
        });
    }

    private void square(String name, int matrices, int rows, EntryWork work) {
        steps.put(name, workspace -> {
            Batch source = dominant(workspace, matrices, rows);
            Batch out = workspace.allocate(matrices, rows, rows);
            return () -> work.run(workspace, source, out);
        });
    }

    private void eigen(String name, int matrices, int rows) {
        steps.put(name, workspace -> {
            Batch source = dominant(workspace, matrices, rows);
            Batch values = workspace.allocate(matrices, 1, rows);
            Batch vectors = workspace.allocate(matrices, rows, rows);
            return () -> workspace.eigen(source, values, vectors);
        });
    }

    private void addEntries() {
        double[] host = new double[points * WIDTH];
        entries("Sums of " + host.length + " entries", (w, x, out) -> w.combine(1, x, 2, x, out));
        entries("Their products in pairs", (w, x, out) -> w.multiplyEntries(1, x, x, 0, out));
        entries("Their inverse roots", (w, x, out) -> w.inverseRoots(1, x, 1, out));
        entries("Their covariances", (w, x, out) -> w.covariance(SHAPE, 1, 1, x, out));
        entries("Their mixture", (w, x, out) -> w.mix(w.identity(1), x, 0, out));
        entries("Gathering them", (w, x, out) -> w.gather(x, null, null, out));
        entries("Their squared norm", (w, x, out) -> w.squaredNorm(x));
        entries("Their log product", (w, x, out) -> w.logProductsLater(x, new double[1]));
        entries("As many normals", (w, x, out) -> w.fillNormals(1, 2, out));
        entries("Their upload", (w, x, out) -> w.upload(host, out));
        entries("Their download", (w, x, out) -> w.download(x, host));
    }

    private void entries(String name, EntryWork work) {
        steps.put(name, workspace -> {
            Batch values = workspace.constant(points, WIDTH, 0.7);
            Batch out = workspace.matrix(points, WIDTH);
            return () -> work.run(workspace, values, out);
        });
    }
}
