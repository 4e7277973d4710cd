package org.curvewise.linalg.check;

import java.util.Arrays;
import java.util.List;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/** Checks of Cholesky factors. Each input is built from the factor that is due, which is unique. */
final class FactorChecks {
    static final List<Check> ALL = List.of(
            new Check("Cholesky", FactorChecks::cholesky),
            new Check("Cholesky failures", FactorChecks::failures),
            new Check("jitter", FactorChecks::jitter),
            new Check("log determinants", FactorChecks::logDeterminants),
            new Check("eigenvectors", FactorChecks::eigen),
            new Check("eigenproblems that are not finite", FactorChecks::spoiltEigen));

    private FactorChecks() {}

    private static void cholesky(CheckRun run, int order) {
        for (int round = 0; round < 6; round++) {
            boolean inPlace = round % 3 == 0;
            int count = round < 3 ? 1 : order < 40 ? 19 : 2;
            double shift = run.coin() ? 0 : 0.75;
            Matrices factors = run.factors(inPlace || round == 4 ? count : 1, order);
            Matrices squares = factors.gram();
            Batch source = run.place(squares.with((m, i, j) -> squares.at(m, i, j) - (i == j ? shift : 0))
                    .withBelowDiagonal(Double.NaN));
            Batch out = run.perhapsUpper(inPlace ? source : run.blank(count, order, order));
            int failures = run.workspace().cholesky(source, shift, out, null);
            run.require(failures == 0, failures + " positive definite matrices were refused in " + source);
            run.expect("cholesky of " + source + (inPlace ? " in place" : "") + " with shift " + shift, out, factors);
        }
    }

    /** Spoils the first, a middle or the last pivot of one matrix among good ones. */
    private static void failures(CheckRun run, int order) {
        int count = order < 40 ? 11 : 3;
        int bad = count / 2;
        Matrices factors = run.factors(count, order);
        Matrices squares = factors.gram();
        int[] pivots = {0, order / 2, order - 1, run.below(order)};
        double[] spoilers = {0, -1, -1, Double.NaN};
        for (int round = 0; round < pivots.length; round++) {
            int pivot = pivots[round];
            double spoiler = spoilers[round];
            Batch source = run.place(
                    squares.with((m, i, j) -> m == bad && i == pivot && j == pivot ? spoiler : squares.at(m, i, j)));
            Batch out = run.coin() ? source : run.blank(count, order, order);
            int[] status = new int[count];
            Arrays.fill(status, -1);
            int failures = run.workspace().cholesky(source, 0, out, status);
            String label = "cholesky with " + spoiler + " at pivot " + pivot + " of matrix " + bad;
            run.require(failures == 1, label + " counted " + failures + " failures");
            for (int m = 0; m < count; m++) {
                run.require(
                        m == bad ? status[m] > 0 : status[m] == 0,
                        label + " gave status " + status[m] + " to matrix " + m);
            }
            run.expect(label, out, factors.with((m, i, j) -> m != bad ? factors.at(m, i, j) : i == j ? 1 : 0));
        }
    }

    private static void jitter(CheckRun run, int size) {
        Workspace workspace = run.workspace();
        int order = size + 1;
        Matrices factors = run.factors(2, order);
        Batch out = run.blank(2, order, order);
        workspace.factor(run.place(factors.gram()), 0, out);
        run.expect("factor", out, factors);
        run.require(workspace.jitter() == 0, "a positive definite matrix got jitter " + workspace.jitter());

        // Of rank one but for a diagonal that is short by 1 part in 1e8, and large, since jitter is relative.
        double magnitude = 1e6;
        Matrices nearly = Matrices.of(2, order, order, (m, i, j) -> i == j ? magnitude * (1 - 1e-8) : magnitude);
        out = run.blank(2, order, order);
        workspace.factor(run.place(nearly), 0, out);
        double jitter = workspace.jitter();
        run.require(jitter >= 1e-8 && jitter <= 1.000001e-5, "a shortfall of 1e-8 got jitter " + jitter);
        run.expectValues(
                "the square of a factor with jitter",
                new Matrices(2, order, order, workspace.download(out)).gram().values(),
                nearly.with((m, i, j) -> nearly.at(m, i, j) * (i == j ? 1 + jitter : 1)));

        Batch indefinite = run.place(nearly.with((m, i, j) -> i == j ? 1 - 1e-4 : 1));
        Batch target = out;
        run.require(
                refuses(workspace, () -> workspace.factor(indefinite, 0, target)),
                "factor accepted a shortfall of 1e-4");
    }

