package org.curvewise.anova;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.Transform;
import org.curvewise.WarningCode;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Plate;
import org.junit.jupiter.api.Test;

/** Groups' curves, comparisons and findings, against plain averages of a balanced design and against its truth. */
class FindingsTest {
    private static final Plate PLATE = Plate.of(1);
    private static final AnovaFit FIT = fit(PLATE);
    private static final Map<String, Double> DOSED = Map.of("low", 0.5, "high", 0.5, "none", -1.0);

    private static AnovaFit fit(Plate plate) {
        return Anova.builder()
                .model("strain*dose")
                .transform(Transform.LOG)
                .chains(2)
                .warmup(100)
                .draws(500)
                .build()
                .fit(plate.experiment());
    }

    private static void assertNear(IntToDoubleFunction plain, Band band) {
        for (int j = 0; j < Plate.TIMES.length; j++) {
            Estimate estimate = band.pointwise().get(j);
            assertEquals(plain.applyAsDouble(j), estimate.mean(), 0.5 * estimate.sd(), "at " + j);
        }
    }

    private static double dosed(int point) {
        return (PLATE.meanLog("", "low", point) + PLATE.meanLog("", "high", point)) / 2
                - PLATE.meanLog("", "none", point);
    }

    @Test
    void aGroupsCurveIsItsGeometricMean() {
        assertNear(j -> Math.exp(PLATE.meanLog("weak", "", j)), FIT.effects().groupMean("strain", "weak"));
        assertNear(
                j -> Math.exp(PLATE.meanLog("weak", "high", j)), FIT.effects().groupMean("strain:dose", "weak:high"));
    }

    @Test
    void contrastsAndRatiosAreThoseOfPlainAverages() {
        assertNear(FindingsTest::dosed, FIT.effects().contrast("dose", DOSED));
        assertNear(
                j -> Math.exp(PLATE.meanLog("weak", "high", j) - PLATE.meanLog("weak", "none", j)),
                FIT.effects().ratio("strain:dose", "weak:high", "weak:none"));
    }

    @Test
    void anAverageOverAWindowHasItsClassicalError() {
        Estimate average = FIT.effects().average("dose", DOSED, 12, 16);
        double trapezoids = IntStream.range(12, 16)
                .mapToDouble(j -> (dosed(j) + dosed(j + 1)) / 8)
                .sum();
        assertEquals(trapezoids, average.mean(), 0.3 * average.sd());
        double variance = 0;
        for (String strain : List.of("hardy", "weak")) {
            for (String dose : DOSED.keySet()) {
                double[] own = PLATE.wells().stream()
                        .filter(well ->
                                well.strain().equals(strain) && well.dose().equals(dose))
                        .mapToDouble(well -> IntStream.range(12, 16)
                                .mapToDouble(j -> Math.log(well.values()[j] * well.values()[j + 1]) / 8)
                                .sum())
                        .toArray();
                variance += Math.pow(DOSED.get(dose) / 2, 2) * StatUtils.variance(own) / own.length;
            }
        }
        assertEquals(1, average.sd() / Math.sqrt(variance), 0.15);
        Table window =
                Table.find(FIT.withContrast("dose", DOSED).withWindow(12, 16).tables(), "window");
        int planned = IntStream.range(0, window.rows())
                .filter(row -> window.texts("level").get(row).contains("+"))
                .findFirst()
                .orElseThrow();
        assertEquals(average.mean(), window.numbers("mean")[planned], 1e-9);
    }

    @Test
    void theSimpleEffectIsFoundInTheWeakStrainAloneOnBothSidesOfTheCrossing() {
        List<Finding> clear = FIT.effects().findings().stream()
                .filter(each -> each.term().equals("dose") && !each.within().isEmpty() && each.familyAlpha() < 0.01)
                .toList();
        assertTrue(
                clear.stream()
                        .allMatch(each ->
                                each.within().equals("weak") && each.level().equals("high")),
                clear::toString);
        List<Finding> ofNone =
                clear.stream().filter(each -> each.other().equals("none")).toList();
        assertEquals(2, ofNone.size(), ofNone::toString);
        assertTrue(ofNone.get(0).to() < 10 && ofNone.get(0).difference().lower() > 0);
        assertTrue(ofNone.get(1).from() > 10 && ofNone.get(1).difference().upper() < 0);
        assertTrue(
                ofNone.get(1).sentence().startsWith("dose within strain weak: none exceeds high from 11 to "),
                ofNone::toString);
        assertTrue(ofNone.get(1).sentence().contains("by a factor of 1."), ofNone::toString);
    }

    @Test
    void noFindingSpansTheGapBetweenChosenTimes() {
        assertEquals(FIT.effects().findings(), FIT.predict(12, 19).findings());
    }

