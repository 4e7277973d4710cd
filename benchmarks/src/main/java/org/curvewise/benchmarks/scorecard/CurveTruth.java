package org.curvewise.benchmarks.scorecard;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Populations of curves on the times from 0 to 1, most of which the model of {@code smooth} does not hold. */
enum CurveTruth {
    GAUSSIAN(20, 20),
    EIGHT_CURVES(8, 10),
    SPARSE(60, 5),
    PRECISE(20, 20),
    /** Precise curves that vary in only two directions. */
    LOW_RANK(60, 40),
    NOISE_FREE(12, 25),
    /** More times than the prior mean has knots, and than the basis has functions. */
    LONG(5, 600),
    NOISE_GROWS_WITH_LEVEL(20, 20),
    /** The noise is eight times as large at the end as at the start. */
    NOISE_GROWS_WITH_TIME(20, 20),
    /** The curves' noise differs by a factor of two either way. */
    UNEQUAL_NOISE(20, 20),
    T3_NOISE(20, 20),
    SKEWED_NOISE(20, 20),
    /** A hundredth of the values are 10 to 50 SDs off. */
    SPIKES(20, 20),
    SHIFTED_IN_TIME(20, 20),
    /** The mean has a peak about one step wide, which the curves' own variation lacks. */
    SHARP_PEAK(20, 40),
    /** Half of the curves have a wiggle. */
    TWO_KINDS(24, 20),
    /** A drug that is absorbed fast and cleared slowly, at times that lie ever further apart. */
    LONG_GAPS(15, 10),
    /** No curve is seen near the peak. */
    UNSEEN_PEAK(20, 14);

    private static final double WIDTH = 0.15;
    private static final double SHIFT_SD = 0.07;
    private static final double CURVE_SD = 0.5;
    private static final double LOG_SD = 0.35;
    private static final double NOISE_SD = 0.2;
    private static final double[] DRUG_HOURS = {0.25, 0.5, 1, 2, 4, 6, 8, 12, 24, 48};

    final int curves;
    private final int points;

    CurveTruth(int curves, int points) {
        this.curves = curves;
        this.points = points;
    }

    KnownCurve mean() {
        return curve(new KnownCurve(time -> 0), 0, 0, true);
    }

    KnownCurve curve(int index, Random random) {
        return curve(KnownCurve.gaussian(random), SHIFT_SD * random.nextGaussian(), index % 2 - 0.5, false);
    }

    private KnownCurve curve(KnownCurve own, double shift, double kind, boolean mean) {
        KnownCurve peak = KnownCurve.peak(mean && this == SHIFTED_IN_TIME ? Math.hypot(WIDTH, SHIFT_SD) : WIDTH);
        DoubleUnaryOperator factor = time -> mean ? 1 : Math.exp(LOG_SD * (own.at(time) - LOG_SD / 2));
        double first = own.at(0);
        double second = own.at(1);
        return new KnownCurve(time -> switch (this) {
            case NOISE_GROWS_WITH_LEVEL -> peak.at(time) * factor.applyAsDouble(time);
            case LONG_GAPS -> 9.4 * (Math.exp(-4.8 * time) - Math.exp(-72 * time)) * factor.applyAsDouble(time);
            case SHIFTED_IN_TIME -> peak.at(time - shift) + CURVE_SD / 2 * own.at(time);
            case SHARP_PEAK -> 3 * Math.exp(-Math.pow((time - 0.4) / 0.02, 2) / 2) + CURVE_SD * own.at(time);
            case TWO_KINDS -> peak.at(time) + CURVE_SD * own.at(time) + (kind + 0.5) * Math.sin(18 * time);
            case LOW_RANK -> peak.at(time) + first * Math.cos(3 * time) + second * time * time;
            default -> peak.at(time) + CURVE_SD * own.at(time);
        });
    }

    double[] times(Random random) {
        return switch (this) {
            case SPARSE -> random.doubles(points).sorted().toArray();
            case LONG_GAPS -> Arrays.stream(DRUG_HOURS).map(hours -> hours / 48).toArray();
            case UNSEEN_PEAK ->
                IntStream.range(0, points)
                        .mapToDouble(j -> 0.06 * j + (j < 7 ? 0 : 0.22))
                        .toArray();
            default ->
                IntStream.range(0, points).mapToDouble(j -> j / (points - 1.0)).toArray();
        };
    }

    double observe(int curve, double time, double level, Random random) {
        double normal = random.nextGaussian();
        return level
                + switch (this) {
                    case NOISE_FREE -> 0;
                    case PRECISE -> 0.01 * normal;
                    case LOW_RANK -> 0.001 * normal;
                    case NOISE_GROWS_WITH_LEVEL -> 0.1 * level * normal;
                    case NOISE_GROWS_WITH_TIME -> NOISE_SD * Math.pow(8, time - 0.5) * normal;
                    case UNEQUAL_NOISE -> NOISE_SD * Math.pow(2, curve % 3 - 1) * normal;
                    case T3_NOISE ->
                        NOISE_SD
                                * normal
                                / Math.sqrt(DoubleStream.generate(random::nextGaussian)
                                        .limit(3)
                                        .map(z -> z * z)
                                        .sum());
                    case SKEWED_NOISE -> NOISE_SD * (random.nextExponential() - 1);
                    default -> NOISE_SD * normal;
                };
    }

    /** What a fault adds to a recorded value. */
    double spike(Random random) {
        return this == SPIKES && random.nextDouble() < 0.01
                ? Math.copySign(NOISE_SD * (10 + 40 * random.nextDouble()), random.nextGaussian())
                : 0;
    }

    /** Whether a value that is set aside is a false finding. */
    boolean hasNormalNoise() {
        return this != T3_NOISE && this != SKEWED_NOISE && this != SPIKES;
    }

    /** Whether derivatives and features are marked. */
    boolean hasShapes() {
        return ordinal() <= SPARSE.ordinal() || this == NOISE_GROWS_WITH_LEVEL || this == SHIFTED_IN_TIME;
    }
}
