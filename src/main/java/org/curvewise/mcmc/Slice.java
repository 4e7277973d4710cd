package org.curvewise.mcmc;

import java.util.function.DoubleUnaryOperator;
import org.curvewise.random.Randoms;

/** Updates one unbounded parameter by slice sampling, with stepping out and shrinkage (Neal, 2003). */
public final class Slice {
    private static final int MOST_STEPS = 30;
    /** Warm-up steers the width of the first interval to this multiple of the mean move. */
    private static final double MOVES_WIDE = 3;

    private static final double LEARNING_RATE = 0.1;
    /** An interval that has shrunk to this holds only the present value, whose density must be lost in rounding. */
    private static final double NARROWEST = 1e-12;

    private final Randoms random;
    private double width = 1;

    /** An update that draws from the given stream. */
    public Slice(Randoms random) {
        this.random = random;
    }

    /** Returns the next value, at which the density is also last evaluated. NaN counts as no density. */
    public double update(double value, DoubleUnaryOperator logDensity, boolean adapt) {
        double level = logDensity.applyAsDouble(value) + Math.log(1 - random.uniform());
        double left = value - width * random.uniform();
        double right = left + width;
        int leftSteps = random.index(MOST_STEPS);
        for (int i = 0; i < leftSteps && logDensity.applyAsDouble(left) > level; i++) {
            left -= width;
        }
        for (int i = leftSteps + 1; i < MOST_STEPS && logDensity.applyAsDouble(right) > level; i++) {
            right += width;
        }
        while (true) {
            double next = right - left > NARROWEST ? left + (right - left) * random.uniform() : value;
            if (logDensity.applyAsDouble(next) >= level || next == value) {
                width += adapt ? LEARNING_RATE * (MOVES_WIDE * Math.abs(next - value) - width) : 0;
                return next;
            }
            left = next < value ? next : left;
            right = next < value ? right : next;
        }
    }

    /** Saves or restores the width. */
    public void transfer(Snapshot snapshot) {
        width = snapshot.value(width);
    }
}
