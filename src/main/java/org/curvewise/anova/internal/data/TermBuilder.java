package org.curvewise.anova.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.curvewise.InputException;
import org.curvewise.data.Traits;

/** Builds the terms that a formula gives on some curves, and refuses any that the data cannot tell apart. */
final class TermBuilder {
    private static final int MOST_LEVELS = 500;

    final List<Term> terms = new ArrayList<>();

    /** Z, for each term. That of a term whose covariate varies is what multiplies the covariate. */
    final List<TermWeights> weights = new ArrayList<>();

    /** For each term with a covariate that varies, the covariate of each of its slots. */
    final Map<Integer, List<Covariate>> varying = new TreeMap<>();

    /** The curves' levels of each fixed factor, interaction and random term. */
    final List<TermWeights.Levels> groupings = new ArrayList<>();

    private final Formula formula;
    private final List<String> ids;
    private final Traits traits;
    private final Function<String, Covariate> covariates;
    private final int[] observed;
    private final double[] ones;

    /** What the fixed terms so far span on the observed curves. A column inside it is confounded. */
    private final OrthonormalBasis columnSpace = new OrthonormalBasis();

    /**
     * Builds the terms.
     *
     * @param singles the covariates that have a single slope
     * @param observed the positions of the curves that have an observed value
     */
    TermBuilder(
            Formula formula,
            List<String> singles,
            List<String> ids,
            Traits traits,
            Function<String, Covariate> covariates,
            int[] observed) {
        this.formula = formula;
        this.ids = ids;
        this.traits = traits;
        this.covariates = covariates;
        this.observed = observed;
        for (String factor : formula.factors()) {
            InputException.require(
                    !factor.equals(Term.MEAN) && !factor.equals(Term.ERROR),
                    "the results have a term '" + factor + "' of their own; rename that factor");
            Cells levels = cells(List.of(factor));
            InputException.require(
                    levels.size() > 1,
                    "the factor '" + factor + "' has only one level, '"
                            + levels.cells().get(0).get(0) + "'");
        }
        ones = ids.stream().mapToDouble(id -> 1).toArray();
        requireDistinct(Term.MEAN, List.of(ones), "");
        terms.add(new Term(Term.MEAN, Term.Kind.MEAN, List.of(""), new double[][] {{1}}));
        weights.add(new TermWeights.Columns(List.of(ones)));
        formula.terms().forEach(this::addFactors);
        formula.slopes().forEach(this::addSlope);
        formula.levelSlopes().forEach(this::addLevelSlopes);
        singles.forEach(name -> requireDistinct(name, List.of(ofCurves(name)), covariates.apply(name)));
        formula.random().forEach(this::addRandom);
        formula.randomSlopes().forEach(slope -> addRandomSlopes(slope, singles));
        if (!singles.isEmpty()) {
            addSingleSlopes(singles);
        }
    }

    private Cells cells(List<String> factors) {
        return Cells.of(factors, ids, traits);
    }

    /** The part of a covariate that goes into Z. One that varies multiplies Z instead. */
    private double[] ofCurves(String name) {
        return covariates.apply(name).varies() ? ones : covariates.apply(name).ofCurves();
    }

    /** Notes the covariate of the latest term. */
    private void noteIfVarying(Covariate covariate) {
        int term = terms.size() - 1;
        if (covariate.varies()) {
            varying.put(
                    term,
                    Collections.nCopies(
                            terms.get(term).isRandom() ? 1 : terms.get(term).size(), covariate));
        }
    }

    private void addSingleSlopes(List<String> names) {
        List<double[]> free = new OrthonormalBasis().complement(names.size());
        List<Covariate> own = names.stream().map(covariates).toList();
        if (own.stream().noneMatch(Covariate::varies)) {
            store(
                    "covariates",
                    Term.Kind.COVARIATES,
                    names,
                    free,
                    new TermWeights.Columns(names.stream().map(this::ofCurves).toList()));
            return;
        }
        varying.put(terms.size(), own);
        terms.add(new Term("covariates", Term.Kind.COVARIATES, names, free.toArray(double[][]::new)));
        weights.add(new TermWeights.Columns(Collections.nCopies(names.size(), ones)));
    }

