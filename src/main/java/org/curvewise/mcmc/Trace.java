package org.curvewise.mcmc;

import java.util.List;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.Parameter;
import org.curvewise.Table;
import org.curvewise.linalg.Workers;

/** The kept draws of the monitored quantities, and the diagnostics of exactly those draws. It is immutable. */
public final class Trace {
    private static final String NAMES = "trace.names";
    private static final String SHAPE = "trace.shape";
    private static final String DRAWS = "trace.draws.";
    private static final String DIAGNOSTICS = "trace.diagnostics";
    private static final String DAMAGED = "the saved fit is damaged: its draws do not have the stated shape";

    private final List<String> names;
    private final int chains;
    private final int kept;

    /** By quantity; within one, chain after chain. */
    private final double[][] columns;

    private final Diagnostics[] diagnostics;

    private Trace(List<String> names, int chains, int kept, double[][] columns, Diagnostics[] diagnostics) {
        this.names = List.copyOf(names);
        this.chains = chains;
        this.kept = kept;
        this.columns = columns;
        this.diagnostics = diagnostics;
    }

    /** Diagnoses columns of draws that come chain after chain. */
    static Trace of(List<String> names, int chains, int kept, double[][] columns, Workers workers) {
        NormalScores scores = Diagnostics.scores(chains, kept);
        Diagnostics[] diagnostics = new Diagnostics[columns.length];
        workers.forEach(columns.length, i -> diagnostics[i] = Diagnostics.of(columns[i], chains, scores));
        return new Trace(names, chains, kept, columns, diagnostics);
    }

    /** The trace that {@link #save} put in a state. */
    public static Trace restore(FitState state) {
        List<String> names = List.of(state.strings(NAMES));
        int[] shape = state.ints(SHAPE);
        double[] saved = state.doubles(DIAGNOSTICS);
        InputException.require(
                shape.length == 2 && shape[0] > 0 && shape[1] > 0 && saved.length == 3 * names.size(), DAMAGED);
        double[][] columns = new double[names.size()][];
        Diagnostics[] diagnostics = new Diagnostics[names.size()];
        for (int i = 0; i < columns.length; i++) {
            columns[i] = state.doubles(DRAWS + i);
            InputException.require(columns[i].length == (long) shape[0] * shape[1], DAMAGED);
            diagnostics[i] = new Diagnostics(saved[3 * i], saved[3 * i + 1], saved[3 * i + 2]);
        }
        return new Trace(names, shape[0], shape[1], columns, diagnostics);
    }

    /** Adds this trace to a state, under names that start with {@code trace.}. */
    public void save(FitState state) {
        double[] saved = new double[3 * columns.length];
        for (int i = 0; i < columns.length; i++) {
            state.put(DRAWS + i, columns[i]);
            saved[3 * i] = diagnostics[i].rhat();
            saved[3 * i + 1] = diagnostics[i].bulkEss();
            saved[3 * i + 2] = diagnostics[i].tailEss();
        }
        state.put(NAMES, names.toArray(new String[0]))
                .put(SHAPE, new int[] {chains, kept})
                .put(DIAGNOSTICS, saved);
    }

    /** The estimate and diagnostics of a monitored quantity. */
    public Parameter parameter(String name, double level) {
        int quantity = names.indexOf(name);
        InputException.require(quantity >= 0, "no monitored quantity is named '" + name + "'");
        return new Parameter(
                Summaries.estimate(columns[quantity], level),
                diagnostics[quantity].rhat(),
                diagnostics[quantity].ess());
    }

    /** The table {@code draws}: {@code .chain} and {@code .iteration}, both from 1, and then each quantity. */
    public Table table() {
        Table table = Table.named("draws", chains * kept)
                .text(".chain", row -> Integer.toString(row / kept + 1))
                .text(".iteration", row -> Integer.toString(row % kept + 1));
        for (int i = 0; i < columns.length; i++) {
            double[] column = columns[i];
            table = table.number(names.get(i), row -> column[row]);
        }
        return table;
    }

    /** The monitored quantities. */
    public List<String> names() {
        return names;
    }

    /** The draws kept of each chain. */
    public int kept() {
        return kept;
    }

    /** One quantity's draws, chain after chain. */
    public double[] draws(int quantity) {
        return columns[quantity].clone();
    }

    /** One quantity's R-hat and ESS. */
    public Diagnostics diagnostics(int quantity) {
        return diagnostics[quantity];
    }
}
