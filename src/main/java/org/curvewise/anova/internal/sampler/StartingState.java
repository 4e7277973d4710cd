package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Knots;
import org.curvewise.anova.internal.data.PointWeights;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.anova.internal.data.Weights;
import org.curvewise.anova.internal.prior.ScaledDesign;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.curves.LearntCovariance;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.LeftOutError;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.observation.ResidualPieces;
import org.curvewise.observation.Sites;

/**
 * What is settled before sampling, and the state about which chains are scattered.
 *
 * @param data the curves, with any outliers set aside
 * @param priors the form of the covariance of each term, and then of the error
 * @param modes those of the parameters of the same
 * @param functions a draw of each term's free functions under those parameters, divided by any spreads
 * @param learnt the scalars of each source whose covariance is learnt, about the Matérn one of its mode
 */
public record StartingState(
        StandardisedCurves data,
        List<SourcePrior> priors,
        List<CovarianceEstimate> modes,
        List<double[]> functions,
        Map<Integer, LearntCovariance.Scalars> learnt) {
    /** A state whose covariances are all Matérn. */
    public StartingState(
            StandardisedCurves data,
            List<SourcePrior> priors,
            List<CovarianceEstimate> modes,
            List<double[]> functions) {
        this(data, priors, modes, functions, Map.of());
    }

    StartingState learning(Map<Integer, LearntCovariance.Scalars> scalars) {
        return new StartingState(data, priors, modes, functions, scalars);
    }

    /** The error's process, at the pooled points. */
    public VaryingProcess.AtTimes errorProcess() {
        int error = functions.size();
        return priors.get(error).variation().process(modes.get(error).mode(), data.locations());
    }

    /** The whole SD of the error at the pooled points, for a curve whose spread is one. */
    public double[] errorSds() {
        VaryingProcess.AtTimes process = errorProcess();
        return IntStream.range(0, process.signalSds().length)
                .mapToDouble(i -> process.signalSds()[i] * Math.sqrt(1 + process.noiseRatios()[i]))
                .toArray();
    }

    /** Some curves' values less the parts that the chosen terms have in the fit, each divided by its curve's spread. */
    public ObservedCurves residuals(
            Workspace workspace, PreparedModel.Frame frame, StandardisedCurves curves, IntPredicate chosen) {
        ScaledDesign design = new ScaledDesign(frame.design(), priors);
        double[] spreads = design.errorSpreads();
        int width = frame.knots().indices().length;
        double[] fit = new double[spreads.length * width];
        ObservedCurves left = curves.values().dividedBy((curve, j) -> spreads[curve.source()]);
        for (int term : IntStream.range(0, functions.size()).filter(chosen).toArray()) {
            Weights weights = design.weights(term);
            if (weights instanceof TermWeights constant) {
                constant.addTo(1, functions.get(term), width, fit);
            } else {
                left = less(workspace, frame.knots(), left, (PointWeights) weights, functions.get(term));
            }
        }
        ObservedCurves.EachValue fitted = atPoints(workspace, frame.knots(), left, fit);
        return left.mapEach((curve, j) -> curve.values()[j] - fitted.at(curve, j));
    }

    /** Each value less its prediction from the rest of its curve. For a working value, that of a drawn latent one. */
    public LeftOutError.OfValues leaveOneOut(Workspace workspace, PreparedModel.Frame frame) {
        LeftOutError.OfValues working = workingErrors(workspace, frame);
        return (value, point) -> {
            StandardisedCurves.Curve curve = data.curves().get(value.curve());
            return curve.sites()
                    .ofLatent(Arrays.binarySearch(curve.indices(), value.index()), working.at(value, point));
        };
    }

    private LeftOutError.OfValues workingErrors(Workspace workspace, PreparedModel.Frame frame) {
        ObservedCurves residuals = residuals(workspace, frame, data, term -> true);
        LeftOutError.OfValues divided =
                new ResidualPieces(data.values(), residuals, errorProcess()).leaveOneOut(workspace);
        SourcePrior error = priors.get(functions.size());
        return (value, point) -> divided.at(value, point).times(error.spread(value.curve()));
    }

    /** This state with a drawn latent value in place of each working one, for whatever looks at the values' sizes. */
    public StartingState completed(Workspace workspace, PreparedModel.Frame frame) {
        if (!data.hasSites()) {
            return this;
        }
        LeftOutError.OfValues working = workingErrors(workspace, frame);
        ObservedCurves drawn = data.values()
                .mapEach((curve, j) -> {
                    LeftOutError own = working.at(curve.value(j), curve.points()[j]);
                    return curve.values()[j]
                            - own.error()
                            + curve.sites().ofLatent(j, own).error();
                })
                .withSites(curve -> Sites.NONE);
        return new StartingState(
                data.with(drawn, data.link(), data.standardisation()), priors, modes, functions, learnt);
    }

    /** Some values less the part of a term whose weights change along the curves. */
    private static ObservedCurves less(
            Workspace workspace, Knots knots, ObservedCurves values, PointWeights weights, double[] functions) {
        int width = knots.indices().length;
        ObservedCurves left = values;
        for (int each = 0; each < weights.slots(); each++) {
            int slot = each;
            double[] rows = new double[values.curves().size() * width];
            Arrays.setAll(rows, at -> functions[weights.function(at / width, slot) * width + at % width]);
            ObservedCurves.EachValue own = atPoints(workspace, knots, values, rows);
            left = left.mapEach((curve, j) ->
                    curve.values()[j] - weights.at(curve.source(), slot, curve.points()[j]) * own.at(curve, j));
        }
        return left;
    }

    /** A function for each curve, from the knots to the curve's own points. */
    private static ObservedCurves.EachValue atPoints(
            Workspace workspace, Knots knots, ObservedCurves values, double[] rows) {
        int width = knots.indices().length;
        if (knots.areAllPoints()) {
            return (curve, j) -> rows[curve.source() * width + curve.points()[j]];
        }
        int length =
                values.curves().stream().mapToInt(ObservedCurve::length).max().orElse(1);
        int[] points = values.curves().stream()
                .flatMapToInt(curve -> IntStream.range(0, length).map(j -> j < curve.length() ? curve.points()[j] : -1))
                .toArray();
        double[] between = interpolated(workspace, knots, rows, values.curves().size(), points);
        return (curve, j) -> between[curve.source() * length + j];
    }

    private static double[] interpolated(Workspace workspace, Knots knots, double[] fit, int curves, int[] points) {
        try (Batch weights = knots.interpolation(workspace);
                Batch rows = workspace.matrix(curves, fit.length / curves, fit);
                Batch out = workspace.matrix(curves, points.length / curves)) {
            workspace.dotSelected(rows, weights, workspace.indices(curves, points), out);
            return workspace.download(out);
        }
    }

    /**
     * A curve for each level of a source. For a random term it is the average or the slope of that level's curves, less
     * every term but this one and the random ones inside it. For the error it is a curve's residuals.
     */
    public ObservedCurves levelResiduals(Workspace workspace, PreparedModel.Frame frame, int source) {
        DesignMatrix design = frame.design();
        TermWeights.Levels units = design.units(source);
        ObservedCurves residuals = residuals(
                workspace,
                frame,
                data,
                term -> source == functions.size()
                        || !design.terms().get(term).isRandom()
                        || (term != source && !design.isAbove(source, term)));
        if (source == functions.size()) {
            return residuals;
        }
        PointWeights weights = PointWeights.of(new ScaledDesign(design, priors).weights(source));
        // One more curve with no slope keeps that of a few curves near the covariate's mean from being huge.
        double ridge = design.hasSlopes(source) ? 1 : 0;
        List<ObservedCurve> averages = new ArrayList<>();
        for (int[] members : units.members()) {
            Map<Integer, double[]> sums = new TreeMap<>();
            for (int i : members) {
                ObservedCurve curve = residuals.curves().get(i);
                for (int j = 0; j < curve.length(); j++) {
                    double[] sum = sums.computeIfAbsent(curve.points()[j], point -> new double[2]);
                    double weight = weights.at(i, 0, curve.points()[j]);
                    sum[0] += weight * curve.values()[j];
                    sum[1] += weight * weight;
                }
            }
            averages.add(new ObservedCurve(
                    averages.size(),
                    IntStream.range(0, sums.size()).toArray(),
                    sums.keySet().stream().mapToInt(point -> point).toArray(),
                    sums.values().stream()
                            .mapToDouble(sum -> sum[0] / (sum[1] + ridge))
                            .toArray()));
        }
        return new ObservedCurves(residuals.times(), averages);
    }
}
