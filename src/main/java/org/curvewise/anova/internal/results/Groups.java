package org.curvewise.anova.internal.results;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.curvewise.FitState;
import org.curvewise.anova.internal.data.Cells;
import org.curvewise.anova.internal.data.Formula;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.data.Traits;
import org.curvewise.fitting.SavedSizes;

/**
 * The groups of a fit: the levels of its fixed factors, and the cells of their interactions. A group's own curve is the
 * mean plus the effects of every term whose factors it settles, so it averages the other factors' levels evenly.
 *
 * @param cells those of each term of fixed factors, by the term's position
 */
public record Groups(List<Term> terms, Map<Integer, Cells> cells) {
    /** Those of a saved fit, whose terms of fixed factors follow the mean in the order of its formula. */
    public static Groups restore(FitState state, Formula formula, List<Term> terms) {
        List<String> ids = List.of(state.strings("data.ids"));
        Traits.Builder builder = Traits.builder();
        for (String factor : formula.factors()) {
            SavedSizes.requireLength(state, "data.factor." + factor, ids.size());
            String[] levels = state.strings("data.factor." + factor);
            IntStream.range(0, levels.length).forEach(i -> builder.level(ids.get(i), factor, levels[i]));
        }
        Traits traits = builder.build();
        Map<Integer, Cells> cells = new TreeMap<>();
        for (List<String> factors : formula.terms()) {
            Cells own = Cells.of(factors, ids, traits);
            int term = cells.size() + 1;
            SavedSizes.require(
                    term < terms.size() && terms.get(term).levels().equals(own.levels()), "term." + term + ".levels");
            cells.put(term, own);
        }
        return new Groups(terms, cells);
    }

    /** The weights on the levels of every term that give a weighted sum of one term's groups. */
    public Map<Integer, double[]> weights(int term, double[] ofGroups) {
        Cells own = cells.get(term);
        if (own == null) {
            return Map.of(term, ofGroups);
        }
        Map<Integer, double[]> weights = new TreeMap<>(Map.of(0, new double[] {StatUtils.sum(ofGroups)}));
        cells.forEach((other, theirs) -> {
            if (own.factors().containsAll(theirs.factors())) {
                double[] sums = new double[theirs.size()];
                IntStream.range(0, ofGroups.length)
                        .filter(cell -> ofGroups[cell] != 0)
                        .forEach(cell ->
                                sums[theirs.cells().indexOf(own.part(own.cells().get(cell), theirs.factors()))] +=
                                        ofGroups[cell]);
                weights.put(other, sums);
            }
        });
        // Weights of a contrast that sum to zero only roughly must not bring in the mean.
        double size = Arrays.stream(ofGroups).map(Math::abs).sum();
        weights.values().removeIf(sums -> Arrays.stream(sums).allMatch(sum -> Math.abs(sum) < 1e-6 * size));
        return weights;
    }

    /** The weights that pick one of a term's levels. */
    public double[] unit(int term, int level) {
        double[] weights = new double[terms.get(term).levels().size()];
        weights[level] = 1;
        return weights;
    }

    /** The weights of one level less another. */
    public double[] difference(int term, int level, int other) {
        double[] weights = unit(term, level);
        weights[other] -= 1;
        return weights;
    }

    /** The weights that a user gave to a term's levels by name. */
    public double[] named(int term, Map<String, Double> given) {
        double[] weights = new double[terms.get(term).levels().size()];
        given.forEach((level, weight) -> weights[terms.get(term).indexOf(level)] = weight);
        return weights;
    }

    /** Whether a term's effects are what the lower terms leave of its cells. */
    boolean isInteraction(int term) {
        Cells own = cells.get(term);
        return own != null
                && cells.values().stream()
                        .anyMatch(
                                other -> other.factors().size() < own.factors().size()
                                        && own.factors().containsAll(other.factors()));
    }
}
