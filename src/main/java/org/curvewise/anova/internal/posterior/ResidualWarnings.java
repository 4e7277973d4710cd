package org.curvewise.anova.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.anova.internal.data.Cells;
import org.curvewise.anova.internal.data.Covariate;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.DesignWarnings;
import org.curvewise.anova.internal.data.Formula;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.data.Traits;
import org.curvewise.observation.Link;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Randoms;
import org.curvewise.text.Phrase;

/**
 * What the residuals show that the formula has left out: subjects, a slope that varies, or unequal spreads. It looks at
 * one posterior draw of the errors and of each random term's levels, which the model takes to be exchangeable.
 */
public final class ResidualWarnings {
    /** An ignored grouping matters if it inflates the variance of a group's mean this much. */
    private static final double INFLATION = 1.3;

    /** Unequal SDs matter beyond this ratio. */
    private static final double UNEQUAL = 2;

    /** A column with fewer levels is better fitted as a fixed factor. */
    private static final int FEWEST_RANDOM_LEVELS = 5;

    private final DesignMatrix design;
    private final Formula formula;
    private final StandardisedCurves data;
    private final Traits traits;

    /** The test of the error's rows, and then of each random term's, by source. */
    private final Map<Integer, PermutationTest> tests = new LinkedHashMap<>();

    private final int error;

    /** For each covariate that changes along the curves, the test of its products with the errors. */
    private final Map<String, PermutationTest> products = new HashMap<>();

    public ResidualWarnings(DesignMatrix design, DrawnResiduals draw, Traits traits, Randoms random) {
        this.design = design;
        formula = design.formula();
        data = draw.data();
        this.traits = traits;
        error = design.terms().size();
        int knots = draw.knots();
        tests.put(
                error,
                new PermutationTest(
                        draw.errors(), draw.nearest(), knots, draw.sizes().get(error), random));
        design.covariates().forEach((name, covariate) -> {
            if (covariate.varies()) {
                // The mean takes up whatever goes with the covariate's own average near a knot.
                double[] averages = averages(draw, covariate);
                ObservedCurves scores = draw.errors()
                        .mapEach((curve, j) -> curve.values()[j]
                                * (covariate.at(curve.source(), curve.points()[j])
                                        - averages[draw.nearest()[curve.points()[j]]]));
                products.put(
                        name,
                        new PermutationTest(
                                scores, draw.nearest(), knots, draw.sizes().get(error), random));
            }
        });
        int[] all = IntStream.range(0, knots).toArray();
        for (int term : Arrays.stream(design.randomTerms())
                .filter(term -> !design.hasSlopes(term))
                .toArray()) {
            double[] functions = draw.functions().get(term);
            List<ObservedCurve> levels = IntStream.range(0, functions.length / knots)
                    .mapToObj(j ->
                            new ObservedCurve(j, all, all, Arrays.copyOfRange(functions, j * knots, (j + 1) * knots)))
                    .toList();
            tests.put(
                    term,
                    new PermutationTest(
                            new ObservedCurves(new double[knots], levels),
                            all,
                            knots,
                            draw.sizes().get(term),
                            random));
        }
    }

    private static double[] averages(DrawnResiduals draw, Covariate covariate) {
        double[] sums = new double[draw.knots()];
        double[] counts = new double[draw.knots()];
        draw.errors().forEachValue((value, point, error) -> {
            sums[draw.nearest()[point]] += covariate.at(value.curve(), point);
            counts[draw.nearest()[point]]++;
        });
        Arrays.setAll(sums, knot -> sums[knot] / Math.max(1, counts[knot]));
        return sums;
    }

    public List<Warning> all() {
        List<Warning> warnings = new ArrayList<>();
        ignoredColumn().ifPresent(warnings::add);
        ignoredInteraction().ifPresent(warnings::add);
        design.covariates().keySet().forEach(covariate -> ownSlopes(covariate).ifPresent(warnings::add));
        design.singles().forEach(name -> varyingSlope(name).ifPresent(warnings::add));
        formula.terms().stream()
                .filter(term -> term.size() == 1)
                .forEach(term -> unequalSpreads(design.cells(term)).ifPresent(warnings::add));
        return warnings;
    }

