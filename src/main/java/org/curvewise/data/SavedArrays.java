package org.curvewise.data;

import java.util.Arrays;
import org.curvewise.FitState;
import org.curvewise.InputException;

/** The arrays of a saved fit in which all the curves or surfaces lie end to end. */
final class SavedArrays {
    private SavedArrays() {}

    /** Part of an array. A plain copy would make up zeros, as many as a damaged length asked for. */
    static double[] slice(FitState state, String name, int start, long length) {
        double[] whole = state.doubles(name);
        if (length < 0 || start + length > whole.length) {
            throw new InputException(
                    "the saved fit is damaged: '" + name + "' has the wrong length. Copy it again, or fit again");
        }
        return Arrays.copyOfRange(whole, start, start + (int) length);
    }
}
