package org.curvewise.anova.internal;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.Convergence;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.WarningCode;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.MapGrid;
import org.curvewise.anova.internal.data.Replicates;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Strata;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.posterior.DrawnResiduals;
import org.curvewise.anova.internal.posterior.MapFit;
import org.curvewise.anova.internal.posterior.ResidualChecks;
import org.curvewise.anova.internal.posterior.SavedPosterior;
import org.curvewise.anova.internal.posterior.VecchiaExtension;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.anova.internal.sampler.DrawLayout;
import org.curvewise.anova.internal.sampler.vecchia.MapProcess;
import org.curvewise.anova.internal.sampler.vecchia.Processes;
import org.curvewise.anova.internal.sampler.vecchia.VecchiaDesign;
import org.curvewise.anova.internal.sampler.vecchia.VecchiaMemory;
import org.curvewise.anova.internal.sampler.vecchia.VecchiaSampler;
import org.curvewise.anova.internal.sampler.vecchia.VecchiaStart;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.gp.Anisotropy;
import org.curvewise.gp.Component;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workload;
import org.curvewise.mcmc.KeptDraws;
import org.curvewise.mcmc.Run;
import org.curvewise.observation.ObservedValue;
import org.curvewise.text.Phrase;
import org.curvewise.text.Wording;

/** The way for large maps, under Vecchia's approximation. See docs/methods/large-maps.md. */
public final class VecchiaFitting extends PathFitting {
    /** The most distinct points. */
    public static final int MOST_POINTS = 2_000_000;

    /** The most free functions of all the terms. The design's own algebra is cubic in them. */
    private static final int MOST_FUNCTIONS = 1000;

    /** The search takes about as long as factoring every point's list so many times, for choosing where it runs. */
    private static final int SEARCH_PASSES = 500;

    private final VecchiaDesign model;
    private final Replicates replicates;

    VecchiaFitting(
            AnovaSettings settings,
            FitInProgress inProgress,
            FitState state,
            Replicates replicates,
            Set<ObservedValue> gross,
            DesignMatrix design,
            Hyperprior prior) {
        super(settings, inProgress, state, replicates.data(), gross);
        this.replicates = replicates;
        int points = data.locations().size();
        int functions = design.terms().stream().mapToInt(Term::size).sum();
        requireWithinLimit(points);
        InputException.require(
                functions <= MOST_FUNCTIONS && (long) functions * points <= Integer.MAX_VALUE / 128,
                "the terms have " + functions + " functions of " + points + " points, and the limits are "
                        + MOST_FUNCTIONS + " functions and " + Integer.MAX_VALUE / 128
                        + " values in all; average the data, leave a term out, or with few points use path(DENSE)");
        Strata strata = new Strata(design);
        InputException.require(
                data.curves().size() == 1 || !strata.residuals().isEmpty(),
                "the terms together leave no replicate curves to show the error; remove a random term or add curves");
        model = new VecchiaDesign(design, strata, prior, Math.min(settings.neighbours(), points), sizesMayVary(prior));
    }

    static void requireWithinLimit(int points) {
        InputException.require(
                points <= MOST_POINTS,
                "the data have " + points + " points, and the limit is " + MOST_POINTS + "; thin or average them");
    }

    @Override
    Outcome run() {
        inProgress
                .setting("knots", replicates.places().size())
                .setting("path", "vecchia")
                .setting("learnt_covariances", false)
                .setting("neighbours", model.neighbours())
                .setting("parameter_posterior", "laplace");
        MapGrid grid = MapGrid.of(data.without(gross));
        memory(grid).requireHeap();
        inProgress
                .engine()
                .progress()
                .note("using Vecchia's approximation: each of the " + grid.points() + " points is conditioned on "
                        + model.neighbours() + " neighbours");
        Backend backend = inProgress.backend(new Workload(model.neighbours() + 1, SEARCH_PASSES * grid.points()));
        Locations locations = data.locations();
        boolean unlike = grid.maps() == 1 && locations.hasUnlikeSteps();
        double[] metric = unlike ? new double[] {1, 0, 0, locations.stepRatio()} : new double[0];
        try (MapFit fit =
                new MapFit(inProgress, backend, model, aside -> aside.isEmpty() ? grid : gridWithout(aside), metric)) {
            settings.observations().fit(fit);
            return sample(fit.search(), backend);
        }
    }

    private MapGrid gridWithout(Set<ObservedValue> outliers) {
        MapGrid rest = MapGrid.of(without(outliers));
        memory(rest).requireHeap();
        return rest;
    }

