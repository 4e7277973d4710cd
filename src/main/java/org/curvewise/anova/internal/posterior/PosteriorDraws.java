package org.curvewise.anova.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.sampler.DrawLayout;
import org.curvewise.fitting.Standardisation;
import org.curvewise.gp.Component;
import org.curvewise.gp.Covariance;
import org.curvewise.linalg.Correlation;
import org.curvewise.mcmc.Envelope;
import org.curvewise.mcmc.KeptDraws;

/**
 * The kept draws of every term at some points, and the summaries of them, in the units of the fitted values.
 *
 * @param together the draws that the layout describes
 * @param apart the draws of the terms that it keeps apart, in its order
 * @param enough the number of draws below which some have been thinned away that a band would need
 */
public record PosteriorDraws(
        DrawLayout layout, KeptDraws together, List<KeptDraws> apart, Standardisation units, int enough, double level) {
    private static final int ENOUGH = 1000;

    /** The draws of a saved fit that sampled so many. */
    public static PosteriorDraws restore(FitState state, int points, int sampled) {
        // A stream would make room for the whole count at once, and that of a damaged fit can be any number.
        List<Term> terms = new ArrayList<>();
        while (terms.size() < state.ints("terms")[0]) {
            terms.add(Term.restore(state, "term." + terms.size()));
        }
        List<Integer> apart = state.has("draws.apart")
                ? Arrays.stream(state.ints("draws.apart")).boxed().toList()
                : List.of();
        return new PosteriorDraws(
                new DrawLayout(terms, points, apart),
                KeptDraws.restore(state, "draws"),
                apart.stream()
                        .map(term -> KeptDraws.restore(state, "draws.term." + term))
                        .toList(),
                Standardisation.restore(state),
                Math.min(ENOUGH, sampled),
                state.doubles("level")[0]);
    }

    private KeptDraws source(int term) {
        return layout.isApart(term) ? apart.get(layout.apart().indexOf(term)) : together;
    }

    private int start(int term) {
        return layout.isApart(term) ? 0 : layout.start(term);
    }

    /** The number of draws of a term's functions. */
    public int count(int term) {
        return source(term).count();
    }

    /** One draw of a term's stationary covariance. A component that it does not have has no variance to speak of. */
    Covariance covariance(int term, int draw, Correlation shape) {
        double[] logs = source(term).get(draw, start(term), DrawLayout.PARAMETERS);
        Covariance sum = Covariance.NONE;
        for (int at = 0; at < logs.length; at += 2) {
            sum = sum.plus(Component.of(shape, Math.exp(logs[at]), Math.exp(logs[at + 1])));
        }
        return sum;
    }

    /** One draw of all a term's free functions, standardised. */
    double[] functions(int term, int draw) {
        return source(term)
                .get(draw, start(term) + DrawLayout.PARAMETERS, layout.wholeSize(term) - DrawLayout.PARAMETERS);
    }

    /** One value of those functions. */
    double value(int term, int draw, int position) {
        KeptDraws kept = source(term);
        return kept.values()[draw * kept.size() + start(term) + DrawLayout.PARAMETERS + position];
    }

    /** The draws of one level's effect, by draw and then by point. */
    public double[][] effect(int term, int level) {
        Term own = layout.terms().get(term);
        KeptDraws kept = source(term);
        int points = layout.points();
        int from = start(term) + DrawLayout.PARAMETERS + (own.isRandom() ? level * points : 0);
        double[] weights = own.isRandom() ? new double[] {own.unit()} : own.basis()[level];
        double centre = own.kind() == Term.Kind.MEAN ? units.centre() : 0;
        float[] values = kept.values();
        double[][] draws = new double[kept.count()][points];
        for (int draw = 0; draw < draws.length; draw++) {
            double[] sum = draws[draw];
            for (int j = 0, at = draw * kept.size() + from; j < weights.length; j++, at += points) {
                for (int point = 0; point < points; point++) {
                    sum[point] += weights[j] * values[at + point];
                }
            }
            Arrays.setAll(sum, point -> centre + units.sd() * sum[point]);
        }
        return draws;
    }

    /** The draws of one level's effect less another's. */
    public double[][] contrast(int term, int level, int other) {
        double[][] draws = effect(term, level);
        double[][] others = effect(term, other);
        for (int draw = 0; draw < draws.length; draw++) {
            for (int point = 0; point < layout.points(); point++) {
                draws[draw][point] -= others[draw][point];
            }
        }
        return draws;
    }

    /** The draws of a term's finite-population SD. */
    public double[][] sds(int term) {
        Term own = layout.terms().get(term);
        int from = layout.start(term) + DrawLayout.PARAMETERS;
        double[][] draws = new double[together.count()][layout.points()];
        for (int draw = 0; draw < draws.length; draw++) {
            boolean ready = layout.isApart(term);
            double[] values = ready ? together.get(draw, from, layout.points()) : functions(term, draw);
            Arrays.setAll(draws[draw], point -> units.sd() * (ready ? values[point] : own.sd(values, point)));
        }
        return draws;
    }

    /** The same of the errors of so many curves. Equation 36 of docs/methods/anova.md. */
    public double[][] errorSds(int curves) {
        double[][] draws = new double[together.count()][];
        for (int draw = 0; draw < draws.length; draw++) {
            double[] sums = together.get(draw, layout.error(), layout.points());
            Arrays.setAll(sums, point -> units.sd() * Math.sqrt(sums[point] / curves));
            draws[draw] = sums;
        }
        return draws;
    }

    /** The intervals of a function, and what makes them a band. Equation 39 of docs/methods/anova.md. */
    public Envelope envelope(double[][] draws) {
        return draws.length < enough && draws.length > 2
                ? Envelope.ofFewDraws(draws, level)
                : Envelope.ofQuantiles(draws, level);
    }

    /** The envelope of each level's effect. */
    public List<Envelope> envelopes(int term) {
        return IntStream.range(0, layout.terms().get(term).levels().size())
                .mapToObj(each -> envelope(effect(term, each)))
                .toList();
    }
}
