package org.curvewise.covreg.internal.data;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.curvewise.Preset;
import org.curvewise.data.Series;
import org.curvewise.fitting.Standardisation;

/**
 * The data, standardised, with the series in order of id so that the order of columns changes nothing.
 *
 * @param places each of the user's series' place in that order
 * @param units the centre cⱼ and the SD sⱼ of each series, in that order
 * @param values y, with a row for each series and NaN where unobserved
 */
public record StandardisedSeries(int[] places, List<Standardisation> units, double[][] values) {
    /**
     * The paper divides every series by the largest SD. The default divides each by its own, so units may differ.
     * Equation 1 of docs/methods/covreg.md.
     */
    public static StandardisedSeries of(Series data, boolean log, Preset preset) {
        List<String> sorted = data.ids().stream().sorted().toList();
        int[] places = data.ids().stream()
                .mapToInt(id -> Collections.binarySearch(sorted, id))
                .toArray();
        Standardisation[] units = new Standardisation[places.length];
        double[][] values = new double[places.length][];
        for (int series = 0; series < places.length; series++) {
            double[] column = column(data, series, log);
            values[places[series]] = column;
            try {
                units[places[series]] = Standardisation.of(() -> Arrays.stream(column));
            } catch (InputException e) {
                throw new InputException(
                        "in the series '" + data.ids().get(series) + "', " + e.getMessage() + "; leave it out", e);
            }
        }
        if (preset == Preset.PAPER) {
            double largest =
                    Arrays.stream(units).mapToDouble(Standardisation::sd).max().orElseThrow();
            Arrays.setAll(units, j -> new Standardisation(units[j].centre(), largest));
        }
        Arrays.setAll(
                values, j -> Arrays.stream(values[j]).map(units[j]::standard).toArray());
        return new StandardisedSeries(places, List.of(units), values);
    }

    private static double[] column(Series data, int series, boolean log) {
        double[] values = new double[data.rows()];
        for (int row = 0; row < values.length; row++) {
            double value = data.value(row, series);
            if (log && value <= 0) {
                throw new InputException("the series '" + data.ids().get(series) + "' has the value " + value
                        + ", which has no logarithm; leave out log(true), or make that value missing");
            }
            values[row] = log ? Math.log(value) : value;
        }
        return values;
    }

    /** These series with each dⱼ multiplied by a factor. */
    public StandardisedSeries rescaled(double[] factors) {
        return new StandardisedSeries(
                places,
                IntStream.range(0, series())
                        .mapToObj(j -> new Standardisation(
                                units.get(j).centre(), factors[j] * units.get(j).sd()))
                        .toList(),
                IntStream.range(0, series())
                        .mapToObj(j -> Arrays.stream(values[j])
                                .map(value -> value / factors[j])
                                .toArray())
                        .toArray(double[][]::new));
    }

    /** The number of series, p. */
    public int series() {
        return values.length;
    }

    private int rows() {
        return values[0].length;
    }

    /** The rows in which some series is unobserved. */
    public int[] incompleteRows() {
        return IntStream.range(0, rows())
                .filter(row -> Arrays.stream(values).anyMatch(series -> Double.isNaN(series[row])))
                .toArray();
    }

    /** The number of unobserved values. */
    public long missing() {
        return Arrays.stream(values)
                .flatMapToDouble(Arrays::stream)
                .filter(Double::isNaN)
                .count();
    }
}