    /** Whether some cells hold several curves each, and no term of the model tells all of them apart. */
    private boolean isLeftOut(Cells cells) {
        return cells.size() > 1
                && cells.size() < data.curves().size()
                && design.groupings().stream()
                        .noneMatch(term ->
                                term.determine(cells.weights()) && (term.size() == cells.size() || !isRandom(term)));
    }

    private boolean isRandom(TermWeights.Levels grouping) {
        return Arrays.stream(design.randomTerms())
                .anyMatch(term -> design.units(term).equals(grouping));
    }

    /** Whether the rows of some source that lie inside the cells are alike there. */
    private boolean areAlike(Cells cells) {
        return tests.entrySet().stream().anyMatch(test -> {
            TermWeights.Levels units = design.units(test.getKey());
            return units.determine(cells.weights())
                    && test.getValue().areAlikeWithin(cells.weights().select(units.firstRows()), INFLATION);
        });
    }

    /** Subjects come first. Any other column that the model ignores must show in the residuals. */
    private Optional<Warning> ignoredColumn() {
        return traits.factors().stream()
                .filter(factor -> !formula.hasIntercepts(factor) && traits.isComplete(factor, data.ids()))
                .map(factor -> design.cells(List.of(factor)))
                .filter(this::isLeftOut)
                .sorted(Comparator.comparing((Cells cells) -> !DesignWarnings.namesSubjects(cells.name()))
                        .thenComparingInt(cells -> -cells.size()))
                .filter(cells -> DesignWarnings.namesSubjects(cells.name()) || areAlike(cells))
                .findFirst()
                .map(cells -> new Warning(
                        WarningCode.MISSING_TERM,
                        "the model ignores the column '" + cells.name()
                                + "', but curves that share a value of it "
                                + (DesignWarnings.namesSubjects(cells.name())
                                        ? "are unlikely to be independent"
                                        : "are alike")
                                + ". Intervals may then be far too narrow: use the model '"
                                + formula.text() + " + " + termsFor(cells) + "'"));
    }

    private String termsFor(Cells cells) {
        if (cells.size() < FEWEST_RANDOM_LEVELS && !DesignWarnings.namesSubjects(cells.name())) {
            return Formula.interaction(cells.factors());
        }
        return Stream.concat(
                        Stream.of(cells),
                        DesignWarnings.namesSubjects(cells.name()) ? crossings(cells) : Stream.empty())
                .map(each -> Formula.random(each.factors()))
                .collect(Collectors.joining(" + "));
    }

    /** The cells of some units with each fixed factor that varies within them, where those have several curves. */
    private Stream<Cells> crossings(Cells units) {
        return formula.terms().stream()
                .filter(term -> term.size() == 1 && !units.factors().containsAll(term))
                .map(term -> design.cells(
                        Stream.concat(units.factors().stream(), term.stream()).toList()))
                .filter(cells -> cells.size() > units.size() && isLeftOut(cells));
    }

    /** Subjects that respond to a factor each in their own way, and were measured several times at each level. */
    private Optional<Warning> ignoredInteraction() {
        Stream<List<String>> fixedSubjects =
                formula.terms().stream().filter(term -> term.size() == 1 && DesignWarnings.namesSubjects(term.get(0)));
        List<String> missing = Stream.concat(formula.random().stream(), fixedSubjects)
                .flatMap(units -> crossings(design.cells(units)))
                .filter(this::areAlike)
                .map(cells -> Formula.random(cells.factors()))
                .distinct()
                .toList();
        return missing.isEmpty()
                ? Optional.empty()
                : Optional.of(new Warning(
                        WarningCode.MISSING_TERM,
                        "repeated curves of one subject under one condition are more alike than the model"
                                + " allows, so the intervals of those conditions are too narrow: use the model '"
                                + formula.text() + " + " + String.join(" + ", missing) + "'"));
    }

