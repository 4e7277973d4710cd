package org.curvewise.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.InputException;
import org.curvewise.Transform;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;
import org.curvewise.data.ValueRule;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.io.internal.layout.ColumnRoles;
import org.curvewise.io.internal.layout.HeaderTimes;
import org.curvewise.io.internal.layout.VaryingColumns;
import org.curvewise.text.Counted;
import org.jspecify.annotations.Nullable;

/** Reads curves or maps together with their factors and covariates, for a functional analysis of variance. */
public final class ExperimentReader {
    private static final String NO_CANDIDATE = "cannot tell which column holds the id;";
    private static final String NO_ID = "cannot tell which rows belong to each ";

    /** The share of repeated rows above which one map is more likely several. */
    private static final double MANY_REPEATS = 0.25;

    private ExperimentReader() {}

    /**
     * The experiment of a table.
     *
     * @param columns the columns that were used for the curves, as the file spells them
     * @param notes what was guessed or skipped, for the user to see
     */
    public record Result(Experiment experiment, CurveColumns columns, List<String> notes) {
        /** Copies the notes. */
        public Result {
            notes = List.copyOf(notes);
        }
    }

    /** Reads a table with the named columns of factors, and guesses those of the curves among the rest. */
    public static Result read(DataTable table, String... factors) {
        return read(table, CurveColumns.guessed(), List.of(factors), List.of());
    }

    /**
     * Reads a table. A factor or covariate may be named as a column of the curves, but is never guessed to be, except
     * that the factors together name the curves of a table that has no other id. The traits hold further factors, as
     * those of {@link TraitReader#readAll} do.
     */
    public static Result read(DataTable table, CurveColumns named, List<String> factors, List<String> covariates) {
        return read(table, named, factors, covariates, ValueRule.of(Transform.NONE));
    }

    /** Reads a table for a fit, whose rule refuses a value by its line and column. */
    public static Result read(
            DataTable table, CurveColumns named, List<String> factors, List<String> covariates, ValueRule rule) {
        return withAnyId(table, named.id(), factors, each -> curves(each, named, factors, covariates, rule));
    }

    /**
     * Reads maps from a table with a row for each point, with traits as in {@link #read}. One map needs no id.
     *
     * @param id the column of ids, or null for those of {@link DataTable#withId}, the column {@code id} or the factors
     */
    public static Result maps(
            DataTable table,
            @Nullable String id,
            String x,
            String y,
            String value,
            List<String> factors,
            List<String> covariates) {
        List<DataColumn> measurements =
                Stream.of(x, y, value).map(table::column).toList();
        if (id == null && table.id().isEmpty() && !table.has("id") && factors.isEmpty() && covariates.isEmpty()) {
            return oneMap(table, measurements);
        }
        return withAnyId(table, id, factors, each -> {
            String used = id != null ? id : each.id().orElse("id");
            InputException.require(id != null || each.has(used), unclearId(each, "map"));
            Surfaces maps = SurfaceReader.points(each, used, x, y, value);
            List<String> notes = new ArrayList<>(each.notes());
            notes.addAll(SurfaceReader.suspects(maps));
            VaryingColumns sorted = sorted(each, used, covariates);
            Traits known =
                    TraitReader.readBeside(each, used, factors, sorted.constant(), sorted.varyingAnd(measurements));
            return new Result(
                    sorted.addTo(
                            Experiment.of(maps, known),
                            measurements,
                            (read, name) -> read.withCovariate(name, SurfaceReader.points(each, used, x, y, name)),
                            notes),
                    new CurveColumns(
                            each.column(used).name(), null, measurements.get(2).name()),
                    notes);
        });
    }

    private static Result oneMap(DataTable table, List<DataColumn> measurements) {
        table.requireRows();
        InputException.require(
                Set.copyOf(measurements).size() == measurements.size(),
                "the arguments `x`, `y` and `value` must name different columns");
        Surfaces.Builder map = Surfaces.builder();
        for (int row = 0; row < table.rows(); row++) {
            map.add(
                    "1",
                    measurements.get(0).coordinate(row),
                    measurements.get(1).coordinate(row),
                    measurements.get(2).number(row));
        }
        Experiment experiment = Experiment.of(map.build(), Traits.builder().build());
        List<String> notes = new ArrayList<>(table.notes());
        notes.add("there is no id column, so all rows are one map");
        noteRepeats(table, measurements, experiment, "map", notes);
        return new Result(
                experiment, new CurveColumns(null, null, measurements.get(2).name()), notes);
    }

