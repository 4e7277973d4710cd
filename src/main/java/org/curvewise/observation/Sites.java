package org.curvewise.observation;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * What makes some of a curve's values <i>working</i> ones. Such a value is its latent one plus a normal error of its
 * own, and stands in for the knowledge that the latent one lies in an interval. Equation 4 of docs/methods/values.md.
 *
 * @param variances that of each value's error, which is zero if it was measured. Both arrays are empty if all were.
 * @param normals a standard normal number for each, from which its latent value is drawn wherever a check needs it
 */
public record Sites(double[] variances, double[] normals) {
    /** Every value was measured. */
    public static final Sites NONE = new Sites(new double[0], new double[0]);

    public boolean isEmpty() {
        return variances.length == 0;
    }

    public double variance(int position) {
        return isEmpty() ? 0 : variances[position];
    }

    public Sites select(int[] positions) {
        return isEmpty()
                ? this
                : new Sites(
                        Arrays.stream(positions).mapToDouble(j -> variances[j]).toArray(),
                        Arrays.stream(positions).mapToDouble(j -> normals[j]).toArray());
    }

    /** Those of values that have each been divided by something. */
    public Sites dividedBy(IntToDoubleFunction divisor) {
        double[] divided = new double[variances.length];
        Arrays.setAll(divided, j -> variances[j] / Math.pow(divisor.applyAsDouble(j), 2));
        return isEmpty() ? this : new Sites(divided, normals);
    }

    /**
     * The error with which the rest of a curve predicts a draw of one latent value, from that of its working value.
     * Equation 6 of docs/methods/values.md.
     */
    public LeftOutError ofLatent(int position, LeftOutError working) {
        double own = variance(position);
        if (own == 0) {
            return working;
        }
        double variance = working.without(own);
        double share = variance / (variance + own);
        return new LeftOutError(share * working.error() + Math.sqrt(share * own) * normals[position], variance);
    }
}
