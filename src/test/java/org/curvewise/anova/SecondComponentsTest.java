package org.curvewise.anova;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.stream.IntStream;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Domain;
import org.curvewise.gp.GaussianProcess;
import org.curvewise.gp.Points;
import org.curvewise.random.Randoms;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The searches find both scales of variation, whatever else the data hold. */
class SecondComponentsTest {
    private static final int CURVES = 20;
    private static final int TIMES = 60;
    private static final int SIDE = 32;

    private final Randoms random = Randoms.stream(2, 0);

    private static AnovaFit fit(String model, Experiment data) {
        return Anova.builder()
                .model(model)
                .stationary(true)
                .neighbours(15)
                .chains(1)
                .warmup(0)
                .draws(32)
                .build()
                .fit(data);
    }

    private static void assertParameter(double expected, AnovaFit fit, String name) {
        assertTrue(fit.summary().parameters().containsKey(name), name + " is missing");
        double found = fit.summary().parameters().get(name).estimate().mean();
        assertEquals(0, Math.log(found / expected), Math.log(2), name + " is " + found);
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "1000, 0.1", "100000, 0.1"})
    void theErrorHasBothUnderHeavyNoiseAndBesideAHugeMean(double mean, double noise) {
        Points times =
                Domain.LINE.points(IntStream.range(0, TIMES).asDoubleStream().toArray());
        double[] slow = GaussianProcess.draw(Covariance.matern(2, 60), times, CURVES, random);
        double[] fine = GaussianProcess.draw(Covariance.matern(2, 2), times, CURVES, random);
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int curve = 0, at = 0; curve < CURVES; curve++) {
            traits.level("c" + curve, "group", "g" + curve % 2);
            for (int time = 0; time < TIMES; time++, at++) {
                double error = slow[at] + fine[at] + noise * random.normal();
                curves.add("c" + curve, time, mean * Math.sin(time / 20.0) + error);
            }
        }
        AnovaFit fit = fit("group", Experiment.of(curves.build(), traits.build()));
        assertParameter(1, fit, "fine_variance_error");
        assertParameter(2, fit, "fine_range_error");
        assertParameter(1.5, fit, "variance_error");
    }

    @Test
    void aFineComponentWithoutNoiseLeavesNoNugget() {
        int count = 3 * CURVES;
        Points times =
                Domain.LINE.points(IntStream.range(0, TIMES).asDoubleStream().toArray());
        double[] slow = GaussianProcess.draw(Covariance.matern(2, 20), times, count, random);
        double[] fine = GaussianProcess.draw(Covariance.matern(2, 1), times, count, random);
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int at = 0; at < slow.length; at++) {
            curves.add("c" + at / TIMES, at % TIMES, slow[at] + Math.sqrt(0.1) * fine[at]);
        }
        IntStream.range(0, count).forEach(curve -> traits.level("c" + curve, "group", "g" + curve % 2));
        AnovaFit fit = fit("group", Experiment.of(curves.build(), traits.build()));
        assertParameter(0.1, fit, "fine_variance_error");
        assertFalse(fit.summary().parameters().containsKey("nugget"));
    }

    @Test
    void aStretchedMapHasBoth() {
        Points square = Domain.PLANE.points(IntStream.range(0, 2 * SIDE * SIDE)
                .mapToDouble(i -> i % 2 == 0 ? i / 2 % SIDE : i / 2 / SIDE)
                .toArray());
        double[] fine = GaussianProcess.draw(Covariance.matern(2, 1.5), square, 1, random);
        Surfaces.Builder map = Surfaces.builder();
        for (int point = 0; point < fine.length; point++) {
            int x = point % SIDE;
            int y = point / SIDE;
            double slow = 5 * Math.sin(x / 9.0) * Math.cos(y / 9.0);
            map.add("m", 8 * x, y, slow + 0.4 * fine[point] + 0.1 * random.normal());
        }
        AnovaFit fit = fit("1", Experiment.of(map.build(), Traits.builder().build()));
        assertParameter(0.16, fit, "fine_variance_mean");
        assertEquals(8, fit.summary().measures().get("fine_anisotropy_ratio"), 2);
    }
}