    private static Result curves(
            DataTable table, CurveColumns named, List<String> factors, List<String> covariates, ValueRule rule) {
        List<DataColumn> given = Stream.of(named.id(), table.id().orElse(null), named.time(), named.value())
                .filter(Objects::nonNull)
                .filter(name -> !table.namesTimeRow(name))
                .map(table::column)
                .toList();
        List<String> traits = Stream.concat(factors.stream(), covariates.stream())
                .filter(name -> !given.contains(table.column(name)))
                .toList();
        DataTable rest = table.without(traits);
        CurveReader.Result read = factors.isEmpty() && covariates.isEmpty()
                ? curvesOrOne(rest, named, rule)
                : CurveReader.read(rest, named, rule);
        CurveColumns used = read.columns();
        List<String> notes = new ArrayList<>(read.notes());
        if (used.id() == null && used.time() != null) {
            // One curve, or a curve in each column: no row describes a curve.
            InputException.require(factors.isEmpty() && covariates.isEmpty(), unclearId(table, "curve"));
            Experiment bare = Experiment.of(read.curves(), Traits.builder().build());
            if (read.curves().size() == 1 && used.value() != null) {
                noteRepeats(table, measurements(table, used), bare, "curve", notes);
            }
            return new Result(bare, used, notes);
        }
        List<DataColumn> measurements = measurements(rest, used);
        if (used.value() == null) {
            Traits known = TraitReader.readBeside(table, used.id(), factors, covariates, measurements);
            return new Result(Experiment.of(read.curves(), known), used, notes);
        }
        VaryingColumns sorted = sorted(table, used.id(), covariates);
        Traits known =
                TraitReader.readBeside(table, used.id(), factors, sorted.constant(), sorted.varyingAnd(measurements));
        Function<String, Curves> along = name -> CurveReader.read(
                        table.without(traits.stream()
                                .filter(other -> !table.column(other).equals(table.column(name)))
                                .toList()),
                        new CurveColumns(used.id(), used.time(), name))
                .curves();
        return new Result(
                sorted.addTo(
                        Experiment.of(read.curves(), known),
                        measurements,
                        (each, name) -> each.withCovariate(name, along.apply(name)),
                        notes),
                used,
                notes);
    }

    /** Reads curves. If no column could be their id, all rows are one curve, whatever else the table holds. */
    private static CurveReader.Result curvesOrOne(DataTable table, CurveColumns named, ValueRule rule) {
        try {
            return CurveReader.read(table, named, rule);
        } catch (InputException failure) {
            List<String> used = List.of(
                    Objects.requireNonNullElse(named.time(), "time"),
                    Objects.requireNonNullElse(named.value(), "value"));
            if (!String.valueOf(failure.getMessage()).startsWith(NO_CANDIDATE)
                    || !used.stream().allMatch(table::has)) {
                throw failure;
            }
            List<DataColumn> others = new ArrayList<>(table.columns());
            used.forEach(name -> others.remove(table.column(name)));
            return CurveReader.read(table.dropping(others), named, rule);
        }
    }

    private static List<DataColumn> measurements(DataTable table, CurveColumns used) {
        if (used.time() != null && used.value() != null) {
            return List.of(table.column(used.time()), table.column(used.value()));
        }
        DataColumn id = table.idColumn(used.id());
        List<DataColumn> columns =
                new ArrayList<>(table.withOneId(id, List.of()).columns());
        columns.remove(id);
        return HeaderTimes.find(columns, table.options()).columns();
    }

    private static String unclearId(DataTable table, String kind) {
        return NO_ID + kind + "; name the column, or the columns, with the argument" + " `id`. The columns are "
                + MessageText.list(table.names());
    }

