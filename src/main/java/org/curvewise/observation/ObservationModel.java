package org.curvewise.observation;

import java.util.Set;

/**
 * How values arise from the functions that a model fits. Each kind decides which values those functions must explain,
 * up to normal noise, and leads any {@link FunctionFit} there.
 */
public interface ObservationModel {

    /** The default, or the one that takes every value at its word. */
    static ObservationModel of(boolean keepOutliers) {
        return keepOutliers ? new NormalNoise() : new NoiseWithOutliers();
    }

    /** The limits beyond which a value says nothing of its function, as is plain before any fit. */
    GrossOutliers limits(ObservedCurves data);

    /** Fits functions to the values within those limits, and returns the ones that the last fit was made without. */
    Set<ObservedValue> fit(FunctionFit functions);
}
