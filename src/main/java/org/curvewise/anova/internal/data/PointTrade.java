package org.curvewise.anova.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.gp.Points;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;

/**
 * A trade of a function whose weights change along the curves. What the other terms give up then changes from knot to
 * knot, as when a covariate rises in every curve, and the mean can stand in for it. Equation 45 of
 * docs/methods/anova.md.
 *
 * @param loads M, for each of those terms: a coefficient for each of its free functions and each knot
 * @param remainder u, the weights of what they cannot stand in for
 */
public record PointTrade(int term, int function, Map<Integer, double[]> loads, PointWeights remainder) {
    /** A smooth prior cannot follow jagged loads, so all but one trade smooth theirs over this share of the domain. */
    private static final double BANDWIDTH = 1 / 8.0;

    private static final int ROUNDS = 3;

    /** The trades that are worth making. Any loads give a valid step, so they are found roughly, by backfitting. */
    public static List<PointTrade> all(DesignMatrix design, StandardisedCurves data, Knots knots) {
        List<PointTrade> trades = new ArrayList<>();
        List<Term> terms = design.terms();
        for (int term = 0; term < terms.size(); term++) {
            Term own = terms.get(term);
            boolean isTraded = design.varies(term) && !own.isRandom() && own.size() <= Overlaps.LARGEST_TRADING_TERM;
            for (int function = 0; isTraded && function < own.size(); function++) {
                new Backfit(design, data.values(), knots, term, function).addTo(trades);
            }
        }
        return trades;
    }

    /** Regresses one function's weights on those of other terms, near each knot. */
    private record Backfit(DesignMatrix design, ObservedCurves values, Knots knots, int term, int function) {
        void addTo(List<PointTrade> trades) {
            List<Integer> fixed = IntStream.range(0, design.terms().size())
                    .filter(other -> other != term && design.terms().get(other).isFixedFunction())
                    .boxed()
                    .toList();
            double bandwidth = BANDWIDTH * knots.pooled().points().extent();
            Fit amongFixed = fit(fixed, knots.areAllPoints() ? 0 : bandwidth);
            // They may explain little in all, and yet everything at a few points, as where no curve has begun to
            // respond.
            trades.add(amongFixed.trade);
            for (int random : design.randomTerms()) {
                Stream<Integer> others = design.varies(random)
                        ? Stream.concat(Stream.of(random), fixed.stream())
                        : Stream.concat(fixed.stream(), Stream.of(random));
                fit(others.toList(), bandwidth).addIfBelow((1 - Overlaps.EXPLAINED) * amongFixed.shareLeft, trades);
            }
        }

        private PointWeights weights(int of) {
            return PointWeights.of(design.wholeWeights(of));
        }

        private Fit fit(List<Integer> others, double bandwidth) {
            int[] nearest = knots.nearest();
            int size = knots.indices().length;
            PointWeights own = weights(term);
            List<double[]> left = values.curves().stream()
                    .map(curve -> Arrays.stream(curve.points())
                            .mapToDouble(point -> own.at(curve.source(), function, point))
                            .toArray())
                    .toList();
            double whole = squares(left);
            Map<Integer, double[]> loads = new TreeMap<>();
            for (int round = 0; round < ROUNDS && squares(left) > Overlaps.LEAST_PART * whole; round++) {
                for (int other : others) {
                    PointWeights weights = weights(other);
                    for (int slot = 0; slot < weights.slots() && squares(left) > Overlaps.LEAST_PART * whole; slot++) {
                        double[] load = loads.computeIfAbsent(other, key -> new double[weights.size() * size]);
                        step(weights, slot, nearest, bandwidth, left, load);
                    }
                }
            }
            return new Fit(new PointTrade(term, function, loads, remainder(loads)), squares(left) / whole);
        }

        /** Moves what one slot of a term explains from what is left to that term's loads. */
        private void step(
                PointWeights weights, int slot, int[] nearest, double bandwidth, List<double[]> left, double[] load) {
            int size = knots.indices().length;
            double[] products = new double[load.length];
            double[] squares = new double[load.length];
            for (ObservedCurve curve : values.curves()) {
                int i = curve.source();
                for (int j = 0; j < curve.length(); j++) {
                    double weight = weights.at(i, slot, curve.points()[j]);
                    int at = weights.function(i, slot) * size + nearest[curve.points()[j]];
                    products[at] += weight * left.get(i)[j];
                    squares[at] += weight * weight;
                }
            }
            double[] change = ratios(products, squares, bandwidth);
            Arrays.setAll(load, at -> load[at] + change[at]);
            for (ObservedCurve curve : values.curves()) {
                int i = curve.source();
                for (int j = 0; j < curve.length(); j++) {
                    int point = curve.points()[j];
                    left.get(i)[j] -=
                            weights.at(i, slot, point) * change[weights.function(i, slot) * size + nearest[point]];
                }
            }
        }

        /** The ratio of two sums near each knot, under Gaussian weights. */
        private double[] ratios(double[] products, double[] squares, double bandwidth) {
            Points points = knots.locations().points();
            int size = points.size();
            double[] ratios = new double[products.length];
            for (int knot = 0; knot < size; knot++) {
                double[] near = new double[size];
                for (int other = 0; other < size; other++) {
                    double distance = points.distance(knot, points, other);
                    near[other] =
                            other == knot ? 1 : bandwidth > 0 ? Math.exp(-Math.pow(distance / bandwidth, 2) / 2) : 0;
                }
                for (int from = 0; from < ratios.length; from += size) {
                    double total = OrthonormalBasis.dot(near, Arrays.copyOfRange(squares, from, from + size));
                    ratios[from + knot] = total > 0
                            ? OrthonormalBasis.dot(near, Arrays.copyOfRange(products, from, from + size)) / total
                            : 0;
                }
            }
            return ratios;
        }

        private PointWeights remainder(Map<Integer, double[]> loads) {
            int size = knots.indices().length;
            PointWeights own = weights(term);
            List<PointWeights> others =
                    loads.keySet().stream().map(this::weights).toList();
            List<double[]> coefficients = List.copyOf(loads.values());
            return new PointWeights(null, 1, (curve, only, point, knot) -> {
                double left = own.at(curve, function, point);
                for (int k = 0; k < others.size(); k++) {
                    PointWeights other = others.get(k);
                    for (int slot = 0; slot < other.slots(); slot++) {
                        left -= other.at(curve, slot, point)
                                * coefficients.get(k)[other.function(curve, slot) * size + knot];
                    }
                }
                return left;
            });
        }

        private static double squares(List<double[]> rows) {
            return rows.stream()
                    .mapToDouble(row -> OrthonormalBasis.dot(row, row))
                    .sum();
        }
    }

    private record Fit(PointTrade trade, double shareLeft) {
        void addIfBelow(double share, List<PointTrade> trades) {
            if (shareLeft < share) {
                trades.add(trade);
            }
        }
    }
}