    /** Reads a table. If that fails and no id was given, the factors name the responses, provided that they can. */
    private static Result withAnyId(
            DataTable table, @Nullable String id, List<String> factors, Function<DataTable, Result> reader) {
        try {
            return reader.apply(table);
        } catch (InputException failure) {
            if (id != null || table.id().isPresent() || factors.isEmpty()) {
                throw failure;
            }
            Result result;
            DataTable joined = table.withId(factors.stream()
                    .sorted(Comparator.comparingInt(name -> table.columns().indexOf(table.column(name))))
                    .toArray(String[]::new));
            try {
                result = reader.apply(joined);
            } catch (InputException other) {
                // With no id to be found, it is the second reading that came far enough to meet a fault in a cell.
                throw String.valueOf(failure.getMessage()).startsWith(NO_ID) ? other : failure;
            }
            DataColumn ids = joined.column(joined.id().orElseThrow());
            if (repeats(result.experiment()) > 0 || hasFinerId(joined, ids.labels(), result)) {
                throw failure;
            }
            List<String> notes = new ArrayList<>(result.notes());
            notes.add(
                    table.notes().size(),
                    ids.parts().stream()
                            .map(part -> "`id` " + MessageText.quote(part.name()))
                            .collect(Collectors.joining(" ", "guessed ", " from the model's factors")));
            return new Result(result.experiment(), result.columns(), notes);
        }
    }

    /**
     * Whether some column may tell apart curves that the factors would merge. If times are irregular, none repeats even
     * in merged curves, and so any column of labels may.
     */
    private static boolean hasFinerId(DataTable table, Labels ids, Result result) {
        Experiment read = result.experiment();
        boolean regular = IntStream.range(1, read.ids().size())
                .allMatch(response -> Arrays.equals(read.points(0), read.points(response)));
        return table.columns().stream()
                .filter(column -> !column.name().equals(result.columns().time())
                        && !column.name().equals(result.columns().value()))
                .filter(column -> ColumnRoles.suggestsId(column)
                        || (!regular && read.coordinates() == 1 && ColumnRoles.numbersGroups(column))
                        || (!regular && column.kind() == DataColumn.Kind.TEXT))
                .anyMatch(column -> !ids.determines(column) && !ColumnRoles.isUnique(column));
    }

    /**
     * Notes the rows of one map or curve that repeat a point. If there are many, the table may hold several maps, and
     * is refused if another column could name them.
     */
    private static void noteRepeats(
            DataTable table, List<DataColumn> measurements, Experiment one, String kind, List<String> notes) {
        int repeats = repeats(one);
        boolean many = MANY_REPEATS * table.rows() < repeats;
        InputException.require(
                !many
                        || table.columns().stream()
                                .noneMatch(column -> !measurements.contains(column) && mayNameMaps(column)),
                unclearId(table, kind) + ". If all rows are one " + kind
                        + ", leave the other columns out with ReadOptions.withDrop()");
        if (repeats > 0) {
            notes.add((many ? "warning: " : "") + Counted.of(repeats, "row repeats", "rows repeat")
                    + " a point of the " + kind + ", and each counts as one more noisy value there"
                    + (many ? "; if there are several " + kind + "s, add a column that names them" : ""));
        }
    }

    private static boolean mayNameMaps(DataColumn column) {
        int levels = Labels.of(column.size(), column::text).levels().size();
        return levels > 1
                && levels < column.size()
                && (column.kind() != DataColumn.Kind.NUMBER || ColumnRoles.numbersGroups(column));
    }

    /** The rows that repeat a point of their curve or map, whose points are sorted. */
    private static int repeats(Experiment experiment) {
        int step = experiment.coordinates();
        int repeats = 0;
        for (int response = 0; response < experiment.ids().size(); response++) {
            double[] points = experiment.points(response);
            for (int at = step; at < points.length; at += step) {
                repeats += Arrays.equals(points, at - step, at, points, at, at + step) ? 1 : 0;
            }
        }
        return repeats;
    }

    private static VaryingColumns sorted(DataTable table, @Nullable String id, List<String> covariates) {
        return new VaryingColumns(
                table, table.idColumn(id), covariates, (column, ids) -> column.cellOfEach(ids) != null);
    }
}
