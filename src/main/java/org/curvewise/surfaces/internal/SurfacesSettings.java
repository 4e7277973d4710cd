package org.curvewise.surfaces.internal;

import org.curvewise.FitBuilder;

/** The settings of a fit of surfaces. Zeros, and empty bounds, are chosen from the data. */
public record SurfacesSettings(
        FitBuilder.Settings shared, int columns, int rows, int components, double[] bounds, boolean keepOutliers) {}