    /**
     * Effects sum to zero over the cells that occur, and within each level of every smaller term of the formula.
     * Equation 3 of docs/methods/anova.md.
     */
    private void addFactors(List<String> factors) {
        Cells cells = cells(factors);
        InputException.require(cells.size() < ids.size(), likeError(cells.name()));
        InputException.require(
                cells.size() <= MOST_LEVELS,
                "the term '" + cells.name() + "' has " + cells.size() + " levels, and the limit is " + MOST_LEVELS
                        + "; if they were drawn from a population, write it as '" + Formula.random(factors) + "'");
        List<double[]> free = freeEffects(cells, Stream.concat(Stream.of(List.<String>of()), formula.terms().stream()));
        List<double[]> columns = columns(cells, free, ones);
        requireDistinct(
                cells.name(), columns, EmptyCells.of(formula, cells, observed).asCause());
        groupings.add(cells.weights());
        store(cells.name(), Term.Kind.FACTOR, cells.levels(), free, new TermWeights.Columns(columns));
    }

    /**
     * An orthonormal basis of the cells' effects that sum to zero within each level of those terms that are smaller.
     */
    private List<double[]> freeEffects(Cells cells, Stream<List<String>> others) {
        OrthonormalBasis constraints = new OrthonormalBasis();
        others.filter(margin -> margin.size() < cells.factors().size()
                        && cells.factors().containsAll(margin))
                .forEach(margin -> cells.cells().stream()
                        .map(cell -> cells.part(cell, margin))
                        .distinct()
                        .forEach(level -> constraints.add(cells.cells().stream()
                                .mapToDouble(cell -> cells.part(cell, margin).equals(level) ? 1 : 0)
                                .toArray())));
        return constraints.complement(cells.size());
    }

    private static List<double[]> columns(Cells cells, List<double[]> free, double[] covariate) {
        int[] codes = cells.weights().codes();
        return free.stream()
                .map(effects -> IntStream.range(0, codes.length)
                        .mapToDouble(i -> covariate[i] * effects[codes[i]])
                        .toArray())
                .toList();
    }

    /** Beside the covariate's own slope they are departures from it, and without that each is a level's whole slope. */
    private void addLevelSlopes(Formula.Slope slope) {
        Cells cells = cells(slope.factors());
        String covariate = slope.covariate();
        String name = cells.name() + ":slope(" + covariate + ")";
        InputException.require(
                cells.size() <= MOST_LEVELS,
                "the term '" + name + "' has " + cells.size() + " levels, and the limit is " + MOST_LEVELS
                        + "; if they were drawn from a population, write it as '" + slope.asRandom(true) + "'");
        List<double[]> free = freeEffects(
                cells,
                Stream.concat(
                        formula.slopes().stream().filter(covariate::equals).map(own -> List.<String>of()),
                        formula.levelSlopes().stream()
                                .filter(other -> other.covariate().equals(covariate))
                                .map(Formula.Slope::factors)));
        List<double[]> columns = columns(cells, free, ofCurves(covariate));
        requireDistinct(name, columns, covariates.apply(covariate));
        double sd = covariates.apply(covariate).sd();
        List<double[]> perUnit = free.stream()
                .map(effects ->
                        Arrays.stream(effects).map(effect -> effect / sd).toArray())
                .toList();
        store(name, Term.Kind.SLOPE, cells.levels(), perUnit, new TermWeights.Columns(columns));
        noteIfVarying(covariates.apply(covariate));
    }

    /** They are independent of the levels' intercepts, which are those at the covariate's mean. */
    private void addRandomSlopes(Formula.Slope slope, List<String> singles) {
        Cells cells = cells(slope.factors());
        String name = slope.covariate();
        Covariate covariate = covariates.apply(name);
        boolean hasIntercepts = formula.random().contains(slope.factors());
        String written = slope.asRandom(hasIntercepts);
        double[] values = ofCurves(name);
        TermWeights.Levels seen = cells.weights().select(observed);
        TermWeights.Columns column = new TermWeights.Columns(List.of(values)).select(observed);
        InputException.require(
                covariate.varies() || seen.shareOf(column) < 1 - 1e-9,
                "'" + written + "' needs curves of one level at different values of '" + name
                        + "', and there are none");
        List<Formula.Slope> fixed = formula.levelSlopes().stream()
                .filter(other -> other.covariate().equals(name))
                .toList();
        InputException.require(
                formula.slopes().contains(name) || singles.contains(name) || !fixed.isEmpty(),
                "the slopes of '" + written + "' would average zero; add '" + Formula.slope(name) + "' to the model");
        long functions =
                (hasIntercepts ? 2 : 1) * Arrays.stream(seen.codes()).distinct().count();
        InputException.require(functions < seen.rows(), likeError(written));
        boolean inFixed = covariate.varies()
                ? fixed.stream()
                        .anyMatch(other -> cells(other.factors()).weights().determine(cells.weights()))
                : !columnSpace.excludes(IntStream.range(0, observed.length)
                        .mapToDouble(i -> values[observed[i]] * patternless(seen.codes()[i]))
                        .toArray());
        boolean inRandom = formula.randomSlopes().stream()
                .takeWhile(other -> !other.equals(slope))
                .filter(other ->
                        Arrays.equals(covariates.apply(other.covariate()).given(), covariate.given()))
                .map(other -> cells(other.factors()))
                .anyMatch(
                        other -> other.size() == cells.size() && cells.weights().determine(other.weights()));
        InputException.require(
                !inFixed && !inRandom,
                "other terms already give every level of '" + written
                        + "' a slope of its own; remove one or the other");
        terms.add(new Term(
                cells.name() + ":slope(" + name + ")",
                Term.Kind.RANDOM,
                cells.levels(),
                new double[0][],
                1 / covariate.sd()));
        weights.add(new TermWeights.Slopes(cells.weights(), values));
        noteIfVarying(covariate);
    }

