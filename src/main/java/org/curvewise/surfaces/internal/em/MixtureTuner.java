package org.curvewise.surfaces.internal.em;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Eigen;
import org.curvewise.random.Randoms;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.prior.MixtureComponent;
import org.curvewise.surfaces.internal.prior.NodeAverages;
import org.curvewise.surfaces.internal.prior.ShrinkagePrior;

/**
 * Fits the mixture of one class, or of all surfaces, and tunes the default model on surfaces that it holds out: the
 * strength of the prior, and the number of components.
 */
public final class MixtureTuner {
    /** One surface in so many is held out, if that leaves enough of them. */
    private static final int HELD_OUT = 5;

    /** Fewer surfaces than this would leave less than three. */
    public static final int FEWEST_TO_HOLD_OUT = 3 * HELD_OUT;

    private static final double USUAL_STRENGTH = 32;
    private static final double STRENGTH_STEP = 4;
    private static final int MOST_STRENGTH_STEPS = 3;
    private static final int MOST_TRIED = 8;
    private static final int FEWEST_PER_COMPONENT = 20;

    /** The leading functions of the prior covariance, on which components are first told apart. */
    private static final int SKETCH_RANK = 48;

    /** The gains in the objective, for each surface, at which a run of EM stops: in a search, and in the last run. */
    private static final double SEARCH_TOLERANCE = 0.1;

    private static final double TOLERANCE = 0.03;
    private static final int SEARCH_STEPS = 12;
    private static final int MOST_STEPS = 500;

    private final MixtureLikelihood likelihood;
    private final List<Surface> surfaces;
    private final Randoms random;

    /** What a surface is worth beside one with a value for each node. */
    private final double fullness;

    private final List<Surface> heldOut = new ArrayList<>();
    private final List<Surface> kept = new ArrayList<>();

    /** Holds out a random fifth of the surfaces. Each must have an observed value. */
    public MixtureTuner(MixtureLikelihood likelihood, List<Surface> surfaces, Randoms random) {
        this.likelihood = likelihood;
        this.surfaces = surfaces;
        this.random = random;
        fullness = Math.min(
                1,
                surfaces.stream()
                                .mapToInt(surface -> surface.seen().length)
                                .average()
                                .orElse(1)
                        / likelihood.standardised().mesh().size());
        int wanted = surfaces.size() < FEWEST_TO_HOLD_OUT ? 0 : surfaces.size() / HELD_OUT;
        for (int i = 0; i < surfaces.size(); i++) {
            (random.index(surfaces.size() - i) < wanted - heldOut.size() ? heldOut : kept).add(surfaces.get(i));
        }
    }

    /** EM gains less in each step on sparse surfaces, so it is then given longer. */
    private double pace() {
        return Math.min(1, 2 * fullness);
    }

    int size() {
        return surfaces.size();
    }

    List<Surface> surfaces() {
        return surfaces;
    }

    /** The surfaces on which choices are judged. */
    public List<Surface> heldOut() {
        return heldOut;
    }

    /** The paper's model. A size of zero is chosen by BIC. */
    public FittedMixture paper(int size) {
        double[] offset = NodeAverages.ofValues(likelihood.standardised(), surfaces);
        double[] identity = new double[offset.length * offset.length];
        Arrays.setAll(identity, i -> i % (offset.length + 1) == 0 ? 1 : 0);
        try (BicSearch bic = new BicSearch(likelihood, surfaces, offset, identity, random)) {
            BicSearch.Candidate best = size == 0 ? bic.search() : bic.of(size);
            return new FittedMixture(
                    IsotropicEm.components(best.run().parameters(), offset), 0, best.run(), bic.criteria());
        }
    }

    /** The prior, from the surfaces that are not held out. */
    public ShrinkagePrior prior() {
        return PriorChoice.of(likelihood, kept);
    }

    /** One component, with the usual strength of prior. */
    public ScoredMixture single(ShrinkagePrior prior) {
        return scored(prior, USUAL_STRENGTH, List.of(prior.component()));
    }

