package org.curvewise.observation;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.curvewise.data.Censoring;
import org.curvewise.numeric.TruncatedNormal;
import org.curvewise.random.Randoms;

/**
 * Finds working values by expectation propagation (Minka, 2001). The rest of its curve gives each latent value a normal
 * distribution, its <i>cavity</i>. The working value and its site are those that turn the cavity into the mean and
 * variance that the value's interval would. Equations 1, 4 and 5 of docs/methods/values.md.
 */
public final class ExpectationPropagation {
    /** All sites move at once, so each goes only this share of its way. */
    private static final double DAMPING = 0.7;

    /** A site's variance lies within this factor of its cavity's. */
    private static final double WIDEST = 1e6;

    /** The stream of the sites' normal numbers, which no seed changes. */
    private static final long STREAM = 0x5173;

    /** A curve whose values were all measured keeps no intervals, since most fits have no other. */
    private static final Link.Interval[] MEASURED = {};

    private final List<Link.Interval[]> intervals = new ArrayList<>();
    private final ObservedCurves rough;
    private ObservedCurves working;
    private double logScore;

    /**
     * Starts from the middle of each interval, or from a typical distance beyond its one end.
     *
     * @param given the values after any transform, with a limit for each that is censored
     */
    public ExpectationPropagation(ObservedCurves given, Link link, Function<ObservedValue, Censoring> censoring) {
        Function<ObservedCurve, Stream<Link.Interval>> ofCurve = curve -> IntStream.range(0, curve.length())
                .mapToObj(j -> link.interval(curve.values()[j]).opened(censoring.apply(curve.value(j))));
        for (ObservedCurve curve : given.curves()) {
            boolean measured = ofCurve.apply(curve).allMatch(Link.Interval::isPoint);
            intervals.add(measured ? MEASURED : ofCurve.apply(curve).toArray(Link.Interval[]::new));
        }
        double spread = intervals.stream().allMatch(own -> own.length == 0)
                ? 0
                : Math.sqrt(StatUtils.populationVariance(given.curves().stream()
                        .flatMap(ofCurve)
                        .mapToDouble(own -> Double.isFinite(own.upper()) ? own.upper() : own.lower())
                        .toArray()));
        double beyond = spread > 0 ? spread / 2 : 1;
        Randoms random = Randoms.keyed(0, STREAM);
        List<ObservedCurve> curves = new ArrayList<>();
        for (ObservedCurve curve : given.curves()) {
            curves.add(start(curve, intervals.get(curves.size()), beyond, random));
        }
        working = new ObservedCurves(given.times(), curves);
        rough = working.withSites(curve -> Sites.NONE);
    }

    private static ObservedCurve start(ObservedCurve curve, Link.Interval[] intervals, double beyond, Randoms random) {
        if (intervals.length == 0) {
            return curve;
        }
        Sites sites = new Sites(new double[curve.length()], new double[curve.length()]);
        double[] values = new double[curve.length()];
        for (int j = 0; j < values.length; j++) {
            Link.Interval own = intervals[j];
            double lower = Double.isFinite(own.lower()) ? own.lower() : own.upper() - 2 * beyond;
            double upper = Double.isFinite(own.upper()) ? own.upper() : lower + 2 * beyond;
            values[j] = (lower + upper) / 2;
            sites.variances()[j] = (upper - lower) * (upper - lower) / 12;
            sites.normals()[j] = random.normal();
        }
        return new ObservedCurve(curve.source(), curve.indices(), curve.points(), values, sites);
    }

    /** The curves with the working values that they started from, as if those had been measured. */
    public ObservedCurves rough() {
        return rough;
    }

    /** The curves with their present working values. */
    public ObservedCurves working() {
        return working;
    }

    /** The mean log chance with which the cavities of the last update held their intervals. */
    public double logScore() {
        return logScore;
    }

    /**
     * Moves every site.
     *
     * @param errors those of the present working values, each predicted from the rest of its curve
     * @return the root mean square by which the latent values' means missed their due, in SDs of their cavities
     */
    public double update(LeftOutError.OfValues errors) {
        List<ObservedCurve> curves = new ArrayList<>();
        double squares = 0;
        double logChances = 0;
        int count = 0;
        for (ObservedCurve curve : working.curves()) {
            Link.Interval[] own = intervals.get(curves.size());
            double[] values = curve.values().clone();
            double[] variances = curve.sites().variances().clone();
            for (int j = 0; j < variances.length; j++) {
                if (variances[j] > 0) {
                    LeftOutError error = errors.at(curve.value(j), curve.points()[j]);
                    double mean = values[j] - error.error();
                    double variance = error.without(variances[j]);
                    double sd = Math.sqrt(variance);
                    TruncatedNormal due =
                            TruncatedNormal.between((own[j].lower() - mean) / sd, (own[j].upper() - mean) / sd);
                    double removed = Math.max(1 / WIDEST, Math.min(1 - 1 / WIDEST, 1 - due.variance()));
                    double fresh = DAMPING * removed / (1 - removed) / variance;
                    double kept = (1 - DAMPING) / variances[j];
                    squares += Math.pow(due.mean() - error.error() * sd / error.variance(), 2);
                    logChances += due.logChance();
                    count++;
                    values[j] += fresh / (fresh + kept) * (mean + sd * due.mean() / removed - values[j]);
                    variances[j] = 1 / (fresh + kept);
                }
            }
            curves.add(new ObservedCurve(
                    curve.source(),
                    curve.indices(),
                    curve.points(),
                    values,
                    new Sites(variances, curve.sites().normals())));
        }
        working = new ObservedCurves(working.times(), curves);
        logScore = logChances / Math.max(1, count);
        return Math.sqrt(squares / Math.max(1, count));
    }
}
