package org.curvewise.anova.internal.data;

import java.util.Arrays;
import java.util.List;
import org.curvewise.FitState;
import org.curvewise.InputException;

/**
 * A set of functions that share a covariance, which the paper calls a batch. Its levels' effects are combinations of a
 * few free functions, which are independent in the prior, and whose columns of the design are orthogonal.
 *
 * @param basis H, with a row for each level and an orthonormal column for each free function. A random
 *     term has none, since each of its levels is a free function.
 * @param unit what multiplies a random term's functions to give its effects: for slopes, one over the covariate's SD
 */
public record Term(String name, Kind kind, List<String> levels, double[][] basis, double unit) {
    /** A term other than one of random slopes. */
    public Term(String name, Kind kind, List<String> levels, double[][] basis) {
        this(name, kind, levels, basis, 1);
    }

    public static final String MEAN = "mean";
    public static final String ERROR = "error";

    /** Terms with more levels have too many pairs for the table of contrasts. */
    public static final int MOST_CONTRASTED = 24;

    /** What the functions are. */
    public enum Kind {
        MEAN,
        FACTOR,
        /** The effect of a covariate, which is its one level; or one for each level of some factors. */
        SLOPE,
        /** Levels that were drawn from a population. */
        RANDOM,
        /** Constant functions: the slopes on the standardised covariates, which are the levels. */
        COVARIATES
    }

    public boolean isRandom() {
        return kind == Kind.RANDOM;
    }

    /** Whether it is the mean, a fixed factor or a slope that is a function. */
    public boolean isFixedFunction() {
        return !isRandom() && kind != Kind.COVARIATES;
    }

    /** The number of free functions. */
    public int size() {
        return isRandom() ? levels.size() : basis[0].length;
    }

    /** The position of a level. */
    public int indexOf(String level) {
        int index = levels.indexOf(level);
        if (index < 0) {
            throw new InputException("the term '" + name + "' has no level '" + level + "'"
                    + (levels.size() <= MOST_CONTRASTED ? "; its levels are " + levels : ""));
        }
        return index;
    }

    /** A level's effect at one point, from the free functions at so many points. */
    public double effect(int level, double[] functions, int point) {
        int points = functions.length / size();
        if (isRandom()) {
            return unit * functions[level * points + point];
        }
        double sum = 0;
        for (int j = 0; j < size(); j++) {
            sum += basis[level][j] * functions[j * points + point];
        }
        return sum;
    }

    /**
     * The finite-population SD at one point. The basis is orthonormal, so the levels have the same sum of squares as
     * the free functions. Equation 36 of docs/methods/anova.md.
     */
    public double sd(double[] functions, int point) {
        double sum = 0;
        for (int at = point, points = functions.length / size(); at < functions.length; at += points) {
            sum += functions[at] * functions[at];
        }
        return Math.sqrt(sum / size());
    }

    public void save(FitState state, String prefix) {
        state.put(prefix + ".name", new String[] {name, kind.name()})
                .put(prefix + ".levels", levels.toArray(String[]::new))
                .put(prefix + ".unit", new double[] {unit})
                .put(
                        prefix + ".basis",
                        Arrays.stream(basis).flatMapToDouble(Arrays::stream).toArray());
    }

    public static Term restore(FitState state, String prefix) {
        List<String> levels = List.of(state.strings(prefix + ".levels"));
        double[] flat = state.doubles(prefix + ".basis");
        int size = flat.length / levels.size();
        double[][] basis = new double[size == 0 ? 0 : levels.size()][];
        Arrays.setAll(basis, i -> Arrays.copyOfRange(flat, i * size, (i + 1) * size));
        String[] name = state.strings(prefix + ".name");
        return new Term(
                name[0],
                Kind.valueOf(name[1]),
                levels,
                basis,
                state.has(prefix + ".unit") ? state.doubles(prefix + ".unit")[0] : 1);
    }
}
