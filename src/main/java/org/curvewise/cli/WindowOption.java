package org.curvewise.cli;

import java.util.List;
import java.util.function.BiFunction;
import org.curvewise.InputException;
import org.curvewise.TimeScale;
import org.curvewise.io.Times;
import picocli.CommandLine.Option;

/** The stretch of time that features and averages describe. */
final class WindowOption {
    @Option(
            names = "--window",
            split = ",",
            paramLabel = "A,B",
            hideParamSyntax = true,
            description = "Features, and anova's averages of effects, describe the times from A to B.")
    private List<String> ends = List.of();

    boolean isGiven() {
        return !ends.isEmpty();
    }

    /** Applies any window to a fit whose times have some scale. */
    <T> T apply(T plain, TimeScale scale, BiFunction<Double, Double, T> windowed) {
        if (ends.isEmpty()) {
            return plain;
        }
        InputException.require(ends.size() == 2, "--window takes a start and an end, as in --window 2,24");
        return windowed.apply(Times.parse(ends.get(0), scale), Times.parse(ends.get(1), scale));
    }

    /** The same before the data are read, when only the window's own text can say whether it is in dates. */
    <T> T apply(T plain, InputOptions input, BiFunction<Double, Double, T> windowed) {
        boolean dated =
                ends.stream().anyMatch(end -> end.strip().matches("\\d{1,4}[-/.]\\d\\d?([-/.]\\d.*)|\\d{4}-\\d\\d"));
        return apply(plain, dated ? input.dates() : TimeScale.NUMBER, windowed);
    }
}
