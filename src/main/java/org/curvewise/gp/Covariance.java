package org.curvewise.gp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.curvewise.FitState;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Quadratic;
import org.jspecify.annotations.Nullable;

/**
 * A stationary covariance: a sum of {@link Component}s, and perhaps white noise. It is immutable, and holds its own
 * hyperparameters with their priors. A <i>point</i> lists their coordinates for an optimiser or a sampler, component by
 * component and then the nugget's. Equation 1 of docs/methods/covariance.md.
 *
 * <pre>{@code
 * Covariance weather = Covariance.matern(2.5, 90).plus(Component.of(Correlation.matern(1.5), 0.2, 3));
 * }</pre>
 *
 * @param nugget the variance τ² of the white noise, or null if there is none
 */
public record Covariance(
        List<Component> components, @Nullable Hyperparameter nugget) {
    /** No covariance at all. */
    public static final Covariance NONE = new Covariance(List.of(), null);

    /** The step of the differences that give a prior's gradient and curvature. */
    private static final double PRIOR_STEP = 1e-2;

    /** A Matérn correlation, whose Bessel argument is √(2ν)·d/ρ. An infinite order gives exp(−d²/2ρ²). */
    public static Covariance matern(double order, double range) {
        return NONE.plus(Component.of(
                Double.isInfinite(order) ? Correlation.squaredExponential() : Correlation.matern(order), 1, range));
    }

    /** This and a further component. */
    public Covariance plus(Component other) {
        return new Covariance(
                Stream.concat(components.stream(), Stream.of(other)).toList(), nugget);
    }

    public Covariance withNugget(@Nullable Hyperparameter other) {
        return new Covariance(components, other);
    }

    /** The same, with each component changed. */
    public Covariance map(UnaryOperator<Component> change) {
        return new Covariance(components.stream().map(change).toList(), nugget);
    }

    /** A multiple, as {@link Hyperparameter#times} makes them. */
    public Covariance times(double factor) {
        return map(each -> each.times(factor, 1)).withNugget(nugget == null ? null : nugget.times(factor));
    }

    /** The components alone, with given variances that add up to one. */
    public Covariance correlation() {
        List<Component> shares = new ArrayList<>(components);
        double left = 1;
        for (int k = shares.size() - 1; k >= 0; k--) {
            Component own = components.get(k);
            double share = k == 0 ? left : own.variance().value() / variance();
            shares.set(k, Component.of(own.shape(), share, own.range().value()).with(own.anisotropy()));
            left -= share;
        }
        return new Covariance(List.copyOf(shares), null);
    }

    public Component first() {
        return components.get(0);
    }

    /** The components in the order of their ranges, the longest first. A sampler may have exchanged them. */
    public List<Component> byRange() {
        return components.size() < 2
                ? components
                : components.stream()
                        .sorted(Comparator.comparingDouble(each -> -each.range().value()))
                        .toList();
    }

    public Component longest() {
        return byRange().get(0);
    }

    public Component finest() {
        return byRange().get(components.size() - 1);
    }

    /** The variance of all components together, without the nugget. */
    public double variance() {
        double sum = 0;
        for (Component each : components) {
            sum += each.variance().value();
        }
        return sum;
    }

    public boolean hasNugget() {
        return nugget != null;
    }

    public double nuggetVariance() {
        return nugget == null ? 0 : nugget.value();
    }

    /** The variance of the components and the nugget. */
    public double totalVariance() {
        return variance() + nuggetVariance();
    }

    /** All of them, in the order of a point. */
    public List<Hyperparameter> hyperparameters() {
        List<Hyperparameter> all = new ArrayList<>();
        components.forEach(each -> all.addAll(each.hyperparameters()));
        if (nugget != null) {
            all.add(nugget);
        }
        return all;
    }

    /** The length of a point. */
    public int size() {
        return hyperparameters().size();
    }

    public double[] point() {
        List<Hyperparameter> all = hyperparameters();
        double[] point = new double[all.size()];
        Arrays.setAll(point, i -> all.get(i).coordinate());
        return point;
    }

    /** The covariance of the same structure and priors at another point. Any further entries are not read. */
    public Covariance at(double[] point) {
        List<Component> moved = new ArrayList<>();
        int from = 0;
        for (Component each : components) {
            moved.add(each.at(point, from));
            from += each.size();
        }
        return new Covariance(moved, nugget == null ? null : nugget.at(point[from]));
    }

    /** The log prior density of the point, up to a constant. */
    public double logPrior() {
        double sum = 0;
        for (Hyperparameter each : hyperparameters()) {
            sum += each.prior().logDensity(each.coordinate() - origin(each));
        }
        return sum;
    }

    private double origin(Hyperparameter own) {
        return own.prior().isRelative() ? first().variance().coordinate() : 0;
    }

    /**
     * Adds the log prior to the leading entries of a quadratic in the step from the point.
     *
     * @param leastCurvature what stands in for the curvature where a prior is flatter than this
     */
    public void addLogPrior(Quadratic sum, double leastCurvature) {
        List<Hyperparameter> all = hyperparameters();
        for (int i = 0; i < all.size(); i++) {
            Prior prior = all.get(i).prior();
            double at = all.get(i).coordinate() - origin(all.get(i));
            double here = prior.logDensity(at);
            double ahead = prior.logDensity(at + PRIOR_STEP);
            double behind = prior.logDensity(at - PRIOR_STEP);
            sum.addAlong(
                    new int[] {i, 0},
                    new double[] {1, prior.isRelative() ? -1 : 0},
                    here,
                    (ahead - behind) / (2 * PRIOR_STEP),
                    Math.max(leastCurvature, (2 * here - ahead - behind) / (PRIOR_STEP * PRIOR_STEP)));
        }
    }

    /** Sets a batch to the sum of the components at some distances. The spare batch has the shape of the output. */
    public void fill(Workspace workspace, Distances distances, Batch out, Batch spare) {
        first().fill(workspace, distances, out);
        for (int k = 1; k < components.size(); k++) {
            components.get(k).fill(workspace, distances, spare);
            workspace.add(1, spare, out);
        }
    }

    /** A new matrix of that sum between two sets of points. */
    public Batch between(Workspace workspace, Points rows, Points columns) {
        Batch out = workspace.matrix(rows.size(), columns.size());
        try (Batch distances = rows.distances(workspace, columns);
                Batch spare = components.size() > 1 ? workspace.matrix(out.rows(), out.columns()) : null) {
            fill(workspace, Distances.of(distances), out, spare == null ? out : spare);
        }
        return out;
    }

    /** That sum on the host. */
    double[] atDistances(double[] distances) {
        double[] sums = new double[distances.length];
        double[] own = new double[distances.length];
        for (Component each : components) {
            each.shape()
                    .fill(
                            distances,
                            0,
                            1 / each.range().value(),
                            each.variance().value(),
                            own,
                            0,
                            own.length);
            Arrays.setAll(sums, i -> sums[i] + own[i]);
        }
        return sums;
    }

    /** Adds a Matérn correlation to a fit's state: its order and first range, and any second share and range. */
    public void saveCorrelation(FitState state, String name) {
        DoubleStream.Builder saved = DoubleStream.builder()
                .add(first().shape().order())
                .add(first().range().value());
        components.stream()
                .skip(1)
                .forEach(each ->
                        saved.add(each.variance().value()).add(each.range().value()));
        state.put(name, saved.build().toArray());
    }

    /** The correlation of a saved fit. */
    public static Covariance restoreCorrelation(FitState state, String name) {
        double[] saved = state.doubles(name);
        Component first = matern(saved[0], saved[1]).first();
        return saved.length == 2
                ? NONE.plus(first)
                : NONE.plus(Component.of(first.shape(), 1 - saved[2], saved[1]))
                        .plus(Component.of(first.shape(), saved[2], saved[3]));
    }
}
