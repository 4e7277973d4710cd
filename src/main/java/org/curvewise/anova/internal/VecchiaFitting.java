package org.curvewise.anova.internal;

import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.Convergence;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.MapGrid;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Strata;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.posterior.DrawnResiduals;
import org.curvewise.anova.internal.posterior.MapChecks;
import org.curvewise.anova.internal.posterior.SavedPosterior;
import org.curvewise.anova.internal.posterior.SparseExtension;
import org.curvewise.anova.internal.prior.Anisotropy;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.anova.internal.prior.ProcessForm;
import org.curvewise.anova.internal.sampler.DrawLayout;
import org.curvewise.anova.internal.sampler.vecchia.Geometry;
import org.curvewise.anova.internal.sampler.vecchia.LeftOutErrors;
import org.curvewise.anova.internal.sampler.vecchia.MapDrawer;
import org.curvewise.anova.internal.sampler.vecchia.Processes;
import org.curvewise.anova.internal.sampler.vecchia.SparseDesign;
import org.curvewise.anova.internal.sampler.vecchia.SparseSampler;
import org.curvewise.anova.internal.sampler.vecchia.SparseStart;
import org.curvewise.anova.internal.sampler.vecchia.SparseSystem;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.fitting.ObservedValue;
import org.curvewise.fitting.Wording;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Run;

/** The way for large maps, under Vecchia's approximation. See docs/methods/large-maps.md. */
public final class VecchiaFitting extends PathFitting {
    /** The most distinct points. */
    public static final int MOST_POINTS = 2_000_000;

    /** The most free functions of all the terms. The design's own algebra is cubic in them. */
    private static final int MOST_FUNCTIONS = 1000;

    private static final int MOST_SEARCHES = 3;

    private final SparseDesign model;

    VecchiaFitting(
            AnovaSettings settings,
            FitInProgress inProgress,
            FitState state,
            StandardisedCurves data,
            Set<ObservedValue> far,
            DesignMatrix design,
            Hyperprior prior) {
        super(settings, inProgress, state, data, far);
        int points = data.locations().size();
        int functions = design.terms().stream().mapToInt(Term::size).sum();
        InputException.require(
                points <= MOST_POINTS,
                "the data have " + points + " points, and the limit is " + MOST_POINTS + "; thin or average them");
        InputException.require(
                functions <= MOST_FUNCTIONS && (long) functions * points <= Integer.MAX_VALUE / 128,
                "the terms have " + functions + " functions of " + points + " points, and the limits are "
                        + MOST_FUNCTIONS + " functions and " + Integer.MAX_VALUE / 128
                        + " values in all; average the data, leave a term out, or with few points use path(DENSE)");
        Strata strata = new Strata(design);
        InputException.require(
                data.curves().size() == 1 || !strata.residuals().isEmpty(),
                "the terms together leave no replicate curves to show the error; remove a random term or add curves");
        model = new SparseDesign(
                design, strata, prior, settings.order(), Math.min(settings.neighbours(), points), sizesMayVary(prior));
    }

    @Override
    Outcome run() {
        inProgress
                .setting("knots", data.locations().size())
                .setting("path", "vecchia")
                .setting("neighbours", model.neighbours())
                .setting("parameter_posterior", "laplace");
        MapGrid grid = MapGrid.of(data.without(far));
        requireHeap(grid);
        inProgress
                .engine()
                .progress()
                .note("using Vecchia's approximation: each of the " + grid.points() + " points is conditioned on "
                        + model.neighbours() + " neighbours");
        Backend backend = inProgress.backend(workload(grid));
        Locations locations = data.locations();
        boolean unlike = grid.maps() == 1 && locations.hasUnlikeSteps();
        return run(backend, grid, far, unlike ? new double[] {1, 0, 0, locations.stepRatio()} : new double[0], 1);
    }

    private Workload workload(MapGrid grid) {
        return new Workload(model.neighbours() + 1, grid.points());
    }

    /** The search is made again if it shows wild values, or that other points are the near ones. */
    private Outcome run(Backend backend, MapGrid grid, Set<ObservedValue> aside, double[] metric, int search) {
        Set<ObservedValue> wild = new HashSet<>();
        double[] stretched;
        try (Workspace workspace = backend.open()) {
            Geometry geometry =
                    new Geometry(workspace, inProgress.engine().workers(), grid, model.neighbours(), metric);
            SparseStart start = new SparseStart(inProgress, backend, model, geometry);
            MapChecks checks = new MapChecks(grid.data(), LeftOutErrors.of(workspace, geometry, start));
            if (search < MOST_SEARCHES && settings.screens()) {
                wild.addAll(checks.wild(() -> geometry.nearest(MapChecks.SPOILT)));
            }
            stretched =
                    metric.length > 0 || search > 1 ? metric : start.processes().stretchedMetric();
            if (wild.isEmpty() && stretched.length == metric.length) {
                describe(start.processes());
                BiFunction<Backend, Workspace, Geometry> lists = (where, room) -> where.equals(backend)
                        ? geometry
                        : new Geometry(room, inProgress.engine().workers(), grid, model.neighbours(), metric);
                return sampleWhereFaster(grid, lists, start, checks);
            }
        }
        wild.addAll(aside);
        MapGrid rest = MapGrid.of(data.without(wild));
        requireHeap(rest);
        return run(backend, rest, wild, stretched, search + 1);
    }

