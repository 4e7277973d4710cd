package org.curvewise.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.curvewise.Convergence;
import org.curvewise.Curvewise;
import org.curvewise.Fit;
import org.curvewise.FitBuilder;
import org.curvewise.FitSummary;
import org.curvewise.Group;
import org.curvewise.InputException;
import org.curvewise.Model;
import org.curvewise.Table;
import org.curvewise.io.DataTable;

/** The fits of all groups of a table. */
final class GroupRun<D> {
    private static final int MOST_WARNINGS = 5;

    private final long started = System.nanoTime();
    private final Map<String, DataTable> tables;
    private final BiFunction<DataTable, Consumer<String>, D> reader;
    private final Console console;
    private final Set<String> warned = ConcurrentHashMap.newKeySet();
    private int done;

    GroupRun(Map<String, DataTable> tables, BiFunction<DataTable, Consumer<String>, D> reader, Console console) {
        InputException.require(!tables.isEmpty(), "the table has no rows below its header");
        this.tables = tables;
        this.reader = reader;
        this.console = console;
    }

    int size() {
        return tables.size();
    }

    /** Fits the groups that the journal lacks. */
    <F extends Fit> void fit(Model<D, F> model, Journal journal) {
        settleColumns();
        List<String> keys = List.copyOf(tables.keySet());
        Map<String, Integer> inFlight = new ConcurrentHashMap<>();
        int[] left = IntStream.range(0, keys.size())
                .filter(index -> !journal.has(index))
                .toArray();
        advance(keys.size() - left.length);
        model.fitEach(
                Arrays.stream(left).mapToObj(index -> {
                    String key = keys.get(index);
                    inFlight.put(key, index);
                    return new Group<>(
                            key, () -> reader.apply(Objects.requireNonNull(tables.get(key)), this::passOnWarning));
                }),
                outcome -> {
                    journal.add(Objects.requireNonNull(inFlight.remove(outcome.key())), outcome);
                    advance(1);
                });
    }

    /** Columns are guessed once, from the largest group that can be read, so that all groups are read alike. */
    private void settleColumns() {
        InputException first = null;
        for (DataTable table : tables.values().stream()
                .sorted(Comparator.comparingInt(each -> -each.rows()))
                .toList()) {
            try {
                Objects.requireNonNull(reader.apply(table, console::note));
                return;
            } catch (InputException e) {
                first = first == null ? e : first;
            }
        }
        throw Objects.requireNonNull(first);
    }

    private void passOnWarning(String note) {
        if (note.startsWith(Console.WARNING) && warned.size() < MOST_WARNINGS && warned.add(note)) {
            console.note(note);
        }
    }

    private synchronized void advance(int groups) {
        done += groups;
        console.update("fitting groups", done, tables.size());
    }

    /** One group's tables. Its draws are bulky, so they go only with saved fits. */
    static List<Table> tables(Group.Outcome<?> outcome, boolean withFits) {
        return outcome.tables().stream()
                .filter(table -> withFits || !table.name().equals("draws"))
                .toList();
    }

    /** The table {@code groups}. */
    static Table table(List<Ending> endings, boolean withFits) {
        Table table = Table.named("groups", endings.size())
                .text("group", row -> endings.get(row).key())
                .text("status", row -> endings.get(row).status())
                .text("message", row -> endings.get(row).message())
                .number("max_rhat", row -> endings.get(row).maxRhat())
                .number("min_ess", row -> endings.get(row).minEss())
                .text("seed", row -> endings.get(row).seed())
                .text("backend", row -> endings.get(row).backend());
        return withFits ? table.text("fit", row -> endings.get(row).failed() ? "" : Journal.fitName(row)) : table;
    }

    /** The summary of all groups together. */
    FitSummary summary(List<Ending> endings, String column, FitBuilder.Settings settings) {
        List<Ending> fitted =
                endings.stream().filter(ending -> !ending.failed()).toList();
        InputException.require(
                !fitted.isEmpty(),
                "no group could be fitted. The first, '" + endings.get(0).key() + "': "
                        + endings.get(0).message());
        long converged = fitted.stream()
                .filter(ending -> ending.status().equals("converged"))
                .count();
        Map<String, Long> counts = new LinkedHashMap<>();
        counts.put("groups", (long) endings.size());
        counts.put("converged", converged);
        counts.put("not_converged", fitted.size() - converged);
        counts.put("failed", (long) endings.size() - fitted.size());
        List<String> warnings = new ArrayList<>();
        endings.stream()
                .filter(Ending::failed)
                .findFirst()
                .ifPresent(first -> warnings.add((endings.size() - fitted.size()) + " of " + endings.size()
                        + " groups failed; see groups.csv. The first, '" + first.key() + "': " + first.message()));
        if (converged < fitted.size()) {
            warnings.add(
                    (fitted.size() - converged) + " of " + endings.size() + " groups did not converge; see groups.csv");
        }
        Map<String, Object> chosen = new LinkedHashMap<>();
        chosen.put("preset", settings.preset().name().toLowerCase(Locale.ROOT));
        chosen.put("level", settings.level());
        chosen.put("by", column);
        Convergence convergence = new Convergence(
                converged == endings.size(),
                fitted.stream()
                        .mapToDouble(Ending::maxRhat)
                        .filter(Double::isFinite)
                        .max()
                        .orElse(Double.NaN),
                fitted.stream()
                        .mapToDouble(Ending::minEss)
                        .filter(Double::isFinite)
                        .min()
                        .orElse(Double.NaN),
                0,
                0,
                0);
        Ending any = fitted.get(0);
        return new FitSummary(
                any.method(),
                Curvewise.version(),
                any.backend(),
                settings.seed(),
                (System.nanoTime() - started) / 1e9,
                convergence,
                counts,
                chosen,
                warnings,
                Map.of(),
                Map.of());
    }
}
