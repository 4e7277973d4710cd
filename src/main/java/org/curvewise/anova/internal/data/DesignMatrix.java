package org.curvewise.anova.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
        formula.levelSlopes().forEach(this::addLevelSlopes);
        List<double[]> constant = new ArrayList<>();
        for (String name : covariates) {
            covariateSds.put(name, standardisation(name).sd());
            constant.add(standardised(name));
            requireDistinct(name, constant.subList(constant.size() - 1, constant.size()), "");
        }
        formula.random().forEach(this::addRandom);
        formula.randomSlopes().forEach(this::addRandomSlopes);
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
        List<double[]> free = freeEffects(cells, Stream.concat(Stream.of(List.<String>of()), formula.terms().stream()));
        List<double[]> columns =
                columns(cells, free, ids.stream().mapToDouble(id -> 1).toArray());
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
        List<double[]> columns = columns(cells, free, standardised(covariate));
        requireDistinct(name, columns, "");
        double sd = standardisation(covariate).sd();
        List<double[]> perUnit = free.stream()
                .map(effects ->
                        Arrays.stream(effects).map(effect -> effect / sd).toArray())
                .toList();
        store(name, Term.Kind.SLOPE, cells.levels(), perUnit, new TermWeights.Columns(columns));
    }

    /** They are independent of the levels' intercepts, which are those at the covariate's mean. */
    private void addRandomSlopes(Formula.Slope slope) {
        Cells cells = cells(slope.factors());
        String covariate = slope.covariate();
        boolean hasIntercepts = formula.random().contains(slope.factors());
        String written = slope.asRandom(hasIntercepts);
        double[] values = standardised(covariate);
        TermWeights.Levels seen = cells.weights().select(observed);
        TermWeights.Columns column = new TermWeights.Columns(List.of(values)).select(observed);
        InputException.require(
                seen.shareOf(column) < 1 - 1e-9,
                "'" + written + "' needs curves of one level at different values of '" + covariate
                        + "', and there are none");
        InputException.require(
                formula.slopes().contains(covariate)
                        || covariateSds.containsKey(covariate)
                        || formula.levelSlopes().stream()
                                .anyMatch(fixed -> fixed.covariate().equals(covariate)),
                "the slopes of '" + written + "' would average zero; add '" + Formula.slope(covariate)
                        + "' to the model");
        long functions =
                (hasIntercepts ? 2 : 1) * Arrays.stream(seen.codes()).distinct().count();
        InputException.require(functions < seen.rows(), likeError(written));
        InputException.require(
                columnSpace.excludes(IntStream.range(0, observed.length)
                                .mapToDouble(i -> values[observed[i]] * patternless(seen.codes()[i]))
                                .toArray())
                        && Arrays.stream(randomTerms())
                                .noneMatch(term -> weights.get(term) instanceof TermWeights.Slopes other
                                        && Arrays.equals(other.values(), values)
                                        && other.size() == seen.size()
                                        && cells.weights().determine(other.levels())),
                "other terms already give every level of '" + written
                        + "' a slope of its own; remove one or the other");
        terms.add(new Term(
                cells.name() + ":slope(" + covariate + ")",
                Term.Kind.RANDOM,
                cells.levels(),
                new double[0][],
                1 / standardisation(covariate).sd()));
        weights.add(new TermWeights.Slopes(cells.weights(), values));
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
                        .mapToDouble(DesignMatrix::patternless)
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
                ? ((TermWeights.ByLevel) weights.get(source)).levels()
                : new TermWeights.Levels(IntStream.range(0, ids.size()).toArray(), ids.size());
    }

    /** Whether a source is a random term of slopes. */
    public boolean hasSlopes(int source) {
        return source < terms.size() && weights.get(source) instanceof TermWeights.Slopes;
    }

    /**
     * Whether a term's weights are the same within each of a source's levels. Above random slopes there are only fixed
     * terms, which stand for the slopes of the same factors.
     */
    public boolean isAbove(int term, int source) {
        return term != source
                && units(source).determine(weights.get(term))
                && !(hasSlopes(source) && terms.get(term).isRandom());
    }

    /** The level of each of a source's units in the largest random term that they are nested in, if there is one. */
    public Optional<TermWeights.Levels> host(int source) {
        TermWeights.Levels units = units(source);
        return Arrays.stream(randomTerms())
                .filter(term -> isAbove(term, source) && !hasSlopes(term))
                .mapToObj(term -> units(term).select(units.firstRows()))
                .max(Comparator.comparingInt(TermWeights.Levels::size));
    }

    /**
     * About how many of a source's functions are left free by the terms whose weights are the same within its levels.
     */
    public int freedom(int source) {
        int fixed = 0;
        int drawn = 0;
        for (int term = 0; term < terms.size(); term++) {
            if (isAbove(term, source)) {
                int size = terms.get(term).size();
                fixed += terms.get(term).isRandom() ? 0 : size;
                drawn = terms.get(term).isRandom() ? Math.max(drawn, size - 1) : drawn;
            }
        }
        return Math.max(1, units(source).size() - fixed - drawn);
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
