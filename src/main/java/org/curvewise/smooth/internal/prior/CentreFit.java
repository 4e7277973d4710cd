package org.curvewise.smooth.internal.prior;

import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.curvewise.InputException;
import org.curvewise.curves.CurveProcess;
import org.curvewise.curves.WorkingCurves;
import org.curvewise.data.Censoring;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.FunctionFit;
import org.curvewise.observation.GrossOutliers;
import org.curvewise.observation.ObservationModel;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.observation.ObservedValue;
import org.curvewise.observation.OutlierRule;
import org.curvewise.observation.ResidualPieces;
import org.curvewise.text.Counted;
import org.jspecify.annotations.Nullable;

/** The fit of the {@link CurveProcess} at the centre of the prior, as an observation model leads it. */
public final class CentreFit implements FunctionFit {
    private final CurveProcess.Fitter fitter;
    /** The values within the gross limits. */
    private final WorkingCurves candidates;

    private @Nullable CurveProcess process;
    private @Nullable OutlierRule rule;

    /**
     * A process that was fitted without its outliers.
     *
     * @param screen what judges the values of new curves, or null if every value is kept
     */
    public record Result(
            WorkingCurves.Result working,
            Set<ObservedValue> outliers,
            @Nullable OutlierScreen screen) {}

    private CentreFit(CurveProcess.Fitter fitter, WorkingCurves candidates) {
        this.fitter = fitter;
        this.candidates = candidates;
    }

    public static Result of(
            CurveProcess.Fitter fitter,
            ObservationModel observations,
            ObservedCurves data,
            Function<ObservedValue, Censoring> censoring) {
        GrossOutliers limits = observations.limits(data);
        Set<ObservedValue> outliers = new HashSet<>(limits.in(data));
        outliers.removeIf(value -> censoring.apply(value) != Censoring.NONE);
        CentreFit fit = new CentreFit(fitter, WorkingCurves.of(fitter, data.without(outliers), censoring));
        InputException.require(
                fit.leavesEnough(outliers),
                "without the " + Counted.of(outliers.size(), "value that lies", "values that lie")
                        + " far beyond all the others, too little is left to smooth;"
                        + " if they are real, fit with keepOutliers(true)");
        outliers.addAll(observations.fit(fit));
        return new Result(
                fit.candidates.finish(fit.process()),
                outliers,
                fit.rule == null ? null : new OutlierScreen(limits, fit.rule.threshold()));
    }

    private CurveProcess process() {
        return Objects.requireNonNull(process);
    }

    @Override
    public void fitStationary(Set<ObservedValue> aside) {
        process = candidates.stationary(aside);
    }

    @Override
    public boolean fitFully(Set<ObservedValue> aside) {
        process = candidates.varying(aside, process());
        return true;
    }

    @Override
    public Set<ObservedValue> outliers(UnaryOperator<OutlierRule> easing) {
        try (Workspace workspace = fitter.backend().open()) {
            ObservedCurves measured =
                    candidates.curves().measured().withoutEmpty().withoutUnusedTimes();
            ObservedCurves residuals = process().residuals(workspace, measured);
            ResidualPieces pieces = new ResidualPieces(
                    measured, residuals, process().estimate().process().at(residuals.times()));
            OutlierRule learnt = pieces.learn(workspace);
            rule = learnt;
            Set<ObservedValue> found = pieces.find(workspace, easing.apply(learnt));
            return leavesEnough(found) ? found : Set.of();
        }
    }

    private boolean leavesEnough(Set<ObservedValue> aside) {
        ObservedCurves left = candidates.curves().without(aside);
        return aside.isEmpty()
                || (left.curves().size() > 1
                        && fitter.domain().points(left.times()).extent() > 0
                        && left.values().min().orElse(0) < left.values().max().orElse(0));
    }
}
