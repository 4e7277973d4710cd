package org.curvewise.surfaces.internal.em;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.mcmc.Summaries;
import org.curvewise.numeric.LogDensities;
import org.curvewise.surfaces.internal.data.DoubleArrays;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.prior.MixtureComponent;
import org.curvewise.surfaces.internal.prior.ShrinkagePrior;

/**
 * Chooses the noise variance that all classes share. Real surfaces stray further than a Gaussian does, so classes are
 * often told apart better with more noise than the likelihood asks for. Held-out surfaces decide how much more.
 */
public final class NoiseChoice {
    /** The extra noise that is tried, as shares of the variance within classes. */
    private static final double[] EXTRAS = {0.45, 0.15, 0.05, 0};

    private static final int MOST_JUDGED = 1500;

    private final MixtureLikelihood likelihood;
    private final List<MixtureTuner> tuners;
    private final List<ShrinkagePrior> priors;
    private final List<Surface> judged = new ArrayList<>();
    private final List<Integer> answers = new ArrayList<>();

    /** Takes each class's tuner and prior, in the same order. */
    public NoiseChoice(MixtureLikelihood likelihood, List<MixtureTuner> tuners, List<ShrinkagePrior> priors) {
        this.likelihood = likelihood;
        this.tuners = tuners;
        this.priors = priors;
        int stride =
                1 + tuners.stream().mapToInt(tuner -> tuner.heldOut().size()).sum() / MOST_JUDGED;
        for (int c = 0; c < tuners.size(); c++) {
            for (int i = 0; i < tuners.get(c).heldOut().size(); i += stride) {
                judged.add(tuners.get(c).heldOut().get(i));
                answers.add(c);
            }
        }
    }

    /** The noise that the likelihood asks for. */
    public double least() {
        return pooled(ShrinkagePrior::noise);
    }

    private double pooled(ToDoubleFunction<ShrinkagePrior> part) {
        return IntStream.range(0, priors.size())
                        .mapToDouble(c -> tuners.get(c).size() * part.applyAsDouble(priors.get(c)))
                        .sum()
                / tuners.stream().mapToInt(MixtureTuner::size).sum();
    }

    /**
     * One component for each class. Less and less extra noise is tried, until the best Brier score so far beats the
     * latest by a standard error. If it never does, there is no extra noise.
     *
     * @param fitting fits them, given the number of the attempt and the noise
     */
    public List<ScoredMixture> best(BiFunction<Integer, Double, List<ScoredMixture>> fitting) {
        if (judged.size() < 2) {
            return fitting.apply(1, least());
        }
        List<List<ScoredMixture>> tried = new ArrayList<>();
        List<double[]> losses = new ArrayList<>();
        for (double extra : EXTRAS) {
            tried.add(fitting.apply(tried.size() + 1, least() + extra * pooled(ShrinkagePrior::variance)));
            losses.add(losses(tried.get(tried.size() - 1)));
            int best = LogDensities.largest(losses.stream()
                    .mapToDouble(each -> -Arrays.stream(each).sum())
                    .toArray());
            if (clearlyBeats(losses.get(best), losses.get(losses.size() - 1))) {
                return tried.get(best);
            }
        }
        return tried.get(tried.size() - 1);
    }

    private static boolean clearlyBeats(double[] losses, double[] rival) {
        Estimate gain = Summaries.estimate(
                IntStream.range(0, losses.length)
                        .mapToDouble(i -> rival[i] - losses[i])
                        .toArray(),
                0.5);
        return gain.mean() * losses.length > 1 && gain.mean() > gain.sd() / Math.sqrt(losses.length);
    }

    /** The Brier score of each held-out surface that is judged. Equation 26 of docs/methods/surfaces.md. */
    private double[] losses(List<ScoredMixture> fitted) {
        List<List<MixtureComponent>> mixtures = IntStream.range(0, fitted.size())
                .mapToObj(c -> MixtureComponent.reweighted(
                        fitted.get(c).components(), tuners.get(c).size()))
                .toList();
        double[][] probabilities = MixtureLikelihood.classProbabilities(
                mixtures,
                likelihood.logJoints(mixtures.stream().flatMap(List::stream).toList(), judged));
        return IntStream.range(0, probabilities.length)
                .mapToDouble(
                        i -> 1 + DoubleArrays.sumOfSquares(probabilities[i]) - 2 * probabilities[i][answers.get(i)])
                .toArray();
    }
}
