package org.curvewise.smooth.internal.posterior;

import java.util.List;
import org.curvewise.Band;
import org.curvewise.Estimates;
import org.curvewise.Warning;
import org.curvewise.smooth.internal.data.ScreenedCurves;

/** Estimates of the mean and of some curves at some times. Each list of estimates has one entry for each curve. */
public record PredictedCurves(
        ScreenedCurves data,
        double[] times,
        Band mean,
        List<Estimates> curves,
        List<Estimates> scores,
        List<Estimates> imputed,
        List<SetAside> outliers,
        CurveShapes shapes,
        List<LeaveOneOut> errors,
        List<Warning> warnings) {
    /** An outlier, with the estimate of its curve at that time. */
    public record SetAside(String id, double time, double value, double expected) {}
}
