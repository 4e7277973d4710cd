package org.curvewise.linalg.check;

import java.util.List;
import org.curvewise.linalg.Batch;

/** Checks of triangular solves. Each right-hand side is built from the solution that is due. */
final class SolveChecks {
    static final List<Check> ALL = List.of(
            new Check("left solves", SolveChecks::left),
            new Check("right solves", SolveChecks::right),
            new Check("factored solves", SolveChecks::factored));

    private static final int ROUNDS = 8;

    private SolveChecks() {}

    private static void left(CheckRun run, int order) {
        for (int round = 0; round < ROUNDS; round++) {
            boolean transposed = round % 2 == 1;
            // The solution is upper triangular, as the right-hand side then is, when both are marked so.
            boolean upper = round == 4 || round == 6;
            int columns = round < 2 ? 1 : round == 4 ? order : run.anySize();
            Matrices full = run.uniform(run.anyCount(Math.max(order, columns)), order, columns);
            Matrices solution = upper ? full.withBelowDiagonal(0) : full;
            Matrices factors = run.factors(run.oneOr(full.count()), order);
            Batch triangle = triangle(run, factors);
            Batch stored = run.place((transposed ? factors.transposed() : factors).times(solution));
            Batch values = upper ? stored.upper() : stored;
            run.workspace().solveLeft(transposed ? triangle.t() : triangle, values);
            run.expect(label(transposed, triangle), values, solution);
        }
    }

    private static void right(CheckRun run, int order) {
        for (int round = 0; round < ROUNDS; round++) {
            boolean transposed = round % 2 == 1;
            boolean upper = round == 4;
            int rows = round < 2 ? run.oneOr(2) : run.anySize();
            Matrices full = run.uniform(run.anyCount(Math.max(order, rows)), rows, order);
            Matrices solution = upper ? full.withBelowDiagonal(0) : full;
            Matrices factors = run.factors(run.oneOr(full.count()), order);
            Batch triangle = triangle(run, factors);
            Batch stored = run.place(solution.times(transposed ? factors.transposed() : factors));
            Batch values = upper ? stored.upper() : stored;
            run.workspace().solveRight(values, transposed ? triangle.t() : triangle);
            run.expect(label(transposed, triangle), values, solution);
        }
    }

    private static void factored(CheckRun run, int order) {
        for (int rows : new int[] {1, run.anySize()}) {
            Matrices solution = run.uniform(run.anyCount(Math.max(order, rows)), rows, order);
            Matrices factors = run.factors(run.oneOr(solution.count()), order);
            Batch triangle = triangle(run, factors);
            Batch values = run.place(solution.times(factors.gram()));
            run.workspace().solveFactored(values, triangle);
            run.expect(label(false, triangle), values, solution);
        }
    }

    /** Factors with the hint that they hold zeros below the diagonal, or with something there that must not be read. */
    private static Batch triangle(CheckRun run, Matrices factors) {
        return run.below(2) == 0 ? run.place(factors).upper() : run.place(factors.withBelowDiagonal(Double.NaN));
    }

    private static String label(boolean transposed, Batch triangle) {
        return "a solve by " + (transposed ? "transposed " : "") + triangle;
    }
}
