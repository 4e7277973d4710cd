package org.curvewise.smooth.internal.prior;

import java.util.HashSet;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.fitting.FarValues;
import org.curvewise.fitting.ObservedCurves;
import org.curvewise.fitting.ObservedValue;
import org.curvewise.fitting.ResidualPieces;
import org.curvewise.gp.Domain;
import org.curvewise.gp.Grids;
import org.curvewise.gp.VaryingProcess;
import org.curvewise.gp.WildValues;
import org.curvewise.linalg.Workspace;
import org.curvewise.text.Counted;
import org.jspecify.annotations.Nullable;

/**
 * What it takes for a value of a curve to be set aside. A fit keeps this, so that new curves are judged much as its own
 * were.
 *
 * @param far the limits beyond which no model is needed
 * @param threshold how many SDs from its prediction a value within them must be
 */
public record OutlierScreen(FarValues far, double threshold) {
    private static final int MOST_ROUNDS = 4;
    /** The share of the threshold past which a value stays out until the varying process has judged it. */
    private static final double STILL_SUSPECT = 0.8;

    /** A process that was fitted without the values that it finds wild. */
    public record Screened(CurveProcess process, OutlierScreen screen, Set<ObservedValue> wild) {}

    /**
     * Fits and screens in turn. The stationary process goes first, since a varying one could take a spike for a noisy
     * stretch. Each round judges every value again, so one that was wrongly set aside comes back.
     */
    public static Screened fit(CurveProcess.Fitter fitter, ObservedCurves data) {
        FarValues far = FarValues.among(Grids.union(data.values().toArray()));
        Set<ObservedValue> codes = far.in(data);
        ObservedCurves rest = data.without(codes);
        InputException.require(
                codes.isEmpty() || canBeFitted(rest, fitter.domain()),
                "without the " + Counted.of(codes.size(), "value that lies", "values that lie")
                        + " far beyond all the others," + " too little is left to smooth;"
                        + " if they are real, fit with keepOutliers(true)");
        Screened now =
                judge(fitter, fitter.stationary(rest), far, rest, judge -> judge.suspicious(rest.observations()));
        Set<ObservedValue> used = Set.of();
        for (int round = 0;
                round < MOST_ROUNDS && !now.wild.equals(used) && (round == 0 || !now.wild.isEmpty());
                round++) {
            used = now.wild;
            now = judge(
                    fitter, fitter.stationary(rest.without(used)), far, rest, judge -> judge.lenient(STILL_SUSPECT));
        }
        for (int round = 0; round < MOST_ROUNDS && (round == 0 || !now.wild.equals(used)); round++) {
            used = now.wild;
            now = judge(fitter, fitter.varying(rest.without(used), now.process), far, rest, judge -> judge);
        }
        Set<ObservedValue> all = new HashSet<>(codes);
        all.addAll(used);
        return new Screened(now.process, now.screen, all);
    }

    private static Screened judge(
            CurveProcess.Fitter fitter,
            CurveProcess process,
            FarValues far,
            ObservedCurves data,
            UnaryOperator<WildValues> easing) {
        try (Workspace workspace = fitter.backend().open()) {
            ObservedCurves residuals = process.residuals(workspace, data);
            ResidualPieces pieces = new ResidualPieces(
                    data, residuals, process.estimate().process().at(residuals.times()));
            WildValues judge = pieces.learn(workspace);
            Set<ObservedValue> wild = pieces.find(workspace, easing.apply(judge));
            boolean enoughLeft = wild.isEmpty() || canBeFitted(data.without(wild), fitter.domain());
            return new Screened(process, new OutlierScreen(far, judge.threshold()), enoughLeft ? wild : Set.of());
        }
    }

    private static boolean canBeFitted(ObservedCurves data, Domain domain) {
        return data.curves().size() > 1
                && domain.points(data.times()).extent() > 0
                && data.values().min().orElse(0) < data.values().max().orElse(0);
    }

    /** The wild values of new curves. */
    public Set<ObservedValue> find(Workspace workspace, ObservedCurves data, CurveBasis basis, VaryingProcess process) {
        Set<ObservedValue> wild = far.in(data);
        ObservedCurves rest = data.without(wild);
        if (!rest.curves().isEmpty()) {
            wild.addAll(new ResidualPieces(rest, basis.residuals(workspace, rest), process.at(rest.times()))
                    .find(workspace, WildValues.withThreshold(threshold, rest.times().length)));
        }
        return wild;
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
        return new OutlierScreen(new FarValues(saved[0], saved[1]), saved[2]);
    }
}
