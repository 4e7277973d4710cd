package org.curvewise.anova.internal.data;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.curvewise.Warning;
import org.curvewise.WarningCode;

/** What is likely to mislead in a formula, as far as the design alone can show it. */
public final class DesignWarnings {
    private static final Pattern SUBJECT = Pattern.compile(
            "(?i)(subj(ect)?|participant|patient|person|individual|volunteer|animal|mouse|rat|child|infant|athlete"
                    + "|speaker|donor)s?[ _.-]?(id|no|nr|number|code|name)?");

    private DesignWarnings() {}

    /** The warnings of a design, in which some terms have a control. */
    public static List<Warning> of(DesignMatrix design, int[] observed, Set<String> controlled) {
        Formula formula = design.formula();
        List<Warning> warnings = new ArrayList<>();
        for (List<String> factors : formula.terms()) {
            EmptyCells.of(formula, design.cells(factors), observed).warning().ifPresent(warnings::add);
        }
        List<String> units = formula.factors().stream()
                .filter(factor -> seemsDrawn(formula, factor))
                .toList();
        if (!units.isEmpty()) {
            String named = "'" + String.join("' and '", units) + "'";
            warnings.add(new Warning(
                    WarningCode.FIXED_SUBJECTS,
                    "this model takes the levels of " + named
                            + " as fixed, so the other effects describe only these very levels. If they were drawn"
                            + " from a population, as subjects are, the intervals are far too narrow for that"
                            + " population: use the model '" + withRandom(design, units) + "'"));
        }
        formula.levelSlopes().stream()
                .filter(slope -> formula.random().contains(slope.factors())
                        || slope.factors().stream().anyMatch(DesignWarnings::namesSubjects))
                .forEach(slope -> warnings.add(new Warning(
                        WarningCode.FIXED_SUBJECTS,
                        "this model takes the slopes of '" + String.join(":", slope.factors())
                                + "' as fixed, so their average describes only these very levels, and its"
                                + " interval is far too narrow for their population: use the model '"
                                + formula.with(slope) + "'")));
        for (Term term : design.terms()) {
            if (!term.isRandom() && term.levels().size() > Term.MOST_CONTRASTED && !controlled.contains(term.name())) {
                warnings.add(new Warning(
                        WarningCode.AT_LIMIT,
                        "the term '" + term.name() + "' has more than " + Term.MOST_CONTRASTED
                                + " levels, so its pairs are left out of contrasts.csv"));
            }
        }
        return warnings;
    }

    /** Whether a column's name says that it holds subjects. */
    public static boolean namesSubjects(String factor) {
        return SUBJECT.matcher(factor).matches();
    }

    /** A factor that is nested in a fixed term, as b is in a/b, or subjects that interact with one. */
    private static boolean seemsDrawn(Formula formula, String factor) {
        return formula.terms().stream()
                .filter(term -> term.size() > 1 && term.contains(factor))
                .anyMatch(term -> formula.terms().contains(without(term, List.of(factor)))
                        && (namesSubjects(factor) || !formula.terms().contains(List.of(factor))));
    }

    private static List<String> without(List<String> term, List<String> factors) {
        return term.stream().filter(factor -> !factors.contains(factor)).toList();
    }

    /** The formula in which every term that has one of some factors is random. */
    private static String withRandom(DesignMatrix design, List<String> units) {
        Formula formula = design.formula();
        List<List<String>> fixed = new ArrayList<>();
        List<List<String>> random = new ArrayList<>(formula.random());
        for (List<String> term : formula.terms()) {
            List<String> own = without(term, without(term, units));
            if (own.isEmpty()) {
                fixed.add(term);
            } else {
                random.add(design.cells(own).size() == design.cells(term).size() ? own : term);
            }
        }
        return formula.rewritten(fixed, random.stream().distinct().toList());
    }
}
