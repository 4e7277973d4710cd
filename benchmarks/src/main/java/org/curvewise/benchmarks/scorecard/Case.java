package org.curvewise.benchmarks.scorecard;

import java.util.function.Consumer;

/**
 * One kind of data, and how its fits are marked.
 *
 * @param name the model, and then "real" or "made", and then its own name
 */
record Case(String name, int replicates, Consumer<Trial> run) {
    /** Whether it is small enough for the quick part, and needs no data set. */
    boolean isQuick() {
        return replicates >= 12 && name.contains(" made ");
    }
}
