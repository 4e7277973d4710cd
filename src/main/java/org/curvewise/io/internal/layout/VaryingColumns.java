package org.curvewise.io.internal.layout;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.InputException;
import org.curvewise.data.Experiment;
import org.curvewise.io.DataColumn;
import org.curvewise.io.DataTable;
import org.curvewise.io.Labels;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.text.Counted;
import org.jspecify.annotations.Nullable;

/** The covariates of a long table that change along a curve or over a map. */
public final class VaryingColumns {
    /** If a covariate changes within less than this share of the ids, the change may be a slip. */
    private static final double FEW = 0.25;

    private final DataTable table;
    private final List<String> ownNotes = new ArrayList<>();
    private final List<String> constant = new ArrayList<>();
    private final List<String> varying = new ArrayList<>();

    /**
     * Sorts some covariates by whether they change within an id. Dates never do: they are refused as traits.
     *
     * @param isPlainlyConstant whether a column has the same text throughout each id, so that it need not be parsed
     */
    public VaryingColumns(
            DataTable table,
            @Nullable DataColumn ids,
            List<String> covariates,
            BiPredicate<DataColumn, Labels> isPlainlyConstant) {
        this.table = table;

        for (String name : covariates) {
            DataColumn column = table.column(name);
            List<String> changing =
                    ids == null || column.kind() == DataColumn.Kind.DATE || isPlainlyConstant.test(column, ids.labels())
                            ? List.of()
                            : changing(ids.labels(), column);
            boolean changes = !changing.isEmpty();
            if (changes && ids != null) {
                int all = ids.labels().levels().size();
                boolean few = changing.size() < FEW * all;
                ownNotes.add((few ? "warning: " : "") + "the covariate " + MessageText.quote(name) + " changes within "
                        + changing.size()
                        + " of the " + Counted.of(all, "id") + ", such as " + MessageText.quote(changing.get(0))
                        + ", so each value takes that of its own row"
                        + (few ? "; if it should be the same throughout each id, mend those rows" : ""));
            }
            (changes ? varying : constant).add(name);
        }
    }

    /** The ids within which a column's numbers differ. */
    private static List<String> changing(Labels ids, DataColumn column) {

        double[] known = new double[ids.levels().size()];
        Arrays.fill(known, Double.NaN);
        BitSet changing = new BitSet();
        for (int row = 0; row < column.size(); row++) {
            double value = column.number(row);
            if (Math.abs(value - known[ids.code(row)]) > 0) {
                changing.set(ids.code(row));
            }
            known[ids.code(row)] = Double.isNaN(value) ? known[ids.code(row)] : value;
        }
        return changing.stream().mapToObj(ids.levels()::get).toList();
    }

    /** The covariates that have one value for each id. */
    public List<String> constant() {
        return constant;
    }

    /** The columns of the others, and some further ones. */
    public List<DataColumn> varyingAnd(List<DataColumn> others) {
        return Stream.concat(varying.stream().map(table::column), others.stream())
                .toList();
    }

    /**
     * Adds the varying covariates to an experiment. A cell may be empty only where the value is.
     *
     * @param measurements the columns of the coordinates, and last that of the values
     * @param adding gives an experiment the covariate of a name
     */
    public Experiment addTo(
            Experiment read,
            List<DataColumn> measurements,
            BiFunction<Experiment, String, Experiment> adding,
            List<String> notes) {
        Experiment experiment = read;
        for (String name : varying) {
            DataColumn column = table.column(name);
            InputException.require(
                    !measurements.contains(column),
                    "the column " + MessageText.quote(column.name())
                            + " holds the values or their coordinates, so it cannot be a covariate too");
            DataColumn values = measurements.get(measurements.size() - 1);
            IntStream.range(0, table.rows())
                    .filter(row -> !Double.isNaN(values.number(row)))
                    .filter(row -> Double.isNaN(column.number(row)))
                    .findFirst()
                    .ifPresent(row -> {
                        throw column.error(
                                row,
                                "the number is missing, but the row has a value; fill it in, or leave that "
                                        + "value empty too");
                    });
            experiment = adding.apply(experiment, name);
        }
        notes.addAll(ownNotes);
        return experiment;
    }
}