    /** Its function is the effect of one SD of the covariate, so the weight of its level is one over that SD. */
    private void addSlope(String name) {
        String term = "slope(" + name + ")";
        Covariate covariate = covariates.apply(name);
        List<double[]> column = List.of(ofCurves(name));
        requireDistinct(term, column, covariate);
        terms.add(new Term(term, Term.Kind.SLOPE, List.of(name), new double[][] {{1 / covariate.sd()}}));
        weights.add(new TermWeights.Columns(column));
        noteIfVarying(covariate);
    }

    /** A random term has no constraints, so each level has a free function of its own. */
    private void addRandom(List<String> factors) {
        Cells cells = cells(factors);
        TermWeights.Levels levels = cells.weights();
        int[] seen = levels.select(observed).codes();
        String written = Formula.random(factors);
        InputException.require(Arrays.stream(seen).distinct().count() < seen.length, likeError(written));
        // Effects without a pattern lie in the span of the fixed terms only if all effects do.
        InputException.require(
                columnSpace.excludes(Arrays.stream(seen)
                        .mapToDouble(TermBuilder::patternless)
                        .toArray()),
                "the fixed terms already give every level of '" + written + "' an effect of its own; remove one or the"
                        + " other");
        for (int term = 0; term < terms.size(); term++) {
            InputException.require(
                    !terms.get(term).isRandom()
                            || terms.get(term).size() != levels.size()
                            || !levels.determine(weights.get(term)),
                    "'" + written + "' groups the curves just as the term '"
                            + terms.get(term).name() + "' does; remove one of them");
        }
        groupings.add(levels);
        terms.add(new Term(cells.name(), Term.Kind.RANDOM, cells.levels(), new double[0][]));
        weights.add(levels);
    }

    /** A covariate that varies is judged point by point, once all the terms are known. */
    private void requireDistinct(String name, List<double[]> added, Covariate covariate) {
        if (!covariate.varies() || added.isEmpty()) {
            requireDistinct(name, added, "");
        }
    }

    private void requireDistinct(String name, List<double[]> added, String cause) {
        boolean distinct = !added.isEmpty()
                && added.stream()
                        .allMatch(column -> columnSpace.add(Arrays.stream(observed)
                                .mapToDouble(i -> column[i])
                                .toArray()));
        InputException.require(
                distinct,
                "the term '" + name + "' is confounded with the terms before it, "
                        + terms.stream().map(Term::name).toList() + cause
                        + "; remove it, or write a/b if b is nested in a");
        // The mean of a single map is told from its error by being smooth.
        InputException.require(columnSpace.rank() < observed.length || ids.size() == 1, likeError(name));
    }

    private static double patternless(int level) {
        return Math.sin((level + 1.0) * (level + 1.0));
    }

    private static String likeError(String name) {
        return "the term '" + name
                + "' cannot be told from the error, since it leaves no replicate curves; remove it or add curves";
    }

    /**
     * Turns the free functions so that their columns are orthogonal, which leaves their prior as it is.
     * Equation 4 of docs/methods/anova.md.
     */
    private void store(
            String name, Term.Kind kind, List<String> levels, List<double[]> free, TermWeights.Columns plain) {
        List<double[]> rotation = plain.rotation();
        double[][] turned =
                rotation.stream().map(new TermWeights.Columns(free)::times).toArray(double[][]::new);
        terms.add(new Term(
                name,
                kind,
                levels,
                MatrixUtils.createRealMatrix(turned).transpose().getData()));
        weights.add(plain.turned(rotation));
    }
}
