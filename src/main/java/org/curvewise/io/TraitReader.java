package org.curvewise.io;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.curvewise.InputException;
import org.curvewise.data.Traits;
import org.curvewise.io.internal.cells.MessageText;
import org.jspecify.annotations.Nullable;

/** Reads what is known of each curve or surface as a whole, from columns that repeat it on each of its rows. */
public final class TraitReader {
    private final DataTable table;
    private final @Nullable DataColumn id;
    private final Labels ids;
    private final Traits.Builder traits = Traits.builder();

    private TraitReader(DataTable table, @Nullable String id) {
        this.table = table;
        this.id = table.idColumn(id);
        this.ids = this.id == null ? Labels.of(table.rows(), row -> Integer.toString(row + 1)) : this.id.labels();
    }

    /**
     * The factors and covariates of each id.
     *
     * @param id the column of ids, or null for those of {@link DataTable#withId}; without those, each row is a curve
     *     and rows are numbered from 1
     */
    public static Traits read(DataTable table, @Nullable String id, List<String> factors, List<String> covariates) {
        TraitReader reader = new TraitReader(table, id);
        factors.forEach(name -> reader.addFactor(name, () -> ""));
        covariates.forEach(reader::addCovariate);
        return reader.traits.build();
    }

    /**
     * Like {@link #read}, with every other column that is constant within each id and has no empty cell as a further
     * factor. That includes the parts of a joined id. From these a fit can tell that its model ignores a subject.
     *
     * @param measurements the columns of times, coordinates and values, which are never further factors
     */
    public static Traits readAll(
            DataTable table,
            @Nullable String id,
            List<String> factors,
            List<String> covariates,
            List<String> measurements) {
        return readBeside(
                table,
                id,
                factors,
                covariates,
                measurements.stream().map(table::column).toList());
    }

    static Traits readBeside(
            DataTable table,
            @Nullable String id,
            List<String> factors,
            List<String> covariates,
            Collection<DataColumn> measurements) {
        TraitReader reader = new TraitReader(table, id);
        Set<DataColumn> taken = new HashSet<>(measurements);
        List<DataColumn> candidates = factors.stream()
                .map(table::column)
                .filter(each -> !taken.contains(each))
                .toList();
        for (String name : factors) {
            reader.addFactor(name, () -> candidates.contains(table.column(name)) ? reader.finerId(candidates) : "");
        }
        covariates.forEach(reader::addCovariate);
        Set<String> names = new HashSet<>(List.of(""));
        Stream.concat(factors.stream(), covariates.stream()).forEach(name -> {
            names.add(name);
            taken.add(table.column(name));
        });
        for (DataColumn column : table.columns()) {
            boolean isId = column.equals(reader.id) || column.parts().size() > 1;
            if (!isId && !taken.contains(column) && names.add(column.name())) {
                reader.addIfConstant(column.name(), column);
            }
        }
        return reader.traits.build();
    }

    private boolean addIfConstant(String name, DataColumn column) {
        String[] levels = column.cellOfEach(ids);
        for (int code = 0; levels != null && code < levels.length; code++) {
            traits.level(ids.levels().get(code), name, levels[code]);
        }
        return levels != null;
    }

    private void addFactor(String name, Supplier<String> advice) {
        DataColumn column = table.column(name);
        if (addIfConstant(name, column)) {
            return;
        }
        // Row by row, to find the line of the fault.
        for (int row = 0; row < table.rows(); row++) {
            String level = column.label(row);
            try {
                traits.level(ids.get(row), name, level);
            } catch (InputException e) {
                throw column.error(row, e.getMessage() + advice.get());
            }
        }
    }

    private void addCovariate(String name) {
        DataColumn column = table.column(name);
        boolean dates = column.kind() == DataColumn.Kind.DATE;
        for (int row = 0; row < table.rows(); row++) {
            double value = dates ? column.time(row) : column.requiredNumber(row);
            try {
                traits.covariate(ids.get(row), name, value);
            } catch (InputException e) {
                throw column.error(row, String.valueOf(e.getMessage()));
            }
        }
    }

    /** Advice that names the columns within which none of some factors changes. */
    private String finerId(List<DataColumn> factors) {
        List<DataColumn> parts = new ArrayList<>(id == null ? List.of() : id.parts());
        Labels finer = ids;
        for (DataColumn factor : factors) {
            if (factor.cellOfEach(finer) == null) {
                Labels coarser = finer;
                finer = Labels.of(table.rows(), row -> coarser.code(row) + ":" + factor.text(row));
                parts.add(factor);
            }
        }
        return ". If each level has a curve of its own, give DataTable.withId("
                + parts.stream().map(part -> MessageText.quote(part.name())).collect(Collectors.joining(", ")) + ")";
    }
}
