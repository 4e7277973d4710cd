package org.curvewise.observation;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** What each model asks of a fit of functions. */
class ObservationModelTest {
    private static final Set<ObservedValue> SPIKE = Set.of(new ObservedValue(0, 3));
    private static final Set<ObservedValue> BOTH = Set.of(new ObservedValue(0, 3), new ObservedValue(1, 0));

    /** Gives prepared findings in turn, and notes each fit with the number of values that it lacks. */
    private record Scripted(Iterator<Set<ObservedValue>> findings, List<String> fits) implements FunctionFit {
        Scripted(List<Set<ObservedValue>> findings) {
            this(findings.iterator(), new ArrayList<>());
        }

        @Override
        public void fitStationary(Set<ObservedValue> aside) {
            fits.add("stationary " + aside.size());
        }

        @Override
        public boolean fitFully(Set<ObservedValue> aside) {
            return fits.add("full " + aside.size());
        }

        @Override
        public Set<ObservedValue> outliers(UnaryOperator<OutlierRule> easing) {
            return findings.next();
        }
    }

    @Test
    void normalNoiseKeepsEveryValue() {
        Scripted fit = new Scripted(List.of());
        assertEquals(Set.of(), ObservationModel.of(true).fit(fit));
        assertEquals(List.of("stationary 0", "full 0"), fit.fits);
    }

    @Test
    void aValueThatWasWronglySetAsideComesBack() {
        Scripted fit = new Scripted(List.of(BOTH, BOTH, SPIKE, SPIKE));
        assertEquals(SPIKE, ObservationModel.of(false).fit(fit));
        assertEquals(List.of("stationary 0", "stationary 2", "full 2", "full 1"), fit.fits);
    }

    @Test
    void findingsThatNeverSettleEndWithThoseThatTheLastFitLacks() {
        Scripted fit = new Scripted(List.of(Set.of(), BOTH, SPIKE, BOTH));
        assertEquals(SPIKE, ObservationModel.of(false).fit(fit));
        assertEquals(List.of("stationary 0", "full 0", "full 2", "full 1"), fit.fits);
    }

    @Test
    void aLeftOutErrorIsThatOfTheRegressionOnTheOthers() {
        // Two values of variance 1 and correlation 0.6, which are 2 and 1.
        LeftOutError first = LeftOutError.of((2 - 0.6 * 1) / 0.64, 1 / 0.64);
        assertEquals(1.4, first.error(), 1e-12);
        assertEquals(1.4 / 0.8, first.size(), 1e-12);
    }
}
