package org.curvewise.curves;

import java.util.Optional;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.TimeScale;
import org.curvewise.fitting.SavedSizes;
import org.curvewise.gp.Domain;
import org.curvewise.text.Wording;

/** A stretch of time that the user chose beforehand, in the units of time, or in days for dates. */
public record Window(double from, double to) {
    /** Refuses one that is empty. */
    public Window {
        InputException.require(
                Double.isFinite(from) && Double.isFinite(to) && from < to,
                "window() needs a start and a later end, not " + Wording.number(from) + " and " + Wording.number(to));
    }

    /** Refuses this window if it holds no part of the span of some rising times. On a circle any window does. */
    public void requireOverlap(double[] times, Domain domain, TimeScale scale) {
        double first = times[0];
        double last = times[times.length - 1];
        InputException.require(
                domain.period() > 0 || (from < last && to > first),
                "window() is " + describe(scale) + ", but the times are from " + Wording.time(first, scale) + " to "
                        + Wording.time(last, scale));
        InputException.require(
                domain.period() == 0 || length() <= domain.period(), "window() is longer than the period");
    }

    public double length() {
        return to - from;
    }

    /** Its ends, for a sentence. */
    public String describe(TimeScale scale) {
        return "from " + Wording.time(from, scale) + " to " + Wording.time(to, scale);
    }

    /** Adds it to a fit's state. */
    public void save(FitState state) {
        state.put("window", new double[] {from, to});
    }

    /** That of a saved fit, if it has one. */
    public static Optional<Window> restore(FitState state) {
        if (!state.has("window")) {
            return Optional.empty();
        }
        SavedSizes.requireLength(state, "window", 2);
        return Optional.of(new Window(state.doubles("window")[0], state.doubles("window")[1]));
    }
}
