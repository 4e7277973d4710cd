package org.curvewise.anova.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.curvewise.numeric.Grids;

/**
 * Contrasts of the maps, which split a design into problems of one map each, as the strata of a classical analysis of
 * variance do. They are independent if the design is balanced. A source is a term, or after the last term the error.
 * Equation 5 of docs/methods/large-maps.md.
 */
public final class Strata {
    /** More contrasts of the error alone would add to the cost, and hardly to what is known of it. */
    private static final int MOST_RESIDUALS = 128;

    /** Contrasts share a stratum if each source's weight in them differs by no more than this share. */
    private static final double ALIKE = 0.3;

    /** A weight below this share of the error's is rounding. */
    private static final double NEGLIGIBLE = 1e-9;

    private final DesignMatrix design;
    private final int maps;

    /** T, with a row for each contrast. */
    private final List<double[]> contrasts = new ArrayList<>();

    /** Q, orthonormal rows with the same span. */
    private final List<double[]> span;

    private final List<double[]> residuals;
    private final List<Stratum> strata = new ArrayList<>();

    /**
     * Consecutive contrasts with nearly one covariance.
     *
     * @param source the term that they tell about
     * @param weights the multiple of each source's covariance in theirs
     */
    public record Stratum(int source, double[] weights, int first, int count) {
        /** The weights of the other sources, with zero for its own. */
        public double[] noiseWeights() {
            double[] others = weights.clone();
            others[source] = 0;
            return others;
        }
    }

    public Strata(DesignMatrix design) {
        this(design, false);
    }

    /** Just the strata of the fixed terms, which are cheap however many curves and subjects there are. */
    public static Strata ofFixedTerms(DesignMatrix design) {
        return new Strata(design, true);
    }

    private Strata(DesignMatrix design, boolean onlyFixed) {
        this.design = design;
        maps = design.weights(0).rows();
        OrthonormalBasis basis = new OrthonormalBasis();
        addFixedTerms(basis);
        for (int term : onlyFixed ? List.<Integer>of() : randomTermsCoarsestFirst()) {
            addRandomTerm(term, basis);
        }
        span = basis.since(0);
        for (int map : IntStream.concat(Arrays.stream(Grids.spread(maps, MOST_RESIDUALS)), IntStream.range(0, maps))
                .toArray()) {
            if (!onlyFixed && basis.rank() < Math.min(maps, span.size() + MOST_RESIDUALS)) {
                basis.add(unit(maps, map));
            }
        }
        residuals = basis.since(span.size());
    }

    private static double[] unit(int length, int position) {
        double[] unit = new double[length];
        unit[position] = 1;
        return unit;
    }

    /** Their contrasts are the least-squares estimates of their functions. */
    private void addFixedTerms(OrthonormalBasis basis) {
        int[] fixed = IntStream.range(0, error())
                .filter(term -> !design.terms().get(term).isRandom())
                .toArray();
        List<double[]> columns = Arrays.stream(fixed)
                .mapToObj(this::columns)
                .flatMap(List::stream)
                .toList();
        columns.forEach(basis::add);
        double[][] estimators = new QRDecomposition(MatrixUtils.createRealMatrix(products(basis.since(0), columns)))
                .getSolver()
                .solve(MatrixUtils.createRealMatrix(basis.since(0).toArray(double[][]::new)))
                .getData();
        int next = 0;
        for (int term : fixed) {
            int size = design.terms().get(term).size();
            add(term, Arrays.asList(estimators).subList(next, next + size));
            next += size;
        }
    }

    /** Its contrasts are what its levels add to the span, turned so that they are independent in the term itself. */
    private void addRandomTerm(int term, OrthonormalBasis basis) {
        int before = basis.rank();
        columns(term).forEach(basis::add);
        TermWeights.Columns added = new TermWeights.Columns(basis.since(before));
        if (added.size() > 0) {
            List<double[]> loads =
                    added.columns().stream().map(design.weights(term)::sums).toList();
            add(
                    term,
                    new TermWeights.Columns(loads)
                            .rotation().stream().map(added::times).toList());
        }
    }

    private void add(int term, List<double[]> rows) {
        List<double[]> sorted = rows.stream()
                .sorted(Comparator.comparingDouble(row -> weight(row, term) / weight(row, error())))
                .toList();
        List<double[]> weights = sorted.stream()
                .map(row -> IntStream.rangeClosed(0, error())
                        .mapToDouble(source -> weight(row, source))
                        .map(weight -> weight > NEGLIGIBLE * weight(row, error()) ? weight : 0)
                        .toArray())
                .toList();
        for (int from = 0, to = 0; from < sorted.size(); from = to) {
            while (to < sorted.size() && areAlike(weights.get(from), weights.get(to))) {
                to++;
            }
            List<double[]> members = weights.subList(from, to);
            double[] average = new double[error() + 1];
            Arrays.setAll(
                    average,
                    source -> members.stream().mapToDouble(each -> each[source]).sum() / members.size());
            strata.add(new Stratum(term, average, contrasts.size() + from, members.size()));
        }
        contrasts.addAll(sorted);
    }

    private double weight(double[] contrast, int source) {
        double[] loads = source == error() ? contrast : design.weights(source).sums(contrast);
        return OrthonormalBasis.dot(loads, loads);
    }

    private static boolean areAlike(double[] first, double[] second) {
        return IntStream.range(0, first.length)
                .allMatch(i -> Math.abs(first[i] - second[i]) <= ALIKE * Math.max(first[i], second[i]));
    }

    /** The position of the error among the sources. */
    public int error() {
        return design.terms().size();
    }

    private List<Integer> randomTermsCoarsestFirst() {
        return Arrays.stream(design.randomTerms())
                .boxed()
                .sorted(Comparator.comparingInt(term -> design.terms().get(term).size()))
                .toList();
    }

    /** The sources, in an order in which the strata of each hold no source that comes later. */
    public List<Integer> sourcesFinestFirst() {
        List<Integer> sources = new ArrayList<>();
        randomTermsCoarsestFirst().forEach(term -> sources.add(0, term));
        sources.add(0, error());
        IntStream.range(0, error()).filter(term -> !sources.contains(term)).forEach(sources::add);
        return sources;
    }

    /** The columns of Z: for each of a term's functions, its weight in each map. */
    public List<double[]> columns(int term) {
        TermWeights weights = design.weights(term);
        return IntStream.range(0, weights.size())
                .mapToObj(function -> {
                    double[] column = new double[maps];
                    weights.addTo(1, unit(weights.size(), function), 1, column);
                    return column;
                })
                .toList();
    }

    /** The inner product of each of some vectors with each of some others. */
    public static double[][] products(List<double[]> rows, List<double[]> columns) {
        return rows.stream()
                .map(row -> columns.stream()
                        .mapToDouble(column -> OrthonormalBasis.dot(row, column))
                        .toArray())
                .toArray(double[][]::new);
    }

    /** The combination of some maps that each row of weights gives. */
    public static List<double[]> combine(List<double[]> rows, List<double[]> maps) {
        return rows.stream().map(new TermWeights.Columns(maps)::times).toList();
    }

    public List<double[]> contrasts() {
        return contrasts;
    }

    public List<double[]> span() {
        return span;
    }

    /** Orthonormal contrasts that hold the error alone. */
    public List<double[]> residuals() {
        return residuals;
    }

    public List<Stratum> all() {
        return strata;
    }

    /** The contrasts of one stratum. */
    public List<double[]> contrasts(Stratum stratum) {
        return contrasts.subList(stratum.first(), stratum.first() + stratum.count());
    }
}
