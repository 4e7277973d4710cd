package org.curvewise.linalg.check;

import org.curvewise.linalg.Batch;

/** Checks of triangular solves. Each right-hand side is built from the solution that is due. */
final class SolveChecks {
    private static final int ROUNDS = 8;

    private SolveChecks() {}

    static void left(Trial trial, int order) {
        for (int round = 0; round < ROUNDS; round++) {
            boolean transposed = round % 2 == 1;
            // The solution is upper triangular, as the right-hand side then is, when both are marked so.
            boolean upper = round == 4 || round == 6;
            int columns = round < 2 ? 1 : round == 4 ? order : trial.anySize();
            Matrices full = trial.uniform(trial.anyCount(Math.max(order, columns)), order, columns);
            Matrices solution = upper ? full.withBelowDiagonal(0) : full;
            Matrices factors = trial.factors(trial.oneOr(full.count()), order);
            Batch triangle = trial.perhapsUpper(trial.place(factors));
            Batch stored = trial.place((transposed ? factors.transposed() : factors).times(solution));
            Batch values = upper ? stored.upper() : stored;
            trial.workspace().solveLeft(transposed ? triangle.t() : triangle, values);
            trial.expect(label(transposed, triangle), values, solution);
        }
    }

    static void right(Trial trial, int order) {
        for (int round = 0; round < ROUNDS; round++) {
            boolean transposed = round % 2 == 1;
            boolean upper = round == 4;
            int rows = round < 2 ? trial.oneOr(2) : trial.anySize();
            Matrices full = trial.uniform(trial.anyCount(Math.max(order, rows)), rows, order);
            Matrices solution = upper ? full.withBelowDiagonal(0) : full;
            Matrices factors = trial.factors(trial.oneOr(full.count()), order);
            Batch triangle = trial.perhapsUpper(trial.place(factors));
            Batch stored = trial.place(solution.times(transposed ? factors.transposed() : factors));
            Batch values = upper ? stored.upper() : stored;
            trial.workspace().solveRight(values, transposed ? triangle.t() : triangle);
            trial.expect(label(transposed, triangle), values, solution);
        }
    }

    static void factored(Trial trial, int order) {
        for (int rows : new int[] {1, trial.anySize()}) {
            Matrices solution = trial.uniform(trial.anyCount(Math.max(order, rows)), rows, order);
            Matrices factors = trial.factors(trial.oneOr(solution.count()), order);
            Batch triangle = trial.perhapsUpper(trial.place(factors));
            Batch values = trial.place(solution.times(factors.gram()));
            trial.workspace().solveFactored(values, triangle);
            trial.expect(label(false, triangle), values, solution);
        }
    }

    private static String label(boolean transposed, Batch triangle) {
        return "a solve by " + (transposed ? "transposed " : "") + triangle;
    }
}
