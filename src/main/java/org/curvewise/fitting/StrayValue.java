package org.curvewise.fitting;

import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.curvewise.Warning;
import org.curvewise.WarningCode;

/** Finds a value that lies far from all others, as a code like -9999 does. It would swamp a Gaussian model. */
public final class StrayValue {
    /** How far it must lie from the others, in multiples of their range. */
    private static final double FAR = 20;

    private static final int FEWEST_OTHERS = 20;

    private StrayValue() {}

    /**
     * A warning, if the lowest or the highest of some values is such a one, however often it occurs.
     *
     * @param owner what holds the values, such as "the series 'a'"
     */
    public static Optional<Warning> warning(String owner, Supplier<DoubleStream> values) {
        DoubleSummaryStatistics all = values.get().filter(Double::isFinite).summaryStatistics();
        return DoubleStream.of(all.getMin(), all.getMax())
                .filter(end -> isFar(
                        end,
                        values.get()
                                .filter(value -> Double.isFinite(value) && value != end)
                                .summaryStatistics()))
                .mapToObj(end -> new Warning(
                        WarningCode.KEPT_OUTLIERS,
                        "the value " + Wording.number(end) + " lies far from all others in " + owner
                                + ", and can swamp the fit. If it is an error or a code, make it missing"))
                .findFirst();
    }

    private static boolean isFar(double value, DoubleSummaryStatistics others) {
        double range = others.getMax() - others.getMin();
        return others.getCount() >= FEWEST_OTHERS
                && range > 0
                && Math.max(others.getMin() - value, value - others.getMax()) > FAR * range;
    }
}
