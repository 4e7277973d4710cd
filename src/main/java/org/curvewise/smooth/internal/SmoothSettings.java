package org.curvewise.smooth.internal;

import java.util.OptionalDouble;
import org.curvewise.FitBuilder;
import org.curvewise.Sampling;
import org.curvewise.Transform;
import org.curvewise.gp.Domain;
import org.curvewise.observation.ValueModel;
import org.curvewise.smooth.internal.posterior.CurveShapes;

/**
 * The settings of a smoother.
 *
 * @param gridPoints the size of the output grid, or 0 for the default grid
 * @param delta δ, or empty for the default
 * @param order the Matérn order ν, or empty to choose it from the data
 * @param keepOutliers whether to fit every value, however far off
 * @param shapes whether to report derivatives and features
 * @param components how many principal components to report, or 0 for as many as matter
 */
public record SmoothSettings(
        FitBuilder.Settings shared,
        Sampling sampling,
        Domain domain,
        int gridPoints,
        OptionalDouble delta,
        OptionalDouble order,
        ValueModel values,
        boolean keepOutliers,
        CurveShapes.Wanted shapes,
        int components) {
    Transform transform() {
        return values.transform();
    }
}