    /** The search's lists serve on its own backend, and on any other they are found again. */
    private Outcome sampleWhereFaster(
            MapGrid grid, BiFunction<Backend, Workspace, Geometry> lists, SparseStart start, MapChecks checks) {
        BiFunction<Backend, Workspace, SparseSystem> system = (where, room) ->
                new SparseSystem(room, lists.apply(where, room), model.strata(), start.processes(), start.maps());
        Backend backend = inProgress.backend(workload(grid), candidate -> {
            try (Workspace room = candidate.open();
                    SparseSampler sampler = new SparseSampler(
                            inProgress.rehearsal(), candidate, model, system.apply(candidate, room))) {
                return sampler.secondsPerRound();
            }
        });
        try (Workspace room = backend.open()) {
            return sample(
                    new SparseSampler(inProgress, backend, model, system.apply(backend, room)),
                    grid.data(),
                    start,
                    checks);
        }
    }

    private Outcome sample(SparseSampler sampler, StandardisedCurves kept, SparseStart start, MapChecks checks) {
        Run run;
        try (sampler) {
            run = inProgress.sample(sampler, settings.sampling());
        }
        inProgress.engine().progress().update("summarising", 0, 1);
        sampler.parameters().forEach(name -> inProgress.parameter(run.trace(), name));
        SparseSampler.Results results = sampler.results(run, inProgress.level());
        SavedPosterior.writeDraws(state, sampler.layout(), results.kept(), run.trace(), inProgress.level());
        SavedPosterior.writeData(state, kept, kept.locations(), model.order(), results.imputed());
        SparseExtension.save(state, start.processes(), model.neighbours());
        warn(start, sampler);
        Convergence chains = run.convergence();
        return new Outcome(
                new Convergence(
                        chains.converged() && start.isSettled() && sampler.failures() == 0,
                        chains.maxRhat(),
                        chains.minEss(),
                        chains.chains(),
                        chains.warmup(),
                        chains.draws()),
                run.trace().draws(0).length,
                DrawnResiduals.of(kept, start),
                checks.checks(inProgress.level()));
    }

    private void warn(SparseStart start, SparseSampler sampler) {
        if (!start.isSettled()) {
            inProgress.warn("the search for the variances and ranges did not settle, so intervals may be unreliable."
                    + " Maps with fewer holes, or another nu(), may help");
        }
        if (sampler.failures() > 0) {
            inProgress.warn("the equations of some draws could not be solved closely, so estimates and intervals may be"
                    + " unreliable; try more neighbours(), a smaller nu(), or a nugget");
        }
        double excess = start.errorExcess();
        // Chance gives this in under one fit in 500, even if each contrast of the error is one number throughout.
        if (excess > 2 + 8 / Math.sqrt(model.strata().residuals().size())) {
            inProgress.warn("the errors have " + Wording.rounded(excess) + " times the variance that the model gives"
                    + " them, so intervals are too narrow. Whole curves may be shifted: centre each,"
                    + " or try another nu()");
        }
    }

    private void describe(Processes processes) {
        ProcessForm last = processes.forms().get(processes.forms().size() - 1);
        inProgress
                .setting("size_varies", last.sizes().length > 0)
                .setting("speed_varies", false)
                .setting("noise_varies", false)
                .setting("anisotropic", last.anisotropy().size() > 0);
        inProgress.setting(
                "terms_with_allowance",
                IntStream.range(0, model.design().terms().size())
                        .filter(term ->
                                !processes.forms().get(term).held().components().isEmpty())
                        .mapToObj(term -> model.design().terms().get(term).name())
                        .collect(Collectors.joining(" + ")));
        for (int component = 0;
                component < last.length() / 2 && last.anisotropy().size() > 0;
                component++) {
            double[] stretch = last.stretch(processes.atModes().get(0), component);
            String name = component == 0 ? "anisotropy_" : "fine_anisotropy_";
            inProgress
                    .measure(name + "ratio", Anisotropy.ratio(stretch))
                    .measure(name + "angle", Anisotropy.angle(stretch));
        }
    }

    private void requireHeap(MapGrid grid) {
        int chains = settings.sampling().chains();
        List<Term> terms = model.design().terms();
        double draw = (terms.stream().mapToInt(Term::size).sum() + 1.0) * grid.points()
                + grid.data().gaps();
        double kept = keptValues(SparseSampler.blocks(DrawLayout.of(terms, grid.points())));
        double holes =
                grid.holes().stream().distinct().mapToInt(BitSet::cardinality).sum();
        double factors = model.strata().all().size() + terms.size() + (grid.maps() == 1 ? 4 : 5);
        double shared = (model.neighbours() + 2.0) * (grid.points() * factors + 1.5 * holes)
                + grid.points() * (6.0 * grid.maps() + 16.0 * SparseSystem.carriers(grid, model.strata()));
        double drawing = chains * SparseSampler.chainSize(draw, MapDrawer.width(grid, model.strata()))
                + Math.min(chains, inProgress.engine().workers().threads()) * MapDrawer.size(grid, model);
        FitInProgress.requireHeap(shared + kept + Math.max(drawing, kept), "use fewer threads(), chains() or points");
    }
}
