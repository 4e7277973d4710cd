package org.curvewise.covreg;

/** One posterior draw of the distribution of some series at one point. Series are counted from 0. */
public final class Gaussian {
    private final Shape shape;
    private final double[][] loadings;
    private final double[] noise;

    Gaussian(Shape shape, double[][] loadings, double[] noise) {
        this.shape = shape;
        this.loadings = loadings;
        this.noise = noise;
    }

    /** One series' mean. */
    public double mean(int series) {
        return loadings[series][shape.factors()];
    }

    /** The covariance of two series, noise included. */
    public double covariance(int first, int second) {
        return shape.shared(loadings[first], loadings[second]) + (first == second ? noise[first] : 0);
    }

    /** The correlation of two series. */
    public double correlation(int first, int second) {
        return first == second
                ? 1
                : covariance(first, second)
                        / Math.sqrt(covariance(first, first))
                        / Math.sqrt(covariance(second, second));
    }
}
