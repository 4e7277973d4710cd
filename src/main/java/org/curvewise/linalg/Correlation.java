package org.curvewise.linalg;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.curvewise.InputException;
import org.jspecify.annotations.Nullable;

/**
 * A stationary correlation function of {@code u = distance / range}. It is immutable, and safe to share among threads.
 *
 * <p>The Matérn function of order ν is 2<sup>1-ν</sup> x<sup>ν</sup> K<sub>ν</sub>(x) / Γ(ν), with x = √(2ν) u. Its
 * limit as ν grows is the squared exponential, exp(-u²/2).
 */
public final class Correlation {
    private static final int CACHED_TABLES = 16;

    /** The tables last asked for, by order, the stalest first. */
    private static final Map<Double, CorrelationTable> TABLES = new LinkedHashMap<>(2 * CACHED_TABLES, 0.75f, true);

    private final double order;
    private final DoubleUnaryOperator function;
    private final boolean isMatern;
    private volatile @Nullable CorrelationTable table;

    private Correlation(double order, DoubleUnaryOperator function, boolean isMatern) {
        this.isMatern = isMatern;
        this.order = order;
        this.function = function;
    }

    /** The Matérn correlation of any finite order above 0. */
    public static Correlation matern(double order) {
        InputException.require(
                order > 0 && Double.isFinite(order), "the Matern order must be a finite number above 0, not " + order);
        return new Correlation(
                order,
                HalfIntegerMatern.covers(order) ? new HalfIntegerMatern(order) : new MaternIntegral(order),
                true);
    }

    /** The correlation exp(-u²/2). */
    public static Correlation squaredExponential() {
        return new Correlation(Double.POSITIVE_INFINITY, u -> Math.exp(-0.5 * u * u), true);
    }

    /**
     * Any other correlation, which is smooth and falls from one to zero. Every backend can use it.
     *
     * @param order ν, the order of the Matérn function that is as rough at zero
     */
    public static Correlation of(DoubleUnaryOperator function, double order) {
        return new Correlation(order, function, false);
    }

    /** Whether this is a Matérn function, or their limit. */
    public boolean isMatern() {
        return isMatern;
    }

    /** The order ν, which is infinite for the squared exponential. */
    public double order() {
        return order;
    }

    /** The correlation at {@code u >= 0}, to a relative error of 1e-12. This is the reference; it is not fast. */
    public double at(double u) {
        if (!(u >= 0)) {
            throw new InputException("a distance must be 0 or more, not " + u);
        }
        return u == 0 ? 1 : Math.min(1, function.applyAsDouble(u));
    }

    /**
     * Sets {@code out[outFrom + i]} to {@code variance * at(distances[from + i] * inverseRange)} for {@code i} below
     * {@code length}, from the {@linkplain #table table}. Distances are not checked, and {@code inverseRange} must be
     * finite. The output may take the place of the distances.
     */
    public void fill(
            double[] distances, int from, double inverseRange, double variance, double[] out, int outFrom, int length) {
        table().fill(distances, from, inverseRange, variance, out, outFrom, length);
    }

    /** This function as a piecewise polynomial, built on first use. */
    public CorrelationTable table() {
        CorrelationTable known = table;
        if (known == null) {
            known = isMatern ? sharedTable() : CorrelationTableBuilder.build(function, order);
            table = known;
        }
        return known;
    }

    private CorrelationTable sharedTable() {
        synchronized (TABLES) {
            CorrelationTable shared = TABLES.get(order);
            if (shared == null) {
                shared = CorrelationTableBuilder.build(function, order);
                TABLES.put(order, shared);
                if (TABLES.size() > CACHED_TABLES) {
                    TABLES.remove(TABLES.keySet().iterator().next());
                }
            }
            return shared;
        }
    }
}
