package org.curvewise.covreg.internal.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.data.Series;
import org.curvewise.numeric.Grids;
import org.curvewise.numeric.LogDensities;
import org.curvewise.text.Wording;

/**
 * The lag-one autocorrelation of each series' standardised residuals, which the model takes to be zero. Equation 35 of
 * docs/methods/covreg.md.
 *
 * @param values one for each of the user's series
 * @param pairs the number of neighbouring values that each rests on
 * @param residuals each series' standardised residual in each row, or NaN
 */
public record Autocorrelation(List<String> ids, double[] values, int[] pairs, double[][] residuals) {
    /** An autocorrelation of this size makes an interval for the mean about a fifth too narrow. */
    private static final double MATTERS = 0.2;

    private static final double STANDARD_ERRORS = 3;

    /** That of data with one predictor, from their moments at its distinct values. */
    public static Autocorrelation of(Series data, boolean log, MomentEstimates moments) {
        double[] times = data.points();
        double[] values = new double[data.ids().size()];
        int[] pairs = new int[values.length];
        double[][] residuals = new double[values.length][data.rows()];
        int[] places = IntStream.range(0, data.rows())
                .map(row -> Grids.floor(times, data.point(row)[0]))
                .toArray();
        for (int j = 0; j < values.length; j++) {
            double products = 0;
            double squares = Double.MIN_NORMAL;
            double last = Double.NaN;
            for (int row = 0; row < data.rows(); row++) {
                int at = j * times.length + places[row];
                double value = log ? Math.log(data.value(row, j)) : data.value(row, j);
                double residual = (value - moments.means().get(at).mean())
                        / Math.sqrt(moments.variances().get(at).mean());
                // Rows of one time are sorted by their values, so only a time that has one row can be paired.
                boolean alone = (row == 0 || places[row - 1] < places[row])
                        && (row + 1 == data.rows() || places[row + 1] > places[row]);
                double before = last;
                last = alone ? residual : Double.NaN;
                residuals[j][row] = last;
                if (Double.isFinite(before * last)) {
                    products += before * last;
                    squares += (before * before + last * last) / 2;
                    pairs[j]++;
                }
            }
            values[j] = products / squares;
        }
        return new Autocorrelation(data.ids(), values, pairs, residuals);
    }

    /** Whether any two neighbouring times have one row each. */
    public boolean isKnown() {
        return Arrays.stream(pairs).sum() > 0;
    }

    /** The average over the series, by their numbers of pairs. */
    public double average() {
        return IntStream.range(0, values.length)
                        .mapToDouble(j -> values[j] * pairs[j])
                        .sum()
                / Math.max(1, Arrays.stream(pairs).sum());
    }

    /** The series may be alike, so their average is given no smaller an error than one of them has. */
    public Optional<Warning> warning() {
        int worst = LogDensities.largest(IntStream.range(0, values.length)
                .mapToDouble(j -> values[j] * Math.sqrt(pairs[j]))
                .toArray());
        double error = 1 / Math.sqrt(pairs[worst]);
        boolean inAll = average() > Math.max(MATTERS, STANDARD_ERRORS * error);
        boolean inOne = values[worst] > Math.max(MATTERS, (STANDARD_ERRORS + Math.log10(values.length) / 2) * error);
        if (!inAll && !inOne) {
            return ResidualCycle.warning(ids, residuals);
        }
        double size = inAll ? average() : values[worst];
        return Optional.of(new Warning(
                WarningCode.CORRELATED_RESIDUALS,
                "the residuals" + (inAll ? "" : " of the series '" + ids.get(worst) + "'")
                        + " have a lag-one autocorrelation of " + Wording.number(Math.round(100 * size) / 100.0)
                        + ", but the model takes them to be independent over time. Intervals for the mean and"
                        + " the covariance are then too narrow, and both may seem to change when they do not."
                        + " Fit the changes from one time to the next, keep fewer of the times, or take out any"
                        + " fast cycles"));
    }
}
