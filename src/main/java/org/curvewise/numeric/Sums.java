package org.curvewise.numeric;

import java.util.List;
import java.util.function.DoubleSupplier;

/** Sums of results that a backend has been asked for. */
public final class Sums {
    private Sums() {}

    /** The sum of some terms, in their order. It waits only when it is read. */
    public static DoubleSupplier later(List<DoubleSupplier> terms) {
        return () -> {
            double sum = 0;
            for (DoubleSupplier term : terms) {
                sum += term.getAsDouble();
            }
            return sum;
        };
    }
}
