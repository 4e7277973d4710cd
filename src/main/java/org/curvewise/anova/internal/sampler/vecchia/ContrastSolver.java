package org.curvewise.anova.internal.sampler.vecchia;

import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.Strata;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.ConjugateGradients;

/**
 * Solves with C, the covariance of all the contrasts at the observed points. A vector is r matrices of p x b, with a
 * column for each draw. What it holds at other points must be finite, and has no effect.
 * Equation 8 of docs/methods/large-maps.md.
 */
final class ContrastSolver implements ConjugateGradients.Operator {
    /** The squared error that is allowed in a whole contrast, in SDs of the directions in which it lies. */
    private static final double ENERGY = 0.05;

    /** No more than this is allowed for each point, since few points have few directions to share it. */
    private static final double ENERGY_PER_POINT = 2e-5;

    /** The share of its squares that a rough solve leaves of the residual. */
    private static final double ROUGH = 1e-4;

    final ConjugateGradients gradients;

    private final Workspace workspace;
    private final VecchiaSystem system;

    /** One source's functions or the whitened contrasts, as many matrices of p x b as the larger needs. */
    private final Batch scratch;

    ContrastSolver(Workspace workspace, VecchiaSystem system, int width) {
        this.workspace = workspace;
        this.system = system;
        Geometry geometry = system.geometry;
        int error = system.strata.error();
        int most = IntStream.rangeClosed(0, error).map(this::functions).max().orElseThrow();
        scratch = workspace.allocate(most, geometry.points.size(), width);
        gradients = new ConjugateGradients(workspace, this, scratch(error));
    }

    /** The number of a source's functions. The error has as many as there are contrasts. */
    int functions(int source) {
        return system.loads.get(source).weights().columns();
    }

    /** Room for a source's functions, until any other method is called. */
    Batch scratch(int source) {
        return scratch.slice(0, functions(source));
    }

    /** Adds C⁻¹r to a solution, so closely that no draw could tell. Returns nearly C⁻¹ times what remains of r. */
    Batch solve(Batch residual, Batch solution) {
        double most = Math.min(ENERGY, ENERGY_PER_POINT * system.geometry.order.length)
                * residual.count()
                * residual.columns();
        // Beside terms that are far larger than the error, a residual looks small long before it is.
        return gradients.solveInBlocks(
                residual,
                solution,
                energy -> energy <= most && (system.processes.isSingle() || besideError(residual) <= most));
    }

    /**
     * Solves for x, and adds Kx to a single map's mean. Every product with C is made at all the points, so Kx is what
     * the solve takes from the residual, less τ²x. The mean then gets its share of what is left: all but τ²C⁻¹r,
     * carried on beyond the data. The error can be so small that a solve would otherwise need twice the steps.
     */
    void correctSingle(Batch residual, Batch solution, Batch mean) {
        double variance = system.processes.whiteError();
        workspace.add(1, residual, mean);
        Batch scores = solve(residual, solution);
        workspace.add(-1, residual, mean);
        workspace.add(-variance, solution, mean);

        workspace.multiplyEntries(-1, residual, system.beyondMarks, 1, residual);
        workspace.add(-variance, scores, residual);
        if (system.beyond != null) {
            system.beyond.colour(workspace, residual);
        }
        workspace.add(1, residual, mean);
    }

    /** Adds C⁻¹r to about two digits, and returns rᵀC⁻¹r. */
    double solveRoughly(Batch residual, Batch solution) {
        return gradients.solve(residual, solution, (energy, first) -> energy <= ROUGH * first);
    }

    private double besideError(Batch residual) {
        int error = system.strata.error();
        Batch white = scratch(error);
        system.wholeError.whiten(workspace, residual, white);
        return system.strata.all().stream()
                .mapToDouble(stratum -> workspace.squaredNorm(part(white, stratum)) / stratum.weights()[error])
                .sum();
    }

    private static Batch part(Batch vector, Strata.Stratum stratum) {
        return vector.slice(stratum.first(), stratum.count());
    }

    /** Leaves KAᵀx in the source's {@link #scratch}, and returns xᵀAKAᵀx. */
    double explain(int source, Batch solution) {
        Batch functions = scratch(source);
        workspace.mix(system.loads.get(source).transposed(), solution, 0, functions);
        system.factors.get(source).colourTransposed(workspace, functions);
        double energy = workspace.squaredNorm(functions);
        system.factors.get(source).colour(workspace, functions);
        return energy;
    }

    @Override
    public double multiply(Batch values, Batch out) {
        if (system.processes.isSingle()) {
            return multiplySingle(values, out);
        }
        double energy = 0;
        for (int source = 0; source < system.factors.size(); source++) {
            energy += explain(source, values);
            workspace.mix(system.loads.get(source).weights(), scratch(source), source == 0 ? 0 : 1, out);
        }
        return energy;
    }

    /** With nothing to mix and a white error, half of the passes through memory can be saved. */
    private double multiplySingle(Batch values, Batch out) {
        double variance = system.processes.whiteError();
        workspace.copy(values, out);
        system.factors.get(0).colourTransposed(workspace, out);
        double energy = workspace.squaredNorm(out);
        system.factors.get(0).colour(workspace, out);
        workspace.add(variance, values, out);
        return energy + variance * workspace.squaredNorm(values);
    }

    @Override
    public double precondition(Batch residual, Batch out) {
        Batch white = scratch(system.strata.error());
        double energy = 0;
        for (int i = 0; i < system.preconditioners.size(); i++) {
            Strata.Stratum stratum = system.strata.all().get(i);
            energy += system.preconditioners
                    .get(i)
                    .applyInverse(workspace, part(residual, stratum), part(white, stratum), part(out, stratum));
        }
        return energy;
    }
}
