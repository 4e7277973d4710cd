package org.curvewise.anova;

import java.util.ArrayList;
import java.util.List;
import org.curvewise.Progress;
import org.curvewise.gp.Randoms;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Peak;
import org.curvewise.mcmc.Snapshot;

/**
 * Where chains start from, found by sweeps that maximise in place of sampling.
 *
 * @param fit the functions and residuals after those sweeps
 */
record Start(List<Peak> peaks, double[] fit) {
    private static final int PLAIN_SWEEPS = 4;

    static Start find(Workspace workspace, Setup setup, Randoms random, Progress progress) {
        List<Peak> peaks = new ArrayList<>(setup.guesses());
        Gibbs gibbs = new Gibbs(workspace, setup, peaks, random);
        boolean complete = setup.sample().observations()
                == (long) setup.sample().curves().size() * setup.covariances().size();
        int rounds = complete ? 2 : 5;
        for (int round = 0; round < rounds; round++) {
            progress.update("tuning", round, rounds);
            for (int sweep = 0; sweep < PLAIN_SWEEPS; sweep++) {
                gibbs.sweep((batch, density) -> density.value(peaks.get(batch).point()));
            }
            gibbs.sweep((batch, density) -> peaks.set(batch, peaks.get(batch).climb(density)));
        }
        return new Start(peaks, Snapshot.save(gibbs::transferFit));
    }
}
