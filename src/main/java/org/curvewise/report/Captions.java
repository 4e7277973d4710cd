package org.curvewise.report;

/**
 * What the axes are called: usually the user's column names, with any units in them.
 *
 * @param x the time of curves, or the first coordinate of maps
 * @param y the second coordinate of maps
 */
public record Captions(String x, String y, String value) {
    /** The captions of curves or series. */
    public static Captions ofCurves(String time, String value) {
        return new Captions(time, "y", value);
    }
}
