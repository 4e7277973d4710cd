package org.curvewise.anova.internal.results;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.Cells;
import org.curvewise.anova.internal.data.Questions;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.posterior.PosteriorDraws;
import org.jspecify.annotations.Nullable;

/**
 * One function that is compared with zero.
 *
 * @param term the term, or for a simple effect the factor, whose levels are compared
 * @param within the level of the other factors in which a simple effect is taken, and otherwise empty
 * @param withinTerm those factors
 * @param other the level that is subtracted, which is empty for a slope
 * @param cells the position of the term among whose levels or cells it is taken
 * @param weights the weight of each of those
 */
public record Comparison(
        Kind kind,
        String term,
        String within,
        String withinTerm,
        String level,
        String other,
        int cells,
        double[] weights) {
    /** What is compared. */
    public enum Kind {
        /** Two levels of a factor, or the slopes of two levels. */
        PAIR,
        /** Two effects of an interaction, which is not to compare their cells. */
        INTERACTION,
        /** The user's weighted sum of groups. */
        PLANNED,
        /** Two cells that differ in one factor. */
        SIMPLE,
        /** One effect, such as a slope, and zero. */
        EFFECT
    }

    /** The comparisons that are corrected for each other share this. */
    List<Object> family() {
        return List.of(kind, term, cells);
    }

    /** What names it among those of any fit of the same formula. */
    public List<String> key() {
        return List.of(term, within, withinTerm, level, other);
    }

    /** Whether a curve is in one of the groups that it compares. Slopes and interactions involve every curve. */
    public boolean involves(int curve, Groups groups) {
        Cells own = groups.cells().get(cells);
        return own == null || kind == Kind.INTERACTION || weights[own.weights().codes()[curve]] != 0;
    }

    /** Whether it is a row of the table of contrasts. */
    boolean isContrast() {
        return kind != Kind.SIMPLE && kind != Kind.EFFECT;
    }

    /** Its draws, on the scale of the fit. */
    double[][] draws(PosteriorDraws draws, Groups groups) {
        return draws.sum(kind == Kind.INTERACTION ? Map.of(cells, weights) : groups.weights(cells, weights));
    }

    /** All that a fit makes: each term's contrasts or slopes, the user's contrasts, and then the simple effects. */
    static List<Comparison> all(Groups groups, Questions questions) {
        List<Comparison> all = new ArrayList<>();
        List<Term> terms = groups.terms();
        IntStream.range(1, terms.size())
                .filter(term -> terms.get(term).isFixedFunction())
                .forEach(term -> addOwn(groups, term, questions, all));
        groups.cells()
                .forEach((term, cells) -> cells.factors().stream()
                        .filter(factor -> cells.factors().size() > 1)
                        .forEach(factor -> addSimple(
                                groups,
                                term,
                                cells,
                                factor,
                                questions.controls().get(factor),
                                all)));
        return all;
    }

    private static void addOwn(Groups groups, int term, Questions questions, List<Comparison> all) {
        Term own = groups.terms().get(term);
        List<String> levels = own.levels();
        if (levels.size() == 1) {
            all.add(new Comparison(Kind.EFFECT, own.name(), "", "", levels.get(0), "", term, groups.unit(term, 0)));
        }
        String control = questions.controls().get(own.name());
        Kind kind = groups.isInteraction(term) && control == null ? Kind.INTERACTION : Kind.PAIR;
        for (int[] pair : pairs(levels, control)) {
            all.add(new Comparison(
                    kind,
                    own.name(),
                    "",
                    "",
                    levels.get(pair[0]),
                    levels.get(pair[1]),
                    term,
                    groups.difference(term, pair[0], pair[1])));
        }
        questions.planned().stream()
                .filter(planned -> planned.term().equals(own.name()))
                .forEach(planned -> all.add(new Comparison(
                        Kind.PLANNED,
                        own.name(),
                        "",
                        "",
                        planned.side(1),
                        planned.side(-1),
                        term,
                        groups.named(term, planned.weights()))));
    }

    private static void addSimple(
            Groups groups, int term, Cells cells, String factor, @Nullable String control, List<Comparison> all) {
        List<String> others =
                cells.factors().stream().filter(each -> !each.equals(factor)).toList();
        Map<List<String>, List<Integer>> members = new TreeMap<>(Cells.ORDER);
        IntStream.range(0, cells.size())
                .forEach(cell -> members.computeIfAbsent(
                                cells.part(cells.cells().get(cell), others), key -> new ArrayList<>())
                        .add(cell));
        members.forEach((within, own) -> {
            List<String> levels = own.stream()
                    .map(cell ->
                            cells.part(cells.cells().get(cell), List.of(factor)).get(0))
                    .toList();
            for (int[] pair : pairs(levels, control)) {
                all.add(new Comparison(
                        Kind.SIMPLE,
                        factor,
                        String.join(":", within),
                        String.join(":", others),
                        levels.get(pair[0]),
                        levels.get(pair[1]),
                        term,
                        groups.difference(term, own.get(pair[0]), own.get(pair[1]))));
            }
        });
    }

    /** Each level with the control; or without one, each with every later one, unless there are too many. */
    private static List<int[]> pairs(List<String> levels, @Nullable String control) {
        List<int[]> pairs = new ArrayList<>();
        int base = control == null ? -1 : levels.indexOf(control);
        for (int i = 0; i < levels.size(); i++) {
            if (base >= 0 && i != base) {
                pairs.add(new int[] {i, base});
            }
            for (int j = i + 1; control == null && j < levels.size() && levels.size() <= Term.MOST_CONTRASTED; j++) {
                pairs.add(new int[] {i, j});
            }
        }
        return pairs;
    }
}
