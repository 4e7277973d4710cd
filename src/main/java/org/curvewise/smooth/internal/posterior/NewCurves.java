package org.curvewise.smooth.internal.posterior;

import java.util.DoubleSummaryStatistics;
import java.util.Set;
import java.util.function.Function;
import org.curvewise.InputException;
import org.curvewise.Transform;
import org.curvewise.curves.CurveProcess;
import org.curvewise.curves.WorkingCurves;
import org.curvewise.data.Censoring;
import org.curvewise.data.Curves;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.ExpectationPropagation;
import org.curvewise.observation.FillCodes;
import org.curvewise.observation.Link;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.observation.ObservedValue;
import org.curvewise.observation.TakenValues;
import org.curvewise.observation.WorkingValues;
import org.curvewise.smooth.internal.data.ScreenedCurves;
import org.curvewise.smooth.internal.prior.CurveBasis;
import org.curvewise.smooth.internal.prior.OutlierScreen;

/** Takes new curves in as a fit took its own: without codes and outliers, with limits, and with working values. */
final class NewCurves {
    private NewCurves() {}

    static ScreenedCurves screened(CurveProcess.Fitter fitter, FittedModel model, Curves given) {
        Link link = model.data().link();
        FillCodes codes = codes(model, given);
        model.values().requirePossible(given, codes);
        Curves curves = model.values().limited(given, codes);
        if (!(model.posterior() instanceof SplitDraws draws)) {
            InputException.require(curves.censored() == 0, "a fit of the paper's model takes no value beyond a limit");
            return new ScreenedCurves(curves, link, Set.of(), codes, WorkingValues.NONE);
        }
        CurveBasis basis = model.curveBasis();
        Function<ObservedValue, Censoring> censoring = value -> curves.censoring(value.curve(), value.index());
        ObservedCurves observed = ObservedCurves.of(curves, 0, curves.size(), link.transform(), codes)
                .withoutEmpty();
        OutlierScreen screen = model.screen();
        Set<ObservedValue> outliers = Set.of();
        if (screen != null) {
            ObservedCurves measured = new ExpectationPropagation(observed, link, censoring)
                    .working()
                    .measured();
            try (Workspace workspace = fitter.backend().open()) {
                outliers = screen.find(workspace, measured.withoutEmpty().withoutUnusedTimes(), basis, draws.process());
            }
        }
        CurveProcess centre = new CurveProcess(basis.units(), basis.priorMean(), draws.estimate(), 0, 0, 0);
        ObservedCurves working = WorkingCurves.under(fitter, centre, link, observed.without(outliers), censoring);
        return new ScreenedCurves(curves, link, outliers, codes, WorkingValues.of(working, curves.size()));
    }

    /** The fit's codes, and if it set values aside, any others that lie beyond all that it took for real. */
    private static FillCodes codes(FittedModel model, Curves given) {
        ScreenedCurves data = model.data();
        FillCodes codes = data.codes();
        if (model.screen() != null) {
            DoubleSummaryStatistics fitted = ObservedCurves.of(
                            data.curves(), 0, data.curves().size(), Transform.NONE, codes)
                    .without(data.outliers())
                    .values()
                    .summaryStatistics();
            codes = codes.and(TakenValues.codes(given, model.values()).outside(fitted.getMin(), fitted.getMax()));
        }
        return codes.foundIn(given.size(), given::values);
    }
}
