package org.curvewise.smooth.internal.prior;

import java.util.HashSet;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.gp.Domain;
import org.curvewise.gp.VaryingProcess;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.GrossOutliers;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.observation.ObservedValue;
import org.curvewise.observation.OutlierRule;
import org.curvewise.observation.ResidualPieces;
import org.curvewise.text.Counted;
import org.jspecify.annotations.Nullable;

/**
 * What it takes for a value of a curve to be set aside. A fit keeps this, so that new curves are judged much as its own
 * were.
 *
 * @param far the limits beyond which no model is needed
 * @param threshold how many SDs from its prediction a value within them must be
 */
public record OutlierScreen(GrossOutliers far, double threshold) {
    private static final int MOST_ROUNDS = 4;

    /** A process that was fitted without the values that it finds to be outliers. */
    public record Screened(CurveProcess process, OutlierScreen screen, Set<ObservedValue> outliers) {}

    /**
     * Fits and screens in turn. The stationary process goes first, since a varying one could take a spike for a noisy
     * stretch. Each round judges every value again, so one that was wrongly set aside comes back.
     */
    public static Screened fit(CurveProcess.Fitter fitter, ObservedCurves data) {
        GrossOutliers far = GrossOutliers.among(Grids.union(data.values().toArray()));
        Set<ObservedValue> codes = far.in(data);
        ObservedCurves rest = data.without(codes);
        InputException.require(
                codes.isEmpty() || canBeFitted(rest, fitter.domain()),
                "without the " + Counted.of(codes.size(), "value that lies", "values that lie")
                        + " far beyond all the others," + " too little is left to smooth;"
                        + " if they are real, fit with keepOutliers(true)");
        Screened now =
                judge(fitter, fitter.stationary(rest), far, rest, judge -> judge.suspicious(rest.observations()));
        Set<ObservedValue> used = now.outliers;
        if (!used.isEmpty()) {
            now = judge(fitter, fitter.stationary(rest.without(used)), far, rest, judge -> judge);
        }
        for (int round = 0; round < MOST_ROUNDS && (round == 0 || !now.outliers.equals(used)); round++) {
            used = now.outliers;
            now = judge(fitter, fitter.varying(rest.without(used), now.process), far, rest, judge -> judge);
        }
        Set<ObservedValue> all = new HashSet<>(codes);
        all.addAll(used);
        return new Screened(now.process, now.screen, all);
    }

    private static Screened judge(
            CurveProcess.Fitter fitter,
            CurveProcess process,
            GrossOutliers far,
            ObservedCurves data,
            UnaryOperator<OutlierRule> easing) {
        try (Workspace workspace = fitter.backend().open()) {
            ObservedCurves residuals = process.residuals(workspace, data);
            ResidualPieces pieces = new ResidualPieces(
                    data, residuals, process.estimate().process().at(residuals.times()));
            OutlierRule judge = pieces.learn(workspace);
            Set<ObservedValue> outliers = pieces.find(workspace, easing.apply(judge));
            boolean enoughLeft = outliers.isEmpty() || canBeFitted(data.without(outliers), fitter.domain());
            return new Screened(process, new OutlierScreen(far, judge.threshold()), enoughLeft ? outliers : Set.of());
        }
    }

    private static boolean canBeFitted(ObservedCurves data, Domain domain) {
        return data.curves().size() > 1
                && domain.points(data.times()).extent() > 0
                && data.values().min().orElse(0) < data.values().max().orElse(0);
    }

    /** The outliers of new curves. */
    public Set<ObservedValue> find(Workspace workspace, ObservedCurves data, CurveBasis basis, VaryingProcess process) {
        Set<ObservedValue> outliers = far.in(data);
        ObservedCurves rest = data.without(outliers);
        if (!rest.curves().isEmpty()) {
            outliers.addAll(new ResidualPieces(rest, basis.residuals(workspace, rest), process.at(rest.times()))
                    .find(workspace, OutlierRule.withThreshold(threshold, rest.times().length)));
        }
        return outliers;
    }

    public void save(FitState state) {
        state.put("screen", new double[] {far.below(), far.above(), threshold});
    }

    /** The screen of a saved fit, or null if it kept every value. */
    public static @Nullable OutlierScreen restore(FitState state) {
        if (!state.has("screen")) {
            return null;
        }
        double[] saved = state.doubles("screen");
        return new OutlierScreen(new GrossOutliers(saved[0], saved[1]), saved[2]);
    }
}
