package org.curvewise.surfaces.internal.em;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.curvewise.linalg.Workers;

/**
 * A finished run of EM with adaptive over-relaxation (Salakhutdinov and Roweis, 2003): steps grow while the objective
 * rises, and a step that lowers it is replaced by the plain one.
 *
 * @param parameters Ψ, where the run ended
 * @param history the objective after each step that was kept, which never falls
 * @param converged whether the rise slowed to the tolerance
 */
record EmRun(double[] parameters, List<Double> history, boolean converged) {
    private static final double GROWTH = 1.4;

    /** The share of the objective by which rounding may lower it. */
    private static final double ROUNDING = 1e-9;

    /**
     * One E step, and the M step to make from it if that is wanted.
     *
     * @param objective not finite if the parameters are not allowed
     */
    record Step(double objective, Supplier<double[]> next) {}

    /** Runs EM until two steps in a row gain less than the tolerance. Equation 23 of docs/methods/surfaces.md. */
    static EmRun from(double[] start, Function<double[], Step> em, double tolerance, int mostSteps) {
        double[] parameters = start;
        Step here = em.apply(parameters);
        if (!Double.isFinite(here.objective())) {
            throw new ArithmeticException("a covariance matrix is not positive definite");
        }
        List<Double> history = new ArrayList<>(List.of(here.objective()));
        double stretch = 1;
        int slow = 0;
        while (slow < 2 && history.size() <= mostSteps) {
            Workers.checkInterrupt();
            double[] plain = here.next().get();
            double[] stretched = plain.clone();
            for (int i = 0; i < stretched.length; i++) {
                stretched[i] += (stretch - 1) * (plain[i] - parameters[i]);
            }
            Step there = em.apply(stretched);
            if (stretch > 1 && !(there.objective() >= here.objective())) {
                stretched = plain;
                there = em.apply(plain);
                stretch = 1;
            }
            if (!(there.objective() >= here.objective())) {
                // Rounding can make a plain step fall a little. A larger fall, or a failed step, is no convergence.
                double allowed = Math.max(tolerance, ROUNDING * Math.abs(here.objective()));
                return new EmRun(parameters, history, here.objective() - there.objective() <= allowed);
            }
            slow = there.objective() - here.objective() < tolerance ? slow + 1 : 0;
            stretch *= GROWTH;
            parameters = stretched;
            here = there;
            history.add(here.objective());
        }
        return new EmRun(parameters, history, slow == 2);
    }

    double objective() {
        return history.get(history.size() - 1);
    }
}