    private static boolean refuses(Workspace workspace, Runnable operation) {
        try {
            operation.run();
            workspace.collect();
            return false;
        } catch (ArithmeticException e) {
            return true;
        }
    }

    /** The magnitudes are such that the determinants themselves overflow and underflow. */
    private static void logDeterminants(CheckRun run, int order) {
        for (double magnitude : new double[] {1, 1e150, 1e-150}) {
            Matrices unit = run.factors(run.anyCount(order), order);
            Matrices factors = unit.with((m, i, j) -> magnitude * unit.at(m, i, j));
            double[] due = new double[factors.count()];
            for (int m = 0; m < due.length; m++) {
                for (int i = 0; i < order; i++) {
                    due[m] += 2 * Math.log(factors.at(m, i, i));
                }
            }
            Batch batch = run.perhapsUpper(run.place(factors));
            double[] results = new double[due.length];
            run.workspace().logDeterminants(batch, results);
            run.expectValues("logDeterminants at magnitude " + magnitude, results, new Matrices(due.length, 1, 1, due));
            run.expectValues(
                    "logDeterminant at magnitude " + magnitude,
                    new double[] {run.workspace().logDeterminant(batch)},
                    Matrices.of(1, 1, 1, (m, i, j) -> Arrays.stream(due).sum()));
            run.expect("logDeterminants", batch, factors, 0);
        }
    }

    /** Eigenvectors need not be unique, so they are judged by what they rebuild. Round 1 has repeated eigenvalues. */
    private static void eigen(CheckRun run, int order) {
        for (int round = 0; round < 3; round++) {
            int count = order < 40 ? run.anyCount(order) : 1;
            Matrices half = run.uniform(count, round == 1 ? 1 : order, order);
            Matrices full = round == 0 ? half.with((m, i, j) -> half.at(m, i, j) + half.at(m, j, i)) : half.gram();
            boolean diagonal = round == 2;
            Matrices source = full.with((m, i, j) -> diagonal && i != j ? 0 : full.at(m, i, j) / order);
            Batch values = run.blank(count, 1, order);
            Batch vectors = run.blank(count, order, order);
            run.workspace().eigen(run.place(source.withBelowDiagonal(Double.NaN)), values, vectors);
            Matrices found = new Matrices(count, 1, order, run.workspace().download(values));
            Matrices rows = new Matrices(count, order, order, run.workspace().download(vectors));
            run.expectValues("eigenvectors' products", rows.gram().values(), rows.with((m, i, j) -> i == j ? 1 : 0));
            Matrices weighted = rows.with((m, i, j) -> found.at(m, 0, i) * rows.at(m, i, j));
            run.expectValues(
                    "the matrix from its eigenvectors",
                    rows.transposed().times(weighted).values(),
                    source);
            Matrices leans = rows.times(Matrices.of(1, order, 1, (m, i, j) -> 1.0 / (i + 1)));
            run.require(
                    Arrays.stream(leans.values()).allMatch(lean -> lean > -1e-12), "an eigenvector has the wrong sign");
            Matrices falls = found.with((m, i, j) -> found.at(m, 0, Math.max(0, j - 1)) - found.at(m, 0, j));
            run.require(Arrays.stream(falls.values()).allMatch(fall -> fall >= 0), "eigenvalues are out of order");
        }
    }

    /** One entry of the last matrix is spoilt, on the diagonal or off it. */
    private static void spoiltEigen(CheckRun run, int order) {
        for (int column : new int[] {0, order - 1}) {
            for (double spoiler : new double[] {Double.NaN, Double.POSITIVE_INFINITY}) {
                int count = run.oneOr(2);
                Batch source = run.place(Matrices.of(
                        count,
                        order,
                        order,
                        (m, i, j) -> m == count - 1 && i == 0 && j == column ? spoiler : i == j ? i : 0));
                Batch values = run.blank(count, 1, order);
                Batch vectors = run.blank(count, order, order);
                run.require(
                        refuses(run.workspace(), () -> run.workspace().eigen(source, values, vectors)),
                        "eigen accepted " + spoiler + " in column " + column);
            }
        }
    }
}
