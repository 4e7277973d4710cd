package org.curvewise.anova.internal;

import java.util.HashSet;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.curvewise.InputException;
import org.curvewise.Preset;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.curves.CurveProcess;
import org.curvewise.curves.WorkingCurves;
import org.curvewise.data.Censoring;
import org.curvewise.data.Experiment;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.fitting.Standardisation;
import org.curvewise.gp.Domain;
import org.curvewise.linalg.Workload;
import org.curvewise.observation.FillCodes;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.observation.ObservedValue;
import org.curvewise.observation.TakenValues;
import org.curvewise.observation.ValueModel;
import org.curvewise.observation.WorkingValues;

/**
 * The data of an analysis as its Gaussian model takes them. Counts, binary values and those beyond a limit become
 * working values, by {@code smooth}'s process of all the curves. See docs/methods/values.md.
 *
 * @param gross the values that are outliers without a model
 * @param process that process, if there are any working values
 */
record ValueFitting(
        StandardisedCurves data, FillCodes codes, Set<ObservedValue> gross, Optional<CurveProcess> process) {
    static ValueFitting of(AnovaSettings settings, FitInProgress inProgress, Experiment experiment, Domain domain) {
        ValueModel model = settings.values();
        Optional<TakenValues> taken =
                experiment.curves().map(curves -> TakenValues.of(curves, model, settings.keepOutliers(), inProgress));
        InputException.require(
                taken.isPresent() || model.isPlain(),
                "family(), noise() and limits are for curves, but these are maps");
        FillCodes codes = taken.map(TakenValues::codes)
                .orElseGet(() -> FillCodes.among(experiment.ids().size(), experiment::values)
                        .unlessKept(settings.keepOutliers(), inProgress));
        StandardisedCurves given = new StandardisedCurves(
                taken.map(own -> Experiment.of(own.curves(), experiment.traits()))
                        .orElse(experiment),
                domain,
                model.transform(),
                new Standardisation(0, 1),
                codes);
        StandardisedCurves standard = given.standardisedWithout(Set.of());
        Set<ObservedValue> gross =
                new HashSet<>(settings.observations().limits(standard.values()).in(standard.values()));
        gross.removeIf(value -> given.censoring(value) != Censoring.NONE);
        boolean latent =
                taken.filter(own -> model.hasLatentValues(own.curves())).isPresent();
        if (latent || !model.isPlain()) {
            requireDefaultModel(settings, experiment);
        }
        if (!latent) {
            model.note(inProgress);
            return new ValueFitting(
                    gross.isEmpty() ? standard : given.standardisedWithout(gross), codes, gross, Optional.empty());
        }
        WorkingCurves.Result working = working(settings, inProgress, given, gross);
        working.note(inProgress, model);
        Standardisation units = working.process().units();
        ObservedCurves all =
                WorkingValues.of(working.curves(), given.curves().size()).in(given.values());
        return new ValueFitting(
                given.with(all.standardised(units), working.link(), units),
                codes,
                gross,
                Optional.of(working.process()));
    }

    private static void requireDefaultModel(AnovaSettings settings, Experiment experiment) {
        String these = "counts, binary values, limits and persistent noise need ";
        InputException.require(
                experiment.ids().size() > 1 && !settings.vecchia().orElse(false),
                these + "path(DENSE), and so several curves");
        InputException.require(
                settings.shared().preset() != Preset.PAPER
                        && settings.varianceMax().isEmpty()
                        && settings.rangeMax().isEmpty(),
                these + "the default priors; leave out preset(PAPER), varianceMax() and rangeMax()");
        InputException.require(settings.nugget(), these + "a nugget; leave out nugget(false)");
    }

    private static WorkingCurves.Result working(
            AnovaSettings settings, FitInProgress inProgress, StandardisedCurves given, Set<ObservedValue> gross) {
        ObservedCurves values = given.values().without(gross).withoutEmpty().withoutUnusedTimes();
        Domain domain = given.locations().domain();
        InputException.require(
                domain.points(values.times()).extent() > 0,
                "every value is at the same point, so there are no curves to compare");
        CurveProcess.Fitter fitter = new CurveProcess.Fitter(
                inProgress.backend(new Workload(
                        (int) (values.observations() / values.curves().size()),
                        values.curves().size())),
                inProgress.engine().workers(),
                domain,
                OptionalDouble.of(settings.order()),
                settings.values());
        WorkingCurves working = WorkingCurves.of(fitter, values, given::censoring);
        return working.finish(working.varying(Set.of(), working.stationary(Set.of())));
    }
}
