package org.curvewise.observation;

/**
 * A value less its prediction from all the others, with the variance that the model gives that difference. Equation 4
 * of docs/methods/covariance.md.
 */
public record LeftOutError(double error, double variance) {

    /** The errors of some curves' values. */
    public interface OfValues {
        /** That of one value, which is at a given one of the pooled points. */
        LeftOutError at(ObservedValue value, int point);

        /** Whether the values at a point have errors at all. */
        default boolean has(int point) {
            return true;
        }
    }

    /**
     * The error of value j among normal values y with mean zero and the precision matrix Q (Dubrule, 1983).
     *
     * @param solved (Qy)ⱼ
     * @param precision Qⱼⱼ
     */
    public static LeftOutError of(double solved, double precision) {
        return new LeftOutError(solved / precision, 1 / precision);
    }

    /** That of a value which is some multiple of this one. */
    public LeftOutError times(double multiple) {
        return new LeftOutError(multiple * error, multiple * multiple * variance);
    }

    /** The variance without a part of it that is the value's own. Rounding cannot make that vanish. */
    public double without(double part) {
        return Math.max(variance - part, 1e-12 * variance);
    }

    public double sd() {
        return Math.sqrt(variance);
    }

    /** The size of the error, in SDs. */
    public double size() {
        return Math.abs(error) / sd();
    }
}
