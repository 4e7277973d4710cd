package org.curvewise.surfaces;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.curvewise.linalg.Workers;

/**
 * EM with adaptive over-relaxation (Salakhutdinov and Roweis, 2003): steps grow while the objective rises, and a step
 * that lowers it is replaced by the plain one.
 *
 * @param history the objective at each point that was kept, which never falls
 * @param converged whether the rise slowed to the tolerance
 */
record Climb(double[] point, List<Double> history, boolean converged) {
    private static final double GROWTH = 1.4;

    /**
     * One E-step, and the M-step to make from it if it is wanted.
     *
     * @param objective not finite if the point is not allowed
     */
    record Step(double objective, Supplier<double[]> next) {}

    /** Climbs until two steps in a row gain less than the tolerance. */
    static Climb from(double[] start, Function<double[], Step> em, double tolerance, int mostSteps) {
        double[] point = start;
        Step here = em.apply(point);
        if (!Double.isFinite(here.objective())) {
            throw new ArithmeticException("a covariance matrix is not positive definite");
        }
        List<Double> history = new ArrayList<>(List.of(here.objective()));
        double stretch = 1;
        int slow = 0;
        while (slow < 2 && history.size() <= mostSteps) {
            Workers.checkInterrupt();
            double[] plain = here.next().get();
            double[] trial = plain.clone();
            for (int i = 0; i < trial.length; i++) {
                trial[i] += (stretch - 1) * (plain[i] - point[i]);
            }
            Step there = em.apply(trial);
            if (stretch > 1 && !(there.objective() >= here.objective())) {
                trial = plain;
                there = em.apply(plain);
                stretch = 1;
            }
            if (!(there.objective() >= here.objective())) {
                // Only rounding can make a plain step fall.
                return new Climb(point, history, true);
            }
            slow = there.objective() - here.objective() < tolerance ? slow + 1 : 0;
            stretch *= GROWTH;
            point = trial;
            here = there;
            history.add(here.objective());
        }
        return new Climb(point, history, slow == 2);
    }

    double objective() {
        return history.get(history.size() - 1);
    }
}
