package org.curvewise.io;

import org.curvewise.Execution;
import org.curvewise.Fit;
import org.curvewise.FitState;
import org.curvewise.FitSummary;
import org.curvewise.InputException;
import org.curvewise.io.internal.cells.SizeLimits;
import org.curvewise.io.internal.store.FitKind;
import org.curvewise.io.internal.store.SavedSummary;

/** What a saved fit holds. The summary's method names the model that can restore the state. */
public record SavedFit(FitSummary summary, FitState state) {

    /** The SHA-256 of the data that were fitted, in hexadecimal, as the file records it. */
    public String dataHash() {
        return SavedSummary.dataHash(state);
    }

    /** The fit itself, of whichever model it is. Its predictions will run as {@code execution} says. */
    public Fit restore(Execution execution) {
        try {
            return FitKind.of(summary).restore(summary, state, execution);
        } catch (InputException e) {
            throw e;
        } catch (RuntimeException e) {
            throw new InputException(
                    "the saved fit is damaged: its arrays do not belong together. Copy it again, or fit again", e);
        } catch (OutOfMemoryError e) {
            throw SizeLimits.heap("unless it is damaged, the saved fit");
        }
    }

    /**
     * The fit itself, as the class that it is expected to have.
     *
     * @throws InputException if it is another kind of fit
     */
    public <F extends Fit> F restore(Class<F> type, Execution execution) {
        Class<? extends Fit> found = FitKind.of(summary).type();
        InputException.require(
                type.isAssignableFrom(found),
                "the saved fit is of the class " + found.getSimpleName() + ", not " + type.getSimpleName());
        return type.cast(restore(execution));
    }

    @Override
    public String toString() {
        return "saved " + summary.describe();
    }
}
