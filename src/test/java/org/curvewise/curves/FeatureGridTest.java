package org.curvewise.curves;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.curvewise.numeric.Grids;
import org.curvewise.smooth.Feature;
import org.junit.jupiter.api.Test;

/** The features of curves that are known exactly. */
class FeatureGridTest {
    private static DoubleUnaryOperator slope(DoubleUnaryOperator curve) {
        return time -> (curve.applyAsDouble(time + 1e-6) - curve.applyAsDouble(time - 1e-6)) / 2e-6;
    }

    private static double[] features(FeatureGrid grid, DoubleUnaryOperator curve) {
        double[] orders = Stream.of(curve, slope(curve), slope(slope(curve)))
                .flatMapToDouble(order -> Arrays.stream(grid.times()).map(order))
                .toArray();
        double[] features = new double[Feature.values().length];
        grid.find(orders, grid.times().length, features);
        return features;
    }

    @Test
    void aLopsidedPeakIsFoundWhereItIs() {
        double[] features = features(
                FeatureGrid.over(Grids.even(0, 1, 60), 0, 10), time -> Math.exp(-3 * time) - Math.exp(-25 * time));
        assertEquals(Math.log(25.0 / 3) / 22, features[Feature.TIME_OF_MAXIMUM.ordinal()], 3e-5);
    }

    @Test
    void aNarrowPeakOfALongCurveKeepsItsHeightAndArea() {
        double width = 0.002;
        double[] features = features(
                FeatureGrid.over(Grids.even(0, 1, 1000), 0, 300),
                time -> Math.exp(-Math.pow((time - 0.4045) / width, 2) / 2));
        assertEquals(1, features[Feature.MAXIMUM.ordinal()], 1e-3);
        assertEquals(1, features[Feature.AREA.ordinal()] / (width * Math.sqrt(2 * Math.PI)), 1e-3);
    }
}
