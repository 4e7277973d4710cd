package org.curvewise.linalg.check;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;

/** Checks of the operations that take lists of indices, with repeats and entries of -1. */
final class SelectionChecks {
    private SelectionChecks() {}

    static void gathers(Trial trial, int size) {
        for (int round = 0; round < 8; round++) {
            boolean allRows = round % 4 == 1 || round == 7;
            boolean allColumns = round % 4 == 2 || round == 7;
            int width = trial.anySize();
            int count = trial.anyCount(Math.max(size, width));
            Matrices source = trial.uniform(trial.oneOr(count), size, width);
            Matrices rows = allRows ? whole(size) : lists(trial, trial.oneOr(count), trial.anySize(), size);
            Matrices columns = allColumns ? whole(width) : lists(trial, trial.oneOr(count), trial.anySize(), width);
            Batch from = trial.place(source);
            Batch out = trial.perhapsUpper(trial.blank(count, rows.columns(), columns.columns()));
            trial.workspace()
                    .gather(from, allRows ? null : store(trial, rows), allColumns ? null : store(trial, columns), out);
            trial.expect("gather from " + from, out, Matrices.of(count, out.rows(), out.columns(), (m, i, j) -> {
                int row = (int) rows.at(m, 0, i);
                int column = (int) columns.at(m, 0, j);
                return row < 0 || column < 0 ? 0 : source.at(m, row, column);
            }));
        }
    }

    static void selectedRows(Trial trial, int size) {
        for (int round = 0; round < 3; round++) {
            int count = trial.anySize();
            int length = trial.anySize();
            Matrices table = trial.uniform(1, trial.anySize(), size);
            Matrices rows = lists(trial, round == 0 ? 1 : count, length, table.rows());
            Indices indices = store(trial, rows);
            Matrices selected = Matrices.of(rows.count(), length, size, (m, i, j) -> {
                int row = (int) rows.at(m, 0, i);
                return row < 0 ? 0 : table.at(0, row, j);
            });

            Matrices vectors = trial.uniform(1, count, size);
            Batch dots = trial.blank(1, count, length);
            trial.workspace().dotSelected(trial.place(vectors), trial.place(table), indices, dots);
            trial.expect("dotSelected", dots, rowByRow(vectors, selected.transposed()));

            Matrices weights = trial.uniform(1, count, length);
            Batch sums = trial.blank(1, count, size);
            trial.workspace().sumSelected(trial.place(weights), trial.place(table), indices, sums);
            trial.expect("sumSelected", sums, rowByRow(weights, selected));
        }
    }

    /** Each row of one matrix times its own matrix of a batch. */
    private static Matrices rowByRow(Matrices rows, Matrices factors) {
        Matrices products = new Matrices(rows.rows(), 1, rows.columns(), rows.values()).times(factors);
        return new Matrices(1, rows.rows(), factors.columns(), products.values());
    }

    private static Matrices whole(int length) {
        return Matrices.of(1, 1, length, (m, i, j) -> j);
    }

    private static Matrices lists(Trial trial, int count, int length, int bound) {
        return Matrices.of(count, 1, length, (m, i, j) -> trial.below(5) == 0 ? -1 : trial.below(bound));
    }

    private static Indices store(Trial trial, Matrices lists) {
        int[] values =
                Arrays.stream(lists.values()).mapToInt(value -> (int) value).toArray();
        return trial.workspace().indices(lists.count(), values);
    }

    static void scatteredSums(Trial trial, int order) {
        Matrices source = trial.uniform(trial.anyCount(order), order, order);
        Matrices before = trial.uniform(1, 2 * order, 2 * order);
        int[] lists = IntStream.range(0, source.count() * order)
                .map(i -> 2 * (i % order) + trial.below(2))
                .toArray();
        Batch out = trial.place(before).upper();
        trial.workspace().addScattered(trial.place(source), trial.workspace().indices(source.count(), lists), out);
        trial.expect(
                "a scattered sum",
                out,
                before.with((only, i, j) -> before.at(0, i, j)
                        + IntStream.range(0, source.count())
                                .filter(m -> lists[m * order + i / 2] == i && lists[m * order + j / 2] == j)
                                .mapToDouble(m -> source.at(m, i / 2, j / 2))
                                .sum()));
    }
}
