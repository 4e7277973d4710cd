package org.curvewise.anova.internal.data;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class OverlapsTest {
    @Test
    void aBalancedFixedDesignHasNone() {
        assertEquals(
                new Overlaps(List.of(), List.of(), List.of()),
                Overlaps.of(Designs.repeated().of("group*pace")));
    }

    @Test
    void aTermIsNestedInEachRandomTermThatDeterminesIt() {
        DesignMatrix design = Designs.repeated().of("group + pace + (1|subject/pace) + (1|trial)");
        Overlaps overlaps = Overlaps.of(design);
        assertEquals(
                List.of(
                        "mean in subject",
                        "group in subject",
                        "mean in subject:pace",
                        "group in subject:pace",
                        "pace in subject:pace",
                        "subject in subject:pace",
                        "mean in trial"),
                overlaps.nestings().stream()
                        .map(nesting -> name(design, nesting.guest()) + " in " + name(design, nesting.host()))
                        .toList());
        assertEquals(List.of(), overlaps.trades());
    }

    @Test
    void aCovariateTradesWithTheTermsThatCanStandInForIt() {
        Designs designs = Designs.repeated()
                .covariate("within", i -> i % 4)
                .covariate("between", i -> Math.cos(2.5 * (i / 4)) + 0.1 * (i % 2))
                .covariate("age", i -> i / 16 + 0.2 * (i / 4 % 2));
        assertEquals(List.of(), slopesTrades(designs.of("slope(within) + (1|subject)")));
        assertEquals(List.of("[subject] and a remainder"), slopesTrades(designs.of("slope(between) + (1|subject)")));
        assertEquals(List.of("[group] and a remainder"), slopesTrades(designs.of("group + pace + slope(age)")));
        assertEquals(
                List.of("[group] and a remainder", "[group, subject]"),
                slopesTrades(designs.of("group + slope(age) + (1|subject)")));
    }

    /** Describes the slope's trades, and checks that the parts of every trade add up to its column. */
    private static List<String> slopesTrades(DesignMatrix design) {
        List<Overlaps.Trade> trades = Overlaps.of(design).trades();
        for (Overlaps.Trade trade : trades) {
            double[] column = ((TermWeights.Columns) design.weights(trade.term()))
                    .columns()
                    .get(trade.function());
            double[] sum = Arrays.copyOf(trade.remainder(), column.length);
            trade.loads().forEach((term, load) -> design.weights(term).addTo(1, load, 1, sum));
            assertArrayEquals(column, sum, 1e-12);
        }
        return trades.stream()
                .filter(trade -> design.terms().get(trade.term()).kind() == Term.Kind.SLOPE)
                .map(trade -> trade.loads().keySet().stream()
                                .map(term -> name(design, term))
                                .toList()
                        + (trade.remainder().length > 0 ? " and a remainder" : ""))
                .toList();
    }

    private static String name(DesignMatrix design, int term) {
        return design.terms().get(term).name();
    }
}
