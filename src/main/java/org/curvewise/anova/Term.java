package org.curvewise.anova;

import java.util.Arrays;
import java.util.List;
import org.curvewise.FitState;
import org.curvewise.InputException;

/**
 * A batch of functions that share a variance and a range. Its levels' effects are combinations of a few free functions,
 * which are independent in the prior, and whose columns of the design are orthogonal.
 *
 * @param basis a row for each level, and an orthonormal column for each free function
 */
record Term(String name, Kind kind, List<String> levels, double[][] basis) {
    static final String MEAN = "mean";
    static final String ERROR = "error";

    /** What the functions are. */
    enum Kind {
        MEAN,
        FACTOR,
        /** Constant functions: the slopes on the standardised covariates, which are the levels. */
        COVARIATES
    }

    /** The number of free functions. */
    int size() {
        return basis[0].length;
    }

    /** The weights on the free functions that give a level's effect. */
    double[] weights(String level) {
        int index = levels.indexOf(level);
        InputException.require(index >= 0, "the term '" + name + "' has no level '" + level + "'");
        return basis[index];
    }

    void save(FitState state, String prefix) {
        state.put(prefix + ".name", new String[] {name, kind.name()})
                .put(prefix + ".levels", levels.toArray(String[]::new))
                .put(
                        prefix + ".basis",
                        Arrays.stream(basis).flatMapToDouble(Arrays::stream).toArray());
    }

    static Term restore(FitState state, String prefix) {
        List<String> levels = List.of(state.strings(prefix + ".levels"));
        double[] flat = state.doubles(prefix + ".basis");
        int size = flat.length / levels.size();
        double[][] basis = new double[levels.size()][];
        Arrays.setAll(basis, i -> Arrays.copyOfRange(flat, i * size, (i + 1) * size));
        String[] name = state.strings(prefix + ".name");
        return new Term(name[0], Kind.valueOf(name[1]), levels, basis);
    }
}
