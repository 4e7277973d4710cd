package org.curvewise.anova.internal.data;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * The pooled points at which functions are sampled, and the way that they are. Usually all points are knots. Where
 * curves with points of their own have too many, functions are interpolated between a spread of them.
 *
 * @param indices the knots' positions among the pooled points
 * @param onGrid whether to treat the curves as one grid with missing points
 */
public record Knots(Locations pooled, int[] indices, boolean onGrid) {
    /** The most points of a common grid. */
    public static final int MOST_POINTS = 5000;

    /** The most unknowns in one term's regression, unless that would leave too few knots. */
    private static final int UNKNOWNS = 256;

    private static final int FEWEST = 32;

    private static final double CHEAP = 2e7;
    private static final double LEAST_SHARE = 0.25;

    /** Missing points on a grid slow the mixing, and points of their own cost more work. This weighs the two. */
    public static Knots choose(StandardisedCurves data, DesignMatrix design) {
        int points = data.locations().size();
        double curves = data.curves().size();
        double share = data.observations() / curves / points;
        // Every level of a random term needs a regression of its own, so those have the fewest knots.
        int most = Math.min(
                points,
                design.randomTerms().length > 0 ? FEWEST : Math.max(FEWEST, UNKNOWNS / design.largestFixedTerm()));
        boolean onGrid = share >= LEAST_SHARE
                && !data.hasSites()
                && data.curves().stream().noneMatch(StandardisedCurves.Curve::repeatsAPoint);
        if (onGrid && share < 1) {
            double own = design.terms().stream()
                            .mapToDouble(term -> term.isRandom()
                                    ? 6.0 * most * most * data.observations()
                                    : Math.pow(term.size() * (double) most, 2)
                                            * (data.observations() + 3.0 * term.size() * most))
                            .sum()
                    + data.observations() * share * points * (share * points + most);
            double grid = Math.pow(points, 2)
                    * (points * design.terms().size() + curves * (2 + points * Math.pow(1 - share, 3) / 6));
            onGrid = most < points
                    ? share > 0.5 || grid / (share * share) < own
                    : own > Math.max(CHEAP, grid / (share * share));
        }
        InputException.require(
                !onGrid || points <= MOST_POINTS,
                "the curves share " + points + " points, and the limit of path(DENSE) is " + MOST_POINTS
                        + "; leave out path()");
        return new Knots(data.locations(), spread(data.locations().points(), onGrid ? points : most), onGrid);
    }

    /**
     * As many knots as curves need, up to a bound on the cost, evenly in the time of their mean. Within that bound all
     * points are knots, since results are given at the knots.
     */
    public Knots resolving(Resolution needed, DesignMatrix design) {
        if (areAllPoints()) {
            return this;
        }
        int most =
                Math.min(UNKNOWNS / design.largestFixedTerm(), design.randomTerms().length > 0 ? 2 * FEWEST : UNKNOWNS);
        int count = pooled.size() <= most ? pooled.size() : Math.max(FEWEST, Math.min(most, needed.functions()));
        return new Knots(pooled, spread(needed.warp().warped(pooled.coordinates()), count), false);
    }

    /** Each further knot is the point farthest from all the others. */
    private static int[] spread(Points points, int count) {
        if (count == points.size()) {
            return IntStream.range(0, count).toArray();
        }
        double[] nearest = new double[points.size()];
        Arrays.fill(nearest, Double.POSITIVE_INFINITY);
        int[] chosen = new int[count];
        for (int k = 1; k < count; k++) {
            for (int i = 0; i < nearest.length; i++) {
                nearest[i] = Math.min(nearest[i], points.distance(i, points, chosen[k - 1]));
                // The margin keeps rounding from deciding between equally distant points.
                chosen[k] = nearest[i] > nearest[chosen[k]] * (1 + 1e-9) ? i : chosen[k];
            }
        }
        return Arrays.stream(chosen).distinct().sorted().toArray();
    }

    public Locations locations() {
        return pooled.select(indices);
    }

    /** For each pooled point, the position of the nearest knot. */
    public int[] nearest() {
        if (areAllPoints()) {
            return indices;
        }
        Points all = pooled.points();
        int[] nearest = new int[all.size()];
        for (int i = 0; i < nearest.length; i++) {
            for (int k = 1; k < indices.length; k++) {
                if (all.distance(i, all, indices[k]) < all.distance(i, all, indices[nearest[i]]) * (1 - 1e-9)) {
                    nearest[i] = k;
                }
            }
        }
        return nearest;
    }

    /**
     * T, a new matrix that sums consecutive knots into bins, for each of some functions side by side. Its other columns
     * are zero. A bin has a value for every other curve, so that its sum compares curves, and not one curve with
     * itself. Equation 44 of docs/methods/anova.md.
     */
    public Batch bins(Workspace workspace, StandardisedCurves data, int functions) {
        int[] nearest = nearest();
        int[] counts = new int[indices.length];
        data.values().forEachValue((value, point, size) -> counts[nearest[point]]++);
        int width = functions * indices.length;
        double[] entries = new double[width * width];
        int enough = (data.curves().size() + 1) / 2;
        for (int knot = 0, bin = 0, filled = 0, left = data.observations(); knot < indices.length; knot++) {
            if (filled >= enough && left >= enough) {
                bin++;
                filled = 0;
            }
            filled += counts[knot];
            left -= counts[knot];
            for (int first = 0; first < width; first += indices.length) {
                entries[(first + knot) * width + first + bin] = 1;
            }
        }
        return workspace.matrix(width, width, entries);
    }

    /** Whether an effect can be judged at each knot from the values there. */
    public boolean areSharedBy(StandardisedCurves data) {
        return areAllPoints() && MapGrid.suits(data) && !data.hasSites();
    }

    public boolean areAllPoints() {
        return indices.length == pooled.size();
    }

    /**
     * W, a new matrix with a row for each pooled point: its weights on the knots, by kriging with a long range.
     * Equation 5 of docs/methods/anova.md.
     */
    public Batch interpolation(Workspace workspace) {
        if (areAllPoints()) {
            return workspace.identity(indices.length);
        }
        Points knots = locations().points();
        Covariance kernel = Covariance.matern(1.5, knots.extent());
        Batch weights = kernel.between(workspace, pooled.points(), knots);
        try (Batch among = kernel.between(workspace, knots, knots);
                Batch factor = workspace.matrix(indices.length, indices.length)) {
            workspace.factor(among, 1e-12, factor);
            workspace.solveFactored(weights, factor);
        }
        return weights;
    }
}
