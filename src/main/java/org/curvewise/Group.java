package org.curvewise;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One of many data sets.
 *
 * @param data called once, when the group's turn comes. It may throw an {@link InputException}
 */
public record Group<D>(String key, Supplier<D> data) {
    /** A group whose data are at hand. */
    public static <D> Group<D> of(String key, D data) {
        return new Group<>(key, () -> data);
    }

    /**
     * How a group's fit ended.
     *
     * @param fit empty if it failed
     * @param message why it failed, or else its warnings
     */
    public record Outcome<F extends Fit>(String key, Optional<F> fit, String message) {
        /** {@code converged}, {@code not_converged} or {@code failed}. */
        public String status() {
            return fit.map(done -> done.summary().convergence().converged() ? "converged" : "not_converged")
                    .orElse("failed");
        }

        /**
         * The fit's tables and its {@link FitSummary#table parameters}, each with a first column {@code group}. A
         * failure has none.
         */
        public List<Table> tables() {
            return fit.stream()
                    .flatMap(done -> Stream.concat(
                            done.tables().stream(), Stream.of(done.summary().table())))
                    .map(table -> table.keyed("group", key))
                    .toList();
        }
    }
}
