package org.curvewise.smooth;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.TimeScale;
import org.curvewise.data.Curves;
import org.curvewise.gp.Component;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Domain;
import org.curvewise.gp.GaussianProcess;
import org.curvewise.numeric.Grids;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.sampler.RandomStreams;

/**
 * The simulations of Yang, Zhu and Cox, with their truth.
 *
 * <p>Simulation 1 has mean 3·sin(4t) and covariance 5·Matérn(ρ = 1/2, ν = 3.5) on [0, π/2], with noise of variance 5/4.
 * Simulation 2 multiplies that process by t + 1/2 and reads it at t<sup>2/3</sup>.
 */
public final class SmoothSimulation {
    /** The variance of the noise. */
    public static final double NOISE_VARIANCE = 1.25;

    private static final Covariance KERNEL = Covariance.matern(3.5, 0.5);
    private static final double VARIANCE = 5;
    private static final int MOST_VALUES = 20_000_000;
    private static final int MOST_POINTS = 5000;

    private final double[] times;
    private final double[] warped;
    private final double[] amplitude;
    private final double[] signals;
    private final Curves data;

    /**
     * Simulates a data set.
     *
     * @param simulation 1 for the stationary case, 2 for the other
     * @param curves the paper has 50 in the first and 100 in the second
     * @param points the paper has 80
     * @param missing the share of each curve's values to hide; the paper has 0 and 0.4
     */
    public SmoothSimulation(int simulation, int curves, int points, double missing, long seed) {
        InputException.require(simulation == 1 || simulation == 2, "the simulation must be 1 or 2, not " + simulation);
        InputException.require(
                curves >= 1 && points >= 2 && points <= MOST_POINTS && (long) curves * points <= MOST_VALUES,
                "a simulation needs at least 1 curve, 2 to " + MOST_POINTS + " points, and at most " + MOST_VALUES
                        + " values");

        times = Grids.even(0, Math.PI / 2, points);
        warped = Arrays.stream(times)
                .map(t -> simulation == 1 ? t : Math.pow(t, 2.0 / 3))
                .toArray();
        amplitude = Arrays.stream(times).map(t -> simulation == 1 ? 1 : t + 0.5).toArray();
        Randoms random = Randoms.keyed(seed, RandomStreams.SIMULATION);
        signals = GaussianProcess.draw(KERNEL, Domain.LINE.points(warped), curves, random);
        Arrays.setAll(signals, i -> mean(i % points) + Math.sqrt(VARIANCE) * amplitude[i % points] * signals[i]);
        double[][] values = new double[curves][points];
        for (int i = 0; i < signals.length; i++) {
            values[i / points][i % points] = signals[i] + Math.sqrt(NOISE_VARIANCE) * random.normal();
        }
        for (double[] curve : values) {
            random.hide(curve, missing);
        }
        data = Curves.onGrid(times, values);
    }

    /** The noisy curves. */
    public Curves data() {
        return data;
    }

    /** A true curve's value at a position on the grid. */
    public double curve(int curve, int point) {
        return signals[curve * times.length + point];
    }

    /** The true mean at a position on the grid. */
    public double mean(int point) {
        return 3 * amplitude[point] * Math.sin(4 * warped[point]);
    }

    /** The true covariance between two positions on the grid. */
    public double covariance(int first, int second) {
        Component only = KERNEL.first();
        double correlation = only.shape()
                .at(Math.abs(warped[first] - warped[second]) / only.range().value());
        return VARIANCE * amplitude[first] * amplitude[second] * correlation;
    }

    /** The tables {@code data}, {@code true_curves}, {@code true_mean} and {@code true_covariance}. */
    public List<Table> tables() {
        int points = times.length;
        double[] values = IntStream.range(0, data.size())
                .mapToObj(data::values)
                .flatMapToDouble(Arrays::stream)
                .toArray();
        Function<String, Table> byCurve = name -> Table.named(name, signals.length)
                .text("id", row -> data.ids().get(row / points))
                .time("time", TimeScale.NUMBER, row -> times[row % points]);
        return List.of(
                byCurve.apply("data").number("value", row -> values[row]),
                byCurve.apply("true_curves").number("value", row -> signals[row]),
                Table.named("true_mean", points)
                        .time("time", TimeScale.NUMBER, row -> times[row])
                        .number("value", this::mean),
                Table.named("true_covariance", points * points)
                        .time("time1", TimeScale.NUMBER, row -> times[row / points])
                        .time("time2", TimeScale.NUMBER, row -> times[row % points])
                        .number("value", row -> covariance(row / points, row % points)));
    }
}
