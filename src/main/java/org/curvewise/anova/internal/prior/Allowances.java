package org.curvewise.anova.internal.prior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.gp.Component;
import org.curvewise.gp.Covariance;

/**
 * The part of a fixed term's prior that says that its levels may differ as much as two subjects or two curves do.
 * Equation 32 of docs/methods/anova.md.
 *
 * <p>A term of one or two functions says little about its own variance. Left to itself, that variance collapses
 * wherever the effect is small beside its sampling error, and takes the band down with it.
 */
public final class Allowances {
    /**
     * An allowance's SDs, as a multiple of those of its source. The mean must leave nothing of itself to the others.
     */
    private static final double MULTIPLE = Math.sqrt(2);

    /** At this multiple, the prior hardly narrows an interval. */
    private static final double FREE = 4;

    /** A random term counts toward the allowance of a fixed one that has this share of its squares between levels. */
    private static final double SHARE_BETWEEN = 0.5;

    private Allowances() {}

    /** The paper's model, which is stationary and has no random terms, has none. Nor have its bounded priors. */
    public static boolean apply(DesignMatrix design, Hyperprior prior, boolean sizeVaries) {
        return prior.allowsTwoComponents() && (design.randomTerms().length > 0 || sizeVaries);
    }

    /** A fixed term's allowances, from the variation and the parameters of each source. */
    public static List<SourcePrior.Allowance> of(
            DesignMatrix design, int term, IntFunction<Variation> variations, IntFunction<Covariance> covariances) {
        return Arrays.stream(sources(design, term))
                .mapToObj(source -> of(variations.apply(source), covariances.apply(source), multiple(design, term)))
                .toList();
    }

    /**
     * The allowances of a fixed term of curves: each component of each source, and any noise. Equation 8 of
     * docs/methods/curves.md.
     *
     * @param step the distance over which it may change by as much as the noise, if the curves share their points
     */
    public static List<SourcePrior.Allowance> ofCurves(
            DesignMatrix design,
            int term,
            IntFunction<Variation> variations,
            IntFunction<Covariance> covariances,
            OptionalDouble step) {
        double multiple = step.isPresent() ? FREE : MULTIPLE;
        List<SourcePrior.Allowance> allowances = new ArrayList<>();
        for (int source : sources(design, term)) {
            Variation own = variations.apply(source);
            Covariance stationary = covariances.apply(source);
            for (Component component : stationary.components()) {
                allowances.add(sized(
                        own,
                        own.sizes(),
                        multiple * Math.sqrt(component.variance().value()),
                        component.range().value()));
            }
            if (step.isPresent() && stationary.hasNugget()) {
                double sd = MULTIPLE * Math.sqrt(stationary.nuggetVariance());
                allowances.add(sized(Variation.none(own.knots()), own.noiseSizes(), sd, step.getAsDouble()));
            }
        }
        return allowances;
    }

    private static SourcePrior.Allowance sized(Variation like, double[] sizes, double sd, double range) {
        double[] sds = Arrays.stream(sizes).map(size -> sd * size).toArray();
        return new SourcePrior.Allowance(new Variation(like.knots(), sds, like.noiseSizes(), like.warp()), range);
    }

    /** The sources that count toward a fixed term's allowance. */
    public static int[] sources(DesignMatrix design, int term) {
        TermWeights.Columns columns = (TermWeights.Columns) design.weights(term);
        return IntStream.concat(
                        Arrays.stream(design.randomTerms())
                                .filter(random -> design.weights(random).shareOf(columns) > SHARE_BETWEEN),
                        IntStream.of(design.terms().size()))
                .toArray();
    }

    /** The multiple of their SDs. */
    public static double multiple(DesignMatrix design, int term) {
        return design.terms().get(term).kind() == Term.Kind.MEAN ? FREE : MULTIPLE;
    }

    private static SourcePrior.Allowance of(Variation own, Covariance stationary, double multiple) {
        double signal = Math.sqrt(stationary.variance());
        double noise = Math.sqrt(stationary.nuggetVariance());
        double[] sds = new double[own.sizes().length];
        Arrays.setAll(sds, k -> multiple * Math.hypot(signal * own.sizes()[k], noise * own.noiseSizes()[k]));
        return new SourcePrior.Allowance(
                new Variation(own.knots(), sds, own.noiseSizes(), own.warp()),
                stationary.longest().range().value());
    }
}
