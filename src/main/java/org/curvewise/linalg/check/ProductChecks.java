package org.curvewise.linalg.check;

import org.curvewise.linalg.Batch;

/** Checks of matrix products. */
final class ProductChecks {
    private static final double[] BETAS = {0, 1, -0.5};

    private ProductChecks() {}

    /** The views in which a factor can come. */
    private enum Form {
        PLAIN(false, false),
        TRANSPOSED(true, false),
        UPPER(false, true),
        UPPER_TRANSPOSED(true, true);

        private final boolean transposed;
        private final boolean upper;

        Form(boolean transposed, boolean upper) {
            this.transposed = transposed;
            this.upper = upper;
        }

        Matrices draw(Trial trial, int count, int rows, int columns) {
            Matrices full = trial.uniform(count, rows, columns);
            return full.with((m, i, j) -> upper && (transposed ? i < j : i > j) ? 0 : full.at(m, i, j));
        }

        Batch place(Trial trial, Matrices values) {
            Batch stored = trial.place(transposed ? values.transposed() : values);
            Batch hinted = upper ? stored.upper() : stored;
            return transposed ? hinted.t() : hinted;
        }
    }

    static void products(Trial trial, int size) {
        for (Form left : Form.values()) {
            for (Form right : Form.values()) {
                product(trial, left, right, size, trial.anySize(), trial.anySize());
                product(trial, left, right, trial.anySize(), size, trial.oneOr(size));
            }
        }
    }

    private static void product(Trial trial, Form left, Form right, int rows, int depth, int columns) {
        int count = trial.anyCount(Math.max(depth, Math.max(rows, columns)));
        Matrices a = left.draw(trial, trial.oneOr(count), rows, depth);
        Matrices b = right.draw(trial, trial.oneOr(count), depth, columns);
        Matrices old = trial.uniform(count, rows, columns);
        double alpha = trial.coin() ? 1 : -0.75;
        double beta = BETAS[trial.below(BETAS.length)];
        Batch first = left.place(trial, a);
        Batch second = right.place(trial, b);
        Batch out = trial.perhapsUpper(beta == 0 ? trial.blank(count, rows, columns) : trial.place(old));
        trial.workspace().product(alpha, first, second, beta, out);
        Matrices product = a.times(b);
        trial.expect(
                left + " " + first + " by " + right + " " + second + " with beta " + beta,
                out,
                old.with((m, i, j) -> alpha * product.at(m, i, j) + beta * old.at(m, i, j)));
    }

    /** Both factors are views of one batch. */
    static void gramMatrices(Trial trial, int size) {
        for (Form form : Form.values()) {
            int depth = form.upper ? size : trial.anySize();
            Matrices values = form.draw(trial, trial.anyCount(Math.max(size, depth)), depth, size);
            Batch factor = form.place(trial, values);
            Batch out = trial.perhapsUpper(trial.blank(values.count(), size, size));
            trial.workspace().product(factor.t(), factor, out);
            trial.expect("the square of " + form + " " + factor, out, values.gram());
        }
    }
}
