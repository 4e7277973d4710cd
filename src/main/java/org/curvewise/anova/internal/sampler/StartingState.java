package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Knots;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.curves.LearntCovariance;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;

/**
 * What is settled before sampling, and the state about which chains are scattered.
 *
 * @param data the curves, with any outliers set aside
 * @param priors the form of the covariance of each term, and then of the error
 * @param modes those of the parameters of the same
 * @param functions a draw of each term's free functions under those parameters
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

    /** Some curves' values less the parts that the chosen terms have in the fit. */
    public ObservedCurves residuals(
            Workspace workspace, PreparedModel.Frame frame, StandardisedCurves curves, IntPredicate chosen) {
        Knots knots = frame.knots();
        int count = curves.curves().size();
        int width = knots.indices().length;
        double[] fit = new double[count * width];
        IntStream.range(0, functions.size())
                .filter(chosen)
                .forEach(term -> frame.design().weights(term).addTo(1, functions.get(term), width, fit));
        ObservedCurves values = curves.values();
        int length =
                values.curves().stream().mapToInt(ObservedCurve::length).max().orElse(1);
        int[] points = values.curves().stream()
                .flatMapToInt(curve -> IntStream.range(0, length).map(j -> j < curve.length() ? curve.points()[j] : -1))
                .toArray();
        double[] atPoints = knots.areAllPoints()
                ? IntStream.range(0, points.length)
                        .mapToDouble(i -> fit[i / length * width + Math.max(0, points[i])])
                        .toArray()
                : interpolated(workspace, knots, fit, count, points);
        return new ObservedCurves(
                values.times(),
                values.curves().stream()
                        .map(curve -> new ObservedCurve(
                                curve.source(),
                                curve.indices(),
                                curve.points(),
                                IntStream.range(0, curve.length())
                                        .mapToDouble(j -> curve.values()[j] - atPoints[curve.source() * length + j])
                                        .toArray()))
                        .toList());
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
        TermWeights.ByLevel weights = (TermWeights.ByLevel) design.weights(source);
        // One more curve with no slope keeps that of a few curves near the covariate's mean from being huge.
        double ridge = design.hasSlopes(source) ? 1 : 0;
        List<ObservedCurve> averages = new ArrayList<>();
        for (int[] members : units.members()) {
            Map<Integer, double[]> sums = new TreeMap<>();
            for (int i : members) {
                ObservedCurve curve = residuals.curves().get(i);
                for (int j = 0; j < curve.length(); j++) {
                    double[] sum = sums.computeIfAbsent(curve.points()[j], point -> new double[2]);
                    sum[0] += weights.weight(i) * curve.values()[j];
                    sum[1] += weights.weight(i) * weights.weight(i);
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
