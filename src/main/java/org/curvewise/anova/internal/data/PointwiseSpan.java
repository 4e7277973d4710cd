package org.curvewise.anova.internal.data;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the fixed terms span at each point, for telling whether a covariate that varies adds anything to them. */
final class PointwiseSpan {
    /** The curves that have a value at each pooled point. */
    private final int[][] curves;

    PointwiseSpan(StandardisedCurves data) {
        List<IntStream.Builder> lists = Stream.generate(IntStream::builder)
                .limit(data.locations().size())
                .toList();
        data.values().forEachValue((value, point, size) -> lists.get(point).add(value.curve()));
        curves = lists.stream().map(list -> list.build().toArray()).toArray(int[][]::new);
    }

    /**
     * Whether one of a term's columns lies inside the span of some others wherever the data could show otherwise. Where
     * most values have too few companions at their point, only smoothness can tell, and the answer is no.
     */
    boolean isConfounded(PointWeights term, List<PointWeights> others) {
        BitSet distinct = new BitSet();
        long balance = 0;
        for (int point = 0; point < curves.length && distinct.cardinality() < term.slots(); point++) {
            OrthonormalBasis span = new OrthonormalBasis();
            for (PointWeights other : others) {
                columns(other, point).forEach(span::add);
            }
            balance += (curves[point].length >= span.rank() + term.slots() ? 1L : -1L) * curves[point].length;
            List<double[]> own = columns(term, point);
            IntStream.range(0, own.size())
                    .filter(slot -> span.add(own.get(slot)))
                    .forEach(distinct::set);
        }
        return distinct.cardinality() < term.slots() && balance > 0;
    }

    private List<double[]> columns(PointWeights weights, int point) {
        return IntStream.range(0, weights.slots())
                .mapToObj(slot -> Arrays.stream(curves[point])
                        .mapToDouble(curve -> weights.at(curve, slot, point))
                        .toArray())
                .toList();
    }
}