    @Test
    void aWindowThatIsCutGetsAWarning() {
        assertTrue(FIT.withWindow(15, 30).summary().warns(WarningCode.EXTRAPOLATION));
        assertFalse(FIT.withWindow(15, 20).summary().warns(WarningCode.EXTRAPOLATION));
    }

    @Test
    void peaksHalfAPeriodApartDifferClearlyAlsoInAWindowOfTheWholePeriod() {
        Randoms random = Randoms.stream(2, 0);
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int i = 0; i < 12; i++) {
            traits.level("c" + i, "shift", i % 2 == 0 ? "night" : "day");
            for (int hour = 0; hour < 24; hour++) {
                curves.add("c" + i, hour, Math.cos(Math.PI * (hour / 12.0 + i)) + 0.2 * random.normal());
            }
        }
        AnovaFit fit = Anova.builder()
                .model("shift")
                .period(24)
                .chains(2)
                .warmup(50)
                .draws(200)
                .build()
                .fit(Experiment.of(curves.build(), traits.build()));
        for (AnovaFit own : List.of(fit, fit.withWindow(0, 24))) {
            Estimate lead = own.feature("shift", Map.of("day", 1.0, "night", -1.0), "time_of_maximum");
            assertEquals(12, Math.abs(lead.mean()), 1.5);
            assertTrue(lead.sd() < 1.5, lead::toString);
        }
    }

    @Test
    void theChiefFindingsAreClearAndCoverEachTerm() {
        List<Finding> chief = FIT.effects().chiefFindings();
        assertEquals(5, chief.size());
        assertTrue(chief.stream().allMatch(each -> each.familyAlpha() <= 0.05 && each.alpha() <= each.familyAlpha()));
        assertEquals(
                Set.of("strain", "dose"),
                Set.copyOf(chief.stream().map(Finding::term).toList()));
    }

    @Test
    void aControlIsComparedWithEachOtherLevelAndNoMore() {
        Table pairs = Table.find(FIT.withControl("dose", "none").tables(), "pairs");
        assertEquals(
                List.of("high-none", "low-none"),
                IntStream.range(0, pairs.rows())
                        .filter(row -> pairs.texts("term").get(row).equals("dose"))
                        .mapToObj(row -> pairs.texts("level").get(row) + "-"
                                + pairs.texts("other").get(row))
                        .toList());
    }

    @Test
    void growthRatesAndTheirDifferenceAreNearTheTruth() {
        for (String dose : List.of("none", "high")) {
            Estimate rate = FIT.feature("strain:dose", "weak:" + dose, "maximum_growth_rate");
            assertEquals(Plate.rate("weak", dose), rate.mean(), 3 * rate.sd());
            assertTrue(rate.sd() < 0.02);
        }
        Estimate slowing =
                FIT.feature("strain:dose", Map.of("weak:high", 1.0, "weak:none", -1.0), "maximum_growth_rate");
        assertEquals(-0.25, slowing.mean(), 3 * slowing.sd());
        // The tangent at time 10 falls by 1.5 in 3 units of time.
        assertEquals(7, FIT.feature("strain", "hardy", "lag").mean(), 0.2);
    }

    @Test
    void questionsThatHaveNoAnswerAreRefused() {
        assertThrows(InputException.class, () -> FIT.withControl("dose", "some"));
        assertThrows(InputException.class, () -> FIT.withContrast("dose", Map.of("low", 1.0, "none", -0.5)));
        assertThrows(InputException.class, () -> FIT.withWindow(30, 40));
        assertThrows(InputException.class, () -> FIT.withWindow(5, 5));
        assertThrows(InputException.class, () -> FIT.effects().groupMean("mean", ""));
    }

    @Test
    void aBadWellIsNamedAndSoIsWhatItHides() {
        assertFalse(FIT.summary().warns(WarningCode.UNUSUAL_CURVES));
        Plate spoilt = Plate.of(1);
        double[] values = spoilt.wells().get(5).values();
        IntStream.range(0, values.length).forEach(j -> values[j] *= Math.exp(3 / (1 + Math.exp(12 - j))));
        AnovaFit fit = fit(spoilt);
        assertEquals(List.of("w5"), Table.find(fit.tables(), "unusual").texts("id"));
        assertTrue(
                fit.summary().warnings().stream()
                        .anyMatch(text -> text.contains("'w5'") && text.contains("further findings")),
                fit.summary().warnings()::toString);
    }

    @Test
    void alphasAllowForTheirNumberAsRsAdjustmentsDo() {
        double[] plain = {0.04, 0.01, 0.03, 0.5};
        assertArrayEquals(new double[] {0.09, 0.04, 0.09, 0.5}, Alphas.holm(plain), 1e-12);
        assertArrayEquals(new double[] {0.16 / 3, 0.04, 0.16 / 3, 0.5}, Alphas.falseDiscoveryRates(plain), 1e-12);
    }
}
