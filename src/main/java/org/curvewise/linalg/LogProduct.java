package org.curvewise.linalg;

/** The logarithm of a long product. A logarithm costs far more than a product, so it takes few. */
public final class LogProduct {
    private double sum;
    private double product = 1;

    /** Multiplies by a factor, which must lie from 1e-200 to 1e200. */
    public void times(double factor) {
        product *= factor;
        if (product > 1e100 || product < 1e-100) {
            sum += Math.log(product);
            product = 1;
        }
    }

    /** The logarithm of the factors so far. */
    public double log() {
        return sum + Math.log(product);
    }
}
