package org.curvewise.anova.internal.sampler;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.anova.internal.prior.Variation;
import org.curvewise.gp.Domain;
import org.curvewise.gp.Points;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.linalg.Correlation;
import org.curvewise.testing.Dense;

/**
 * The covariance of each source, both written out and in the form that the sampler takes. Sizes are straight lines, so
 * they are known between the knots, and each source has sizes and a warp of its own.
 */
final class DensePriors {
    static final double EXTENT = 2;
    static final double PERIOD = 3;

    private static final Correlation SHAPE = Correlation.matern(1.5);
    private static final double[] ALLOWANCE_RANGES = {0.5, 1.4};

    private final Form form;
    private final List<Term> terms;
    private final Domain domain;
    private final double[] times;
    private final List<RealMatrix> distances;

    enum Form {
        STATIONARY,
        /** Sizes, noise and speed change along the curve. */
        VARYING,
        /** They do, and the fixed terms have two allowances each. */
        ALLOWANCES
    }

    DensePriors(Form form, List<Term> terms, Domain domain, double[] times) {
        this.form = form;
        this.terms = terms;
        this.domain = domain;
        this.times = times;
        distances =
                IntStream.rangeClosed(0, terms.size()).mapToObj(this::distances).toList();
    }

    private RealMatrix distances(int source) {
        Points warped = warp(source).warped(times);
        return Dense.matrix(times.length, times.length, (s, t) -> {
            double lag = times[s] - times[t];
            double plain = Math.abs(domain.period() > 0 ? PERIOD / Math.PI * Math.sin(Math.PI * lag / PERIOD) : lag);
            return varies(source) ? warped.distance(s, warped, t) : plain;
        });
    }

    private Term.Kind kind(int source) {
        return source < terms.size() ? terms.get(source).kind() : Term.Kind.RANDOM;
    }

    private boolean varies(int source) {
        return form != Form.STATIONARY && kind(source) != Term.Kind.COVARIATES;
    }

    /** The number of a source's allowances. Each borrows the variation of one of the last sources. */
    int allowances(int source) {
        return form == Form.ALLOWANCES && varies(source) && kind(source) != Term.Kind.RANDOM ? 2 : 0;
    }

    private double size(int source, double time) {
        return varies(source) ? 0.3 + 0.1 * source + (source % 2 == 0 ? time : EXTENT - time) : 1;
    }

    private double noise(int source, double time) {
        return varies(source) ? 1.8 - 0.7 * time : 1;
    }

    private Profiles warp(int source) {
        Profiles flat = Profiles.followingDensity(domain, times, 0);
        double[] speed = new double[flat.speed().length];
        Arrays.setAll(speed, a -> varies(source) ? 0.8 * Math.sin(2 * a + source) : 0);
        return new Profiles(flat.splines(), flat.size(), speed, flat.noise());
    }

    /** A source's covariance at all the times. */
    RealMatrix covariance(int source, double[] point) {
        boolean isMean = kind(source) == Term.Kind.MEAN;
        boolean vague = isMean || kind(source) == Term.Kind.COVARIATES;
        double[] values = Arrays.stream(point).map(Math::exp).toArray();
        return Dense.matrix(times.length, times.length, (s, t) -> {
            double sum = s == t && point.length % 2 == 1
                    ? values[point.length - 1] * Math.pow(noise(source, times[s]), 2)
                    : 0;
            for (int k = 0; k + 1 < point.length; k += 2) {
                sum += values[k] * (shaped(source, EXTENT / 3 * values[k + 1], s, t) + (s == t ? 1e-9 : 0));
            }
            for (int k = 0; k < allowances(source); k++) {
                sum += shaped(terms.size() - 2 * k, ALLOWANCE_RANGES[k], s, t);
            }
            sum += (vague ? 100 : 0) + (s == t && (vague || allowances(source) > 0) ? 1e-10 : 0);
            boolean waves = isMean && domain.period() > 0;
            return sum + (waves ? 100 * Math.cos(2 * Math.PI * (times[s] - times[t]) / PERIOD) : 0);
        });
    }

    private double shaped(int source, double range, int s, int t) {
        return size(source, times[s])
                * size(source, times[t])
                * SHAPE.at(distances.get(source).getEntry(s, t) / range);
    }

    /** The same priors as the sampler takes them. */
    List<SourcePrior> at(Locations knots) {
        return IntStream.rangeClosed(0, terms.size())
                .mapToObj(source -> new SourcePrior(
                        kind(source),
                        variation(source, knots),
                        IntStream.range(0, allowances(source))
                                .mapToObj(k -> new SourcePrior.Allowance(
                                        variation(terms.size() - 2 * k, knots), ALLOWANCE_RANGES[k]))
                                .toList()))
                .toList();
    }

    private Variation variation(int source, Locations knots) {
        return new Variation(
                knots,
                values(knots, time -> size(source, time)),
                values(knots, time -> noise(source, time)),
                warp(source));
    }

    private static double[] values(Locations knots, DoubleUnaryOperator function) {
        return Arrays.stream(knots.coordinates()).map(function).toArray();
    }
}
