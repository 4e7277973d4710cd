package org.curvewise.smooth.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.curvewise.Band;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.Link;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.smooth.internal.data.ScreenedCurves;
import org.curvewise.smooth.internal.prior.CurveBasis;

/** Turns the kept draws into the posterior of curves, their scores and the mean, at any times. */
public final class CurvePredictor {
    /** The basis does not reach a time at which it leaves out this many times the variance of the noise. */
    private static final double UNREACHED = 4;

    private final CurveBasis curveBasis;
    private final PopulationDraws posterior;
    private final double[] scoreFunctionals;
    private final double unseenVariance;

    /**
     * Prepares predictions.
     *
     * @param scoreFunctionals for each principal component, the weights that turn a deviation into its score
     */
    public CurvePredictor(CurveBasis curveBasis, PopulationDraws posterior, double[] scoreFunctionals) {
        this.curveBasis = curveBasis;
        this.posterior = posterior;
        this.scoreFunctionals = scoreFunctionals;
        this.unseenVariance = posterior.unseenVariance();
    }

    /** Each curve's posterior at some times, and at those of its empty and outliers. */
    public List<CurvePosterior> curves(Backend backend, Workers workers, ScreenedCurves data, double[] times) {
        List<CurveTask> tasks = CurveTask.of(
                data.curves(),
                curveBasis.rank(),
                times,
                curve -> Grids.union(data.missingTimes(curve), data.outlierTimes(curve)));
        return workers
                .map(tasks.size(), index -> {
                    try (Workspace workspace = backend.open()) {
                        return run(workspace, data, times, tasks.get(index));
                    }
                })
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    private List<CurvePosterior> run(Workspace workspace, ScreenedCurves data, double[] times, CurveTask task) {
        int points = task.times().length;
        int components = scoreFunctionals.length / curveBasis.rank();
        Batch basis = curveBasis.basisAt(workspace, task.times());
        ObservedCurves residuals = task.residuals(workspace, curveBasis, data);
        Optional<PersistentGaps> gaps = posterior
                .persistent()
                .map(process -> new PersistentGaps(process, residuals, data::missingTimes))
                .filter(own -> own.size() > 0);
        Batch rows = workspace.matrix(
                points + components + gaps.map(PersistentGaps::size).orElse(0), curveBasis.rank());
        workspace.copy(basis, rows.rowRange(0, points));
        workspace.upload(scoreFunctionals, rows.rowRange(points, components));
        gaps.ifPresent(own -> own.write(workspace, curveBasis, rows.rowRange(points + components, own.size())));
        double[] onMean = new double[rows.rows()];
        Arrays.setAll(onMean, i -> i < points || i >= points + components ? 1 : 0);
        Map<Integer, CurveMoments> moments =
                CurveMoments.of(workspace, curveBasis, posterior, residuals, workspace.transpose(rows), onMean);

        double[] unseen = unseenVariances(workspace, task.times(), basis, 1);
        double[] meanError = new double[points];
        workspace.squaredNorms(
                curveBasis.meanErrorAt(workspace, task.times(), basis).regroup(1), meanError);
        Arrays.setAll(unseen, i -> unseen[i] + meanError[i]);
        double[] noise = posterior.noiseVariances(task.times());
        Arrays.setAll(noise, i -> noise[i] + unseen[i]);
        double[] baseline = curveBasis.baseline(workspace, task.times());
        double[] sizes = curveBasis.profiles().sizeAt(task.times());
        Function<double[], int[]> find = wanted -> Arrays.stream(wanted)
                .mapToInt(time -> Arrays.binarySearch(task.times(), time))
                .toArray();
        int[] common = find.apply(times);
        double[] commonBaseline = pick(baseline, common);
        double[] commonSizes = pick(sizes, common);
        int[] scores = IntStream.range(points, points + components).toArray();
        List<CurvePosterior> curves = new ArrayList<>();
        for (int i = task.from(); i < task.to(); i++) {
            CurveMoments own = Objects.requireNonNull(moments.get(i));
            int[] missing = find.apply(data.missingTimes(i));
            int[] outliers = find.apply(data.outlierTimes(i));
            CurvePosterior.Marginals imputed = marginals(
                    own, pick(task.times(), missing), missing, noise, pick(baseline, missing), pick(sizes, missing));
            if (gaps.isPresent()) {
                imputed = gaps.get().predict(i, imputed, pick(noise, missing), own, points + components);
            }
            curves.add(new CurvePosterior(
                    marginals(own, times, common, unseen, commonBaseline, commonSizes),
                    imputed,
                    marginals(
                            own,
                            pick(task.times(), outliers),
                            outliers,
                            unseen,
                            pick(baseline, outliers),
                            pick(sizes, outliers)),
                    new CurvePosterior.Marginals(
                            new double[0],
                            pick(own.means(), scores),
                            pick(own.variances(), scores),
                            new double[0],
                            new double[0]),
                    own.leaveOneOut()));
        }
        return curves;
    }

    private static CurvePosterior.Marginals marginals(
            CurveMoments moments, double[] times, int[] points, double[] extra, double[] baseline, double[] sizes) {
        double[] variances = new double[points.length];
        Arrays.setAll(variances, j -> moments.variances()[points[j]] + extra[points[j]]);
        return new CurvePosterior.Marginals(times, pick(moments.means(), points), variances, baseline, sizes);
    }

    private static double[] pick(double[] values, int[] positions) {
        double[] picked = new double[positions.length];
        Arrays.setAll(picked, j -> values[positions[j]]);
        return picked;
    }

    /**
     * The variance that lies outside the basis, of the mean plus so many curves' deviations from it. It matters between
     * and beyond the fitted times. Equation 28 of docs/methods/smooth.md.
     */
    private double[] unseenVariances(Workspace workspace, double[] times, Batch basis, int deviations) {
        double[] leftOut = curveBasis.leftOut(workspace, times, basis);
        double[] variances = curveBasis.priorMean().unseenVariances(workspace, times);
        Arrays.setAll(
                variances, i -> variances[i] + leftOut[i] * unseenVariance * (deviations + 1 / posterior.meanWeight()));
        return variances;
    }

    /** Those of some times at which a curve's variance outside the basis dwarfs the noise's. */
    double[] unreached(Workspace workspace, double[] times) {
        double[] noise = posterior.noiseVariances(times);
        try (Batch basis = curveBasis.basisAt(workspace, times)) {
            double[] unseen = unseenVariances(workspace, times, basis, 1);
            return IntStream.range(0, times.length)
                    .filter(i -> unseen[i] > UNREACHED * noise[i])
                    .mapToDouble(i -> times[i])
                    .toArray();
        }
    }

    /** The mean curve in the data's units. */
    Band mean(Workspace workspace, Link link, double[] times, double level) {
        Batch basis = curveBasis.basisAt(workspace, times);
        return new MeanBand(workspace, curveBasis, posterior, link, times, basis)
                .of(unseenVariances(workspace, times, basis, 0), level);
    }

    /** A new matrix with a draw of the mean's coefficients in each row. */
    static Batch meanDraws(Workspace workspace, PopulationDraws posterior, int rank) {
        float[] means = posterior.means();
        double[] coefficients = new double[means.length];
        Arrays.setAll(coefficients, i -> means[i]);
        return workspace.matrix(means.length / rank, rank, coefficients);
    }
}
