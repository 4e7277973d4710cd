package org.curvewise.gp.varying;

import java.util.Arrays;
import org.curvewise.FitState;
import org.curvewise.gp.Domain;
import org.curvewise.gp.Points;

/**
 * How a process changes along a line or a circle: its size h(t), its speed w′(t) and its noise g(t). The logarithm of
 * each is a spline, so coefficients of zero give a stationary process.
 *
 * <p>Equation 2 of docs/methods/smooth.md.
 *
 * @param size the coefficients of log h
 * @param speed those of log w′
 * @param noise those of log g
 */
public record Profiles(Splines splines, double[] size, double[] speed, double[] noise) {
    private static final int DENSITY_KNOTS = 16;

    /** The profiles of a stationary process. */
    public static Profiles flat(Domain domain) {
        Splines splines = new Splines(domain, new double[] {0, domain.period() > 0 ? domain.period() / 2 : 1});
        double[] zeros = new double[splines.size()];
        return new Profiles(splines, zeros, zeros, zeros);
    }

    /**
     * Profiles whose speed is a power of the density of some distinct rising times, for a function that changes fastest
     * where it was measured most often. A power of one spaces those times about evenly.
     */
    public static Profiles followingDensity(Domain domain, double[] times, double power) {
        double[] ones = new double[times.length];
        Arrays.fill(ones, 1);
        Splines splines = Splines.atQuantiles(domain, times, ones, Math.min(times.length, DENSITY_KNOTS));
        double[] speed = new double[splines.size()];
        Arrays.setAll(speed, a -> -power * Math.log(splines.reach(a)));
        double mean = Arrays.stream(speed).average().orElseThrow();
        Arrays.setAll(speed, a -> speed[a] - mean);
        return new Profiles(splines, new double[speed.length], speed, new double[speed.length]);
    }

    /** Whether a profile with these coefficients changes along the curve. */
    public static boolean varies(double[] coefficients) {
        return Arrays.stream(coefficients).anyMatch(value -> value != coefficients[0]);
    }

    /** The domain of the times. */
    public Domain domain() {
        return splines.domain();
    }

    /** h at each time. */
    public double[] sizeAt(double... times) {
        return exponentials(size, times);
    }

    /** w′ at each time, before it is made to fit a circle. */
    public double[] speedAt(double... times) {
        return exponentials(speed, times);
    }

    /** g at each time. */
    public double[] noiseAt(double... times) {
        return exponentials(noise, times);
    }

    private double[] exponentials(double[] coefficients, double[] times) {
        double[] values = new double[times.length];
        if (varies(coefficients)) {
            Arrays.setAll(values, i -> Math.exp(splines.value(coefficients, times[i])));
        } else {
            Arrays.fill(values, Math.exp(coefficients[0]));
        }
        return values;
    }

    /** The points at the warped times w(t), between which the process is stationary. A turn stays a turn. */
    public Points warped(double[] times) {
        if (!varies(speed)) {
            return domain().points(times);
        }
        double[][] integrals = splines.integrals(speed, times);
        double[] warped = new double[times.length];
        double multiplier = toOneTurn(integrals);
        Arrays.setAll(warped, i -> splines.knots()[0] + multiplier * sum(integrals[i]));
        return domain().points(warped);
    }

    /** For each time, the derivative of w(t) in each coefficient of the speed. */
    double[][] warpGradients(double[] times) {
        double[][] integrals = splines.integrals(speed, times);
        if (splines.periodic()) {
            double[] turn = integrals[times.length];
            double multiplier = toOneTurn(integrals);
            for (int i = 0; i < times.length; i++) {
                double[] row = integrals[i];
                double share = sum(row) / sum(turn);
                Arrays.setAll(row, a -> multiplier * (row[a] - share * turn[a]));
            }
        }
        return integrals;
    }

    private double toOneTurn(double[][] integrals) {
        return splines.periodic() ? domain().period() / sum(integrals[integrals.length - 1]) : 1;
    }

    private static double sum(double[] values) {
        double sum = 0;
        for (double value : values) {
            sum += value;
        }
        return sum;
    }

    /** Adds these profiles to a fit's state, under names that start with the given one. */
    public void save(FitState state, String name) {
        state.put(name + ".knots", splines.knots())
                .put(name + ".size", size)
                .put(name + ".speed", speed)
                .put(name + ".noise", noise);
    }

    /** The profiles that were saved under a name, which are flat if there are none. */
    public static Profiles restore(FitState state, String name, Domain domain) {
        return state.has(name + ".knots")
                ? new Profiles(
                        new Splines(domain, state.doubles(name + ".knots")),
                        state.doubles(name + ".size"),
                        state.doubles(name + ".speed"),
                        state.doubles(name + ".noise"))
                : flat(domain);
    }
}
