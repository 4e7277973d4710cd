package org.curvewise.smooth.internal.posterior;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.smooth.internal.prior.CurveBasis;

/**
 * The empty values of some curves whose noise persists. Each inherits a part of the noise of the values on either side,
 * so it is those values' shares, plus a functional of its curve, plus less noise than it would have alone. Equation 9
 * of docs/methods/values.md.
 */
final class PersistentGaps {
    private static final int TIMES = 3;

    /** The time of a gap, and those of its neighbours, in the order of the functionals. */
    private final Map<List<Double>, Integer> columns = new LinkedHashMap<>();

    private final Map<Integer, List<Gap>> byCurve = new HashMap<>();
    private final VaryingProcess process;

    /**
     * One empty value.
     *
     * @param column that of its functional
     * @param inherited what it takes from its neighbours' values
     * @param share the part of the noise's variance that is left
     */
    private record Gap(int column, double inherited, double share) {}

    /** Those of some curves, given what their coefficients have to explain. */
    PersistentGaps(VaryingProcess process, ObservedCurves residuals, IntFunction<double[]> missingTimes) {
        this.process = process;
        for (ObservedCurve curve : residuals.curves()) {
            double[] seen = Arrays.stream(curve.points())
                    .mapToDouble(point -> residuals.times()[point])
                    .toArray();
            byCurve.put(
                    curve.source(),
                    Arrays.stream(missingTimes.apply(curve.source()))
                            .mapToObj(time -> gap(time, seen, curve.values()))
                            .toList());
        }
    }

    /** A gap stands in for a neighbour that it lacks. */
    private Gap gap(double time, double[] seen, double[] values) {
        int after = -1 - Arrays.binarySearch(seen, time);
        List<Double> times =
                List.of(time, after > 0 ? seen[after - 1] : time, after < seen.length ? seen[after] : time);
        double[] weights = weights(times);
        double before = correlation(times, 1);
        double later = correlation(times, 2);
        return new Gap(
                columns.computeIfAbsent(times, key -> columns.size()),
                -(after > 0 ? weights[1] * values[after - 1] : 0)
                        - (after < seen.length ? weights[2] * values[after] : 0),
                (1 - before * before) * (1 - later * later) / (1 - Math.pow(before * later, 2)));
    }

    private double correlation(List<Double> times, int neighbour) {
        double apart = Math.abs(times.get(neighbour) - times.get(0));
        return apart > 0 ? process.noiseCorrelation(apart) : 0;
    }

    /** The functional's weights on the curve at those times. */
    private double[] weights(List<Double> times) {
        double[] sds = process.noiseSds(times.stream().mapToDouble(time -> time).toArray());
        double before = correlation(times, 1);
        double later = correlation(times, 2);
        double scale = -sds[0] / (1 - Math.pow(before * later, 2));
        return new double[] {
            1, scale * before * (1 - later * later) / sds[1], scale * later * (1 - before * before) / sds[2]
        };
    }

    /** The number of functionals. */
    int size() {
        return columns.size();
    }

    /** Writes them as rows, of which there must be some. */
    void write(Workspace workspace, CurveBasis basis, Batch out) {
        double[] times = columns.keySet().stream()
                .flatMap(List::stream)
                .mapToDouble(time -> time)
                .toArray();
        double[] all = columns.keySet().stream()
                .map(this::weights)
                .flatMapToDouble(Arrays::stream)
                .toArray();
        try (Batch rows = basis.basisAt(workspace, times);
                Batch weights = workspace.matrix(size(), TIMES, all)) {
            workspace.product(weights.regroup(1), rows.regroup(TIMES), out.regroup(1));
        }
    }

    /**
     * One curve's predictions.
     *
     * @param alone those that independent noise would give
     * @param noise the variance of the noise at each
     * @param first where the functionals start among the moments
     */
    CurvePosterior.Marginals predict(
            int curve, CurvePosterior.Marginals alone, double[] noise, CurveMoments moments, int first) {
        List<Gap> gaps = Objects.requireNonNull(byCurve.get(curve));
        double[] means = new double[gaps.size()];
        double[] variances = new double[gaps.size()];
        for (int j = 0; j < means.length; j++) {
            Gap gap = gaps.get(j);
            means[j] = gap.inherited + moments.means()[first + gap.column];
            variances[j] = gap.share * noise[j] + moments.variances()[first + gap.column];
        }
        return new CurvePosterior.Marginals(alone.times(), means, variances, alone.baselines(), alone.sizes());
    }
}
