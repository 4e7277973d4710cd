package org.curvewise.anova.internal.data;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.data.Traits;

/** Builds designs on numbered curves, whose factors and covariates are functions of the number. */
final class Designs {
    private final List<String> ids = new ArrayList<>();
    private final Traits.Builder traits = Traits.builder();
    private IntPredicate observed = curve -> true;

    Designs(int curves) {
        IntStream.range(0, curves).forEach(i -> ids.add("c" + i));
    }

    Designs factor(String name, IntFunction<Object> level) {
        IntStream.range(0, ids.size()).forEach(i -> traits.level(ids.get(i), name, "" + level.apply(i)));
        return this;
    }

    Designs covariate(String name, IntToDoubleFunction value) {
        IntStream.range(0, ids.size()).forEach(i -> traits.covariate(ids.get(i), name, value.applyAsDouble(i)));
        return this;
    }

    /** The other curves have only empty values. */
    Designs observing(IntPredicate chosen) {
        observed = chosen;
        return this;
    }

    int[] observed() {
        return IntStream.range(0, ids.size()).filter(observed).toArray();
    }

    Cells cells(String... factors) {
        return Cells.of(List.of(factors), ids, traits.build());
    }

    DesignMatrix of(String formula, String... covariates) {
        return new DesignMatrix(Formula.parse(formula), List.of(covariates), ids, traits.build(), observed());
    }

    /** Twelve subjects in three groups, each with two curves at each of two paces. */
    static Designs repeated() {
        return new Designs(48)
                .factor("subject", i -> i / 4)
                .factor("group", i -> i / 16)
                .factor("pace", i -> i / 2 % 2)
                .factor("trial", i -> i % 2);
    }
}
