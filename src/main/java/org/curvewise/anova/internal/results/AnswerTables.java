package org.curvewise.anova.internal.results;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.Table;
import org.curvewise.Transform;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.posterior.PosteriorDraws;
import org.curvewise.curves.Window;
import org.curvewise.mcmc.Summaries;

/** The tables of a fit's comparisons. docs/findings.md describes them. */
public final class AnswerTables {
    private static final String[] PAIR = {"term", "level", "other"};
    private static final String[] WITHIN = {"term", "within", "level", "other"};

    private final Answers answers;
    private final PosteriorDraws draws;
    private final Groups groups;
    private final Locations locations;

    public AnswerTables(Answers answers, PosteriorDraws draws, Groups groups) {
        this.answers = answers;
        this.draws = draws;
        this.groups = groups;
        locations = answers.locations;
    }

    private static List<String> cells(Comparison own, String[] keys) {
        return keys.length == PAIR.length
                ? List.of(own.term(), own.level(), own.other())
                : List.of(own.term(), own.within(), own.level(), own.other());
    }

    private List<Answers.Answer> chosen(Predicate<Comparison> wanted) {
        return answers.answers.stream()
                .filter(answer -> wanted.test(answer.comparison()))
                .toList();
    }

    private static boolean isSimple(Comparison comparison) {
        return comparison.kind() == Comparison.Kind.SIMPLE;
    }

    /** A difference of an interaction's effects would pass for one of its cells, whose names it has. */
    private static boolean isPlain(Comparison comparison) {
        return comparison.kind() != Comparison.Kind.INTERACTION;
    }

    public Table contrasts() {
        return bands("contrasts", chosen(Comparison::isContrast), Answers.Answer::band, PAIR);
    }

    public Table pairs() {
        return alphas("pairs", chosen(Comparison::isContrast), PAIR);
    }

    /**
     * The tables {@code findings} and {@code simple_findings}.
     *
     * @param restsOn gives the unusual curves without which a finding is not made, where that is known
     */
    public List<Table> findings(Optional<Function<Stretch, String>> restsOn) {
        return List.of(
                findings("findings", comparison -> !isSimple(comparison), PAIR, restsOn),
                findings("simple_findings", AnswerTables::isSimple, WITHIN, restsOn));
    }

    /**
     * The tables {@code simple} and {@code simple_pairs}; after logarithms, {@code ratios}; and with a window, {@code
     * window}.
     */
    public List<Table> others() {
        List<Table> tables = new ArrayList<>(List.of(
                bands("simple", chosen(AnswerTables::isSimple), Answers.Answer::band, WITHIN),
                alphas("simple_pairs", chosen(AnswerTables::isSimple), WITHIN)));
        if (answers.link.transform() == Transform.LOG) {
            tables.add(bands(
                    "ratios",
                    chosen(AnswerTables::isPlain),
                    answer -> answer.ratio().orElseThrow(),
                    WITHIN));
        }
        answers.window.map(this::window).ifPresent(tables::add);
        return tables;
    }

    private Table bands(String name, List<Answers.Answer> rows, Function<Answers.Answer, Band> band, String[] keys) {
        int points = locations.size();
        Table table = new FunctionTables(locations)
                .keyed(
                        name,
                        rows.stream()
                                .map(answer -> cells(answer.comparison(), keys))
                                .toList(),
                        keys)
                .bands(points, function -> band.apply(rows.get(function)));
        return withinTerm(table, keys, row -> rows.get(row / points).comparison());
    }

    /** Two factors may have levels of the same name, so a last column says whose level {@code within} is. */
    private static Table withinTerm(Table table, String[] keys, IntFunction<Comparison> rows) {
        return keys.length == PAIR.length
                ? table
                : table.text("within_term", row -> rows.apply(row).withinTerm());
    }

    private static Table keyed(String name, int count, String[] keys, IntFunction<Comparison> rows) {
        return FunctionTables.withKeys(Table.named(name, count), row -> cells(rows.apply(row), keys), keys);
    }

