package org.curvewise.cli;

import org.curvewise.Family;
import org.curvewise.Noise;
import org.curvewise.Transform;
import org.curvewise.observation.ValueModel;
import picocli.CommandLine.Option;

/** The options that say how values are taken into a fit. */
final class ValueOptions {
    @Option(
            names = "--transform",
            paramLabel = "none|log|sqrt",
            description = "Fit the logarithms or square roots of the values (none).")
    private Transform transform = Transform.NONE;

    @Option(
            names = "--family",
            paramLabel = "gaussian|count|binary",
            description = "The kind of values. Curves of counts are rates, and of 0 and 1 probabilities (gaussian).")
    private Family family = Family.GAUSSIAN;

    @Option(names = "--lower-limit", paramLabel = "L", description = "A value of L or less is only known to be so.")
    private double lowerLimit = Double.NEGATIVE_INFINITY;

    @Option(names = "--upper-limit", paramLabel = "U", description = "A value of U or more is only known to be so.")
    private double upperLimit = Double.POSITIVE_INFINITY;

    @Option(
            names = "--noise",
            paramLabel = "independent|persistent",
            description = "Whether the noise is autocorrelated, and then no part of a curve (independent).")
    private Noise noise = Noise.INDEPENDENT;

    @Option(names = "--keep-outliers", description = "Fit every value, and set no outlier aside.")
    private boolean keepOutliers;

    ValueModel model() {
        return new ValueModel(transform, family, lowerLimit, upperLimit, noise);
    }

    boolean keepOutliers() {
        return keepOutliers;
    }
}
