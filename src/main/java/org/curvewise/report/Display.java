package org.curvewise.report;

import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;

/** How the values at a fit's points become the numbers that a page draws. */
interface Display {
    /** The columns of an estimate with its pointwise interval and its simultaneous band. */
    List<String> BANDS = List.of("mean", "lower", "upper", "band_lower", "band_upper");

    /** Adds what says where the drawn numbers lie. */
    void describe(JsonObject content);

    /** How many numbers are drawn for these columns of one function. */
    int cost(List<String> columns);

    /** The numbers to draw for a value at each point. NaN is a gap. */
    double[] reduce(IntToDoubleFunction values);

    /** Adds the numbers to draw for some columns of a function, whose cells are given by name and then by point. */
    default void plot(JsonObject function, List<String> columns, Function<String, IntToDoubleFunction> cells) {
        columns.forEach(column -> function.plot(column, reduce(cells.apply(column))));
    }

    /** Adds {@code marked}: the drawn positions that hold a point whose simultaneous band excludes a value. */
    default void mark(JsonObject function, double value, Function<String, IntToDoubleFunction> cells) {
        IntToDoubleFunction lower = cells.apply("band_lower");
        IntToDoubleFunction upper = cells.apply("band_upper");
        double[] shares =
                reduce(point -> lower.applyAsDouble(point) > value || upper.applyAsDouble(point) < value ? 1 : 0);
        function.positions("marked", shares.length, position -> shares[position] > 0);
    }
}
