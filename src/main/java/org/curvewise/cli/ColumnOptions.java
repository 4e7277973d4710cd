package org.curvewise.cli;

import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.curvewise.data.ValueRule;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.CurveReader;
import org.curvewise.io.DataTable;
import org.curvewise.io.ExperimentReader;
import org.curvewise.io.TraitReader;
import org.curvewise.report.Captions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The columns of a long table. Those left out are guessed. */
final class ColumnOptions {
    @Mixin
    private final IdOptions ids = new IdOptions();

    @Option(names = "--time", paramLabel = "C", description = "The column of times: numbers or dates.")
    private @Nullable String time;

    @Option(names = "--value", paramLabel = "C", description = "The column of values.")
    private @Nullable String value;

    /** What the first table of curves was read with. */
    private volatile @Nullable CurveColumns found;

    CurveColumns named() {
        return new CurveColumns(ids.single(), time, value);
    }

    IdOptions ids() {
        return ids;
    }

    Curves curves(DataTable table, ValueRule rule, Consumer<String> notes) {
        CurveReader.Result result = CurveReader.read(table, settled(), rule);
        settle(result.columns());
        result.notes().forEach(notes);
        return result.curves();
    }

    Experiment experiment(
            DataTable table, List<String> factors, List<String> covariates, ValueRule rule, Consumer<String> notes) {
        ExperimentReader.Result result = ExperimentReader.read(table, settled(), factors, covariates, rule);
        CurveColumns used = result.columns();
        // An id that was joined from the factors is no column of the file, so each group joins its own.
        settle(used.id() == null || table.has(used.id()) ? used : new CurveColumns(null, used.time(), used.value()));
        result.notes().forEach(notes);
        return result.experiment();
    }

    /** The named factors of the curves that were read; or without any, every column that is constant within a curve. */
    Traits groups(DataTable table, List<String> named) {
        CurveColumns used = Objects.requireNonNull(found);
        if (!named.isEmpty()) {
            return TraitReader.read(table, used.id(), named, List.of());
        }
        return used.id() != null && used.time() != null && used.value() != null
                ? TraitReader.readAll(table, used.id(), List.of(), List.of(), List.of(used.time(), used.value()))
                : Traits.builder().build();
    }

    Captions captions() {
        CurveColumns columns = Objects.requireNonNullElse(found, named());
        return Captions.ofCurves(
                Objects.requireNonNullElse(columns.time(), "time"),
                Objects.requireNonNullElse(columns.value(), "value"));
    }

    /** The columns of the first table, if it was long, so that all groups are read alike. */
    private CurveColumns settled() {
        CurveColumns first = found;
        return first != null && first.value() != null ? first : named();
    }

    private void settle(CurveColumns used) {
        found = Objects.requireNonNullElse(found, used);
    }
}
