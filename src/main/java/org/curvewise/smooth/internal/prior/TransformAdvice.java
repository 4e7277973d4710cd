package org.curvewise.smooth.internal.prior;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.curvewise.Checks;
import org.curvewise.Transform;
import org.curvewise.curves.CurveProcess;
import org.curvewise.numeric.Grids;
import org.curvewise.numeric.LogDensities;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.text.Phrase;

/**
 * Finds out whether logarithms or square roots would fit clearly better than the values themselves, by the evidence of
 * the process on each scale.
 */
public final class TransformAdvice {
    /** The comparison takes whole curves, with about so many values in all. */
    private static final int MOST_VALUES = 2000;

    private static final int FEWEST_CURVES = 8;
    private static final int LONGEST_CURVE = 120;
    /** A transform is tried only if the errors at the highest levels are this many times those at the lowest. */
    private static final double LEAST_GROWTH = 1.3;
    /** It is clearly better if the log evidence gains this much, and that much for each value. */
    private static final double LEAST_GAIN = 8;

    private static final double LEAST_GAIN_EACH = 0.02;

    private TransformAdvice() {}

    /** The advice for untransformed curves with the given checks, if there is any. */
    public static Optional<Phrase> of(CurveProcess.Fitter fitter, ObservedCurves data, Checks checks) {
        List<Checks.Coverage> levels = checks.byLevel();
        double least = data.values().min().orElseThrow();
        if (least < 0
                || levels.get(levels.size() - 1).error()
                        < LEAST_GROWTH * levels.get(0).error()) {
            return Optional.empty();
        }
        ObservedCurves sample = sample(data);
        List<Transform> scales = Arrays.stream(Transform.values())
                .filter(scale -> scale.accepts(least))
                .toList();
        double[] distinct = Grids.union(sample.values().toArray());
        if (distinct.length < 2 || fitter.domain().points(sample.times()).extent() == 0) {
            return Optional.empty();
        }
        double resolution = IntStream.range(1, distinct.length)
                .mapToDouble(i -> distinct[i] - distinct[i - 1])
                .min()
                .orElseThrow();
        double[] evidence =
                fitter.workers().map(scales.size(), i -> evidence(fitter, sample, scales.get(i), resolution)).stream()
                        .mapToDouble(Double::doubleValue)
                        .toArray();
        int best = LogDensities.largest(evidence);
        if (evidence[best] - evidence[0] < Math.max(LEAST_GAIN_EACH, LEAST_GAIN / sample.observations())) {
            return Optional.empty();
        }
        return Optional.of(
                Phrase.of("the errors grow with the level of the curves, so the reported noise is too large at low"
                                + " levels and too small at high ones. Their "
                                + (scales.get(best) == Transform.LOG ? "logarithms" : "square roots")
                                + " would fit clearly better: try ")
                        .then(Phrase.of(scales.get(best))));
    }

    private static ObservedCurves sample(ObservedCurves data) {
        List<ObservedCurve> curves = data.thinnedTo(LONGEST_CURVE).curves();
        double length =
                curves.stream().mapToInt(ObservedCurve::length).average().orElseThrow();
        int[] chosen = Grids.spread(curves.size(), (int) Math.max(FEWEST_CURVES, MOST_VALUES / length));
        return new ObservedCurves(
                        data.times(),
                        Arrays.stream(chosen).mapToObj(curves::get).toList())
                .withoutUnusedTimes();
    }

    /**
     * The log evidence for each value, in the data's units. A value stands for an interval of the data's resolution,
     * which keeps the slope of the square root finite at zero.
     */
    private static double evidence(
            CurveProcess.Fitter fitter, ObservedCurves sample, Transform scale, double resolution) {
        ObservedCurves transformed = sample.map((point, value) -> scale.apply(value));
        double logSlope = sample.average(value -> switch (scale) {
            case NONE -> 0;
            case LOG -> -Math.log(value);
            case SQRT -> -Math.log(2 * Math.sqrt(Math.max(value, resolution / 8)));
        });
        return fitter.withProfiles(transformed, fitter.stationary(transformed)).logEvidence() + logSlope;
    }
}
