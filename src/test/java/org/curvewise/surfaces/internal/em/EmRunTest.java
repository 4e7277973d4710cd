package org.curvewise.surfaces.internal.em;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

/** Over-relaxation, on the objective −x², whose plain step keeps a fixed share of x. */
class EmRunTest {
    private static EmRun run(double kept, double tolerance, int mostSteps) {
        return EmRun.from(
                new double[] {1},
                x -> new EmRun.Step(-x[0] * x[0], () -> new double[] {kept * x[0]}),
                tolerance,
                mostSteps);
    }

    @Test
    void stepsGrowWhileTheObjectiveRises() {
        EmRun run = run(0.9, 0, 3);
        assertEquals((1 - 0.1) * (1 - 0.14) * (1 - 0.196), run.parameters()[0], 1e-12);
        assertFalse(run.converged());
    }

    @Test
    void aStepThatOvershootsIsReplacedByThePlainOne() {
        // The third step, stretched by 1.96, takes x to −0.764x. The fourth would take it to −1.47x.
        assertEquals(
                0.1 * (1 - 1.4 * 0.9) * (1 - 1.96 * 0.9) * 0.1, run(0.1, 0, 4).parameters()[0], 1e-12);
    }

    @Test
    void aPlainStepThatFallsOrFailsIsNoConvergenceUnlessItIsRounding() {
        assertFalse(run(2, 0.1, 100).converged());
        assertFalse(run(Double.NaN, 0.1, 100).converged());
        assertTrue(run(1 + 1e-12, 0, 100).converged());
    }

    @Test
    void twoSmallGainsInARowEndTheRun() {
        EmRun run = run(0.9, 1, 100);
        assertEquals(3, run.history().size());
        assertTrue(run.converged());
    }
}
