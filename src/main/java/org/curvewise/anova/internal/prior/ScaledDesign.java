package org.curvewise.anova.internal.prior;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Overlaps;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.anova.internal.data.Weights;

/**
 * The design as the sampler sees it when spreads differ. Each curve is divided by the spread of its error, and each
 * level's function is held divided by its own, so that all have one covariance. Equation 46 of docs/methods/anova.md.
 *
 * @param priors those of each term, and then of the error
 */
public record ScaledDesign(DesignMatrix design, List<SourcePrior> priors) {
    /** The spread of each curve's error. */
    public double[] errorSpreads() {
        SourcePrior error = priors.get(design.terms().size());
        return IntStream.range(0, design.weights(0).rows())
                .mapToDouble(error::spread)
                .toArray();
    }

    /** The weights of the divided curves on a term's divided functions. */
    public Weights weights(int term) {
        return ofCurves(
                isEven(term)
                        ? design.wholeWeights(term)
                        : design.wholeWeights(term).scaled(spreads(term, design.units(term))));
    }

    /** The same for a function that has no spread, such as the change that a trade makes. */
    public Weights ofCurves(Weights weights) {
        int error = design.terms().size();
        return isEven(error) ? weights : weights.scaled(inverses(error));
    }

    /** The weights of a source's divided functions on one that they share within each of some groups. */
    public TermWeights.ByLevel ofUnits(int source, TermWeights.Levels groups) {
        return isEven(source) ? groups : groups.scaled(inverses(source));
    }

    /** Those of a host's divided functions on its guest's. */
    public TermWeights of(Overlaps.Nesting nesting) {
        TermWeights weights = nesting.weights();
        if (!isEven(nesting.guest())) {
            weights = weights.scaled(spreads(nesting.guest(), ((TermWeights.ByLevel) weights).levels()));
        }
        return isEven(nesting.host()) ? weights : weights.scaled(inverses(nesting.host()));
    }

    /** A trade's loads on a term's divided functions. Each function has one load, or one for each knot. */
    public double[] loads(int term, double[] loads) {
        int each = loads.length / design.terms().get(term).size();
        return IntStream.range(0, loads.length)
                .mapToDouble(at -> loads[at] / priors.get(term).spread(at / each))
                .toArray();
    }

    private boolean isEven(int source) {
        return priors.get(source).spreads().length == 0;
    }

    private double[] spreads(int term, TermWeights.Levels levels) {
        return Arrays.stream(levels.codes())
                .mapToDouble(priors.get(term)::spread)
                .toArray();
    }

    private double[] inverses(int source) {
        return Arrays.stream(priors.get(source).spreads())
                .map(spread -> 1 / spread)
                .toArray();
    }
}
