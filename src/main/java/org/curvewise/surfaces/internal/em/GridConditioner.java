package org.curvewise.surfaces.internal.em;

import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.prior.MixtureComponent;
import org.jspecify.annotations.Nullable;

/**
 * The conditioner for surfaces on one small grid of p points, where a surface's covariance is part of the grid's, K. A
 * surface with few points factors its part of K. One with few holes, or unobserved points, factors the holes' part of Λ
 * = K⁻¹.
 */
final class GridConditioner implements Conditioner {
    private static final int FEWEST_IN_BATCH = 4;

    private final Workspace workspace;
    private final StandardisedSurfaces standardised;
    private final MixtureComponent component;

    /** p, the number of points in the grid. */
    private final int size;

    /** Sβ at each point of the grid. */
    private final double[] mean;

    /** S for the whole grid, p x d, or null if the points are the nodes. */
    private final @Nullable Batch design;

    /** SΣSᵀ, which is K without its noise, p x p. */
    private final Batch covariance;

    /** Σᵢ τ(ααᵀ − C⁻¹) over the surfaces with few points, each placed at its own points: p x p, upper triangle. */
    private final Batch sums;

    /** Σᵢ τα over the same surfaces, at each point of the grid. */
    private final double[] pull;

    private boolean anySparse;
    private @Nullable NearlyComplete nearlyComplete;
    private @Nullable CovarianceSolver solver;

    GridConditioner(Workspace workspace, StandardisedSurfaces standardised, MixtureComponent component) {
        this.workspace = workspace;
        this.standardised = standardised;
        this.component = component;
        size = standardised.points();
        int nodes = component.mean().length;
        int[] all = IntStream.range(0, size).toArray();
        mean = Arrays.stream(all)
                .mapToDouble(point -> standardised.evaluate(point, component.mean(), 0))
                .toArray();
        Batch atNodes = workspace.matrix(nodes, nodes, component.covariance());
        design = standardised.atNodes() ? null : workspace.matrix(size, nodes, standardised.design(all));
        covariance = design == null ? atNodes : workspace.matrix(size, size);
        if (design != null) {
            workspace.product(standardised.times(workspace, all, atNodes), design.t(), covariance);
        }
        sums = workspace.matrix(size, size);
        pull = new double[size];
    }

    @Override
    public void visit(List<Surface> surfaces, ToDoubleFunction<Surface> weights, Goal goal, Results results) {
        ToIntFunction<Surface> limit = surface -> {
            long order = Math.min(surface.seen().length, size - surface.seen().length);
            return Math.max(FEWEST_IN_BATCH, workspace.batchLimit(order * order + size));
        };
        for (List<Surface> batch : Conditioner.batches(surfaces, surface -> surface.seen().length, limit)) {
            Workers.checkInterrupt();
            double[] shares = batch.stream().mapToDouble(weights).toArray();
            if (2 * batch.get(0).seen().length <= size) {
                anySparse = true;
                visitSparse(batch, shares, goal, results);
            } else {
                nearlyComplete = nearlyComplete == null ? new NearlyComplete() : nearlyComplete;
                nearlyComplete.visit(batch, shares, goal, results);
            }
        }
    }

    private Indices lists(List<int[]> each) {
        IntBuffer all = IntBuffer.allocate(each.size() * each.get(0).length);
        each.forEach(all::put);
        return workspace.indices(each.size(), all.array());
    }

    /**
     * Surfaces with equally many points, which are at most half of the grid. Equation 10 of docs/methods/surfaces.md.
     */
    private void visitSparse(List<Surface> batch, double[] shares, Goal goal, Results results) {
        int order = batch.get(0).seen().length;
        CovarianceSolver own = CovarianceSolver.reuse(solver, workspace, batch.size(), 1, order);
        solver = own;
        double[] residuals = new double[batch.size() * order];
        for (int i = 0, at = 0; i < batch.size(); i++) {
            Surface surface = batch.get(i);
            for (int k = 0; k < order; k++) {
                residuals[at++] = surface.values()[k] - mean[surface.seen()[k]];
            }
        }
        Indices seen = lists(batch.stream().map(Surface::seen).toList());
        workspace.gather(covariance, seen, seen, own.matrices.upper());
        workspace.upload(residuals, own.residuals);
        double[] deviances = own.deviances(component.noise(), 1);
        IntStream.range(0, batch.size()).forEach(i -> results.deviance(batch.get(i), deviances[i]));
        if (goal == Goal.SUMS) {
            double[] solved = own.solve();
            for (int at = 0; at < solved.length; at++) {
                pull[batch.get(at / order).seen()[at % order]] += shares[at / order] * solved[at];
            }
            own.score(shares, false);
            workspace.addScattered(own.matrices, seen, sums);
        } else if (goal == Goal.GAPS) {
            predictSparse(batch, own, seen, results);
        }
        seen.storage().release();
    }

