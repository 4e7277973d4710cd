package org.curvewise.anova.internal.sampler.vecchia;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Strata;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.prior.Allowances;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.anova.internal.prior.PriorCovariances;
import org.curvewise.anova.internal.prior.SizeMap;
import org.curvewise.gp.Anisotropy;
import org.curvewise.gp.Component;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.gp.StructureSearch;
import org.curvewise.gp.vecchia.FisherScoring;
import org.curvewise.gp.vecchia.PlacedCovariance;
import org.curvewise.gp.vecchia.VecchiaLikelihood;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.LogDensities;

/** Finds the form and the parameters of each source's covariance in turn, from the strata of maps without holes. */
final class CovarianceSearch {
    /** The lists in a likelihood: of a single map, and of several. More would only sharpen what is sharp already. */
    private static final int LISTS_OF_ONE = 20_000;

    private static final int LISTS = 10_000;
    private static final int MOST_STEPS = 40;

    /** The gain in log likelihood, over no term at all, beyond which the mode of its variance can be trusted. */
    private static final double CLEARLY_SHOWN = 20;

    private static final int FEWEST_FOR_TWO_COMPONENTS = 40;

    private final Backend backend;
    private final Workers workers;
    private final VecchiaDesign model;
    private final Geometry geometry;
    private final SearchProgress progress;
    private final Strata strata;
    private final DesignMatrix design;
    private final Hyperprior prior;
    private final VecchiaLikelihood likelihood;
    private final List<MapProcess> processes = new ArrayList<>();

    /** The fixed terms that have an allowance because the data hardly show them. */
    private final BitSet faint = new BitSet();

    private boolean settled;

    /** Independent realisations, and the multiple of each source's covariance in theirs. */
    private record Evidence(double[] weights, List<double[]> maps, Batch stored) {}

    /** The workspace, which is one of the backend's, holds the lists and the data. */
    CovarianceSearch(
            Backend backend,
            Workspace workspace,
            Workers workers,
            VecchiaDesign model,
            Geometry geometry,
            SearchProgress progress) {
        this.progress = progress;
        this.backend = backend;
        this.workers = workers;
        this.model = model;
        this.geometry = geometry;
        strata = model.strata();
        design = model.design();
        prior = model.prior();
        likelihood =
                new VecchiaLikelihood(workspace, geometry.points, geometry.sample(isSingle() ? LISTS_OF_ONE : LISTS));
        for (int source = 0; source <= (isSingle() ? 0 : strata.error()); source++) {
            Covariance guess = isSingle() || source == strata.error()
                    ? prior.guessError()
                    : prior.guess(design.terms().get(source));
            processes.add(new MapProcess(
                    CovarianceEstimate.guess(
                            isSingle() && locations().hasUnlikeSteps() ? guess.map(this::stretched) : guess),
                    new double[0],
                    regression(source),
                    geometry.points.dimension()));
        }
    }

    private Locations locations() {
        return geometry.grid.data().locations();
    }

    private Anisotropy anisotropy() {
        return Anisotropy.of(locations().domain(), locations().points());
    }

    /** Where x and y have very different units, no climb from isotropy would arrive. */
    private Component stretched(Component isotropic) {
        double half = Math.log(locations().stepRatio()) / 2;
        return isotropic.times(1, Math.exp(-Math.abs(half))).with(anisotropy().at(new double[] {-half, 0}, 0));
    }

    private boolean isSingle() {
        return geometry.grid.maps() == 1;
    }

    /**
     * The mean has an intercept, and slopes on a circle or in a single map. The covariates' functions are constants.
     */
    private PlacedCovariance regression(int source) {
        Term.Kind kind = source < strata.error() ? design.terms().get(source).kind() : Term.Kind.RANDOM;
        if (kind != Term.Kind.MEAN && kind != Term.Kind.COVARIATES) {
            return PlacedCovariance.ZERO;
        }
        boolean slopes =
                kind == Term.Kind.MEAN && (isSingle() || locations().domain().period() > 0);
        double radius = prior.extent() / 2;
        return new PlacedCovariance(
                List.of(), List.of(), PriorCovariances.VAGUE, slopes ? PriorCovariances.VAGUE / (radius * radius) : 0);
    }

    Processes result() {
        return new Processes(prior.shape(), List.copyOf(processes));
    }

    /** Whether every climb of the last update reached its top. */
    boolean isSettled() {
        return settled;
    }

    /**
     * Climbs to each source's mode.
     *
     * @param choose whether to try richer forms, which is done once
     */
    void update(List<double[]> maps, boolean choose) {
        settled = true;
        for (int source : isSingle() ? List.of(0) : strata.sourcesFinestFirst()) {
            List<Evidence> evidence = evidence(source, maps);
            MapProcess process = processes.get(source);
            boolean fixed =
                    source < strata.error() && !design.terms().get(source).isRandom() && !isSingle();
            if (fixed) {
                process = process.holding(held(source));
            } else if (choose && model.varies() && !isSingle()) {
                process = process.withSizes(progress.next(() -> sizes(source, evidence)));
            }
            Reached best = new Posterior(source, evidence, process).climb(process.mode(), Double.NEGATIVE_INFINITY);
            if (choose && prior.allowsTwoComponents() && process.mode().size() > 0) {
                best = withStructure(best);
                best = fixed && !hasAllowance(source) ? withAllowanceIfFaint(source, evidence, best) : best;
            }
            processes.set(source, best.process());
            settled &= best.top.settled();
            evidence.forEach(each -> each.stored().close());
        }
    }

