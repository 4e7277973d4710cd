package org.curvewise.smooth.internal.sampler;

import org.curvewise.Progress;
import org.curvewise.curves.CurveSums;
import org.curvewise.curves.PopulationSteps;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.curves.SplitPrior;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;

/** One iteration of the default sampler, as a list of its steps. */
final class Sweep {
    private static final int PILOT_HALF = 60;

    private final SplitPopulation population;
    private final CurveSteps curves;
    private final PopulationSteps steps;
    private final double[] monitored;
    private final PopulationSteps.Scalars scalars;

    Sweep(Workspace workspace, Randoms random, SplitPrior prior, CurveSteps.Data data) {
        scalars = prior.held() == null ? PopulationSteps.Scalars.ALL : PopulationSteps.Scalars.VARIANCES;
        Normals normals = Normals.counted(workspace, random);
        population = new SplitPopulation(workspace, prior);
        population.disperse(random);
        curves = data.bind(workspace, normals, population);
        steps = new PopulationSteps(workspace, normals, prior, population);
        monitored = new double[data.monitoredSources().length * prior.rank()];
    }

    /**
     * The means of the logarithms of δ − 2, s/(δ − 2) and κk over the second half of a short chain, for later chains to
     * hold.
     */
    static SplitPrior.Held pilot(
            Workspace workspace, Randoms random, SplitPrior prior, CurveSteps.Data data, Progress progress) {
        Sweep sweep = new Sweep(workspace, random, prior, data);
        double[] means = new double[3];
        for (int i = 0; i < 2 * PILOT_HALF; i++) {
            Workers.checkInterrupt();
            progress.update("tuning", i, 2 * PILOT_HALF);
            sweep.advance(true);
            double weight = i < PILOT_HALF ? 0 : 1.0 / PILOT_HALF;
            means[0] += weight * sweep.population.logExcess;
            means[1] += weight * sweep.population.logScale;
            means[2] += weight * sweep.population.logSlopes;
        }
        return new SplitPrior.Held(means[0], means[1], means[2]);
    }

    void advance(boolean warmingUp) {
        curves.startIteration(warmingUp);
        for (int left = curves.sweeps(); left > 0; left--) {
            CurveSums sums = curves.drawCurves(warmingUp);
            if (left == 1 && !warmingUp) {
                curves.drawMonitored(monitored);
            }
            drawPopulation(sums, warmingUp);
        }
    }

    void drawPopulation(CurveSums sums, boolean warmingUp) {
        steps.draw(sums, scalars, warmingUp);
    }

    SplitPopulation population() {
        return population;
    }

    /** The coefficients of the monitored curves, one curve after another. */
    double[] monitored() {
        return monitored;
    }

    /** Whether the last trajectory diverged. */
    boolean diverged() {
        return curves.diverged();
    }

    void transfer(Snapshot snapshot) {
        population.transfer(snapshot);
        curves.transfer(snapshot);
        steps.transfer(snapshot);
    }
}
