package org.curvewise.anova.internal.data;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.InputException;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.curvewise.observation.ObservedCurves;

/** The terms that a formula gives on some curves, and each curve's weight on each free function. */
public final class DesignMatrix {
    private final Formula formula;
    private final List<String> singles;
    private final List<String> ids;
    private final Traits traits;
    private final Map<String, Covariate> covariates = new LinkedHashMap<>();
    private final List<Term> terms;
    private final List<TermWeights> weights;
    private final Map<Integer, List<Covariate>> varying;
    private final List<TermWeights.Levels> groupings;

    /**
     * The design of covariates that are the same along each curve.
     *
     * @param singles the covariates that have a single slope
     * @param observed the positions of the curves that have an observed value
     */
    public DesignMatrix(Formula formula, List<String> singles, List<String> ids, Traits traits, int[] observed) {
        this(formula, singles, ids, traits, name -> Covariate.of(name, ids, traits), observed);
    }

    private DesignMatrix(
            Formula formula,
            List<String> singles,
            List<String> ids,
            Traits traits,
            Function<String, Covariate> reader,
            int[] observed) {
        this.formula = formula;
        this.singles = singles;
        this.ids = ids;
        this.traits = traits;
        TermBuilder built = new TermBuilder(
                formula, singles, ids, traits, name -> covariates.computeIfAbsent(name, reader), observed);
        terms = built.terms;
        weights = built.weights;
        varying = built.varying;
        groupings = built.groupings;
    }

    /**
     * The design of an experiment, whose curves have been standardised. It refuses terms that they cannot tell apart.
     */
    public static DesignMatrix of(
            Formula formula, List<String> singles, Experiment experiment, StandardisedCurves data) {
        List<String> ids = data.ids();
        DesignMatrix design = new DesignMatrix(
                formula,
                singles,
                ids,
                experiment.traits(),
                name -> Covariate.of(name, ids, experiment),
                data.observed());
        design.varying.keySet().stream()
                .filter(term -> design.terms.get(term).kind() == Term.Kind.SLOPE)
                .forEach(term -> design.requireDistinct(term, data));
        if (design.anyVaries()) {
            design.requireDistinctSingles(data);
        }
        return design;
    }

    /** Being constant tells a single slope from the mean, but not from another slope on the same numbers. */
    private void requireDistinctSingles(StandardisedCurves data) {
        OrthonormalBasis span = new OrthonormalBasis();
        Function<ObservedCurves.EachValue, double[]> column =
                each -> data.values().mapEach(each).values().toArray();
        Function<String, double[]> values =
                name -> column.apply((curve, j) -> covariate(name).at(curve.source(), curve.points()[j]));
        span.add(column.apply((curve, j) -> 1));
        Stream.concat(formula.slopes().stream(), formula.levelSlopes().stream().map(Formula.Slope::covariate))
                .map(values)
                .forEach(span::add);
        for (String name : singles) {
            InputException.require(
                    span.add(values.apply(name)),
                    "the single slope on '" + name + "' is confounded with the other slopes; remove it");
        }
    }

    private void requireDistinct(int term, StandardisedCurves data) {
        List<PointWeights> others = IntStream.range(0, terms.size())
                .filter(other -> terms.get(other).isFixedFunction() && (other < term || !varies(other)))
                .mapToObj(other -> PointWeights.of(wholeWeights(other)))
                .toList();
        InputException.require(
                !new PointwiseSpan(data).isConfounded(PointWeights.of(wholeWeights(term)), others),
                "the term '" + terms.get(term).name() + "' is confounded with the other terms at every point, since its"
                        + " covariate does not differ between curves that they treat alike; remove it");
    }

    /** The cells of any of the curves' factors. */
    public Cells cells(List<String> factors) {
        return Cells.of(factors, ids, traits);
    }

    /** The covariates of all the slopes, by name. */
    public Map<String, Covariate> covariates() {
        return covariates;
    }

    public Covariate covariate(String name) {
        return Objects.requireNonNull(covariates.get(name));
    }

    /** What the mean, the fixed factors and the slopes leave of a value for each curve, by least squares. */
    public double[] unexplained(double[] values) {
        OrthonormalBasis span = new OrthonormalBasis();
        for (int term = 0; term < terms.size(); term++) {
            if (terms.get(term).isFixedFunction()
                    && !varies(term)
                    && weights.get(term) instanceof TermWeights.Columns own) {
                own.columns().forEach(span::add);
            }
        }
        return span.rest(values);
    }

    public Formula formula() {
        return formula;
    }

    /** The mean, the fixed factors, the slopes, the random terms, and then the covariates, if any, as one term. */
    public List<Term> terms() {
        return terms;
    }

    /**
     * Z: the curves' weights on a term's free functions, before any covariate that varies multiplies them.
     * Equation 2 of docs/methods/anova.md.
     */
    public TermWeights weights(int term) {
        return weights.get(term);
    }

    /** The same, times any such covariate. */
    public Weights wholeWeights(int term) {
        List<Covariate> own = varying.get(term);
        return own == null ? weights(term) : PointWeights.of(weights(term)).times(own);
    }

    /** Whether a source's weights change along a curve. */
    public boolean varies(int source) {
        return varying.containsKey(source);
    }

    /** Whether any term's do. */
    public boolean anyVaries() {
        return !varying.isEmpty();
    }

    /** Whether two sources are multiplied by the same varying covariate, or both by none. */
    boolean varyAlike(int first, int second) {
        return Set.copyOf(varying.getOrDefault(first, List.of()))
                .equals(Set.copyOf(varying.getOrDefault(second, List.of())));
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
                && varyAlike(term, source)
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
            if (isAbove(term, source)
                    || (source == terms.size()
                            && varies(term)
                            && terms.get(term).isFixedFunction())) {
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

    /** The covariates that have a single slope. */
    public List<String> singles() {
        return singles;
    }

    /** The cell of each of a source's units, among those of all the fixed factors that are the same within a unit. */
    public Cells cellsOfUnits(int source) {
        TermWeights.Levels units = units(source);
        Cells all = cells(Stream.concat(
                        formula.terms().stream(), formula.levelSlopes().stream().map(Formula.Slope::factors))
                .flatMap(List::stream)
                .distinct()
                .filter(factor -> units.determine(cells(List.of(factor)).weights()))
                .toList());
        return new Cells(all.factors(), all.cells(), all.weights().select(units.firstRows()));
    }
}
