package org.curvewise;

/** Hears how far a fit has come. Calls may come from any thread, but never two at once. */
@FunctionalInterface
public interface Progress {
    /** Ignores every report. */
    Progress NONE = (stage, done, total) -> {};

    /** Reports {@code done} steps of {@code total} in a stage. The total grows when sampling has to go on. */
    void update(String stage, long done, long total);

    /** Hears a remark, such as which backend was chosen and why. */
    default void note(String text) {}

    /** Hears a warning that should not wait for the fit's summary, which has it too. */
    default void warn(Warning warning) {
        note("warning: " + warning.text());
    }
}
