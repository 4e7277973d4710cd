package org.curvewise.surfaces;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.gp.Search;
import org.curvewise.mcmc.Summaries;
import org.curvewise.surfaces.Sample.Surface;

/**
 * Chooses the noise variance that all classes share. Real surfaces stray further than a Gaussian does, so classes are
 * often told apart better with more noise than the likelihood asks for. Held-out surfaces decide how much more.
 */
final class NoiseChoice {
    /** The extra noise that is tried, as shares of the variance within classes. */
    private static final double[] EXTRAS = {0.45, 0.15, 0.05, 0};

    private static final int MOST_JUDGED = 1500;

    private final Evaluator evaluator;
    private final List<Learner> learners;
    private final List<Prior> priors;
    private final List<Surface> judged = new ArrayList<>();
    private final List<Integer> answers = new ArrayList<>();

    NoiseChoice(Evaluator evaluator, List<Learner> learners, List<Prior> priors) {
        this.evaluator = evaluator;
        this.learners = learners;
        this.priors = priors;
        int stride = 1
                + learners.stream()
                                .mapToInt(learner -> learner.heldOut().size())
                                .sum()
                        / MOST_JUDGED;
        for (int c = 0; c < learners.size(); c++) {
            for (int i = 0; i < learners.get(c).heldOut().size(); i += stride) {
                judged.add(learners.get(c).heldOut().get(i));
                answers.add(c);
            }
        }
    }

    /** The noise that the likelihood asks for. */
    double least() {
        return pooled(Prior::noise);
    }

    private double pooled(ToDoubleFunction<Prior> part) {
        return IntStream.range(0, priors.size())
                        .mapToDouble(c -> learners.get(c).size() * part.applyAsDouble(priors.get(c)))
                        .sum()
                / learners.stream().mapToInt(Learner::size).sum();
    }

    /**
     * One component for each class. They get the extra noise of the best Brier score, if that beats none by a standard
     * error.
     *
     * @param fitting fits them, given the number of the attempt and the noise
     */
    List<Trial> best(BiFunction<Integer, Double, List<Trial>> fitting) {
        if (judged.size() < 2) {
            return fitting.apply(1, least());
        }
        List<List<Trial>> tried = new ArrayList<>();
        for (double extra : EXTRAS) {
            tried.add(fitting.apply(tried.size() + 1, least() + extra * pooled(Prior::variance)));
        }
        double[][] losses = tried.stream().map(this::losses).toArray(double[][]::new);
        int best = Search.largest(Arrays.stream(losses)
                .mapToDouble(each -> -Arrays.stream(each).sum())
                .toArray());
        int plain = EXTRAS.length - 1;
        Estimate gain = Summaries.estimate(
                IntStream.range(0, judged.size())
                        .mapToDouble(i -> losses[plain][i] - losses[best][i])
                        .toArray(),
                0.5);
        return tried.get(
                gain.mean() * judged.size() > 1 && gain.mean() > gain.sd() / Math.sqrt(judged.size()) ? best : plain);
    }

    private double[] losses(List<Trial> trials) {
        List<List<Component>> mixtures = IntStream.range(0, trials.size())
                .mapToObj(c -> Component.scaled(
                        trials.get(c).components(), learners.get(c).size()))
                .toList();
        double[][] chances = Mixtures.byFamily(
                mixtures,
                evaluator.logJoints(mixtures.stream().flatMap(List::stream).toList(), judged));
        return IntStream.range(0, chances.length)
                .mapToDouble(i -> 1 + Reduction.squares(chances[i]) - 2 * chances[i][answers.get(i)])
                .toArray();
    }
}
