package org.curvewise.observation;

import java.util.Set;
import java.util.function.UnaryOperator;
import org.curvewise.numeric.Grids;

/**
 * A few values have nothing to do with their function, and the rest have normal noise. The fit and the outliers depend
 * on each other, so they are found in turn. Equation 5 of docs/methods/covariance.md.
 */
record NoiseWithOutliers() implements ObservationModel {
    private static final int MOST_ROUNDS = 3;

    @Override
    public GrossOutliers limits(ObservedCurves data) {
        return GrossOutliers.among(Grids.union(data.values().toArray()));
    }

    @Override
    public Set<ObservedValue> fit(FunctionFit functions) {
        functions.fitStationary(Set.of());
        Set<ObservedValue> aside = functions.outliers(rule -> rule.suspicious(0.5));
        if (!aside.isEmpty()) {
            functions.fitStationary(aside);
            aside = functions.outliers(rule -> rule.suspicious(OutlierRule.FALSE_ALARMS));
        }
        for (int round = 1; functions.fitFully(aside); round++) {
            Set<ObservedValue> found = functions.outliers(UnaryOperator.identity());
            if (found.equals(aside) || round == MOST_ROUNDS) {
                break;
            }
            aside = found;
        }
        return aside;
    }
}
