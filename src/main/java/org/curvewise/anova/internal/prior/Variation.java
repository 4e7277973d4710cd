package org.curvewise.anova.internal.prior;

import java.util.Arrays;
import org.curvewise.FitState;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Points;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * How a term or the error changes from place to place: its size h, its noise g, and along a curve its speed w′. The
 * sizes are held at the knots, and interpolated elsewhere. Equation 31 of docs/methods/anova.md.
 *
 * @param sizes h at each knot
 * @param noiseSizes g at each knot
 * @param warp profiles whose speed gives the warped time w. Their size and noise are not used.
 */
public record Variation(Locations knots, double[] sizes, double[] noiseSizes, Profiles warp) {
    /** That of a stationary process. */
    public static Variation none(Locations knots) {
        double[] ones = new double[knots.size()];
        Arrays.fill(ones, 1);
        return new Variation(knots, ones, ones, Profiles.flat(knots.domain()));
    }

    /** The same warp, with sizes that are proportional to the given ones and have a mean square of one. */
    public Variation withSizes(double[] signal, double[] noise) {
        return new Variation(knots, normalised(signal), normalised(noise), warp);
    }

    public Variation withWarp(Profiles other) {
        return new Variation(knots, sizes, noiseSizes, other);
    }

    private static double[] normalised(double[] values) {
        double root = Math.sqrt(
                Arrays.stream(values).map(value -> value * value).average().orElse(1));
        return Arrays.stream(values)
                .map(value -> Profiles.varies(values) ? value / root : 1)
                .toArray();
    }

    public boolean sizeVaries() {
        return Profiles.varies(sizes);
    }

    public boolean noiseVaries() {
        return Profiles.varies(noiseSizes);
    }

    public boolean speedVaries() {
        return Profiles.varies(warp.speed());
    }

    public boolean varies() {
        return sizeVaries() || noiseVaries() || speedVaries();
    }

    public double[] sizesAt(Locations points) {
        return knots.interpolate(sizes, points);
    }

    public double[] noiseSizesAt(Locations points) {
        return knots.interpolate(noiseSizes, points);
    }

    /** The points between which the correlation is stationary. */
    public Points warped(Locations points) {
        return warp.warped(points.coordinates());
    }

    /**
     * A new matrix of the covariances of a source's signal, with a row for each of some points and a column for each
     * knot.
     */
    public Batch between(Workspace workspace, Covariance stationary, Locations points) {
        Batch covariances = stationary.between(workspace, warped(points), warped(knots));
        try (Batch row = workspace.matrix(1, sizes.length, sizes);
                Batch column = workspace.matrix(points.size(), 1, sizesAt(points))) {
            workspace.multiplyEntries(1, covariances, row, 0, covariances);
            workspace.multiplyEntries(1, covariances, column, 0, covariances);
        }
        return covariances;
    }

    /** The process of a source, at some points. */
    public VaryingProcess.AtTimes process(Covariance stationary, Locations points) {
        double variance = stationary.variance();
        double[] sds = Arrays.stream(sizesAt(points))
                .map(size -> size * Math.sqrt(variance))
                .toArray();
        double[] noise = noiseSizesAt(points);
        double[] ratios = new double[sds.length];
        Arrays.setAll(
                ratios,
                i -> (stationary.nuggetVariance() * noise[i] * noise[i] + SourceCovariance.FLOOR * variance)
                        / (sds[i] * sds[i]));
        return new VaryingProcess.AtTimes(
                new VaryingProcess(stationary, warp), points.coordinates(), warped(points), sds, ratios);
    }

    void save(FitState state, String name) {
        state.put(name + ".sizes", sizes).put(name + ".noise_sizes", noiseSizes);
        warp.save(state, name + ".warp");
    }

    /** A fit that has none saved is stationary. */
    static Variation restore(FitState state, String name, Locations knots) {
        return state.has(name + ".sizes")
                ? new Variation(
                        knots,
                        state.doubles(name + ".sizes"),
                        state.doubles(name + ".noise_sizes"),
                        Profiles.restore(state, name + ".warp", knots.domain()))
                : none(knots);
    }
}
