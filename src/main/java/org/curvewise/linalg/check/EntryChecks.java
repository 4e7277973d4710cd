package org.curvewise.linalg.check;

import java.util.Arrays;
import java.util.List;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.CountedNormals;
import org.curvewise.linalg.Indices;

/** Checks of the operations that go entry by entry. */
final class EntryChecks {
    static final List<Check> ALL = List.of(
            new Check("covariances", EntryChecks::covariances),
            new Check("sums", EntryChecks::sums),
            new Check("copies", EntryChecks::copies),
            new Check("entry products", EntryChecks::entryProducts),
            new Check("inverse roots", EntryChecks::inverseRoots),
            new Check("normal numbers", EntryChecks::normals),
            new Check("log products", EntryChecks::logProducts),
            new Check("squared norms", EntryChecks::squaredNorms));

    private static final int ROUNDS = 12;
    private static final long KEY_OF_A_TAIL = 3755;
    private static final double[] DISTANCES = {
        0, 1e-300, 1e-12, 1e-5, 0.013, 0.2, 0.37, 0.7, 1, 1.9, 3.3, 8, 41, 1e6, 1e300, Double.POSITIVE_INFINITY
    };

    private EntryChecks() {}

    private static void covariances(CheckRun run, int size) {
        double range = 0.7;
        double variance = 2.5;
        for (Correlation shape : List.of(
                Correlation.matern(0.5),
                Correlation.matern(2),
                Correlation.matern(2.5),
                Correlation.squaredExponential())) {
            double[] due = Arrays.stream(DISTANCES)
                    .map(d -> Double.isInfinite(d) ? 0 : variance * shape.at(d / range))
                    .toArray();
            int columns = run.anySize();
            int count = run.anyCount(Math.max(size, columns));
            Matrices picks = Matrices.of(run.oneOr(count), size, columns, (m, i, j) -> run.below(due.length));
            Batch distances = run.place(picks.with((m, i, j) -> DISTANCES[(int) picks.at(m, i, j)]));
            Batch out = run.perhapsUpper(run.blank(count, size, columns));
            run.workspace().covariance(shape, range, variance, distances, out);
            run.expect("order " + shape.order(), out, picks.with((m, i, j) -> due[(int) picks.at(m, i, j)]));

            int[] places = Arrays.stream(picks.values(), 0, size * columns)
                    .mapToInt(pick -> (int) pick)
                    .toArray();
            Batch distinct = run.place(new Matrices(1, 1, DISTANCES.length, DISTANCES));
            Batch one = run.perhapsUpper(run.blank(1, size, columns));
            Indices lists = run.workspace().indices(size, places);
            run.workspace().gridCovariance(shape, range, variance, distinct, lists, one);
            run.expect("on a grid", one, Matrices.of(1, size, columns, (m, i, j) -> due[places[i * columns + j]]));
        }
    }

    private static void sums(CheckRun run, int size) {
        for (int round = 0; round < ROUNDS; round++) {
            Matrices old = anyOutput(run, size);
            Batch whole = run.place(old);
            Batch out = run.perhapsUpper(whole);
            boolean firstInPlace = round % 4 == 1;
            boolean secondInPlace = round % 4 == 2;
            Matrices a = firstInPlace ? old : anyInput(run, old);
            Matrices b = secondInPlace ? old : anyInput(run, old);
            if (round % 4 == 3) {
                run.workspace().add(-0.5, run.place(a), out);
                run.expect("add", out, old.with((m, i, j) -> old.at(m, i, j) - 0.5 * a.at(m, i, j)));
            } else {
                Batch first = firstInPlace ? whole : run.place(a);
                Batch second = secondInPlace ? whole : run.place(b);
                run.workspace().combine(1.5, first, -2, second, out);
                run.expect(
                        "combine of " + first + " and " + second,
                        out,
                        old.with((m, i, j) -> 1.5 * a.at(m, i, j) - 2 * b.at(m, i, j)));
            }
        }
    }

    /** A beta of zero leaves NaN unread, and infinities stay infinite. */
    private static void copies(CheckRun run, int size) {
        for (int round = 0; round < ROUNDS; round++) {
            Matrices shape = anyOutput(run, size);
            Matrices finite = anyInput(run, shape);
            Matrices a = finite.with((m, i, j) -> run.below(5) == 0 ? Double.POSITIVE_INFINITY : finite.at(m, i, j));
            Batch source = run.place(a);
            Batch out = run.perhapsUpper(run.blank(shape.count(), shape.rows(), size));
            double alpha = round % 3 == 0 ? 1 : -3;
            switch (round % 3) {
                case 0 -> run.workspace().copy(source, out);
                case 1 -> run.workspace().multiply(alpha, source, out);
                default -> run.workspace().combine(alpha, source, 0, run.blank(1, shape.rows(), size), out);
            }
            run.expect(alpha + " times " + source, out, shape.with((m, i, j) -> alpha * a.at(m, i, j)));
        }
    }

