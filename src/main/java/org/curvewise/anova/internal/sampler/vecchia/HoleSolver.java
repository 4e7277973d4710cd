package org.curvewise.anova.internal.sampler.vecchia;

import java.util.BitSet;
import java.util.function.BiConsumer;
import org.curvewise.gp.vecchia.VecchiaFactor;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.ConjugateGradients;

/**
 * Finds the values in the holes that the rest of the maps make most likely. A vector is n matrices of p x b, which are
 * zero outside the holes. Equation 10 of docs/methods/large-maps.md.
 */
final class HoleSolver implements ConjugateGradients.Operator {
    /** The squared error that is allowed in a draw, in SDs: in all, and for each hole. */
    private static final double ENERGY = 0.5;

    private static final double ENERGY_PER_HOLE = 1e-5;

    /** δ, the change in each hole, once it has been found. */
    final Batch changes;

    final ConjugateGradients gradients;

    private final Workspace workspace;
    private final VecchiaSystem system;
    private final ContrastSolver contrasts;
    private final double tolerance;

    /** The residual of the holes' equations, of the shape of δ. */
    private final Batch residual;

    /** Whitened maps, of the same shape. */
    private final Batch white;

    /** Qv or Tv, r matrices of p x b. */
    private final Batch reduced;

    /** C⁻¹Tv, of the same shape. */
    private final Batch solved;

    HoleSolver(Workspace workspace, VecchiaSystem system, ContrastSolver contrasts, int width) {
        this.workspace = workspace;
        this.system = system;
        this.contrasts = contrasts;
        int maps = system.geometry.grid.maps();
        int points = system.geometry.points.size();
        changes = workspace.allocate(maps, points, width);
        residual = workspace.allocate(maps, points, width);
        white = workspace.allocate(maps, points, width);
        reduced = workspace.allocate(system.strata.span().size(), points, width);
        solved = workspace.allocate(reduced.count(), points, width);
        gradients = new ConjugateGradients(workspace, this, changes);
        long holes = system.geometry.grid.holes().stream()
                .mapToLong(BitSet::cardinality)
                .sum();
        tolerance = width * Math.min(ENERGY, ENERGY_PER_HOLE * holes);
    }

    /** Finds the changes to some maps, given the solution x that their contrasts have as they stand. */
    void solve(Batch maps, Batch solution) {
        precision(maps, solution, residual);
        workspace.multiply(-1, residual, residual);
        workspace.multiply(0, changes, changes);
        gradients.solve(residual, changes, (energy, first) -> energy <= tolerance);
    }

    @Override
    public double multiply(Batch values, Batch out) {
        workspace.mix(system.contrasts.weights(), values, 0, reduced);
        workspace.multiply(0, solved, solved);
        double energy = contrasts.solveRoughly(reduced, solved);
        return energy + precision(values, solved, out);
    }

    /** Sets out to Λv in the holes, and returns the part of vᵀΛv that lies outside the span of the terms. */
    private double precision(Batch values, Batch solution, Batch out) {
        VecchiaFactor error = system.wholeError;
        workspace.mix(system.span.weights(), values, 0, reduced);
        workspace.copy(values, out);
        workspace.mix(system.span.transposed(), reduced, -1, out);
        error.whiten(workspace, out, white);
        error.whitenTransposed(workspace, white, out);
        // The maps now have the wrong sign, which the next step turns.
        workspace.mix(system.contrasts.transposed(), solution, -1, out);
        workspace.multiplyEntries(1, out, system.holeMarks, 0, out);
        return workspace.squaredNorm(white);
    }

    /** Takes each map by itself: the covariance of its errors in its holes, given its other errors. */
    @Override
    public double precondition(Batch values, Batch out) {
        workspace.copy(values, out);
        inEachMap(out, (factor, map) -> factor.colourTransposed(workspace, map));
        workspace.multiplyEntries(1, out, system.holeMarks, 0, out);
        double energy = workspace.squaredNorm(out);
        inEachMap(out, (factor, map) -> factor.colour(workspace, map));
        return energy;
    }

    private void inEachMap(Batch maps, BiConsumer<VecchiaFactor, Batch> step) {
        for (int map = 0; map < maps.count(); map++) {
            VecchiaFactor factor =
                    system.holeFactors.get(system.geometry.grid.holes().get(map));
            if (factor != null) {
                step.accept(factor, maps.slice(map, 1));
            }
        }
    }
}
