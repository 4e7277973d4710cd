package org.curvewise.gp;

import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.curvewise.FitState;
import org.curvewise.InputException;

/** The shift and scale that standardise values, so that no prior depends on the user's units. */
public record Units(double centre, double scale) {
    /**
     * The mean and standard deviation of some values, among which NaN is unobserved.
     *
     * @throws InputException if there are none, they are all the same, or their squares are out of range
     */
    public static Units of(Supplier<DoubleStream> values) {
        Supplier<DoubleStream> observed = () -> values.get().filter(value -> !Double.isNaN(value));
        double largest =
                observed.get().map(Math::abs).max().orElseThrow(() -> new InputException("there is no observed value"));
        InputException.require(
                largest < 1e100, "values as large as " + largest + " have no usable variance: rescale them");
        double centre = observed.get().average().orElse(0);
        double scale = Math.sqrt(observed.get()
                .map(value -> (value - centre) * (value - centre))
                .average()
                .orElse(0));
        InputException.require(
                largest == 0 || largest > 1e-100,
                "values as small as " + largest + " have no usable variance: rescale them");
        InputException.require(scale > 1e-15 * largest, "there is no variation: every value is " + (float) centre);
        return new Units(centre, scale);
    }

    /** A user's value, standardised. */
    public double standard(double value) {
        return (value - centre) / scale;
    }

    /** A standardised value in the user's units. */
    public double original(double value) {
        return centre + scale * value;
    }

    /** Adds these units to a fit's state. */
    public void save(FitState state) {
        state.put("units", new double[] {centre, scale});
    }

    /** The units of a saved fit. */
    public static Units restore(FitState state) {
        return new Units(state.doubles("units")[0], state.doubles("units")[1]);
    }
}
