package org.curvewise.anova.internal.prior;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.data.TermWeights;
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

    private static final double MEAN_MULTIPLE = 4;

    /** A random term counts toward the allowance of a fixed one that has this share of its squares between levels. */
    private static final double SHARE_BETWEEN = 0.5;

    private Allowances() {}

    /** The paper's model, which is stationary and has no random terms, has none. Nor have its bounded priors. */
    public static boolean apply(DesignMatrix design, Hyperprior prior, boolean spreadVaries) {
        return prior.allowsTwoComponents() && (design.randomTerms().length > 0 || spreadVaries);
    }

    /** A fixed term's allowances, from the variation and the parameters of each source. */
    public static List<SourcePrior.Allowance> of(
            DesignMatrix design, int term, IntFunction<Variation> variations, IntFunction<Covariance> covariances) {
        return Arrays.stream(sources(design, term))
                .mapToObj(source -> of(variations.apply(source), covariances.apply(source), multiple(design, term)))
                .toList();
    }

    /** The sources that count toward a fixed term's allowance. */
    public static int[] sources(DesignMatrix design, int term) {
        TermWeights.Columns columns = (TermWeights.Columns) design.weights(term);
        return IntStream.concat(
                        Arrays.stream(design.randomTerms())
                                .filter(random -> design.units(random).shareBetween(columns) > SHARE_BETWEEN),
                        IntStream.of(design.terms().size()))
                .toArray();
    }

    /** The multiple of their SDs. */
    public static double multiple(DesignMatrix design, int term) {
        return design.terms().get(term).kind() == Term.Kind.MEAN ? MEAN_MULTIPLE : MULTIPLE;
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