    private Backend whereFaster(MapGrid grid, VecchiaStart start) {
        return inProgress.backend(new Workload(model.neighbours() + 1, grid.points()), candidate -> {
            VecchiaSampler.Crew crew = crew(grid, candidate);
            try (VecchiaSampler sampler = new VecchiaSampler(inProgress.rehearsal(), candidate, model, start, crew)) {
                return sampler.secondsPerRound() / Math.min(crew.drawers(), candidate.concurrency());
            }
        });
    }

    private VecchiaSampler.Crew crew(MapGrid grid, Backend backend) {
        return new VecchiaSampler.Crew(
                settings.sampling().chains(), memory(grid).drawers(backend, inProgress.engine()));
    }

    private Outcome sample(MapFit.Search found, Backend searched) {
        VecchiaStart start = found.start();
        StandardisedCurves kept = found.grid().data();
        describe(start.processes());
        // On a map that is large enough to be searched on a card, timing the CPU would take longer than all the draws.
        Backend faster = searched.name().equals("cuda") ? searched : whereFaster(found.grid(), start);
        found.systems().keepOnly(faster);
        VecchiaSampler sampler = new VecchiaSampler(inProgress, faster, model, start, crew(found.grid(), faster));
        Run run;
        try (sampler) {
            run = inProgress.sample(sampler, settings.sampling());
        }
        inProgress.engine().progress().update("summarising", 0, 1);
        sampler.parameters().forEach(name -> inProgress.parameter(run.trace(), name));
        VecchiaSampler.Results results = sampler.results(run, inProgress.level());
        List<KeptDraws> atPlaces =
                replicates.any() ? sampler.layout().select(results.kept(), replicates.firsts()) : results.kept();
        SavedPosterior.writeDraws(state, sampler.layout(), atPlaces, run.trace(), inProgress.level());
        SavedPosterior.writeData(
                state, kept, replicates.places(), settings.order(), results.imputed(), replicates::place);
        VecchiaExtension.save(state, start.processes(), model.neighbours(), replicates.firsts());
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
                ResidualChecks.of(kept, found.errors(), inProgress.level()));
    }

    private void warn(VecchiaStart start, VecchiaSampler sampler) {
        if (!start.isSettled()) {
            inProgress.warn(Phrase.of("the search for the variances and ranges did not settle, so intervals may be"
                            + " unreliable. Maps with fewer holes, or another ")
                    .then(Phrase.setting("nu"))
                    .then(", may help")
                    .as(WarningCode.NOT_CONVERGED));
        }
        if (sampler.failures() > 0) {
            inProgress.warn(
                    Phrase.of("the equations of some draws could not be solved closely, so estimates and intervals"
                                    + " may be unreliable; try more ")
                            .then(Phrase.setting("neighbours"))
                            .then(", a smaller ")
                            .then(Phrase.setting("nu"))
                            .then(", or a nugget")
                            .as(WarningCode.ROUNDING));
        }
        double excess = start.errorExcess();
        // Chance gives this in under one fit in 500, even if each contrast of the error is one number throughout.
        if (excess > 2 + 8 / Math.sqrt(model.strata().residuals().size())) {
            inProgress.warn(Phrase.of("the errors have " + Wording.rounded(excess)
                            + " times the variance that the model gives them, so intervals are too narrow. Whole"
                            + " curves may be shifted: centre each, or try another ")
                    .then(Phrase.setting("nu"))
                    .as(WarningCode.COVERAGE));
        }
    }

    private void describe(Processes processes) {
        MapProcess last = processes.sources().get(processes.sources().size() - 1);
        boolean anisotropic = !last.mode().first().anisotropy().isNone();
        inProgress
                .setting("size_varies", last.sizes().length > 0)
                .setting("speed_varies", false)
                .setting("noise_varies", false)
                .setting("anisotropic", anisotropic);
        inProgress.setting(
                "terms_with_allowance",
                IntStream.range(0, model.design().terms().size())
                        .filter(term -> !processes
                                .sources()
                                .get(term)
                                .held()
                                .components()
                                .isEmpty())
                        .mapToObj(term -> model.design().terms().get(term).name())
                        .collect(Collectors.joining(" + ")));
        List<Component> components = last.mode().byRange();
        for (int k = 0; anisotropic && k < components.size(); k++) {
            Anisotropy own = components.get(k).anisotropy();
            String name = k == 0 ? "anisotropy_" : "fine_anisotropy_";
            inProgress.measure(name + "ratio", own.ratio()).measure(name + "angle", own.angle());
        }
    }

    private VecchiaMemory memory(MapGrid grid) {
        double kept =
                keptValues(VecchiaSampler.blocks(DrawLayout.of(model.design().terms(), grid.points())));
        return new VecchiaMemory(grid, model, settings.sampling().chains(), kept);
    }
}
