package org.curvewise.curves;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.curvewise.FitState;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Domain;
import org.curvewise.gp.LowRankBasis;
import org.curvewise.gp.Points;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.LogDensities;
import org.curvewise.numeric.Simplex;

/**
 * The paper's μ₀: the data's mean curve, smoothed by a Gaussian process of its own, since a mean is often larger and
 * sharper than the departures from it. Its value is Σ weight·kernel(w(t), knot), in standardised units.
 *
 * @param warp holds w, the mean's own warped time
 * @param variance that of the mean's process, or zero if the mean is taken as known between the data too
 * @param seen the functions of that process that the data determine
 */
public record PriorMean(
        Profiles warp, Covariance kernel, Points knots, double[] weights, double variance, LowRankBasis seen) {
    /** A function counts as determined down to this share of the variance of the best-measured value of the mean. */
    private static final double DETERMINED = 0.05;

    /** A design is uneven if the log speed that follows it strays this far. */
    private static final double UNEVEN = 0.7;
    /** What the log evidence must gain for a later warp to be taken. */
    private static final double WARP_PRICE = 0.5;

    private static final double ORDER = 2.5;
    private static final double NUGGET = 1e-11;
    private static final int ROWS_PER_PASS = 2048;

    /**
     * The posterior mean of the process whose warp, range and variance make the evidence most likely.
     * Equation 8 of docs/methods/smooth.md.
     */
    static PriorMean fit(Workspace workspace, MeanEvidence evidence, List<Profiles> warps) {
        return warps.stream()
                .map(warp -> fitOn(workspace, evidence, warp))
                .reduce((best, other) -> other.height() > best.height() + WARP_PRICE ? other : best)
                .orElseThrow()
                .mean();
    }

    /** The warps that a mean may take: none, that of the curves' process, and those of an uneven design. */
    static List<Profiles> warps(MeanEvidence evidence, Profiles ofCurves) {
        Domain domain = ofCurves.domain();
        Stream<Profiles> uneven = DoubleStream.of(0.6, 1)
                .mapToObj(power -> Profiles.followingDensity(domain, evidence.knots(), power))
                .filter(warp -> Arrays.stream(warp.speed()).anyMatch(speed -> Math.abs(speed) > UNEVEN));
        return Stream.of(
                        Stream.of(Profiles.flat(domain)),
                        Stream.of(ofCurves).filter(warp -> Profiles.varies(warp.speed())),
                        uneven)
                .flatMap(Function.identity())
                .toList();
    }

    /** A mean, with the log density of the evidence under its process. */
    private record Candidate(PriorMean mean, double height) {}

    private static Candidate fitOn(Workspace workspace, MeanEvidence evidence, Profiles warp) {
        Points knots = warp.warped(evidence.knots());
        int size = knots.size();
        Batch factor = workspace.matrix(size, size);
        workspace.factor(workspace.matrix(size, size, evidence.precision()), 0, factor);
        Batch error = workspace.identity(size);
        workspace.solveLeft(factor.t(), error);
        workspace.solveLeft(factor, error);
        Batch estimate = workspace.matrix(1, size, evidence.weighted());
        workspace.solveFactored(estimate, factor);

        Batch distances = knots.distances(workspace, knots);
        Batch solved = workspace.matrix(1, size);
        double extent = knots.extent();
        MultivariateFunction logDensity = point -> {
            double variance = Math.exp(point[1]);
            workspace.covariance(
                    Correlation.matern(ORDER), extent * Math.exp(point[0]), variance, distances, factor.upper());
            workspace.add(1, error, factor.upper());
            if (workspace.cholesky(factor, NUGGET * variance, factor, null) > 0) {
                return Double.NEGATIVE_INFINITY;
            }
            workspace.copy(estimate, solved);
            workspace.solveRight(solved, factor);
            double prior = LogDensities.normalPrior(point[0], -1, 1.5) + LogDensities.normalPrior(point[1], 0, 3);
            return prior - (workspace.logDeterminant(factor) + workspace.squaredNorm(solved)) / 2;
        };
        List<double[]> starts = List.of(new double[] {-4, 0}, new double[] {-2.5, 0}, new double[] {-1, 0});
        double[] best = Simplex.maximise(logDensity, Simplex.bestOf(logDensity, starts), 0.7)
                .getPoint();
        double height = logDensity.value(best);
        workspace.solveRight(solved, factor.t());
        workspace.multiply(Math.exp(best[1]), solved, solved);
        Covariance kernel = Covariance.matern(ORDER, extent * Math.exp(best[0]));
        double variance = Math.exp(best[1]);
        double precision = IntStream.range(0, size)
                .mapToDouble(i -> evidence.precision()[i * size + i])
                .max()
                .orElseThrow();
        LowRankBasis seen = LowRankBasis.of(kernel, knots, DETERMINED / precision / variance, size);
        return new Candidate(new PriorMean(warp, kernel, knots, workspace.download(solved), variance, seen), height);
    }

    /** The same function, with no uncertainty of its own. */
    public PriorMean asKnown() {
        return known(warp, kernel, knots, weights);
    }

    private static PriorMean known(Profiles warp, Covariance kernel, Points knots, double[] weights) {
        return new PriorMean(warp, kernel, knots, weights, 0, LowRankBasis.of(kernel, knots, 1, 1));
    }

    /** A new matrix with, in each time's row, the functions of the mean's process that the data determine. */
    public Batch seenAt(Workspace workspace, double[] times) {
        Batch rows = seen.at(workspace, warp.warped(times));
        workspace.multiply(Math.sqrt(variance), rows, rows);
        return rows;
    }

    /** The variance of the mean that the data cannot reduce, because no curve has values near these times. */
    public double[] unseenVariances(Workspace workspace, double[] times) {
        try (Batch rows = seen.at(workspace, warp.warped(times))) {
            return Arrays.stream(LowRankBasis.leftOut(workspace, rows))
                    .map(share -> variance * share)
                    .toArray();
        }
    }

    /** A new matrix with, in each time's row, functions whose standard normal weights give that variance. */
    public Batch unseenAt(Workspace workspace, double[] times) {
        Batch rows = seen.furtherAt(workspace, warp.warped(times));
        workspace.multiply(Math.sqrt(variance), rows, rows);
        return rows;
    }

    /** The values at some times. */
    public double[] at(Workspace workspace, double[] times) {
        Points points = warp.warped(times);
        double[] values = new double[points.size()];
        try (Batch row = workspace.matrix(1, weights.length, weights)) {
            for (int from = 0; from < values.length; from += ROWS_PER_PASS) {
                Points part = points.select(IntStream.range(from, Math.min(values.length, from + ROWS_PER_PASS))
                        .toArray());
                try (Batch correlations = kernel.between(workspace, knots, part);
                        Batch result = workspace.matrix(1, part.size())) {
                    workspace.product(row, correlations, result);
                    System.arraycopy(workspace.download(result), 0, values, from, part.size());
                }
            }
        }
        return values;
    }

    public void save(FitState state) {
        kernel.saveCorrelation(state, "prior_mean.kernel");
        knots.save(state, "prior_mean.knots");
        warp.save(state, "prior_mean.warp");
        seen.save(state, "prior_mean.seen");
        state.put("prior_mean.weights", weights).put("prior_mean.variance", new double[] {variance});
    }

    public static PriorMean restore(FitState state, Domain domain) {
        Profiles warp = Profiles.restore(state, "prior_mean.warp", domain);
        Covariance kernel = Covariance.restoreCorrelation(state, "prior_mean.kernel");
        Points knots = Points.restore(state, "prior_mean.knots");
        double[] weights = state.doubles("prior_mean.weights");
        return state.has("prior_mean.variance")
                ? new PriorMean(
                        warp,
                        kernel,
                        knots,
                        weights,
                        state.doubles("prior_mean.variance")[0],
                        LowRankBasis.restore(state, "prior_mean.seen"))
                : known(warp, kernel, knots, weights);
    }
}
