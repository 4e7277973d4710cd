package org.curvewise.fitting;

import java.lang.reflect.Array;
import org.curvewise.FitState;
import org.curvewise.InputException;

/** Checks that the arrays of a saved fit belong together, which its checksum cannot show. */
public final class SavedSizes {
    private SavedSizes() {}

    /** Refuses a fit unless the named array has this length. */
    public static void requireLength(FitState state, String name, long length) {
        Object array = state.entries().get(name);
        require(array != null && Array.getLength(array) == length, name);
    }

    /** Refuses a fit unless something holds of the named array. */
    public static void require(boolean holds, String name) {
        InputException.require(
                holds,
                "the saved fit is damaged: '" + name + "' does not go with its other arrays. Copy it again, or fit"
                        + " again");
    }
}
