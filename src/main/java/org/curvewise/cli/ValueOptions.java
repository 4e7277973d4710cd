package org.curvewise.cli;

import org.curvewise.Transform;
import picocli.CommandLine.Option;

/** The options that say how values are taken into a fit. */
final class ValueOptions {
    @Option(
            names = "--transform",
            paramLabel = "none|log|sqrt",
            description = "Fit the logarithms or square roots of the values (none).")
    private Transform transform = Transform.NONE;

    @Option(names = "--keep-outliers", description = "Fit every value, and set no outlier aside.")
    private boolean keepOutliers;

    Transform transform() {
        return transform;
    }

    boolean keepOutliers() {
        return keepOutliers;
    }
}
