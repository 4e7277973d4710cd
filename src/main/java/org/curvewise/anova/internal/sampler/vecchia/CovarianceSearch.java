package org.curvewise.anova.internal.sampler.vecchia;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Strata;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.prior.Allowances;
import org.curvewise.anova.internal.prior.Anisotropy;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.anova.internal.prior.PriorCovariances;
import org.curvewise.anova.internal.prior.ProcessForm;
import org.curvewise.anova.internal.prior.SizeMap;
import org.curvewise.gp.PosteriorMode;
import org.curvewise.gp.vecchia.CovarianceSum;
import org.curvewise.gp.vecchia.FisherScoring;
import org.curvewise.gp.vecchia.VecchiaLikelihood;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.LogDensities;

/** Finds the form and the parameters of each source's covariance in turn, from the strata of maps without holes. */
final class CovarianceSearch {
    /** The lists in a likelihood: of a single map, and of several. More would only sharpen what is sharp already. */
    private static final int LISTS_OF_ONE = 20_000;

    private static final int LISTS = 10_000;
    private static final int MOST_STEPS = 40;

    /** A second component, or anisotropy, must raise the mode by this much. */
    private static final double DECISIVE = 10;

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
    private final Correlation shape;
    private final VecchiaLikelihood likelihood;
    private final List<ProcessForm> forms = new ArrayList<>();
    private final List<PosteriorMode> modes = new ArrayList<>();

    /** The fixed terms that have an allowance because the data hardly show them. */
    private final BitSet faint = new BitSet();

    private boolean settled;

    /** Independent realisations, and the multiple of each source's covariance in theirs. */
    private record Evidence(double[] weights, List<double[]> maps, Batch stored) {}

