package org.curvewise.anova.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;

/**
 * The directions in which terms can trade a function among themselves, and leave the fit the same or nearly so. Steps
 * that update one term at a time would creep along those, so the sampler also steps in them.
 */
public record Overlaps(List<Nesting> nestings, List<Trade> trades, List<PointTrade> pointTrades) {
    /** A trade moves one function, so it would be dear for larger terms. */
    static final int LARGEST_TRADING_TERM = 4;

    /** A function trades if other terms can stand in for this share of its column's sum of squares. */
    static final double EXPLAINED = 0.5;

    /** A term takes part if it stands in for this share. */
    static final double LEAST_PART = 1e-3;

    private static final int MOST_ROUNDS = 50;

    /**
     * A term whose weights are constant within each level of a random term, its host. Equation 26 of
     * docs/methods/anova.md.
     *
     * @param weights M, the weights of the host's levels on the guest's functions
     */
    public record Nesting(int host, int guest, TermWeights weights) {}

    /**
     * One free function's column, as a combination of other terms' columns and a remainder. Equation 28 of
     * docs/methods/anova.md.
     *
     * @param loads m, the coefficients on the free functions of each of those terms
     * @param remainder u, which is empty if nothing remains
     */
    public record Trade(int term, int function, Map<Integer, double[]> loads, double[] remainder) {}

    /** These overlaps, and the trades of the terms whose weights change along the curves. */
    public Overlaps with(List<PointTrade> others) {
        return new Overlaps(nestings, trades, others);
    }

    /** Those among the other terms, where no spreads differ. */
    public static Overlaps of(DesignMatrix design) {
        return of(design, Collections.nCopies(design.terms().size() + 1, new double[0]));
    }

    /** The same, given the spreads of each source, if it has any. They make even a balanced design's terms overlap. */
    public static Overlaps of(DesignMatrix design, List<double[]> spreads) {
        List<Nesting> nestings = new ArrayList<>();
        List<Trade> trades = new ArrayList<>();
        List<Term> terms = design.terms();
        for (int host : design.randomTerms()) {
            for (int guest = 0; guest < terms.size(); guest++) {
                if (!design.hasSlopes(host) && design.isAbove(guest, host)) {
                    nestings.add(new Nesting(
                            host,
                            guest,
                            design.weights(guest).select(design.units(host).firstRows())));
                }
            }
        }
        // The mean trades only in place of a term that is too large to.
        for (int term = design.largestFixedTerm() > LARGEST_TRADING_TERM ? 0 : 1; term < terms.size(); term++) {
            Term own = terms.get(term);
            for (int j = 0;
                    !own.isRandom() && !design.varies(term) && own.size() <= LARGEST_TRADING_TERM && j < own.size();
                    j++) {
                addTrades(design, spreads, term, j, trades);
            }
        }
        return new Overlaps(nestings, trades, List.of());
    }

    /**
     * One trade with the other fixed terms, and one with them and each random term that explains much of the rest.
     * Single slopes take no part, since they could give back only a constant.
     */
    private static void addTrades(
            DesignMatrix design, List<double[]> spreads, int term, int function, List<Trade> trades) {
        List<Integer> fixed = IntStream.range(0, design.terms().size())
                .filter(other -> other != term && design.terms().get(other).isFixedFunction() && !design.varies(other))
                .boxed()
                .toList();
        int error = design.terms().size();
        Backfit ofErrors = Backfit.of(design, error, spreads.get(error), term, function);
        Trade amongFixed = ofErrors.trade(fixed);
        if (ofErrors.shareLeft(amongFixed) < 1 - EXPLAINED) {
            trades.add(amongFixed);
        }
        for (int random : design.randomTerms()) {
            Backfit own = spreads.get(random).length == 0
                    ? ofErrors
                    : Backfit.of(design, random, spreads.get(random), term, function);
            double left = own.shareLeft(own.trade(fixed));
            if (!design.varies(random)
                    && (left < 1 - EXPLAINED || !design.units(random).determine(design.weights(term)))) {
                Trade wider = own.trade(
                        Stream.concat(fixed.stream(), Stream.of(random)).toList());
                if (own.shareLeft(wider) < Math.min(1 - EXPLAINED, 0.75 * left)) {
                    trades.add(wider);
                }
            }
        }
    }

    /**
     * Regresses one function's column on those of other terms. Any loads give a valid step, so those of least squares
     * are found roughly, by backfitting.
     *
     * @param roots what multiplies each curve: one over its spread in some source
     */
    private record Backfit(DesignMatrix design, double[] roots, int term, int function) {
        static Backfit of(DesignMatrix design, int source, double[] spreads, int term, int function) {
            double[] roots = Arrays.stream(design.units(source).codes())
                    .mapToDouble(unit -> spreads.length == 0 ? 1 : 1 / spreads[unit])
                    .toArray();
            return new Backfit(design, roots, term, function);
        }

        private double[] column() {
            return MathArrays.ebeMultiply(
                    ((TermWeights.Columns) design.weights(term)).columns().get(function), roots);
        }

        double shareLeft(Trade trade) {
            return trade.remainder.length == 0
                    ? 0
                    : squares(MathArrays.ebeMultiply(trade.remainder, roots)) / squares(column());
        }

        Trade trade(List<Integer> others) {
            double[] remainder = column();
            double whole = squares(remainder);
            Map<Integer, TermWeights> weights = new LinkedHashMap<>();
            others.forEach(other -> weights.put(other, design.weights(other).scaled(roots)));
            Map<Integer, double[]> loads = new TreeMap<>();
            double before = Double.POSITIVE_INFINITY;
            for (int round = 0; round < MOST_ROUNDS && squares(remainder) < 0.999 * before; round++) {
                before = squares(remainder);
                weights.forEach((other, own) -> loads.merge(other, own.removeFrom(remainder), MathArrays::ebeAdd));
            }
            List<Integer> parts = weights.entrySet().stream()
                    .filter(own -> squares(own.getValue(), Objects.requireNonNull(loads.get(own.getKey())))
                            > LEAST_PART * whole)
                    .map(Map.Entry::getKey)
                    .toList();
            if (parts.size() < others.size()) {
                return trade(parts);
            }
            return new Trade(
                    term,
                    function,
                    loads,
                    squares(remainder) < 1e-26 * whole ? new double[0] : MathArrays.ebeDivide(remainder, roots));
        }
    }

    private static double squares(TermWeights weights, double[] load) {
        double[] information = weights.information();
        return IntStream.range(0, load.length)
                .mapToDouble(j -> information[j] * load[j] * load[j])
                .sum();
    }

    private static double squares(double[] values) {
        return OrthonormalBasis.dot(values, values);
    }
}