    /**
     * Predicts the gaps of surfaces whose covariances have just been factored. Equation 28 of docs/methods/surfaces.md.
     */
    private void predictSparse(List<Surface> batch, CovarianceSolver own, Indices seen, Results results) {
        try (Batch cross = workspace.allocate(batch.size(), seen.length(), size);
                Batch rows = workspace.allocate(batch.size(), 1, size);
                Batch ones = workspace.constant(1, seen.length(), 1)) {
            workspace.gather(covariance, seen, null, cross);
            workspace.solveLeft(own.matrices.t(), cross);
            workspace.product(own.residuals, cross, rows);
            double[] shifts = workspace.download(rows);
            workspace.multiplyEntries(1, cross, cross, 0, cross);
            workspace.product(ones, cross, rows);
            double[] explained = workspace.download(rows);
            for (int i = 0; i < batch.size(); i++) {
                int[] gaps = batch.get(i).gaps();
                for (int gap = 0; gap < gaps.length; gap++) {
                    int at = i * size + gaps[gap];
                    results.gap(
                            batch.get(i),
                            gap,
                            mean[gaps[gap]] + shifts[at],
                            component.noise()
                                    + Math.max(
                                            0,
                                            standardised.quadratic(gaps[gap], component.covariance()) - explained[at]));
                }
            }
        }
    }

    @Override
    public Batch pull() {
        Batch atPoints = workspace.matrix(1, size, pull);
        if (nearlyComplete != null) {
            workspace.product(
                    1, workspace.matrix(1, size, nearlyComplete.filledSum), nearlyComplete.precision(), 1, atPoints);
        }
        return toNodes(atPoints);
    }

    @Override
    public Batch curvature() {
        Batch atPoints = mirrored(sums);
        if (nearlyComplete != null) {
            Batch half = workspace.matrix(size, size);
            workspace.product(mirrored(nearlyComplete.scatter), nearlyComplete.precision(), half);
            workspace.product(1, nearlyComplete.precision(), half, 1, atPoints);
            workspace.add(-nearlyComplete.weight, nearlyComplete.precision(), atPoints);
        }
        return design == null ? atPoints : toNodes(workspace.transpose(toNodes(atPoints)));
    }

    @Override
    public void addSandwich(Workspace own, Batch atNodes, Batch out) {
        if (design == null && nearlyComplete != null && !anySparse) {
            nearlyComplete.addSandwich(out);
        } else {
            Conditioner.super.addSandwich(own, atNodes, out);
        }
    }

    private Batch toNodes(Batch rows) {
        if (design == null) {
            return rows;
        }
        Batch out = workspace.matrix(rows.rows(), design.columns());
        workspace.product(rows, design, out);
        return out;
    }

    /** Makes a symmetric matrix whole from its upper triangle, in place. */
    private Batch mirrored(Batch matrix) {
        double[] values = workspace.download(matrix);
        for (int i = 1; i < size; i++) {
            for (int j = 0; j < i; j++) {
                values[i * size + j] = values[j * size + i];
            }
        }
        workspace.upload(values, matrix);
        return matrix;
    }

    /** Surfaces with few holes or none. Their sums are kept as those of the residuals with the holes filled in. */
    private final class NearlyComplete {
        /** U, the upper Cholesky factor of K = UᵀU, p x p. */
        private final Batch factor = workspace.matrix(size, size);

        /** Σᵢ τ·E rrᵀ, where r holds the residuals on the whole grid, holes included: p x p, upper triangle. */
        private final Batch scatter = workspace.matrix(size, size);

        /** Σᵢ τ·E r, at each point of the grid. */
        private final double[] filledSum = new double[size];

        private final double logDeterminant;

        /** Λ = K⁻¹, p x p, formed when it is first needed. */
        private @Nullable Batch inverse;

        private double weight;

        NearlyComplete() {
            logDeterminant = workspace.cholesky(covariance, component.noise(), factor, null) > 0
                    ? Double.POSITIVE_INFINITY
                    : workspace.logDeterminant(factor);
        }