    private static Table alphas(String name, List<Answers.Answer> rows, String[] keys) {
        IntFunction<Comparison> comparisons = row -> rows.get(row).comparison();
        return withinTerm(
                keyed(name, rows.size(), keys, comparisons)
                        .number("alpha", row -> rows.get(row).alpha())
                        .number("family_alpha", row -> rows.get(row).familyAlpha()),
                keys,
                comparisons);
    }

    private Table findings(
            String name, Predicate<Comparison> wanted, String[] keys, Optional<Function<Stretch, String>> restsOn) {
        List<Answers.Found> rows = answers.findings().stream()
                .filter(found -> wanted.test(found.stretch().comparison()))
                .toList();
        List<Answers.Found> chief = answers.chief();
        IntFunction<Stretch> stretches = row -> rows.get(row).stretch();
        Table named = keyed(name, rows.size(), keys, row -> stretches.apply(row).comparison());
        Table placed = locations.domain().coordinates() == 1
                ? named.time(
                                "from",
                                locations.timeScale(),
                                row -> stretches.apply(row).from())
                        .time(
                                "to",
                                locations.timeScale(),
                                row -> stretches.apply(row).to())
                : named.number("points", row -> stretches.apply(row).points().cardinality());
        Table table = withRatios(
                        placed.estimates(row -> stretches.apply(row).difference())
                                .number("alpha", row -> rows.get(row).alpha())
                                .number("family_alpha", row -> rows.get(row).familyAlpha()),
                        row -> stretches.apply(row).ratio())
                .number("chief", row -> chief.contains(rows.get(row)) ? chief.indexOf(rows.get(row)) + 1 : Double.NaN)
                .text("sentence", row -> rows.get(row).sentence());
        return withinTerm(
                restsOn.map(curves -> table.text("rests_on", row -> curves.apply(stretches.apply(row))))
                        .orElse(table),
                keys,
                row -> stretches.apply(row).comparison());
    }

    private Table withRatios(Table table, IntFunction<Estimate> ratios) {
        return answers.link.transform() != Transform.LOG
                ? table
                : table.number("ratio", row -> ratios.apply(row).mean())
                        .number("ratio_lower", row -> ratios.apply(row).lower())
                        .number("ratio_upper", row -> ratios.apply(row).upper());
    }

    /** The average of every fixed effect, and then of every comparison. */
    private Table window(Window window) {
        double[] weights = Averages.weights(locations, window);
        List<Comparison> rows = new ArrayList<>();
        List<double[]> averages = new ArrayList<>();
        for (int term = 0; term < groups.terms().size(); term++) {
            Term own = groups.terms().get(term);
            for (int level = 0; own.isFixedFunction() && level < own.levels().size(); level++) {
                rows.add(new Comparison(
                        Comparison.Kind.EFFECT,
                        own.name(),
                        "",
                        "",
                        own.levels().get(level),
                        "",
                        term,
                        groups.unit(term, level)));
                averages.add(Averages.of(draws.effect(term, level), weights));
            }
        }
        for (Answers.Answer answer :
                chosen(comparison -> isPlain(comparison) && comparison.kind() != Comparison.Kind.EFFECT)) {
            rows.add(answer.comparison());
            averages.add(answer.averages());
        }
        List<Estimate> estimates = averages.stream()
                .map(own -> Summaries.estimate(own, draws.level()))
                .toList();
        List<Estimate> ratios =
                averages.stream().map(own -> Answers.ratio(own, draws.level())).toList();
        Table table = keyed("window", rows.size(), WITHIN, rows::get)
                .time("from", locations.timeScale(), row -> window.from())
                .time("to", locations.timeScale(), row -> window.to())
                .estimates(estimates::get)
                .number("alpha", row -> Averages.alpha(averages.get(row)));
        return withinTerm(withRatios(table, ratios::get), WITHIN, rows::get);
    }
}
