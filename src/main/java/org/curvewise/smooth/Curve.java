package org.curvewise.smooth;

/**
 * The observed part of one curve.
 *
 * @param source its position in the user's data
 * @param points the position of each value's time among the sample's times
 */
record Curve(int source, int[] points, double[] values) {

    int length() {
        return points.length;
    }
}
