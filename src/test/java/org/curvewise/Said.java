package org.curvewise;

import java.util.List;
import java.util.stream.Collectors;

/** What the warnings of one kind say, for tests of the labels, places and figures that they name. */
public final class Said {
    private Said() {}

    public static String by(Fit fit, WarningCode code) {
        return by(fit.summary().codedWarnings(), code);
    }

    public static String by(List<Warning> warnings, WarningCode code) {
        return warnings.stream()
                .filter(warning -> warning.code() == code)
                .map(Warning::text)
                .collect(Collectors.joining("\n"));
    }
}
