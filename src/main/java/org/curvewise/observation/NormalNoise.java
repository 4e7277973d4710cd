package org.curvewise.observation;

import java.util.Set;

/** Every value is its function plus normal noise. */
record NormalNoise() implements ObservationModel {
    @Override
    public GrossOutliers limits(ObservedCurves data) {
        return new GrossOutliers(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    @Override
    public Set<ObservedValue> fit(FunctionFit functions) {
        functions.fitStationary(Set.of());
        functions.fitFully(Set.of());
        return Set.of();
    }
}
