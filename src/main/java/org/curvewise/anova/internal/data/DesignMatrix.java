package org.curvewise.anova.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.curvewise.InputException;
import org.curvewise.data.Traits;
import org.curvewise.fitting.Standardisation;

/** The terms that a formula gives on some curves, and each curve's weight on each free function. */
public final class DesignMatrix {
    private static final int MOST_LEVELS = 500;

    private final Formula formula;
    private final List<String> ids;
    private final Traits traits;
    private final int[] observed;
    private final List<Term> terms = new ArrayList<>();

    /** Z, for each term. */
    private final List<TermWeights> weights = new ArrayList<>();

    /** The curves' levels of each fixed factor, interaction and random term. */
    private final List<TermWeights.Levels> groupings = new ArrayList<>();

    /** What the fixed terms so far span on the observed curves. A column inside it is confounded. */
    private final OrthonormalBasis columnSpace = new OrthonormalBasis();

    private final Map<String, Double> covariateSds = new LinkedHashMap<>();

    /**
     * Builds the terms, and refuses any that the data cannot tell apart.
     *
     * @param observed the positions of the curves that have an observed value
     */
    public DesignMatrix(Formula formula, List<String> covariates, List<String> ids, Traits traits, int[] observed) {
        this.formula = formula;
        this.ids = ids;
        this.traits = traits;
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
        double[] ones = ids.stream().mapToDouble(id -> 1).toArray();
        requireDistinct(Term.MEAN, List.of(ones), "");
        terms.add(new Term(Term.MEAN, Term.Kind.MEAN, List.of(""), new double[][] {{1}}));
        weights.add(new TermWeights.Columns(List.of(ones)));
        formula.terms().forEach(this::addFactors);
        formula.slopes().forEach(this::addSlope);
        List<double[]> constant = new ArrayList<>();
        for (String name : covariates) {
            covariateSds.put(name, standardisation(name).sd());
            constant.add(standardised(name));
            requireDistinct(name, constant.subList(constant.size() - 1, constant.size()), "");
        }
        formula.random().forEach(this::addRandom);
        if (!covariates.isEmpty()) {
            store(
                    "covariates",
                    Term.Kind.COVARIATES,
                    covariates,
                    new OrthonormalBasis().complement(covariates.size()),
                    new TermWeights.Columns(constant));
        }
    }

    /** The cells of any of the curves' factors. */
    public Cells cells(List<String> factors) {
        return Cells.of(factors, ids, traits);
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
        OrthonormalBasis constraints = new OrthonormalBasis();
        constraints.add(cells.cells().stream().mapToDouble(cell -> 1).toArray());
        for (List<String> margin : formula.terms()) {
            if (margin.size() < factors.size() && factors.containsAll(margin)) {
                for (List<String> level : cells(margin).cells()) {
                    constraints.add(cells.cells().stream()
                            .mapToDouble(cell -> cells.part(cell, margin).equals(level) ? 1 : 0)
                            .toArray());
                }
            }
        }
        List<String> levels = cells.levels();
        List<double[]> free = constraints.complement(cells.size());
        List<double[]> columns = free.stream()
                .map(effects -> Arrays.stream(cells.weights().codes())
                        .mapToDouble(code -> effects[code])
                        .toArray())
                .toList();
        requireDistinct(
                cells.name(), columns, EmptyCells.of(formula, cells, observed).asCause());
        groupings.add(cells.weights());
        store(cells.name(), Term.Kind.FACTOR, levels, free, new TermWeights.Columns(columns));
    }

    /** Its function is the effect of one SD of the covariate, so the weight of its level is one over that SD. */
    private void addSlope(String covariate) {
        String name = "slope(" + covariate + ")";
        List<double[]> column = List.of(standardised(covariate));
        requireDistinct(name, column, "");
        terms.add(new Term(name, Term.Kind.SLOPE, List.of(covariate), new double[][] {
            {1 / standardisation(covariate).sd()}
        }));
        weights.add(new TermWeights.Columns(column));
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
                        .mapToDouble(code -> Math.sin((code + 1.0) * (code + 1.0)))
                        .toArray()),
                "the fixed terms already give every level of '" + written + "' an effect of its own; remove one or the"
                        + " other");
        for (int term : randomTerms()) {
            InputException.require(
                    terms.get(term).size() != levels.size() || !levels.determine(weights.get(term)),
                    "'" + written + "' groups the curves just as the term '"
                            + terms.get(term).name() + "' does; remove one of them");
        }
        groupings.add(levels);
        terms.add(new Term(cells.name(), Term.Kind.RANDOM, cells.levels(), new double[0][]));
        weights.add(levels);
    }

    /** A covariate of the curves, with mean zero and SD one. */
    public double[] standardised(String covariate) {
        Standardisation standardisation = standardisation(covariate);
        return ids.stream()
                .mapToDouble(id -> standardisation.standard(traits.covariate(id, covariate)))
                .toArray();
    }

    /** What the mean, the fixed factors and the slopes leave of a value for each curve, by least squares. */
    public double[] unexplained(double[] values) {
        OrthonormalBasis span = new OrthonormalBasis();
        for (int term = 0; term < terms.size(); term++) {
            if (terms.get(term).kind() != Term.Kind.COVARIATES
                    && weights.get(term) instanceof TermWeights.Columns own) {
                own.columns().forEach(span::add);
            }
        }
        return span.rest(values);
    }

    private Standardisation standardisation(String covariate) {
        double[] values =
                ids.stream().mapToDouble(id -> traits.covariate(id, covariate)).toArray();
        InputException.require(
                Arrays.stream(values).distinct().count() > 1,
                "the covariate '" + covariate + "' is the same for every curve");
        return Standardisation.of(() -> Arrays.stream(values));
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
        weights.add(new TermWeights.Columns(rotation.stream().map(plain::times).toList()));
    }

    public Formula formula() {
        return formula;
    }

    /** The mean, the fixed factors, the slopes, the random terms, and then the covariates, if any, as one term. */
    public List<Term> terms() {
        return terms;
    }

    /** Z: the curves' weights on a term's free functions. Equation 2 of docs/methods/anova.md. */
    public TermWeights weights(int term) {
        return weights.get(term);
    }

    /** The positions of the random terms. */
    public int[] randomTerms() {
        return IntStream.range(0, terms.size())
                .filter(term -> terms.get(term).isRandom())
                .toArray();
    }

    /** The curves' levels of a random term. After the last term comes the error, whose levels are the curves. */
    public TermWeights.Levels units(int source) {
        return source < terms.size()
                ? (TermWeights.Levels) weights.get(source)
                : new TermWeights.Levels(IntStream.range(0, ids.size()).toArray(), ids.size());
    }

    /** The curves' levels of each fixed factor, interaction and random term. */
    public List<TermWeights.Levels> groupings() {
        return groupings;
    }

    /** The most free functions in one fixed term. */
    public int largestFixedTerm() {
        return terms.stream()
                .filter(term -> !term.isRandom())
                .mapToInt(Term::size)
                .max()
                .orElse(1);
    }

    /** The standard deviation of each covariate that has a single slope. */
    public Map<String, Double> covariateSds() {
        return covariateSds;
    }
}
