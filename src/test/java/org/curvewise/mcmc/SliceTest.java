package org.curvewise.mcmc;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Map;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Slice sampling of the logarithm of a gamma variable, which is skewed and can be drawn exactly. */
class SliceTest {
    private static final double SHAPE = 1.5;

    private final Randoms random = Randoms.stream(53, 0);

    /** The narrowest target needs much shrinking, and the widest uses up the steps outward. */
    @ParameterizedTest
    @ValueSource(doubles = {0.01, 1, 40})
    void keepsItsTarget(double unit) {
        Slice slice = new Slice(random);
        JointDistribution test = new JointDistribution();
        for (int replicate = 0; replicate < 20_000; replicate++) {
            double before = Math.log(Dense.gamma(SHAPE, 1, random));
            double after = slice.update(unit * before, value -> SHAPE * value / unit - Math.exp(value / unit), false);
            test.add(statistics(before), statistics(after / unit));
        }
        assertEquals(Map.of(), test.failures());
    }

    private static Map<String, Double> statistics(double value) {
        return Map.of("logarithm", value, "square", value * value, "value", Math.exp(value));
    }

    @Test
    void avoidsNanAndEvaluatesItsResultLast() {
        Slice slice = new Slice(random);
        double[] last = new double[1];
        double value = 1;
        double sum = 0;
        for (int step = 0; step < 20_000; step++) {
            value = slice.update(
                    value,
                    x -> {
                        last[0] = x;
                        return (SHAPE - 1) * Math.log(x) - x;
                    },
                    step < 100);
            assertEquals(last[0], value);
            sum += value;
        }
        assertEquals(SHAPE, sum / 20_000, 0.06);
        assertEquals(2, slice.update(2, x -> Double.NaN, false));
    }

    @Test
    void learnsItsWidthOnlyWhenAskedTo() {
        Slice slice = new Slice(random);
        double value = slice.update(0, x -> -x * x / 2e-6, false);
        assertEquals(1, Snapshot.save(slice::transfer)[0]);
        for (int step = 0; step < 200; step++) {
            value = slice.update(value, x -> -x * x / 2e-6, true);
        }
        assertEquals(0.004, Snapshot.save(slice::transfer)[0], 0.003);
    }
}
