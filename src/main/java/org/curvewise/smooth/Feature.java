package org.curvewise.smooth;

import org.curvewise.curves.CurveFeature;

/** A number that describes a whole curve, over the span of the fit's times, over one period, or over a window. */
public enum Feature {
    /** The integral of the curve. */
    AREA,
    /** Its greatest value. */
    MAXIMUM,
    /** When it has that value. */
    TIME_OF_MAXIMUM,
    /** Its greatest rate of increase. */
    MAXIMUM_SLOPE,
    /** When it has that slope. */
    TIME_OF_MAXIMUM_SLOPE,
    /** Its least value. */
    MINIMUM,
    /** When it has that value. */
    TIME_OF_MINIMUM,
    /** The greatest slope of its logarithm: the specific growth rate. It is NaN unless the curve is positive. */
    MAXIMUM_GROWTH_RATE,
    /** When the logarithm's tangent at that rate meets its first value, likewise. */
    LAG;

    /** Whether this feature is a time. */
    public boolean isTime() {
        return CurveFeature.valueOf(name()).isTime();
    }
}