    private record Candidate(ProcessForm form, FisherScoring.Top top) {}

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
        shape = Correlation.matern(model.order());
        likelihood =
                new VecchiaLikelihood(workspace, geometry.points, geometry.sample(isSingle() ? LISTS_OF_ONE : LISTS));
        Anisotropy none = Anisotropy.none(geometry.points.dimension());
        for (int source = 0; source <= (isSingle() ? 0 : strata.error()); source++) {
            boolean noisy = isSingle() || source == strata.error();
            modes.add(noisy ? prior.guessError() : prior.guess(design.terms().get(source)));
            forms.add(
                    new ProcessForm(prior, modes.get(source).point().length, none, new double[0], regression(source)));
        }
        if (isSingle() && geometry.grid.data().locations().hasUnlikeSteps()) {
            startStretched();
        }
    }

    /** Where x and y have very different units, no climb from isotropy would arrive. */
    private void startStretched() {
        Locations locations = geometry.grid.data().locations();
        double half = Math.log(locations.stepRatio()) / 2;
        forms.set(0, forms.get(0).with(Anisotropy.of(locations)));
        double[] vector = Arrays.copyOf(modes.get(0).point(), forms.get(0).size());
        vector[1] -= Math.abs(half);
        vector[forms.get(0).length()] = -half;
        modes.set(0, PosteriorMode.guess(vector));
    }

    private boolean isSingle() {
        return geometry.grid.maps() == 1;
    }

    /**
     * The mean has an intercept, and slopes on a circle or in a single map. The covariates' functions are constants.
     */
    private CovarianceSum regression(int source) {
        Term.Kind kind = source < strata.error() ? design.terms().get(source).kind() : Term.Kind.RANDOM;
        if (kind != Term.Kind.MEAN && kind != Term.Kind.COVARIATES) {
            return CovarianceSum.ZERO;
        }
        boolean slopes = kind == Term.Kind.MEAN
                && (isSingle() || geometry.grid.data().locations().domain().period() > 0);
        double radius = prior.extent() / 2;
        return new CovarianceSum(
                List.of(), List.of(), PriorCovariances.VAGUE, slopes ? PriorCovariances.VAGUE / (radius * radius) : 0);
    }

    Processes result() {
        return new Processes(shape, List.copyOf(forms), List.copyOf(modes));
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
            ProcessForm form = forms.get(source);
            boolean fixed =
                    source < strata.error() && !design.terms().get(source).isRandom() && !isSingle();
            if (fixed) {
                form = form.holding(held(source));
            } else if (choose && model.varies() && !isSingle()) {
                form = form.withSizes(progress.next(() -> sizes(source, evidence)));
            }
            Candidate best = climb(source, evidence, form, modes.get(source).point(), Double.NEGATIVE_INFINITY);
            if (choose && prior.allowsTwoComponents() && form.length() > 0) {
                best = withSecondComponent(source, evidence, best);
                best = isSingle() && form.anisotropy().size() == 0 ? withAnisotropy(evidence, best) : best;
                best = fixed && !hasAllowance(source) ? withAllowanceIfFaint(source, evidence, best) : best;
            }
            forms.set(source, best.form());
            modes.set(source, best.top().mode());
            settled &= best.top().settled();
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
        return sizes.length > 0 ? sizes : forms.get(strata.error()).sizes();
    }

    private boolean hasAllowance(int term) {
        return design.terms().get(term).kind() != Term.Kind.COVARIATES
                && (faint.get(term)
                        || Allowances.apply(
                                design, prior, forms.get(strata.error()).sizes().length > 0));
    }

    /**
     * The mode of a term that the data hardly show is near zero, and would take its band down with it. The exact
     * sampler would also visit larger variances.
     */
    private Candidate withAllowanceIfFaint(int term, List<Evidence> evidence, Candidate best) {
        ProcessForm form = best.form();
        double[] vector = best.top().mode().point();
        ProcessForm none = new ProcessForm(prior, 0, form.anisotropy(), form.sizes(), form.held());
        double gain = best.top().height()
                - form.logPrior(vector)
                - progress.next(() ->
                        new double[] {scoring(term, evidence, none).height(new double[0])})[0];
        if (gain > CLEARLY_SHOWN) {
            return best;
        }
        faint.set(term);
        return climb(term, evidence, form.holding(held(term)), vector, Double.NEGATIVE_INFINITY);
    }

    /** A fixed term's regression, and any allowance. */
    private CovarianceSum held(int term) {
        CovarianceSum sum = regression(term);
        if (!hasAllowance(term)) {
            return sum;
        }
        for (int source : Allowances.sources(design, term)) {
            double[] point = modes.get(source).point();
            double sd = Allowances.multiple(design, term) * Math.sqrt(prior.variance(point) + prior.nugget(point));
            CovarianceSum.Component component = CovarianceSum.Component.isotropic(
                    new CovarianceSum.Scale(sd, forms.get(source).sizes()),
                    prior.range(point, 0),
                    geometry.points.dimension());
            sum = sum.plus(1, new CovarianceSum(List.of(component), List.of(), 0, 0));
        }
        return sum;
    }

    private Candidate withSecondComponent(int source, List<Evidence> evidence, Candidate one) {
        if (geometry.order.length < FEWEST_FOR_TWO_COMPONENTS) {
            return one;
        }
        ProcessForm form = one.form().withSecondComponent();
        FisherScoring scoring = scoring(source, evidence, form);
        double[] vector = one.top().mode().point();
        // The range of a stretched component lies midway between its longest and its shortest.
        double steps = Math.sqrt(Anisotropy.ratio(one.form().stretch(vector, 0)))
                * Math.pow(
                        geometry.order.length,
                        1.0 / geometry.grid.data().locations().domain().coordinates());
        for (List<double[]> starts :
                List.of(one.form().startsOfLikeComponent(vector), one.form().startsOfFineComponent(vector, steps))) {
            double[] heights =
                    progress.next(() -> workers.map(starts.size(), i -> scoring.height(starts.get(i))).stream()
                            .mapToDouble(Double::doubleValue)
                            .toArray());
            int start = LogDensities.largest(heights);
            Candidate best =
                    Double.isFinite(heights[start]) ? ifDecisive(source, evidence, one, form, starts.get(start)) : one;
            if (!best.equals(one)) {
                return best;
            }
        }
        return one;
    }

    /** A second component that isotropy hid may show once the first is stretched, so it is tried again. */
    private Candidate withAnisotropy(List<Evidence> evidence, Candidate isotropic) {
        ProcessForm form =
                isotropic.form().with(Anisotropy.of(geometry.grid.data().locations()));
        if (form.anisotropy().size() == 0) {
            return isotropic;
        }
        double[] start = Arrays.copyOf(isotropic.top().mode().point(), form.size());
        Candidate best = ifDecisive(0, evidence, isotropic, form, start);
        return best.equals(isotropic) || Hyperprior.components(form.point(start)) > 1
                ? best
                : withSecondComponent(0, evidence, best);
    }

    private Candidate ifDecisive(
            int source, List<Evidence> evidence, Candidate plain, ProcessForm form, double[] start) {
        double wanted = plain.top().height() + DECISIVE;
        Candidate richer = climb(source, evidence, form, start, wanted);
        return richer.top().height() > wanted ? richer : plain;
    }

    private Candidate climb(int source, List<Evidence> evidence, ProcessForm form, double[] start, double wanted) {
        return new Candidate(
                form,
                progress.climb(
                        start.length, () -> scoring(source, evidence, form).climb(start, MOST_STEPS, wanted)));
    }

    /** The posterior of one source's parameters, with those of the others at their modes. */
    private FisherScoring scoring(int source, List<Evidence> evidence, ProcessForm form) {
        List<CovarianceSum> atModes = IntStream.range(0, forms.size())
                .mapToObj(other -> forms.get(other).covariance(modes.get(other).point()))
                .toList();
        return new FisherScoring(
                vector -> {
                    List<CovarianceSum> covariances = new ArrayList<>(atModes);
                    covariances.set(source, form.covariance(vector));
                    try (Workspace room = backend.open()) {
                        return evidence.stream()
                                .map(each -> likelihood.whiten(
                                        room, shape, Processes.weighted(each.weights(), covariances), each.stored()))
                                .toList();
                    }
                },
                form::logPrior,
                workers);
    }
}