    private List<Evidence> evidence(int source, List<double[]> maps) {
        if (source == strata.error()) {
            double[] weights = new double[source + 1];
            weights[source] = 1;
            return List.of(evidence(weights, Strata.combine(strata.residuals(), maps)));
        }
        return strata.all().stream()
                .filter(stratum -> stratum.source() == source)
                .map(stratum -> evidence(stratum.weights(), Strata.combine(strata.contrasts(stratum), maps)))
                .toList();
    }

    private Evidence evidence(double[] weights, List<double[]> maps) {
        return new Evidence(weights, maps, likelihood.store(maps));
    }

    /** A random term whose own contrasts show no change has the sizes of the error. */
    private double[] sizes(int source, List<Evidence> evidence) {
        List<double[]> maps = evidence.stream()
                .flatMap(each -> each.maps().stream()
                        .map(map -> Arrays.stream(map)
                                .map(value -> value / Math.sqrt(each.weights()[source]))
                                .toArray()))
                .toList();
        double[] sizes = new SizeMap(geometry.points, geometry.search, geometry.order).of(maps);
        return sizes.length > 0 ? sizes : processes.get(strata.error()).sizes();
    }

    private boolean hasAllowance(int term) {
        return design.terms().get(term).kind() != Term.Kind.COVARIATES
                && (faint.get(term)
                        || Allowances.apply(
                                design, prior, processes.get(strata.error()).sizes().length > 0));
    }

    /**
     * The mode of a term that the data hardly show is near zero, and would take its band down with it. The exact
     * sampler would also visit larger variances.
     */
    private Reached withAllowanceIfFaint(int term, List<Evidence> evidence, Reached best) {
        double without = best.posterior.heights(List.of(Covariance.NONE))[0];
        if (best.height() - best.covariance().logPrior() - without > CLEARLY_SHOWN) {
            return best;
        }
        faint.set(term);
        return new Posterior(term, evidence, best.process().holding(held(term)))
                .climb(best.covariance(), Double.NEGATIVE_INFINITY);
    }

    /** A fixed term's regression, and any allowance. */
    private PlacedCovariance held(int term) {
        PlacedCovariance sum = regression(term);
        if (!hasAllowance(term)) {
            return sum;
        }
        for (int source : Allowances.sources(design, term)) {
            MapProcess own = processes.get(source);
            Covariance slow = Covariance.NONE.plus(Component.of(
                    prior.shape(),
                    own.mode().totalVariance(),
                    own.mode().longest().range().value()));
            sum = sum.plus(
                    Math.pow(Allowances.multiple(design, term), 2),
                    PlacedCovariance.of(slow, own.sizes(), own.dimension()));
        }
        return sum;
    }

    /** A second component that isotropy hid may show once the first is stretched, so it is tried again. */
    private Reached withStructure(Reached plain) {
        StructureSearch search =
                prior.structures(geometry.order.length, locations().domain().coordinates());
        Reached isotropic = withSecondComponent(search, plain);
        Reached best = isSingle() ? search.withAnisotropy(isotropic, anisotropy()) : isotropic;
        return best.equals(isotropic) ? best : withSecondComponent(search, best);
    }

    private Reached withSecondComponent(StructureSearch search, Reached one) {
        return geometry.order.length < FEWEST_FOR_TWO_COMPONENTS
                ? one
                : search.withSecondComponent(one, one.covariance().first());
    }

    /** The posterior of one source's hyperparameters, with those of the others at their modes. */
    private final class Posterior {
        private final MapProcess process;
        private final FisherScoring scoring;

        Posterior(int source, List<Evidence> evidence, MapProcess process) {
            this.process = process;
            List<PlacedCovariance> atModes =
                    processes.stream().map(each -> each.placed(each.mode())).toList();
            scoring = new FisherScoring(
                    stationary -> {
                        List<PlacedCovariance> covariances = new ArrayList<>(atModes);
                        covariances.set(source, process.placed(stationary));
                        try (Workspace room = backend.open()) {
                            return evidence.stream()
                                    .map(each -> likelihood.whiten(
                                            room,
                                            prior.shape(),
                                            Processes.weighted(each.weights(), covariances),
                                            each.stored()))
                                    .toList();
                        }
                    },
                    workers);
        }

        double[] heights(List<Covariance> starts) {
            return progress.next(() -> workers.map(starts.size(), i -> scoring.height(starts.get(i))).stream()
                    .mapToDouble(Double::doubleValue)
                    .toArray());
        }

        Reached climb(Covariance start, double wanted) {
            return new Reached(this, progress.climb(start, () -> scoring.climb(start, MOST_STEPS, wanted)));
        }
    }

    private record Reached(Posterior posterior, FisherScoring.Top top) implements StructureSearch.Mode<Reached> {
        MapProcess process() {
            return posterior.process.with(top.estimate());
        }

        @Override
        public Covariance covariance() {
            return top.estimate().mode();
        }

        @Override
        public double height() {
            return top.height();
        }

        @Override
        public Reached climb(List<Covariance> starts, double wanted) {
            double[] heights = posterior.heights(starts);
            int best = LogDensities.largest(heights);
            return Double.isFinite(heights[best]) ? posterior.climb(starts.get(best), wanted) : this;
        }
    }
}
