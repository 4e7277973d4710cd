package org.curvewise.io;

import java.util.List;
import java.util.function.IntFunction;
import org.curvewise.InputException;
import org.curvewise.data.Traits;
import org.jspecify.annotations.Nullable;

/** Reads what is known of each curve or surface as a whole, from columns that repeat it on each of its rows. */
public final class TraitReader {
    private TraitReader() {}

    /**
     * The factors and covariates of each id.
     *
     * @param id the column of ids, or null if each row is a curve and rows are numbered from 1
     */
    public static Traits read(DataTable table, @Nullable String id, List<String> factors, List<String> covariates) {
        IntFunction<String> ids = id == null ? row -> Integer.toString(row + 1) : table.column(id)::label;
        Traits.Builder traits = Traits.builder();
        for (String name : factors) {
            DataColumn column = table.column(name);
            for (int row = 0; row < table.rows(); row++) {
                String owner = ids.apply(row);
                String level = column.label(row);
                atLine(column, row, () -> traits.level(owner, name, level));
            }
        }
        for (String name : covariates) {
            DataColumn column = table.column(name);
            boolean dates = column.kind() == DataColumn.Kind.DATE;
            for (int row = 0; row < table.rows(); row++) {
                String owner = ids.apply(row);
                double value = dates ? column.time(row) : column.requiredNumber(row);
                atLine(column, row, () -> traits.covariate(owner, name, value));
            }
        }
        return traits.build();
    }

    private static void atLine(DataColumn column, int row, Runnable step) {
        try {
            step.run();
        } catch (InputException e) {
            throw column.error(row, String.valueOf(e.getMessage()));
        }
    }
}
