package org.curvewise.covreg.internal.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.text.Wording;

/** Looks for a cycle that is too fast for the mean, as a peak in the residuals' periodogram (Fisher, 1929). */
final class ResidualCycle {
    /** The chance that independent residuals have so high a peak in some series. */
    private static final double FALSE_ALARMS = 1e-4;

    private ResidualCycle() {}

    /** The warning about the highest peak, from each series' standardised residuals, with NaN where there is none. */
    static Optional<Warning> warning(List<String> ids, double[][] residuals) {
        int rows = residuals[0].length;
        int padded = 4 * Integer.highestOneBit(rows);
        double highest = Math.log(2.0 * rows * ids.size() / FALSE_ALARMS);
        Optional<Warning> warning = Optional.empty();
        for (int j = 0; j < residuals.length; j++) {
            double[] values = Arrays.stream(residuals[j])
                    .map(value -> Double.isNaN(value) ? 0 : value)
                    .toArray();
            double squares = Arrays.stream(values).map(value -> value * value).sum();
            double[][] parts = {Arrays.copyOf(values, padded), new double[padded]};
            FastFourierTransformer.transformInPlace(parts, DftNormalization.STANDARD, TransformType.FORWARD);
            for (int k = 1; k <= padded / 2; k++) {
                // At the very highest frequencies, the power is that of one normal variable and not of two.
                double power = (parts[0][k] * parts[0][k] + parts[1][k] * parts[1][k])
                        / squares
                        / (padded - 2 * k < 8 ? 2 : 1);
                if (power > highest) {
                    highest = power;
                    warning = Optional.of(new Warning(
                            WarningCode.CORRELATED_RESIDUALS,
                            "the residuals of the series '" + ids.get(j) + "' have a cycle of about "
                                    + Wording.rounded((double) padded / k)
                                    + " rows, which is too fast for the mean and counts as variance."
                                    + " Take it out first, or"
                                    + " fit a shorter stretch"));
                }
            }
        }
        return warning;
    }
}