        Batch precision() {
            if (inverse == null) {
                Batch root = workspace.identity(size);
                workspace.solveLeft(factor, root.upper());
                inverse = workspace.matrix(size, size);
                workspace.product(root.upper(), root.upper().t(), inverse);
            }
            return inverse;
        }

        /** At the nodes ΣΛ is the gain I − σ²Λ, which saves two products. Equation 11 of docs/methods/surfaces.md. */
        void addSandwich(Batch out) {
            Batch gain = workspace.identity(size);
            Batch half = workspace.matrix(size, size);
            workspace.add(-component.noise(), precision(), gain);
            workspace.product(mirrored(scatter), gain, half);
            workspace.product(1, gain, half, 1, out.upper());
            workspace.add(-weight, covariance, out.upper());
            workspace.add(weight * component.noise(), gain, out.upper());
        }

        void visit(List<Surface> batch, double[] shares, Goal goal, Results results) {
            double[] residuals = new double[batch.size() * size];
            for (int i = 0; i < batch.size(); i++) {
                Surface surface = batch.get(i);
                for (int k = 0; k < surface.seen().length; k++) {
                    residuals[i * size + surface.seen()[k]] = surface.values()[k] - mean[surface.seen()[k]];
                }
            }
            try (Batch rows = workspace.matrix(batch.size(), size, residuals)) {
                double[] deviances = new double[batch.size()];
                if (batch.get(0).seen().length < size) {
                    deviances = fillHoles(batch, rows, residuals, shares, goal, results);
                } else if (goal == Goal.DEVIANCES) {
                    workspace.solveRight(rows, factor);
                    workspace.squaredNorms(rows.regroup(1), deviances);
                }
                for (int i = 0; i < batch.size() && goal == Goal.DEVIANCES; i++) {
                    results.deviance(batch.get(i), logDeterminant + deviances[i]);
                }
                if (goal == Goal.SUMS) {
                    add(rows, residuals, shares);
                }
            }
        }

        /**
         * Fills the holes of residuals r, which have the precision Λₕₕ and the pull −(Λr)ₕ, and returns the deviances
         * less log det K. Equation 15 of docs/methods/surfaces.md.
         */
        private double[] fillHoles(
                List<Surface> batch, Batch rows, double[] residuals, double[] shares, Goal goal, Results results) {
            List<int[]> each = batch.stream()
                    .map(surface -> IntStream.range(0, size)
                            .filter(point -> Arrays.binarySearch(surface.seen(), point) < 0)
                            .toArray())
                    .toList();
            Indices holes = lists(each);
            int order = holes.length();
            CovarianceSolver own = CovarianceSolver.reuse(solver, workspace, batch.size(), 1, order);
            solver = own;
            double[] pulled;
            try (Batch products = workspace.matrix(batch.size(), size)) {
                workspace.product(rows, precision(), products);
                workspace.gather(products.regroup(1), null, holes, own.residuals);
                pulled = workspace.download(products);
            }
            workspace.gather(precision(), holes, holes, own.matrices.upper());
            double[] deviances = own.deviances(0, -1);
            for (int at = 0; at < residuals.length; at++) {
                deviances[at / size] += residuals[at] * pulled[at];
            }
            double[] solved = goal == Goal.DEVIANCES ? new double[0] : own.solve();
            for (int at = 0; at < solved.length; at++) {
                residuals[at / order * size + each.get(at / order)[at % order]] = -solved[at];
            }
            if (goal == Goal.SUMS) {
                own.invert(shares);
                workspace.addScattered(own.matrices, holes, scatter);
            } else if (goal == Goal.GAPS) {
                double[] variances = own.inverseDiagonals();
                for (int i = 0; i < batch.size(); i++) {
                    int[] gaps = batch.get(i).gaps();
                    for (int gap = 0; gap < gaps.length; gap++) {
                        results.gap(
                                batch.get(i),
                                gap,
                                mean[gaps[gap]] + residuals[i * size + gaps[gap]],
                                variances[i * order + Arrays.binarySearch(each.get(i), gaps[gap])]);
                    }
                }
            }
            holes.storage().release();
            return deviances;
        }

        private void add(Batch rows, double[] residuals, double[] shares) {
            for (int i = 0; i < shares.length; i++) {
                weight += shares[i];
                double root = Math.sqrt(shares[i]);
                for (int point = 0, at = i * size; point < size; point++, at++) {
                    filledSum[point] += shares[i] * residuals[at];
                    residuals[at] *= root;
                }
            }
            workspace.upload(residuals, rows);
            workspace.product(1, rows.t(), rows, 1, scatter.upper());
        }
    }
}
