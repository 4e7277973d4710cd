package org.curvewise.anova.internal.data;

/**
 * The weights of some curves on a term's free functions: the same along each curve, or changing from point to point.
 */
public sealed interface Weights permits TermWeights, PointWeights {
    /** The number of free functions. */
    int size();

    /** These weights, with each curve's times its factor. */
    Weights scaled(double[] factors);
}
