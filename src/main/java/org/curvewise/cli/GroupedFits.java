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
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.io.DataTable;
import org.curvewise.text.Counted;

/** The fits of all groups of a table. */
final class GroupedFits<D> {
    private static final int MOST_WARNINGS = 5;

    private final long started = System.nanoTime();
    private final Map<String, DataTable> tables;
    private final FitCommand<D> command;
    private final Console console;
    private final Set<String> warned = ConcurrentHashMap.newKeySet();
    private int done;

    GroupedFits(Map<String, DataTable> tables, FitCommand<D> command, Console console) {
        InputException.require(!tables.isEmpty(), "the table has no rows below its header");
        this.tables = tables;
        this.command = command;
        this.console = console;
    }

    int size() {
        return tables.size();
    }

    /** Fits the groups that the journal lacks. */
    <F extends Fit> void fit(Model<D, F> model, GroupJournal journal) {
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
                            key, () -> command.read(Objects.requireNonNull(tables.get(key)), this::passOnWarning));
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
                command.settleColumns(table, console::note);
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
    static Table table(List<GroupStatus> statuses, boolean withFits) {
        Table table = Table.named("groups", statuses.size())
                .text("group", row -> statuses.get(row).key())
                .text("status", row -> statuses.get(row).status())
                .text("message", row -> statuses.get(row).message())
                .number("max_rhat", row -> statuses.get(row).maxRhat())
                .number("min_ess", row -> statuses.get(row).minEss())
                .text("seed", row -> statuses.get(row).seed())
                .text("backend", row -> statuses.get(row).backend());
        return withFits ? table.text("fit", row -> statuses.get(row).failed() ? "" : GroupJournal.fitName(row)) : table;
    }

    /** How many groups failed, did not converge, or converged with warnings, such as of values that were set aside. */
    private static List<Warning> warnings(List<GroupStatus> statuses) {
        List<Warning> warnings = new ArrayList<>();
        String ofAll = " of " + Counted.of(statuses.size(), "group") + " ";
        List<GroupStatus> failed = statuses.stream().filter(GroupStatus::failed).toList();
        if (!failed.isEmpty()) {
            warnings.add(new Warning(
                    WarningCode.FAILED_GROUPS, failed.size() + ofAll + "failed; see groups.csv. " + first(failed)));
        }
        long unconverged = statuses.stream()
                .filter(group -> group.status().equals("not_converged"))
                .count();
        if (unconverged > 0) {
            warnings.add(
                    new Warning(WarningCode.NOT_CONVERGED, unconverged + ofAll + "did not converge; see groups.csv"));
        }
        List<GroupStatus> warned = statuses.stream()
                .filter(group ->
                        group.status().equals("converged") && !group.message().isEmpty())
                .toList();
        if (!warned.isEmpty()) {
            warnings.add(new Warning(
                    WarningCode.WARNED_GROUPS,
                    warned.size() + ofAll + "converged with warnings; see groups.csv. " + first(warned)));
        }
        return warnings;
    }

    private static String first(List<GroupStatus> groups) {
        return "The first, '" + groups.get(0).key() + "': " + groups.get(0).message();
    }

    /** The summary of all groups together. */
    FitSummary summary(List<GroupStatus> statuses, String column, FitBuilder.Settings settings) {
        List<GroupStatus> fitted =
                statuses.stream().filter(group -> !group.failed()).toList();
        InputException.require(!fitted.isEmpty(), "no group could be fitted. " + first(statuses));
        long converged = fitted.stream()
                .filter(group -> group.status().equals("converged"))
                .count();
        Map<String, Long> counts = new LinkedHashMap<>();
        counts.put("groups", (long) statuses.size());
        counts.put("converged", converged);
        counts.put("not_converged", fitted.size() - converged);
        counts.put("failed", (long) statuses.size() - fitted.size());
        Map<String, Object> chosen = new LinkedHashMap<>();
        chosen.put("preset", settings.preset().name().toLowerCase(Locale.ROOT));
        chosen.put("level", settings.level());
        chosen.put("by", column);
        fitted.get(0).addScalesTo(chosen);
        Convergence convergence = new Convergence(
                converged == statuses.size(),
                fitted.stream()
                        .mapToDouble(GroupStatus::maxRhat)
                        .filter(Double::isFinite)
                        .max()
                        .orElse(Double.NaN),
                fitted.stream()
                        .mapToDouble(GroupStatus::minEss)
                        .filter(Double::isFinite)
                        .min()
                        .orElse(Double.NaN),
                0,
                0,
                0);
        double divergences =
                fitted.stream().mapToDouble(GroupStatus::divergences).sum();
        GroupStatus any = fitted.get(0);
        return new FitSummary(
                        any.method(),
                        Curvewise.version(),
                        any.backend(),
                        settings.seed(),
                        (System.nanoTime() - started) / 1e9,
                        convergence,
                        counts,
                        chosen,
                        List.of(),
                        Map.of(),
                        divergences > 0 ? Map.of(FitSummary.DIVERGENCES, divergences) : Map.of())
                .withWarnings(warnings(statuses));
    }
}
