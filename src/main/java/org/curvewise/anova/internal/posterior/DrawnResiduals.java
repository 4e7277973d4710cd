package org.curvewise.anova.internal.posterior;

import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Warning;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.sampler.PreparedModel;
import org.curvewise.anova.internal.sampler.StartingState;
import org.curvewise.anova.internal.sampler.vecchia.Processes;
import org.curvewise.anova.internal.sampler.vecchia.VecchiaStart;
import org.curvewise.gp.vecchia.PlacedCovariance;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;

/**
 * One posterior draw, as the {@link ResidualWarnings} need it.
 *
 * @param errors each curve's, at its own points
 * @param nearest for each pooled point, the position of the nearest knot
 * @param functions each term's, at the knots
 * @param sizes those of each term at the knots, and then the error's at the pooled points
 * @param missed the warnings about what the terms have smoothed away
 */
public record DrawnResiduals(
        StandardisedCurves data,
        ObservedCurves errors,
        int[] nearest,
        List<double[]> functions,
        List<double[]> sizes,
        List<Warning> missed) {
    public static DrawnResiduals of(Workspace workspace, PreparedModel.Frame frame, StartingState state) {
        StartingState draw = state.completed(workspace, frame);
        int error = draw.functions().size();
        double[] errorSds = draw.errorSds();
        return new DrawnResiduals(
                draw.data(),
                draw.levelResiduals(workspace, frame, error),
                frame.knots().nearest(),
                draw.functions(),
                IntStream.rangeClosed(0, error)
                        .mapToObj(source -> source < error
                                ? draw.priors().get(source).variation().sizes()
                                : errorSds)
                        .toList(),
                state.data().hasSites() ? List.of() : DensePrecision.missedFeatures(workspace, frame, draw));
    }

    public static DrawnResiduals of(StandardisedCurves data, VecchiaStart start) {
        ObservedCurves values = data.values();
        List<double[]> errors = start.errors();
        int points = data.locations().size();
        Processes processes = start.processes();
        return new DrawnResiduals(
                data,
                new ObservedCurves(
                        values.times(),
                        values.curves().stream()
                                .map(curve -> new ObservedCurve(
                                        curve.source(),
                                        curve.indices(),
                                        curve.points(),
                                        IntStream.of(curve.points())
                                                .mapToDouble(point -> errors.get(curve.source())[point])
                                                .toArray()))
                                .toList()),
                IntStream.range(0, points).toArray(),
                start.functions(),
                processes.covariances().stream()
                        .map(covariance -> sds(covariance, points))
                        .toList(),
                start.missedFeatures());
    }

    private static double[] sds(PlacedCovariance covariance, int points) {
        return IntStream.range(0, points)
                .mapToDouble(point -> Math.sqrt(covariance.variance(point)))
                .toArray();
    }

    /** The number of knots. */
    public int knots() {
        return functions.get(0).length;
    }
}
