package org.curvewise.observation;

import org.curvewise.Estimate;
import org.curvewise.Family;
import org.curvewise.FitState;
import org.curvewise.Transform;
import org.curvewise.data.Censoring;

/**
 * What ties the scale of a Gaussian model to the data's units. A <i>latent</i> value is a curve plus normal noise on
 * that scale, and each value of the data says where its latent one lies. See docs/methods/values.md.
 */
public sealed interface Link permits Transformed, Probit, RoundedPower {
    /** The values as they are. */
    Link IDENTITY = new Transformed(Transform.NONE);

    /** The ends of the interval that holds a latent value. They are equal if it is known. */
    record Interval(double lower, double upper) {
        /** This one, open on the side on which a value is censored. */
        Interval opened(Censoring side) {
            return new Interval(
                    side == Censoring.BELOW ? Double.NEGATIVE_INFINITY : lower,
                    side == Censoring.ABOVE ? Double.POSITIVE_INFINITY : upper);
        }

        boolean isPoint() {
            return lower == upper;
        }
    }

    /** The family of the values. */
    Family family();

    /** The transform of Gaussian values. */
    default Transform transform() {
        return Transform.NONE;
    }

    /** The name of the scale, such as "log", or an empty one for the data's own. */
    String scale();

    /** Where the latent value lies, given a value after any transform. */
    Interval interval(double value);

    /** A curve in the data's units: a typical value, a rate or a probability. It never falls as its argument rises. */
    double invert(double curve);

    /** The most that a curve can be in the data's units. */
    default double ceiling() {
        return Double.POSITIVE_INFINITY;
    }

    /** The first derivative of {@link #invert}. */
    double slope(double curve);

    /** The second. */
    double curvature(double curve);

    /** The estimate of a curve in the data's units, from a normal one. */
    Estimate ofCurve(Estimate normal);

    /** The prediction of a value, from a normal one of its latent value. */
    Estimate ofValue(Estimate normal);

    /** Adds this link to a fit's state. */
    default void save(FitState state) {
        state.put("transform", new String[] {transform().name()});
        if (family() != Family.GAUSSIAN) {
            state.put("family", new String[] {family().name()});
        }
    }

    /** The link of a saved fit. */
    static Link restore(FitState state) {
        return switch (state.has("family") ? Family.valueOf(state.strings("family")[0]) : Family.GAUSSIAN) {
            case GAUSSIAN ->
                state.has("transform") ? new Transformed(Transform.valueOf(state.strings("transform")[0])) : IDENTITY;
            case COUNT -> RoundedPower.restore(state);
            case BINARY -> new Probit();
        };
    }
}
