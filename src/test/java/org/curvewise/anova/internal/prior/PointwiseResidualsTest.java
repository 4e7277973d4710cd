package org.curvewise.anova.internal.prior;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.List;
import org.curvewise.Transform;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Formula;
import org.curvewise.anova.internal.data.Knots;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.curvewise.gp.Domain;
import org.curvewise.observation.ObservedCurves;
import org.junit.jupiter.api.Test;

class PointwiseResidualsTest {
    /** Six groups of four, two and then one curve leave 3/4, 1/2 and none of the variance. */
    @Test
    void dropoutsDoNotShrinkTheResiduals() {
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int curve = 0; curve < 24; curve++) {
            String id = "c" + (10 + curve);
            traits.level(id, "group", "g" + curve % 6);
            for (int time = 0; curve < 24 >> time && time < 3; time++) {
                curves.add(id, time, curve % 6 + (curve / 6 % 2 == 0 ? 1 : -1));
            }
        }
        Experiment experiment = Experiment.of(curves.build(), traits.build());
        StandardisedCurves data = StandardisedCurves.of(experiment, Domain.LINE, Transform.NONE);
        DesignMatrix design =
                new DesignMatrix(Formula.parse("group"), List.of(), data.ids(), experiment.traits(), data.observed());
        Knots knots = new Knots(data.locations(), new int[] {0, 1, 2}, true);
        ObservedCurves left =
                PointwiseResiduals.of(data.values(), design, design.terms().size(), knots, true);
        double unit = 1 / data.standardisation().sd();
        assertArrayEquals(
                new double[] {unit, unit * Math.sqrt(1.5)}, left.curves().get(0).values(), 1e-9);
    }
}
