package org.curvewise.anova.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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

    /** Those of a model on some data. */
    public static Overlaps of(DesignMatrix design, StandardisedCurves data, Knots knots) {
        Overlaps ofCurves = of(design);
        return new Overlaps(ofCurves.nestings, ofCurves.trades, PointTrade.all(design, data, knots));
    }

    /** Those among the terms whose weights are the same along each curve. */
    public static Overlaps of(DesignMatrix design) {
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
        for (int term = 1; term < terms.size(); term++) {
            Term own = terms.get(term);
            for (int j = 0;
                    !own.isRandom() && !design.varies(term) && own.size() <= LARGEST_TRADING_TERM && j < own.size();
                    j++) {
                addTrades(design, term, j, trades);
            }
        }
        return new Overlaps(nestings, trades, List.of());
    }

    /**
     * One trade with the other fixed terms, and one with them and each random term that explains much of the rest.
     * Single slopes take no part, since they could give back only a constant.
     */
    private static void addTrades(DesignMatrix design, int term, int function, List<Trade> trades) {
        List<Integer> fixed = IntStream.range(0, design.terms().size())
                .filter(other -> other != term && design.terms().get(other).isFixedFunction() && !design.varies(other))
                .boxed()
                .toList();
        double whole = design.weights(term).information()[function];
        Trade amongFixed = trade(design, term, function, fixed);
        double left = squares(amongFixed.remainder());
        boolean tradesAmongFixed = left < (1 - EXPLAINED) * whole;
        if (tradesAmongFixed) {
            trades.add(amongFixed);
        }
        for (int random : design.randomTerms()) {
            if (!design.varies(random)
                    && (tradesAmongFixed || !design.units(random).determine(design.weights(term)))) {
                Trade wider = trade(
                        design,
                        term,
                        function,
                        Stream.concat(fixed.stream(), Stream.of(random)).toList());
                if (squares(wider.remainder()) < Math.min((1 - EXPLAINED) * whole, 0.75 * left)) {
                    trades.add(wider);
                }
            }
        }
    }

    /** Any loads give a valid step, so those of least squares are found roughly, by backfitting. */
    private static Trade trade(DesignMatrix design, int term, int function, List<Integer> others) {
        double[] remainder = ((TermWeights.Columns) design.weights(term))
                .columns()
                .get(function)
                .clone();
        double whole = squares(remainder);
        Map<Integer, double[]> loads = new TreeMap<>();
        double before = Double.POSITIVE_INFINITY;
        for (int round = 0; round < MOST_ROUNDS && squares(remainder) < 0.999 * before; round++) {
            before = squares(remainder);
            for (int other : others) {
                double[] step = design.weights(other).removeFrom(remainder);
                double[] load = loads.computeIfAbsent(other, key -> new double[step.length]);
                Arrays.setAll(load, j -> load[j] + step[j]);
            }
        }
        List<Integer> parts = loads.entrySet().stream()
                .filter(load -> squares(design.weights(load.getKey()), load.getValue()) > LEAST_PART * whole)
                .map(Map.Entry::getKey)
                .sorted(Comparator.comparing(others::indexOf))
                .toList();
        return parts.size() < others.size()
                ? trade(design, term, function, parts)
                : new Trade(term, function, loads, squares(remainder) < 1e-26 * whole ? new double[0] : remainder);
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
