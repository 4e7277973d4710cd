package org.curvewise.mcmc;

import java.util.Arrays;
import org.curvewise.InputException;
import org.curvewise.numeric.Ordering;

/**
 * The diagnostics of Vehtari et al. (2021) for one quantity, as R's posterior package computes them.
 *
 * <p>Each is NaN where it is undefined: for a constant, and for too few draws. With heavy ties, the folded draws or the
 * indicator of a tail may be constant too, which makes R-hat or the tail ESS NaN.
 *
 * @param rhat the larger of the rank-normalised split R-hats of the draws and of their distances from the median
 * @param bulkEss the effective sample size of the rank-normalised draws
 * @param tailEss the smaller of the effective sample sizes of the 5% and 95% quantiles
 */
public record Diagnostics(double rhat, double bulkEss, double tailEss) {
    /** The fewest draws a chain for which all three are defined. */
    static final int MIN_DRAWS = 6;

    /** The diagnostics of finite draws, indexed by chain and then by draw. */
    public static Diagnostics of(double[][] chains) {
        InputException.require(chains.length > 0, "diagnostics need at least one chain");
        int draws = chains[0].length;
        double[] joined = new double[Math.multiplyExact(chains.length, draws)];
        for (int chain = 0; chain < chains.length; chain++) {
            InputException.require(chains[chain].length == draws, "diagnostics need chains of equal length");
            System.arraycopy(chains[chain], 0, joined, chain * draws, draws);
        }
        InputException.require(Arrays.stream(joined).allMatch(Double::isFinite), "diagnostics need finite draws");
        return of(joined, chains.length, scores(chains.length, draws));
    }

    /** The scores that all quantities of one shape share. */
    static NormalScores scores(int chains, int draws) {
        return new NormalScores(2 * chains * (draws / 2));
    }

    /** The diagnostics of chains that lie one after another. */
    static Diagnostics of(double[] joined, int chains, NormalScores scores) {
        int half = joined.length / chains / 2;
        if (half < 2) {
            return new Diagnostics(Double.NaN, Double.NaN, Double.NaN);
        }
        double[] values = middlesLast(joined, chains);
        Ordering ordering = Ordering.of(values);
        SplitChains bulk = new SplitChains(scores.of(ordering), half);
        SplitChains folded = new SplitChains(
                scores.of(ordering.folded(
                        Quantile.of(0.5, ordering.sorted().length).in(ordering.sorted()))),
                half);
        double low = Quantile.of(0.05, values.length).in(ordering.sorted());
        double high = Quantile.of(0.95, values.length).in(ordering.sorted());
        return new Diagnostics(
                Math.max(bulk.rhat(), folded.rhat()),
                bulk.ess(),
                Math.min(essBelow(low, values, chains, half), essBelow(high, values, chains, half)));
    }

    /** The smaller of the two effective sample sizes, or that of the bulk where ties leave the other undefined. */
    public double ess() {
        return Double.isNaN(tailEss) ? bulkEss : Math.min(bulkEss, tailEss);
    }

    /** The middle draw of a chain of odd length is in neither half, but counts towards quantiles. */
    private static double[] middlesLast(double[] joined, int chains) {
        int draws = joined.length / chains;
        if (draws % 2 == 0) {
            return joined;
        }
        int half = draws / 2;
        double[] values = new double[joined.length];
        for (int chain = 0; chain < chains; chain++) {
            System.arraycopy(joined, chain * draws, values, 2 * chain * half, half);
            System.arraycopy(joined, chain * draws + half + 1, values, (2 * chain + 1) * half, half);
            values[2 * chains * half + chain] = joined[chain * draws + half];
        }
        return values;
    }

    private static double essBelow(double limit, double[] values, int chains, int half) {
        double[] indicators = new double[2 * chains * half];
        for (int i = 0; i < indicators.length; i++) {
            indicators[i] = values[i] <= limit ? 1 : 0;
        }
        return new SplitChains(indicators, half).ess();
    }
}