    /** Subjects, or other levels that were drawn from a population, that each have a slope of their own. */
    private Optional<Warning> ownSlopes(String covariate) {
        return formula.random().stream()
                .map(factors -> new Formula.Slope(factors, covariate))
                .filter(slope -> !formula.hasSlopesOf(slope))
                .sorted(Comparator.comparingInt(
                        slope -> design.cells(slope.factors()).size()))
                .filter(slope -> haveOwnSlopes(design.cells(slope.factors()).weights(), covariate))
                .findFirst()
                .map(slope -> new Warning(
                        WarningCode.MISSING_TERM,
                        "the levels of '" + String.join(":", slope.factors()) + "' each have their own slope on '"
                                + covariate + "', so the interval of their average slope is too narrow: use the model '"
                                + formula.with(slope) + "'"));
    }

    private boolean haveOwnSlopes(TermWeights.Levels levels, String covariate) {
        PermutationTest ofProducts = products.get(covariate);
        if (ofProducts != null) {
            return ofProducts.areAlikeWithin(levels, INFLATION);
        }
        double[] within = design.covariate(covariate).ofCurves();
        boolean varies = levels.shareOf(new TermWeights.Columns(List.of(within))) < 1 - 1e-9;
        levels.removeFrom(within);
        return varies
                && Objects.requireNonNull(tests.get(error))
                        .areAlikeWithin(new TermWeights.Slopes(levels, within), INFLATION);
    }

    /** Other terms absorb what they can of a varying slope, so the test takes what they leave of the covariate. */
    private boolean slopeVaries(String covariate) {
        PermutationTest ofProducts = products.get(covariate);
        if (ofProducts != null) {
            return ofProducts.haveAMean();
        }
        double[] unexplained = design.unexplained(design.covariate(covariate).ofCurves());
        return tests.entrySet().stream().anyMatch(test -> {
            TermWeights.Levels units = design.units(test.getKey());
            double[] means = units.sums(unexplained);
            double[] counts = units.information();
            Arrays.setAll(means, level -> means[level] / counts[level]);
            return test.getValue().dependOn(means);
        });
    }

    private Optional<Warning> varyingSlope(String covariate) {
        return slopeVaries(covariate)
                ? Optional.of(Phrase.of("the effect of '" + covariate + "' is not the same everywhere, but ")
                        .then(Phrase.setting("covariate"))
                        .then(" gives it one slope, and the other effects take up the rest: leave out that ")
                        .then(Phrase.setting("covariate"))
                        .then(" and use the model '" + formula.text() + " + " + Formula.slope(covariate) + "'")
                        .as(WarningCode.MISSING_TERM))
                : Optional.empty();
    }

    /** The spread that matters to a factor is that of the coarsest source inside its levels. */
    private Optional<Warning> unequalSpreads(Cells factor) {
        return tests.entrySet().stream()
                .filter(test -> design.units(test.getKey()).determine(factor.weights()))
                .min(Comparator.comparingInt(test -> design.units(test.getKey()).size()))
                .filter(test -> factor.size() <= Term.MOST_CONTRASTED && !DesignWarnings.namesSubjects(factor.name()))
                .flatMap(test -> test.getValue()
                        .unequalSpreads(
                                factor.weights()
                                        .select(design.units(test.getKey()).firstRows()),
                                UNEQUAL))
                .map(ends -> Phrase.of(
                                "the model gives all levels of '" + factor.name() + "' the same spread, but that of '"
                                        + factor.cells().get(ends[1]).get(0) + "' is more than twice that of '"
                                        + factor.cells().get(ends[0]).get(0)
                                        + "'. Intervals are too narrow for the first and too wide"
                                        + " for the second")
                        .then(Phrase.of("; try ")
                                .then(Phrase.setting("transform"))
                                .then(" if the spread grows with the level")
                                .onlyIf(data.link().equals(Link.IDENTITY)))
                        .as(WarningCode.UNEQUAL_SPREADS));
    }
}
