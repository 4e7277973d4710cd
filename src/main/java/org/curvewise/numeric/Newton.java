package org.curvewise.numeric;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.curvewise.linalg.Workers;

/**
 * Climbs a log density by Newton's method, within bounds and a trust region. A step that would go too far is damped as
 * by Levenberg (1944), which holds back the loosest parameters most. The region shrinks when a step gains much less
 * than the quadratic promised, and grows again when it gains about that.
 *
 * @param leastRise a climb has settled when a step promises, or gains, less than this
 * @param mostSteps it ends after so many trials in any case
 */
public record Newton(double leastRise, int mostSteps) {
    /** No parameter moves further in one step. Most are logarithms. */
    private static final double LONGEST_STEP = 1.5;

    /** A climb toward a given height ends when so many more steps like the last would not reach it. */
    private static final int HOPEFUL_STEPS = 10;

    /** A log density at one point. */
    public interface Place {
        double[] point();

        /** Its value, which is minus infinity where it cannot be worked out. */
        double height();

        /** Its gradient and information. They are asked for only where the climb is to go on. */
        Quadratic quadratic();

        /** Whether a parameter moves at all. */
        default boolean moves(int entry) {
            return true;
        }

        /** The nearest value of a parameter that is within its bounds. */
        default double bounded(int entry, double value) {
            return value;
        }
    }

    /**
     * Where a climb ended.
     *
     * @param last the last quadratic that it used, which is at most one step old
     * @param settled whether that is the top
     */
    public record Top<P extends Place>(P place, Quadratic last, boolean settled) {}

    /** Climbs from a place. The density gives the place at any other point. */
    public <P extends Place> Top<P> climb(P start, Function<double[], P> density) {
        return climb(start, density, Double.NEGATIVE_INFINITY);
    }

    /** Climbs likewise, but gives up once it is clear that the top is below a wanted height. */
    public <P extends Place> Top<P> climb(P start, Function<double[], P> density, double wanted) {
        P here = start;
        Quadratic quadratic = here.quadratic();
        double longest = LONGEST_STEP;
        for (int step = 1; Double.isFinite(here.height()); step++) {
            Workers.checkInterrupt();
            Quadratic.Top top = dampedTop(quadratic, free(here, quadratic), longest);
            if (!(top.rise() >= leastRise)) {
                return new Top<>(here, quadratic, true);
            }
            double[] point = here.point().clone();
            Arrays.setAll(point, i -> start.bounded(i, point[i] + top.step()[i]));
            P next = density.apply(point);
            double gain = next.height() - here.height();
            boolean settled = gain > top.rise() / 5 && gain < leastRise;
            here = gain > 0 ? next : here;
            if (settled || step == mostSteps || (gain > 0 && here.height() + HOPEFUL_STEPS * gain < wanted)) {
                return new Top<>(here, quadratic, settled);
            }
            quadratic = gain > 0 ? here.quadratic() : quadratic;
            longest = gain > top.rise() / 2
                    ? Math.min(LONGEST_STEP, 2 * longest)
                    : gain > top.rise() / 5 ? longest : top.length() / 3;
        }
        return new Top<>(here, quadratic, false);
    }

    private static Quadratic.Top dampedTop(Quadratic quadratic, int[] free, double longest) {
        if (free.length == 0) {
            return new Quadratic.Top(quadratic.gradient, 0, 0);
        }
        Quadratic.Top top = quadratic.top(free, 0);
        for (double damping = 0.5; top.length() > longest; damping *= 3) {
            top = quadratic.top(free, damping);
        }
        return top;
    }

    private static int[] free(Place at, Quadratic quadratic) {
        return IntStream.range(0, at.point().length)
                .filter(i -> isFree(at, quadratic, i))
                .toArray();
    }

    /** Whether a parameter moves, and is not at a bound that the density presses it against. */
    public static boolean isFree(Place at, Quadratic quadratic, int entry) {
        double value = at.point()[entry];
        return at.moves(entry) && at.bounded(entry, value + Math.copySign(1e-9, quadratic.gradient[entry])) != value;
    }
}
