package org.curvewise.anova.internal.data;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Weights that change along a curve or over a map. A curve has a weight in each of a few slots: one for each function
 * of a fixed term, or one for the function of its level of a random term.
 *
 * @param levels the curves' levels, or null for a fixed term
 */
public record PointWeights(TermWeights.@Nullable Levels levels, int slots, Field field) implements Weights {
    /** The weights themselves. */
    public interface Field {
        /**
         * What multiplies the share that a function's value at a knot has in its value at a pooled point. Only the
         * remainder of a trade depends on the knot.
         */
        double at(int curve, int slot, int point, int knot);
    }

    /** Weights that are in fact the same at every point. */
    static PointWeights of(TermWeights weights) {
        if (weights instanceof TermWeights.ByLevel own) {
            return new PointWeights(own.levels(), 1, (curve, slot, point, knot) -> own.weight(curve));
        }
        List<double[]> columns = ((TermWeights.Columns) weights).columns();
        return new PointWeights(null, columns.size(), (curve, slot, point, knot) -> columns.get(slot)[curve]);
    }

    /** The weights of any term, point by point. */
    public static PointWeights of(Weights weights) {
        return weights instanceof PointWeights own ? own : of((TermWeights) weights);
    }

    /** These weights, each times the covariate of its slot. */
    PointWeights times(List<Covariate> covariates) {
        return new PointWeights(
                levels,
                slots,
                (curve, slot, point, knot) -> field.at(curve, slot, point, knot)
                        * covariates.get(slot).at(curve, point));
    }

    @Override
    public PointWeights scaled(double[] factors) {
        return new PointWeights(
                levels, slots, (curve, slot, point, knot) -> factors[curve] * field.at(curve, slot, point, knot));
    }

    /** These weights, with zero wherever a curve has no value. */
    public PointWeights whereObserved(StandardisedCurves data) {
        return new PointWeights(
                levels,
                slots,
                (curve, slot, point, knot) ->
                        Arrays.binarySearch(data.curves().get(curve).points(), point) < 0
                                ? 0
                                : field.at(curve, slot, point, knot));
    }

    @Override
    public int size() {
        return levels == null ? slots : levels.size();
    }

    /** The groups of so many curves that share no function: the levels, or all curves as one. */
    public TermWeights.Levels groups(int curves) {
        return levels == null ? new TermWeights.Levels(new int[curves], 1) : levels;
    }

    /** The function in one of a curve's slots. */
    public int function(int curve, int slot) {
        return levels == null ? slot : levels.codes()[curve];
    }

    /** A term's weight on that function at a pooled point. */
    public double at(int curve, int slot, int point) {
        return field.at(curve, slot, point, 0);
    }
}
