package org.curvewise.linalg;

import org.jspecify.annotations.Nullable;

/** The checks that operands fit each other. */
final class Shapes {
    private Shapes() {}

    static void checkColumns(Batch batch, int rows, Batch other) {
        check(
                single(batch) && single(other) && batch.rows() == rows && batch.columns() == other.columns(),
                "columns",
                batch,
                other);
    }

    static void checkSolve(Batch triangle, Batch values, int order) {
        values.requireUntransposed();
        boolean square = triangle.rows() == order && triangle.columns() == order;
        check(serves(triangle, values) && square, "solve", triangle, values);
    }

    static void checkSelected(Batch vectors, Batch table, Indices rows, Batch entries) {
        check(single(vectors) && single(table) && vectors.columns() == table.columns(), "select", vectors, table);
        check(single(entries) && entries.rows() == vectors.rows(), "select", vectors, entries);
        check(selects(rows, entries.rows(), table.rows(), entries.columns()), "select", table, entries);
    }

    static void checkSparse(Batch weights, Neighbourhoods pattern, Batch values) {
        values.requireUntransposed();
        Batch stored = weights.isTransposed() ? weights.t() : weights;
        boolean listed = stored.rows() == pattern.lists().count()
                && stored.columns() == pattern.lists().length();
        check(single(stored) && listed && values.rows() == pattern.points(), "sparse", weights, values);
    }

    static boolean single(Batch batch) {
        return batch.count() == 1 && !batch.isTransposed();
    }

    static boolean selects(@Nullable Indices lists, int count, int available, int wanted) {
        if (lists == null) {
            return available == wanted;
        }
        return (lists.count() == 1 || lists.count() == count) && lists.length() == wanted && lists.bound() <= available;
    }

    static boolean serves(Batch in, Batch out) {
        return in.count() == 1 || in.count() == out.count();
    }

    static boolean sameShape(Batch a, Batch b) {
        return a.rows() == b.rows() && a.columns() == b.columns();
    }

    static boolean spreads(Batch in, Batch out) {
        return serves(in, out)
                && !in.isTransposed()
                && !out.isTransposed()
                && (in.rows() == 1 || in.rows() == out.rows())
                && (in.columns() == 1 || in.columns() == out.columns());
    }

    static void check(boolean fits, String operation, Batch first, Batch second) {
        if (!fits) {
            throw new IllegalArgumentException(operation + " does not fit " + first + " and " + second);
        }
    }
}
