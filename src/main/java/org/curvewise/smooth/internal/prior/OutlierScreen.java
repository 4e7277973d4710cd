package org.curvewise.smooth.internal.prior;

import java.util.Set;
import org.curvewise.FitState;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.GrossOutliers;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.observation.ObservedValue;
import org.curvewise.observation.OutlierRule;
import org.curvewise.observation.ResidualPieces;
import org.jspecify.annotations.Nullable;

/**
 * What it takes for a value of a curve to be set aside. A fit keeps this, so that new curves are judged much as its own
 * were.
 *
 * @param limits those beyond which no model is needed
 * @param threshold how many SDs from its prediction a value within them must be
 */
public record OutlierScreen(GrossOutliers limits, double threshold) {
    /** That of a family, whose values are never outliers, although codes among them are set aside. */
    public static final OutlierScreen CODES = new OutlierScreen(
            new GrossOutliers(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY), Double.POSITIVE_INFINITY);

    /** The outliers of new curves. */
    public Set<ObservedValue> find(Workspace workspace, ObservedCurves data, CurveBasis basis, VaryingProcess process) {
        Set<ObservedValue> outliers = limits.in(data);
        ObservedCurves rest = data.without(outliers);
        if (!rest.curves().isEmpty()) {
            outliers.addAll(new ResidualPieces(rest, basis.residuals(workspace, rest), process.at(rest.times()))
                    .find(workspace, OutlierRule.withThreshold(threshold, rest.times().length)));
        }
        return outliers;
    }

    public void save(FitState state) {
        state.put("screen", new double[] {limits.below(), limits.above(), threshold});
    }

    /** The screen of a saved fit, or null if it kept every value. */
    public static @Nullable OutlierScreen restore(FitState state) {
        if (!state.has("screen")) {
            return null;
        }
        double[] saved = state.doubles("screen");
        return new OutlierScreen(new GrossOutliers(saved[0], saved[1]), saved[2]);
    }
}
