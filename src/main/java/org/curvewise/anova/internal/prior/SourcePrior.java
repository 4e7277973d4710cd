package org.curvewise.anova.internal.prior;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.FitState;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Term;

/**
 * What is settled about the covariance of a term or of the error before sampling starts.
 *
 * @param kind the term's. The error is like a random term whose levels are the curves.
 * @param allowances the parts of a fixed term's covariance that its parameters cannot shrink
 * @param spreads the multiple of the source's SD that each of its levels has, or none if all have the same
 */
public record SourcePrior(Term.Kind kind, Variation variation, List<Allowance> allowances, double[] spreads) {
    /** A source whose levels have the same spread. */
    public SourcePrior(Term.Kind kind, Variation variation, List<Allowance> allowances) {
        this(kind, variation, allowances, new double[0]);
    }

    /**
     * A covariance with the size and the slow correlation of the error or of a random term. Equation 32 of
     * docs/methods/anova.md.
     *
     * @param variation whose sizes are standard deviations
     */
    public record Allowance(Variation variation, double range) {}

    /** The stationary priors of some terms, and then of the error. */
    public static List<SourcePrior> stationary(List<Term> terms, Locations knots) {
        Variation none = Variation.none(knots);
        return Stream.concat(terms.stream().map(Term::kind), Stream.of(Term.Kind.RANDOM))
                .map(kind -> new SourcePrior(kind, none, List.of()))
                .toList();
    }

    public SourcePrior with(Variation other) {
        return new SourcePrior(kind, other, allowances, spreads);
    }

    public SourcePrior withSpreads(double[] others) {
        return new SourcePrior(kind, variation, allowances, others);
    }

    /** The spread of one level, or of one curve's error. */
    public double spread(int unit) {
        return spreads.length == 0 ? 1 : spreads[unit];
    }

    /** Multiplies each level's function by its spread, in place. */
    public void spreadOut(double[] functions) {
        for (int at = 0; spreads.length > 0 && at < functions.length; at++) {
            functions[at] *= spreads[at / (functions.length / spreads.length)];
        }
    }

    public void save(FitState state, String name) {
        variation.save(state, name);
        state.put(name + ".spreads", spreads);
        state.put(
                name + ".allowances",
                allowances.stream().mapToDouble(Allowance::range).toArray());
        for (int i = 0; i < allowances.size(); i++) {
            allowances.get(i).variation().save(state, name + ".allowance." + i);
        }
    }

    public static SourcePrior restore(FitState state, String name, Term.Kind kind, Locations knots) {
        double[] ranges = state.has(name + ".allowances") ? state.doubles(name + ".allowances") : new double[0];
        return new SourcePrior(
                kind,
                Variation.restore(state, name, knots),
                IntStream.range(0, ranges.length)
                        .mapToObj(i ->
                                new Allowance(Variation.restore(state, name + ".allowance." + i, knots), ranges[i]))
                        .toList(),
                state.has(name + ".spreads") ? state.doubles(name + ".spreads") : new double[0]);
    }
}
