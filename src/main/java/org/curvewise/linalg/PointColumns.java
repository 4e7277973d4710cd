package org.curvewise.linalg;

/**
 * The columns of a matrix that has a row for each point, and that defines a covariance between those points. A row
 * holds a variance of noise n, then some features f, and then for each component a size s and coordinates x. The
 * covariance of the points i and j is
 *
 * <pre>
 * nᵢ·[i = j] + fᵢ·fⱼ + Σ sᵢ·sⱼ·shape(|xᵢ − xⱼ|).
 * </pre>
 *
 * <p>So a component's range, and any anisotropy, are in the scaling of its coordinates.
 *
 * @param dimension the number of each component's coordinates
 */
public record PointColumns(int features, int components, int dimension) {
    /** The column of a component's size. Its coordinates follow. */
    public int size(int component) {
        return 1 + features + component * (1 + dimension);
    }

    /** The number of columns. */
    public int count() {
        return size(components);
    }
}
