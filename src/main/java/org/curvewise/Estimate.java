package org.curvewise;

/** A posterior mean and standard deviation, with the ends of a credible interval at the fit's level. */
public record Estimate(double mean, double sd, double lower, double upper) {
    /** The estimate of {@code offset + scale * x}, for a positive scale. */
    public Estimate rescale(double offset, double scale) {
        return new Estimate(offset + scale * mean, scale * sd, offset + scale * lower, offset + scale * upper);
    }
}
