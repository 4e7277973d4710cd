package org.curvewise.io;

import org.curvewise.FitState;
import org.curvewise.FitSummary;

/** What a saved fit holds. The summary's method names the model that can restore the state. */
public record SavedFit(FitSummary summary, FitState state) {

    /** The SHA-256 of the data that were fitted, in hexadecimal, as the file records it. */
    public String dataHash() {
        return SavedSummary.dataHash(state);
    }
}
