package org.curvewise.mcmc;

import java.util.function.DoubleSupplier;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.curvewise.numeric.PosteriorMode;
import org.curvewise.random.Randoms;
import org.jspecify.annotations.Nullable;

/**
 * Updates a few parameters that lie on a ridge, with a random-walk step and then an independent draw from a t
 * distribution. The draw jumps across a nearly Gaussian posterior at once, and the walk covers whatever it fits badly.
 * Both start from a {@link PosteriorMode}, and warm-up moves them toward the points visited (Haario, Saksman and
 * Tamminen, 2001).
 */
public final class Metropolis {
    /** The mode counts as this many visits. */
    private static final double MODE_WEIGHT = 50;

    /** The first visits, which still remember the start, are not learnt from. */
    private static final double SETTLING = 15;

    /** The t distribution's degrees of freedom. With lighter tails, chains stick where the posterior is skewed. */
    private static final double FREEDOM = 4;

    private static final double DISPERSION = 2;

    /** The walk is made less often the more jumps warm-up accepted, down to this share of updates. */
    private static final double FEWEST_WALKS = 0.1;

    /** An update makes enough jumps for about one to land, up to this many. Three parameters get at least two. */
    private static final int MOST_JUMPS = 4;

    private final int size;
    private final Randoms random;
    private final ContinuousSampler halfChiSquare;
    private final StepSize step = new StepSize(1.5, 0.3);
    private final double[] point;
    private final double[][] proposals;
    private final DoubleSupplier[] heights = new DoubleSupplier[2 + MOST_JUMPS];
    private final double[] mean;
    private final double[] covariance;
    private final double[] root;
    private final double[] scratch;
    private double visits;
    private double jumps;
    private double landed;
    private double height;

    /** Starts at a mode. */
    public Metropolis(PosteriorMode mode, Randoms random) {
        this.random = random;
        size = mode.point().length;
        halfChiSquare = random.gamma(FREEDOM / 2);
        point = mode.point().clone();
        proposals = new double[heights.length][size];
        mean = mode.point().clone();
        covariance = mode.covariance().clone();
        root = new double[size * size];
        scratch = new double[size];
        factor();
    }

    /** The current point, which updates change in place. */
    public double[] point() {
        return point;
    }

    /** Moves to a start that is more spread out than the posterior. */
    public void disperse() {
        propose(mean, DISPERSION, point);
    }

    /**
     * Makes one update. The density is last evaluated at the point that results, so what that left behind can be used.
     * No proposal depends on the fate of another, so all are evaluated before the first is decided.
     *
     * @throws ArithmeticException if that point has no density
     */
    public void update(MultivariateFunction logDensity, boolean adapt) {
        update(logDensity, null, adapt);
    }

    /**
     * A proposal of the caller's own, which does not depend on the current point.
     *
     * @param logDensity that of the distribution that it was drawn from
     */
    public record Leap(double[] proposal, MultivariateFunction logDensity) {
        private double logRatio(double[] from) {
            return logDensity.value(from) - logDensity.value(proposal);
        }
    }

    /** Makes one update likewise, with any leap between its walk and its jumps. */
    public void update(MultivariateFunction logDensity, @Nullable Leap leap, boolean adapt) {
        QueuedDensity density = QueuedDensity.of(logDensity);
        DoubleSupplier here = density.ask(point);
        double rate = (landed + 2) / (jumps + 4);
        int walks = size > 0 && random.uniform() < Math.max(FEWEST_WALKS, 1 - 2 * rate) ? 1 : 0;
        long tries = size == 0 ? 0 : Math.min(MOST_JUMPS, Math.max(size > 2 ? 2 : 1, Math.round(1 / rate - 0.2)));
        int firstJump = leap == null ? walks : walks + 1;
        for (int i = 0; i < firstJump + tries; i++) {
            if (i < walks) {
                propose(point, step.value(), proposals[i]);
            } else if (leap != null && i < firstJump) {
                System.arraycopy(leap.proposal(), 0, proposals[i], 0, size);
            } else {
                propose(mean, Math.sqrt(FREEDOM / 2 / halfChiSquare.sample()), proposals[i]);
            }
            heights[i] = density.ask(proposals[i]);
        }
        height = here.getAsDouble();
        boolean evaluatedLast = true;
        for (int i = 0; i < firstJump + tries; i++) {
            double proposed = heights[i].getAsDouble();
            if (i < walks) {
                evaluatedLast = step.accept(proposed - height, random, adapt);
            } else if (leap != null && i < firstJump) {
                evaluatedLast = Math.log(random.uniform()) < proposed - height + leap.logRatio(point);
            } else {
                evaluatedLast = lands(proposals[i], proposed, adapt);
            }
            if (evaluatedLast) {
                System.arraycopy(proposals[i], 0, point, 0, size);
                height = proposed;
            }
        }
        if (!Double.isFinite(height)) {
            throw new ArithmeticException("a covariance matrix is not positive definite");
        }
        if (!evaluatedLast) {
            density.ask(point);
        }
        if (adapt) {
            learn();
        }
    }

    /** Decides on a jump. */
    private boolean lands(double[] proposal, double proposed, boolean adapt) {
        boolean accepted = Math.log(random.uniform()) < proposed - height + logProposal(point) - logProposal(proposal);
        jumps += adapt ? 1 : 0;
        landed += adapt && accepted ? 1 : 0;
        return accepted;
    }

    private void propose(double[] centre, double spread, double[] proposal) {
        random.normals(scratch, 0, size);
        for (int i = 0; i < size; i++) {
            proposal[i] = centre[i];
            for (int j = 0; j <= i; j++) {
                proposal[i] += spread * root[i * size + j] * scratch[j];
            }
        }
    }

    private double logProposal(double[] at) {
        double squares = 0;
        for (int i = 0; i < size; i++) {
            scratch[i] = at[i] - mean[i];
            for (int j = 0; j < i; j++) {
                scratch[i] -= root[i * size + j] * scratch[j];
            }
            scratch[i] /= root[i * size + i];
            squares += scratch[i] * scratch[i];
        }
        return -(FREEDOM + size) / 2 * Math.log1p(squares / FREEDOM);
    }

    private void learn() {
        if (++visits <= SETTLING) {
            return;
        }
        double weight = 1 / (visits - SETTLING + MODE_WEIGHT);
        for (int i = 0; i < size; i++) {
            scratch[i] = point[i] - mean[i];
            mean[i] += weight * scratch[i];
            for (int j = 0; j <= i; j++) {
                covariance[i * size + j] = (1 - weight) * (covariance[i * size + j] + weight * scratch[i] * scratch[j]);
            }
        }
        factor();
    }

    private void factor() {
        for (int i = 0; i < size; i++) {
            for (int j = 0; j <= i; j++) {
                double left = covariance[i * size + j];
                for (int k = 0; k < j; k++) {
                    left -= root[i * size + k] * root[j * size + k];
                }
                root[i * size + j] = i == j ? Math.sqrt(left) : left / root[j * size + j];
            }
        }
    }

    /** Saves or restores the state. */
    public void transfer(Snapshot snapshot) {
        snapshot.values(point);
        step.transfer(snapshot);
        visits = snapshot.value(visits);
        jumps = snapshot.value(jumps);
        landed = snapshot.value(landed);
        snapshot.values(mean);
        snapshot.values(covariance);
        factor();
    }
}
