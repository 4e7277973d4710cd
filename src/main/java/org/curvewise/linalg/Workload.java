package org.curvewise.linalg;

/**
 * The size of a fit, for choosing a backend.
 *
 * @param order the order of the matrices that it mostly factors
 * @param count how many of them one step factors
 */
public record Workload(int order, int count) {
    /** The multiply-adds of those factorisations. */
    double work() {
        return count * Math.pow(order, 3) / 6;
    }
}
