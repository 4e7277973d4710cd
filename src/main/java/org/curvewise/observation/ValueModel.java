package org.curvewise.observation;

import java.util.Locale;
import java.util.Optional;
import org.curvewise.Family;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.Noise;
import org.curvewise.Transform;
import org.curvewise.data.Censoring;
import org.curvewise.data.Curves;
import org.curvewise.data.ValueRule;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.text.Wording;

/**
 * What the user says of how values arise from their curves.
 *
 * @param lowerLimit the number at or under which a value is censored, or −∞
 * @param upperLimit that at or over which it is, or ∞
 */
public record ValueModel(Transform transform, Family family, double lowerLimit, double upperLimit, Noise noise)
        implements ValueRule {
    /** Refuses what makes no sense together. */
    public ValueModel {
        InputException.require(
                lowerLimit < upperLimit, "lowerLimit() must be below upperLimit(), and both must be numbers");
        InputException.require(
                family == Family.GAUSSIAN || transform == Transform.NONE,
                "family() chooses its own scale, so leave out transform()");
        boolean limited = Double.isFinite(lowerLimit) || Double.isFinite(upperLimit);
        InputException.require(
                !limited || family != Family.BINARY,
                "family(BINARY) has no limits; leave out lowerLimit() and upperLimit()");
        InputException.require(
                noise == Noise.INDEPENDENT || !(limited || family != Family.GAUSSIAN),
                "noise(PERSISTENT) is for measured values, so it cannot be given with family() or a limit");
        for (double limit : new double[] {lowerLimit, upperLimit}) {
            InputException.require(
                    Double.isInfinite(limit) || (transform.accepts(limit) && family.accepts(limit)),
                    "a limit of " + Wording.number(limit) + " is impossible with "
                            + (family == Family.GAUSSIAN ? "transform(" + transform : "family(" + family) + ")");
        }
    }

    /** Measurements that have such noise after a transform. */
    public static ValueModel of(Transform transform) {
        return new ValueModel(
                transform, Family.GAUSSIAN, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, Noise.INDEPENDENT);
    }

    /** Whether it says no more than that. */
    public boolean isPlain() {
        return equals(of(transform));
    }

    @Override
    public Optional<String> refusal(double value, Censoring side) {
        double limited = Math.max(lowerLimit, Math.min(upperLimit, value));
        if (side != Censoring.NONE && family == Family.BINARY) {
            return Optional.of(family.refusal());
        } else if (side != Censoring.NONE && noise == Noise.PERSISTENT) {
            return Optional.of("but noise(PERSISTENT) takes no value beyond a limit");
        } else if (!family.accepts(value)) {
            return Optional.of(family.refusal());
        } else if (side == Censoring.ABOVE && limited == 0 && family == Family.COUNT) {
            return Optional.of("but every count is 0 or more; make that value missing");
        }
        return transform.accepts(limited) ? Optional.empty() : Optional.of(transform.refusal());
    }

    /** Refuses an impossible value among some curves, unless it is one of some codes. */
    public void requirePossible(Curves data, FillCodes codes) {
        for (int curve = 0; curve < data.size(); curve++) {
            double[] times = data.times(curve);
            double[] values = data.values(curve);
            for (int j = 0; j < values.length; j++) {
                Optional<String> refusal = refusal(values[j], data.censoring(curve, j));
                if (refusal.isPresent() && !codes.has(values[j])) {
                    throw new InputException("there is the value " + Wording.number(values[j]) + " "
                            + Wording.place(data.ids().get(curve), times[j], data.timeScale()) + ", " + refusal.get());
                }
                if (noise == Noise.PERSISTENT && j > 0 && times[j] == times[j - 1]) {
                    throw new InputException(
                            "there are two rows " + Wording.place(data.ids().get(curve), times[j], data.timeScale())
                                    + ", but under noise(PERSISTENT) a time has one value; make them one row, "
                                    + "or leave out noise()");
                }
            }
        }
    }

    /** Some curves with the limits laid on them. A code for a missing value stays as it is. */
    public Curves limited(Curves data, FillCodes codes) {
        if (Double.isInfinite(lowerLimit) && Double.isInfinite(upperLimit)) {
            return data;
        }
        Curves.Builder limited = Curves.builder().timeScale(data.timeScale());
        for (int curve = 0; curve < data.size(); curve++) {
            double[] times = data.times(curve);
            double[] values = data.values(curve);
            for (int j = 0; j < values.length; j++) {
                double value = values[j];
                Censoring own = data.censoring(curve, j);
                Censoring side =
                        value <= lowerLimit ? Censoring.BELOW : value >= upperLimit ? Censoring.ABOVE : Censoring.NONE;
                boolean moves = side != Censoring.NONE && !codes.has(value) && (own == Censoring.NONE || own == side);
                limited.add(
                        data.ids().get(curve),
                        times[j],
                        moves ? Math.max(lowerLimit, Math.min(upperLimit, value)) : value,
                        moves ? side : own);
            }
        }
        return limited.build();
    }

    /** Whether any of some values, on which the limits have been laid, is not its own latent value. */
    public boolean hasLatentValues(Curves limited) {
        return family != Family.GAUSSIAN || limited.censored() > 0;
    }

    /** How a fit treats outliers. No value of a family is one. */
    public ObservationModel observations(boolean keepOutliers) {
        return ObservationModel.of(keepOutliers || family != Family.GAUSSIAN);
    }

    /** Notes in a fit's summary what is not plain. */
    public void note(FitInProgress inProgress) {
        if (family != Family.GAUSSIAN) {
            inProgress.setting("family", family.name().toLowerCase(Locale.ROOT));
        }
        if (Double.isFinite(lowerLimit)) {
            inProgress.setting("lower_limit", lowerLimit);
        }
        if (Double.isFinite(upperLimit)) {
            inProgress.setting("upper_limit", upperLimit);
        }
        if (noise == Noise.PERSISTENT) {
            inProgress.setting("noise", "persistent");
        }
    }

    /** Adds the limits and the noise to a fit's state. Its {@link Link} holds the rest. */
    public void save(FitState state) {
        if (!isPlain()) {
            state.put("limits", new double[] {lowerLimit, upperLimit}).put("noise", new String[] {noise.name()});
        }
    }

    /** That of a saved fit with the given link. */
    public static ValueModel restore(FitState state, Link link) {
        return state.has("limits")
                ? new ValueModel(
                        link.transform(),
                        link.family(),
                        state.doubles("limits")[0],
                        state.doubles("limits")[1],
                        Noise.valueOf(state.strings("noise")[0]))
                : of(link.transform());
    }
}
