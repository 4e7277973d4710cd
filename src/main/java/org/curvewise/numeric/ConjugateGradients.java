package org.curvewise.numeric;

import java.util.Optional;
import java.util.function.DoublePredicate;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;

/**
 * Solves Ax = b by preconditioned conjugate gradients. A whole batch counts as one vector, so many right-hand sides
 * share each call and each step length, and their solutions are the same linear function of them.
 */
public final class ConjugateGradients {
    static final int MOST_STEPS = 1000;

    private final Workspace workspace;
    private final Operator system;

    /** p, the direction of the next step, of the shape of x. */
    private final Batch direction;

    /** P⁻¹r, and then Ap, of the same shape. */
    private final Batch product;

    private final BlockSteps blocks;

    private int failures;

    /** The matrix A and its preconditioner P, which are symmetric and positive definite. */
    public interface Operator {
        /** Sets out = Av, and returns vᵀAv. */
        double multiply(Batch values, Batch out);

        /** Sets out = P⁻¹r, and returns rᵀP⁻¹r. */
        double precondition(Batch residual, Batch out);
    }

    /** When to stop. */
    public interface Tolerance {
        /** Whether a residual is small enough, given rᵀP⁻¹r now and at the start. */
        boolean isMet(double energy, double first);
    }

    /** Makes room for systems whose vectors have the shape of a given batch. */
    public ConjugateGradients(Workspace workspace, Operator system, Batch like) {
        this.workspace = workspace;
        this.system = system;
        direction = workspace.allocate(like.count(), like.rows(), like.columns());
        product = workspace.allocate(like.count(), like.rows(), like.columns());
        blocks = new BlockSteps(workspace, system, like.columns());
    }

    /**
     * As {@link #solve}, but it starts with {@link BlockSteps}, which are fewer. They need products with A that are
     * exact but for rounding, and any values that A and P do not read must be finite.
     *
     * @param isSmall whether a residual is small enough, given rᵀP⁻¹r
     * @return P⁻¹ times what remains of the residual, which lasts until the next solve
     */
    public Batch solveInBlocks(Batch residual, Batch solution, DoublePredicate isSmall) {
        Optional<Batch> found = residual.columns() == 1
                ? Optional.empty()
                : blocks.solve(residual, solution, isSmall, direction, product);
        return found.orElseGet(() -> {
            solve(residual, solution, (energy, first) -> isSmall.test(energy));
            system.precondition(residual, product);
            return product;
        });
    }

    /**
     * Adds A⁻¹r to a solution, and leaves what remains of the residual r.
     *
     * @return rᵀA⁻¹r, for the residual that was given
     */
    public double solve(Batch residual, Batch solution, Tolerance tolerance) {
        double first = system.precondition(residual, direction);
        double energy = first;
        double gained = 0;
        for (int step = 0; energy != 0 && !tolerance.isMet(energy, first); step++) {
            Workers.checkInterrupt();
            if (step == MOST_STEPS) {
                failures++;
                break;
            }
            double length = energy / system.multiply(direction, product);
            if (!Double.isFinite(length)) {
                throw new ArithmeticException("a system of equations is not positive definite");
            }
            gained += length * energy;
            workspace.add(length, direction, solution);
            workspace.add(-length, product, residual);
            double next = system.precondition(residual, product);
            workspace.combine(1, product, next / energy, direction, direction);
            energy = next;
        }
        return gained;
    }

    /** The solves so far that gave up before they met their tolerance. */
    public int failures() {
        return failures;
    }
}
