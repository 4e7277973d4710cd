package org.curvewise.covreg;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.interpolation.SplineInterpolator;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.covreg.internal.data.RandomStreams;
import org.curvewise.covreg.internal.posterior.DrawAtPoint;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.data.Series;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Domain;
import org.curvewise.gp.GaussianProcess;
import org.curvewise.numeric.Grids;
import org.curvewise.random.Randoms;

/**
 * The two simulations of Fox and Dunson, with their truth, at times counted from 1.
 *
 * <p>Case 1 draws from the model, with L = 5, k = 4, κ = 10 and a₁ = a₂ = 10. Case 2 has mean zero, and loadings that
 * are splines through five knots.
 */
public final class CovregSimulation {
    private static final int DICTIONARY = 5;
    private static final int FACTORS = 4;
    private static final int KNOTS = 5;

    private final Randoms random;
    private final int size;
    private final double[] noise;
    private final Gaussian[] truth;
    private final Series data;

    /**
     * Simulates a data set.
     *
     * @param series the paper has 10 in case 1, and 30 in case 2
     * @param times the paper has 100 and 500
     * @param missing the share of values to hide
     */
    public CovregSimulation(int number, int series, int times, double missing, long seed) {
        InputException.require(number == 1 || number == 2, "the case must be 1 or 2, not " + number);
        InputException.require(
                series >= 1 && times >= KNOTS && (long) series * times <= 1_000_000 && series <= 2000,
                "a simulation needs 1 to 2000 series, at least 5 times, and at most a million values");
        random = Randoms.keyed(seed, RandomStreams.SIMULATION);
        size = series;
        noise = DoubleStream.generate(() -> number == 1 ? 0.1 / random.gamma(1).sample() : Math.abs(random.normal()))
                .limit(series)
                .toArray();
        double[][][] loadings = number == 1 ? fromModel(times) : fromSplines(times);
        ParameterLayout layout = new ParameterLayout(series, 0, loadings[0][0].length - 1, 0);
        truth = Arrays.stream(loadings)
                .map(each -> new Gaussian(layout, new DrawAtPoint(each, noise)))
                .toArray(Gaussian[]::new);
        double[] values = new double[times * series];
        double[] factors = new double[layout.factors()];
        for (int t = 0; t < times; t++) {
            random.normals(factors, 0, factors.length);
            for (int j = 0; j < series; j++) {
                values[t * series + j] = truth[t].mean(j)
                        + layout.sharedCovariance(loadings[t][j], factors)
                        + Math.sqrt(noise[j]) * random.normal();
            }
        }
        random.hide(values, missing);
        Series.Builder builder = Series.builder(
                IntStream.rangeClosed(1, series).mapToObj(j -> "s" + j).toList());
        IntStream.range(0, times)
                .forEach(t -> builder.add(t + 1, Arrays.copyOfRange(values, t * series, (t + 1) * series)));
        data = builder.build();
    }

    private double[][][] fromModel(int times) {
        ParameterLayout layout = new ParameterLayout(size, DICTIONARY, FACTORS, 0);
        double[] dictionary = new double[DICTIONARY * size];
        double global = 1;
        for (int i = 0; i < dictionary.length; i++) {
            global *= i % size == 0 ? random.gamma(10).sample() : 1;
            dictionary[i] =
                    random.normal() / Math.sqrt(global * random.gamma(1.5).sample() / 1.5);
        }
        int knots = Math.min(times, 1000);
        double[] grid = Grids.even(1.0 / times, 1, knots);
        double[] drawn = GaussianProcess.draw(
                Covariance.matern(Double.POSITIVE_INFINITY, 1 / Math.sqrt(20)),
                Domain.LINE.points(grid),
                layout.functions(),
                random);
        List<UnivariateFunction> paths = IntStream.range(0, layout.functions())
                .mapToObj(f -> spline(times, Arrays.copyOfRange(drawn, f * knots, (f + 1) * knots)))
                .toList();
        double[][][] loadings = new double[times][size][FACTORS + 1];
        for (int t = 0; t < times; t++) {
            double time = t;
            double[] functions =
                    paths.stream().mapToDouble(path -> path.value(time)).toArray();
            for (int j = 0; j < size; j++) {
                layout.loadings(dictionary, functions, j, loadings[t][j]);
            }
        }
        return loadings;
    }

    /** Each knot has 30 columns from N(0, Σ sⱼsⱼᵀ). A common divisor makes the largest shared variance 1. */
    private double[][][] fromSplines(int times) {
        int columns = 30;
        double[][] directions = new double[columns][size];
        Arrays.stream(directions)
                .forEach(direction -> Arrays.setAll(direction, j -> 2 * j + 1 - size + random.normal()));
        double[][][] loadings = new double[times][size][columns + 1];
        for (int h = 0; h < columns; h++) {
            for (double[] direction : directions) {
                UnivariateFunction weight = spline(
                        times,
                        DoubleStream.generate(random::normal).limit(KNOTS).toArray());
                for (int t = 0; t < times; t++) {
                    double value = weight.value(t);
                    for (int j = 0; j < size; j++) {
                        loadings[t][j][h] += value * direction[j];
                    }
                }
            }
        }
        double largest = Arrays.stream(loadings)
                .flatMap(Arrays::stream)
                .mapToDouble(row -> new ArrayRealVector(row).getNorm())
                .max()
                .orElseThrow();
        Arrays.stream(loadings).flatMap(Arrays::stream).forEach(row -> Arrays.setAll(row, h -> row[h] / largest));
        return loadings;
    }

    private static UnivariateFunction spline(int times, double[] values) {
        return new SplineInterpolator().interpolate(Grids.even(0, times - 1, values.length), values);
    }

    /** The series, named {@code s1} and so on. */
    public Series data() {
        return data;
    }

    /** The true distribution of a row, counted from 0. */
    public Gaussian truth(int row) {
        return truth[row];
    }

    /** The tables {@code data}, {@code true_mean} and {@code true_covariance}. */
    public List<Table> tables() {
        Table wide = Table.named("data", truth.length).number("time", row -> row + 1);
        for (int j = 0; j < size; j++) {
            int series = j;
            wide = wide.number(data.ids().get(j), row -> data.value(row, series));
        }
        int pairs = size * size;
        return List.of(
                wide,
                Table.named("true_mean", truth.length * size)
                        .text("id", row -> data.ids().get(row % size))
                        .number("time", row -> Math.floorDiv(row, size) + 1)
                        .number("value", row -> truth[row / size].mean(row % size)),
                Table.named("true_covariance", truth.length * pairs)
                        .number("time", row -> Math.floorDiv(row, pairs) + 1)
                        .text("id1", row -> data.ids().get(row / size % size))
                        .text("id2", row -> data.ids().get(row % size))
                        .number("value", row -> truth[row / pairs].covariance(row / size % size, row % size)));
    }
}
