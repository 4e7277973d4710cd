package org.curvewise.smooth.internal.posterior;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Transform;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.text.Phrase;
import org.curvewise.text.Wording;

/** Warns of data that a fit takes in a way that its user would not expect. */
public final class DataWarnings {
    /** The share of values that must repeat the one before, at the same time, to be taken for rows given twice. */
    private static final double DUPLICATES = 0.25;
    /**
     * The share by which curves must lie below the averages of their values, after a transform, to be worth a warning.
     */
    private static final double SHORTFALL = 0.05;

    private DataWarnings() {}

    /** The warnings about the measured values of a fit. */
    public static List<Warning> of(FittedModel model) {
        ObservedCurves observed =
                model.data().observed(0, model.data().curves().size()).measured();
        List<Warning> warnings = new ArrayList<>();
        long duplicates = observed.curves().stream()
                .mapToLong(curve -> IntStream.range(1, curve.length())
                        .filter(j -> curve.points()[j] == curve.points()[j - 1]
                                && curve.values()[j] == curve.values()[j - 1])
                        .count())
                .sum();
        if (duplicates > DUPLICATES * observed.observations()) {
            warnings.add(new Warning(
                    WarningCode.DUPLICATES,
                    duplicates + " values repeat another of the same curve and time exactly, which makes the noise"
                            + " look too small; if rows were given twice, remove them"));
        }
        Transform transform = model.data().link().transform();
        if (transform != Transform.NONE) {
            double[] variances = model.posterior().noiseVariances(observed.times());
            double unit = Math.pow(model.curveBasis().units().sd(), 2);
            double noise =
                    unit * observed.map((point, value) -> variances[point]).average(variance -> variance);
            double shortfall = transform == Transform.LOG
                    ? -Math.expm1(-noise / 2)
                    : noise / observed.average(value -> value * value);
            if (shortfall > SHORTFALL) {
                warnings.add(Phrase.of("after ")
                        .then(Phrase.setting("transform"))
                        .then(", curves and their features describe typical values, which here are about "
                                + Wording.percent(shortfall)
                                + " below the average ones, since the noise is large; for averages, fit without it")
                        .as(WarningCode.TYPICAL_VALUES));
            }
        }
        return warnings;
    }
}
