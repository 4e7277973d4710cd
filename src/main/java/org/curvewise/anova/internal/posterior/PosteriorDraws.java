package org.curvewise.anova.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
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
 * @param paired for the draws together and then those of each term apart, the rows of the iterations that every fixed
 *     term has kept. A random term has none.
 */
public record PosteriorDraws(
        DrawLayout layout,
        KeptDraws together,
        List<KeptDraws> apart,
        Standardisation units,
        int enough,
        double level,
        List<int[]> paired) {
    private static final int ENOUGH = 1000;

    /** No fit keeps more draws. A damaged one may claim to, and is refused once it is checked. */
    private static final int MOST_KEPT = 1 << 20;

    /** The draws of a saved fit. */
    public static PosteriorDraws restore(FitState state, int points, int sampled, int chains) {
        // A stream would make room for the whole count at once, and that of a damaged fit can be any number.
        List<Term> terms = new ArrayList<>();
        while (terms.size() < state.ints("terms")[0]) {
            terms.add(Term.restore(state, "term." + terms.size()));
        }
        List<Integer> apart = state.has("draws.apart")
                ? Arrays.stream(state.ints("draws.apart")).boxed().toList()
                : List.of();
        KeptDraws together = KeptDraws.restore(state, "draws");
        List<KeptDraws> others = apart.stream()
                .map(term -> KeptDraws.restore(state, "draws.term." + term))
                .toList();
        DrawLayout layout = new DrawLayout(terms, points, apart);
        return new PosteriorDraws(
                layout,
                together,
                others,
                Standardisation.restore(state),
                Math.min(ENOUGH, sampled),
                state.doubles("level")[0],
                pair(layout, together, others, Math.max(1, chains)));
    }

    /**
     * Each chain keeps the iterations that are multiples of a power of two, so a sparser block's are among a denser
     * one's.
     */
    static List<int[]> pair(DrawLayout layout, KeptDraws together, List<KeptDraws> apart, int chains) {
        int[] counts = IntStream.concat(
                        IntStream.of(together.count()),
                        IntStream.range(0, apart.size())
                                .map(i -> layout.isRandom(layout.apart().get(i))
                                        ? 0
                                        : apart.get(i).count()))
                .map(count -> Math.max(0, Math.min(count, MOST_KEPT)) / chains)
                .toArray();
        int fewest = Arrays.stream(counts).filter(count -> count > 0).min().orElse(1);
        return Arrays.stream(counts)
                .mapToObj(each -> IntStream.range(0, each == 0 ? 0 : chains * fewest)
                        .map(row -> row / fewest * each + (row % fewest + 1) * Integer.highestOneBit(each / fewest) - 1)
                        .toArray())
                .toList();
    }

    /** The rows of a fixed term's draws that belong to the iterations which they all have kept. */
    int[] pairedRows(int term) {
        return paired.get(layout.apart().indexOf(term) + 1);
    }

    /**
     * The draws of a weighted sum of fixed terms' effects, by draw and then by point.
     *
     * @param weights the weight of each level, by term
     */
    public double[][] sum(Map<Integer, double[]> weights) {
        boolean oneBlock = weights.size() == 1 || weights.keySet().stream().noneMatch(layout::isApart);
        int count = oneBlock ? count(weights.keySet().iterator().next()) : paired.get(0).length;
        double[][] draws = new double[count][layout.points()];
        weights.forEach((term, own) -> {
            Term levels = layout.terms().get(term);
            double[] onFunctions = MatrixUtils.createRealMatrix(levels.basis()).preMultiply(own);
            double centre = levels.kind() == Term.Kind.MEAN ? own[0] * units.centre() : 0;
            add(term, 0, onFunctions, centre, oneBlock ? draw -> draw : draw -> pairedRows(term)[draw], draws);
        });
        return draws;
    }

    /** Adds a constant and a weighted sum of a term's functions, from a first one on, to some draws. */
    private void add(int term, int first, double[] weights, double constant, IntUnaryOperator rows, double[][] draws) {
        KeptDraws kept = source(term);
        int points = layout.points();
        int from = start(term) + DrawLayout.PARAMETERS + first * points;
        float[] values = kept.values();
        double[] sum = new double[points];
        for (int draw = 0; draw < draws.length; draw++) {
            Arrays.fill(sum, 0);
            for (int j = 0, at = rows.applyAsInt(draw) * kept.size() + from; j < weights.length; j++, at += points) {
                for (int point = 0; point < points; point++) {
                    sum[point] += weights[j] * values[at + point];
                }
            }
            for (int point = 0; point < points; point++) {
                draws[draw][point] += constant + units.sd() * sum[point];
            }
        }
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

    /** The posterior mean of each of those functions. */
    public List<double[]> meanFunctions(int term) {
        int points = layout.points();
        double[] sums = new double[layout.terms().get(term).size() * points];
        for (int draw = 0; draw < count(term); draw++) {
            double[] own = functions(term, draw);
            Arrays.setAll(sums, at -> sums[at] + own[at] / count(term));
        }
        return IntStream.range(0, sums.length / points)
                .mapToObj(j -> Arrays.copyOfRange(sums, j * points, (j + 1) * points))
                .toList();
    }

    /** One value of those functions. */
    double value(int term, int draw, int position) {
        KeptDraws kept = source(term);
        return kept.values()[draw * kept.size() + start(term) + DrawLayout.PARAMETERS + position];
    }

    /** The draws of one level's effect, by draw and then by point. */
    public double[][] effect(int term, int level) {
        Term own = layout.terms().get(term);
        double[][] draws = new double[count(term)][layout.points()];
        add(
                term,
                own.isRandom() ? level : 0,
                own.isRandom() ? new double[] {own.unit()} : own.basis()[level],
                own.kind() == Term.Kind.MEAN ? units.centre() : 0,
                draw -> draw,
                draws);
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
