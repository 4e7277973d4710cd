package org.curvewise.numeric;

import java.util.Optional;
import java.util.function.DoublePredicate;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;

/**
 * Conjugate gradients in which each of b right-hand sides searches along the directions of all, after Dianne O'Leary
 * (1980), "The block conjugate gradient algorithm and related methods", <i>Linear Algebra and its Applications</i> 29,
 * 293–322. A step then deals with up to b stray eigenvalues, and not with one.
 */
final class BlockSteps {
    /** Columns count as dependent if some combination of them has less than this share of their squares. */
    private static final double DEPENDENT = 1e-7;

    private final Workspace workspace;
    private final ConjugateGradients.Operator system;

    /** RᵀP⁻¹R, and the factor of that or of DᵀAD, each b x b. */
    private final Batch energies;

    private final Batch factor;

    /** The weights of a step, on the directions D, b x b. */
    private final Batch weights;

    BlockSteps(Workspace workspace, ConjugateGradients.Operator system, int columns) {
        this.workspace = workspace;
        this.system = system;
        energies = workspace.matrix(columns, columns);
        factor = workspace.matrix(columns, columns);
        weights = workspace.matrix(columns, columns);
    }

    /**
     * Takes steps while the columns stay independent, which they cannot in a small system. The solution and its
     * residual always agree.
     *
     * @param one room for a vector, as is {@code other}
     * @return the one of those that holds P⁻¹R, if the residual has become small enough
     */
    Optional<Batch> solve(Batch residual, Batch solution, DoublePredicate isSmall, Batch one, Batch other) {
        Batch direction = one;
        Batch product = other;
        double energy = system.precondition(residual, direction);
        if (isSmall.test(energy)) {
            return Optional.of(direction);
        }
        gram(residual, direction, energies);
        for (int step = 0; step < ConjugateGradients.MOST_STEPS && areIndependent(energies, energy); step++) {
            Workers.checkInterrupt();
            double curvature = system.multiply(direction, product);
            gram(direction, product, weights);
            if (!areIndependent(weights, curvature)) {
                break;
            }
            // α = (DᵀAD)⁻¹ RᵀP⁻¹R.
            workspace.factor(weights, 0, factor);
            divide(energies);
            workspace.product(1, direction, weights, 1, solution);
            workspace.product(-1, product, weights, 1, residual);
            energy = system.precondition(residual, product);
            if (isSmall.test(energy)) {
                return Optional.of(product);
            }
            // β is the new RᵀP⁻¹R over the old, and the new directions are P⁻¹R + Dβ.
            workspace.factor(energies, 0, factor);
            gram(residual, product, energies);
            divide(energies);
            workspace.product(1, direction, weights, 1, product);
            Batch spare = direction;
            direction = product;
            product = spare;
        }
        return Optional.empty();
    }

    private void gram(Batch left, Batch right, Batch out) {
        for (int matrix = 0; matrix < left.count(); matrix++) {
            workspace.product(1, left.slice(matrix, 1).t(), right.slice(matrix, 1), matrix == 0 ? 0 : 1, out);
        }
    }

    private boolean areIndependent(Batch gram, double trace) {
        return workspace.cholesky(gram, -DEPENDENT * trace, factor, null) == 0;
    }

    /** Sets the weights to the inverse of the factored matrix, times another. */
    private void divide(Batch matrix) {
        workspace.copy(matrix, weights);
        workspace.solveLeft(factor.t(), weights);
        workspace.solveLeft(factor, weights);
    }
}