    private static void entryProducts(CheckRun run, int size) {
        for (int round = 0; round < ROUNDS; round++) {
            Matrices old = anyOutput(run, size);
            double beta = round % 2 == 0 ? 0 : 0.25;
            boolean inPlace = round % 3 == 0;
            Batch whole = beta == 0 && !inPlace ? run.blank(old.count(), old.rows(), size) : run.place(old);
            Batch out = run.perhapsUpper(whole);
            Matrices a = inPlace ? old : anyInput(run, old);
            Matrices b = anyInput(run, old);
            Batch first = inPlace ? whole : run.place(a);
            Batch second = run.place(b);
            run.workspace().multiplyEntries(-2, first, second, beta, out);
            run.expect(
                    first + " by " + second + " with beta " + beta,
                    out,
                    old.with((m, i, j) -> -2 * a.at(m, i, j) * b.at(m, i, j) + beta * old.at(m, i, j)));
        }
    }

    private static void squaredNorms(CheckRun run, int size) {
        for (int round = 0; round < 3; round++) {
            Matrices values = anyOutput(run, size);
            int length = values.rows() * size;
            Matrices due = Matrices.of(
                    values.count(),
                    1,
                    1,
                    (m, i, j) -> Arrays.stream(values.values(), m * length, (m + 1) * length)
                            .map(value -> value * value)
                            .sum());
            Batch source = run.place(values);
            double[] results = new double[values.count()];
            run.workspace().squaredNorms(source, results);
            run.expectValues("squaredNorms of " + source, results, due);
            run.expectValues(
                    "squaredNorm of " + source,
                    new double[] {run.workspace().squaredNorm(source)},
                    Matrices.of(
                            1, 1, 1, (m, i, j) -> Arrays.stream(due.values()).sum()));
            run.expect("squaredNorms", source, values, 0);
        }
    }

    private static void inverseRoots(CheckRun run, int size) {
        for (int round = 0; round < 4; round++) {
            Matrices values = anyOutput(run, size);
            Batch source = run.place(values);
            Batch out = run.perhapsUpper(round % 2 == 0 ? source : run.blank(values.count(), values.rows(), size));
            run.workspace().inverseRoots(0.5, source, 0.75, out);
            run.expect("inverseRoots", out, values.with((m, i, j) -> 1 / Math.sqrt(0.5 * values.at(m, i, j) + 0.75)));
        }
    }

    /** The keys include the bits of a NaN, and one whose first number lies in the tail. */
    private static void normals(CheckRun run, int size) {
        for (long key : new long[] {0x7ff0000000000001L, -1, run.below(Integer.MAX_VALUE), KEY_OF_A_TAIL}) {
            long tweak = key == KEY_OF_A_TAIL ? 0 : 0xfff0000000000000L + run.below(Integer.MAX_VALUE);
            int rows = run.anySize();
            int count = run.anyCount(Math.max(rows, size));
            Batch out = run.perhapsUpper(run.blank(count, rows, size));
            run.workspace().fillNormals(key, tweak, out);
            run.expect(
                    "fillNormals",
                    out,
                    Matrices.of(
                            count,
                            rows,
                            size,
                            (m, i, j) -> CountedNormals.at(key, tweak, ((long) m * rows + i) * size + j)));
        }
    }

    /** The magnitudes are such that the products themselves overflow and underflow. */
    private static void logProducts(CheckRun run, int size) {
        for (double magnitude : new double[] {4, 1e90, 1e-90}) {
            Matrices unit = anyOutput(run, size);
            Matrices values = unit.with((m, i, j) -> magnitude * (2 + unit.at(m, i, j)));
            int length = values.rows() * size;
            Batch source = run.place(values);
            double[] results = new double[values.count()];
            run.workspace().logProductsLater(source, results);
            run.workspace().collect();
            run.expectValues(
                    "logProducts of " + source,
                    results,
                    Matrices.of(
                            values.count(),
                            1,
                            1,
                            (m, i, j) -> Arrays.stream(values.values(), m * length, (m + 1) * length)
                                    .map(Math::log)
                                    .sum()));
            run.expect("logProducts", source, values, 0);
        }
    }

    private static Matrices anyOutput(CheckRun run, int columns) {
        int rows = run.anySize();
        return run.uniform(run.anyCount(Math.max(rows, columns)), rows, columns);
    }

    /** An input of the output's shape, or one that repeats along some axes. */
    private static Matrices anyInput(CheckRun run, Matrices out) {
        int count = run.oneOr(out.count());
        return run.below(3) == 0
                ? run.uniform(count, out.rows(), out.columns())
                : run.uniform(count, run.oneOr(out.rows()), run.oneOr(out.columns()));
    }
}