    /** Goes on from a mixture to the strength of prior that predicts best. */
    public ScoredMixture strengthened(ScoredMixture start) {
        ScoredMixture best = start;
        for (double step : new double[] {1 / STRENGTH_STEP, STRENGTH_STEP}) {
            boolean better = !heldOut.isEmpty() && best.strength() == start.strength();
            for (int tries = 0; tries < MOST_STRENGTH_STEPS && better; tries++) {
                ScoredMixture next = scored(best.prior(), best.strength() * step, best.components());
                better = next.score() > best.score();
                best = better ? next : best;
            }
        }
        return best;
    }

    /**
     * Fits a mixture to the kept surfaces, and scores it on those held out. Equation 25 of docs/methods/surfaces.md.
     */
    private ScoredMixture scored(ShrinkagePrior prior, double strength, List<MixtureComponent> start) {
        List<MixtureComponent> components = unpack(new FullCovarianceEm(likelihood, kept, prior, strength)
                .run(start, SEARCH_TOLERANCE * pace(), (int) (SEARCH_STEPS / Math.sqrt(pace()))));
        return new ScoredMixture(prior, strength, components, likelihood.logLikelihood(components, heldOut));
    }

    private List<MixtureComponent> unpack(EmRun run) {
        return MixtureComponent.unpack(
                run.parameters(), likelihood.standardised().mesh().size());
    }

    /** The mixture that predicts best, among 1, 2, 4 and more components; or else one of the given size. */
    public ScoredMixture mixture(ScoredMixture single, int size) {
        if (size == 1 || (size == 0 && fullness * kept.size() < 2 * FEWEST_PER_COMPONENT)) {
            return single;
        }
        try (BicSearch bic = onLeadingFunctions(single)) {
            if (size > 0) {
                return scored(centredPrior(single), single.strength(), split(single, bic, bic.of(size)));
            }
            ScoredMixture best = single;
            for (int tried = 2;
                    tried <= Math.min(MOST_TRIED, fullness * kept.size() / FEWEST_PER_COMPONENT);
                    tried *= 2) {
                ScoredMixture next =
                        scored(centredPrior(single), single.strength(), split(single, bic, bic.sketch(tried)));
                if (next.score() <= best.score()) {
                    break;
                }
                best = next;
            }
            return best;
        }
    }

    /** Goes on from a tuned mixture with all the surfaces, held out or not. */
    public FittedMixture finish(ScoredMixture scored) {
        return finish(
                new FullCovarianceEm(likelihood, surfaces, scored.prior(), scored.strength()), scored.components());
    }

    /** The last run of EM. */
    FittedMixture finish(FullCovarianceEm em, List<MixtureComponent> start) {
        EmRun run = em.converge(start, TOLERANCE * pace(), MOST_STEPS);
        return new FittedMixture(unpack(run), em.strength(), run, new double[0]);
    }

    /** The prior, with the mean of the one-component fit as μ₀. */
    private static ShrinkagePrior centredPrior(ScoredMixture single) {
        ShrinkagePrior prior = single.prior();
        return new ShrinkagePrior(
                single.components().get(0).mean(), prior.covariance(), prior.noise(), prior.variance());
    }

    /** A search whose functions T are the leading eigenvectors of Σ₀, each times the root of its eigenvalue. */
    private BicSearch onLeadingFunctions(ScoredMixture single) {
        int nodes = single.prior().mean().length;
        int rank = Math.min(nodes, SKETCH_RANK);
        Eigen eigen;
        try (Workspace workspace = likelihood.backend().open()) {
            eigen = Eigen.of(
                    workspace, workspace.matrix(nodes, nodes, single.prior().covariance()));
        }
        double[] functions = IntStream.range(0, nodes * rank)
                .mapToDouble(i ->
                        eigen.vectors()[i / rank * nodes + i % rank] * Math.sqrt(Math.max(0, eigen.values()[i % rank])))
                .toArray();
        return new BicSearch(likelihood, kept, single.components().get(0).mean(), functions, random);
    }

    /** Components for the shares that a simpler mixture found. */
    private List<MixtureComponent> split(ScoredMixture single, BicSearch bic, BicSearch.Candidate candidate) {
        return new FullCovarianceEm(likelihood, bic.surfaces(), centredPrior(single), single.strength())
                .maximise(
                        Collections.nCopies(
                                candidate.size(), single.components().get(0)),
                        candidate.shares());
    }
}
