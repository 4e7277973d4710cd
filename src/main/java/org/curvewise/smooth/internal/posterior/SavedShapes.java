package org.curvewise.smooth.internal.posterior;

import static org.curvewise.fitting.SavedSizes.ESTIMATE;
import static org.curvewise.fitting.SavedSizes.require;
import static org.curvewise.fitting.SavedSizes.requireDraws;
import static org.curvewise.fitting.SavedSizes.requireFinite;
import static org.curvewise.fitting.SavedSizes.requireKnots;
import static org.curvewise.fitting.SavedSizes.requireLength;
import static org.curvewise.fitting.SavedSizes.requireLengthIfAny;
import static org.curvewise.fitting.SavedSizes.requirePositions;
import static org.curvewise.fitting.SavedSizes.requireProfiles;
import static org.curvewise.fitting.SavedSizes.requireScales;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.FitSummary;
import org.curvewise.data.Censoring;
import org.curvewise.data.Curves;
import org.curvewise.gp.Domain;
import org.curvewise.gp.varying.ProcessEstimate;
import org.curvewise.mcmc.Sampler;
import org.curvewise.smooth.internal.data.ScreenedCurves;
import org.curvewise.smooth.internal.sampler.SmoothSampler;
import org.curvewise.smooth.internal.sampler.paper.DrawLayout;

/** Refuses a saved fit whose arrays do not have the sizes that its data and its model call for. */
public final class SavedShapes {
    private SavedShapes() {}

    /** Checks a state, before a model is restored from it. */
    public static void check(FitState state, FitSummary summary) {
        Domain domain = Domain.restore(state);
        requireScales(state);
        checkData(state, summary);
        checkPriorMean(state, domain);
        long rank = checkBasis(state, "basis", domain);
        requireProfiles(state, "profiles", domain);
        requireLengthIfAny(state, "basis.turn", rank * rank);
        if (state.has("blur.own")) {
            long seen =
                    state.doubles("blur.own").length == 0 ? 0 : checkPoints(state, "prior_mean.seen.pivots", domain);
            requireLength(state, "blur.own", seen * seen);
            requireLength(state, "blur.taken_up", rank * seen);
        }
        if (SplitDraws.isIn(state)) {
            checkSplitDraws(state, domain, rank);
        } else {
            checkWishartDraws(state, rank);
        }
        requireKnots(state, "grid");
        long points = state.doubles("grid").length;
        long components = state.doubles("components.variance").length;
        requireLength(state, "covariance", ESTIMATE * points * (points + 1) / 2);
        requireLength(state, "components.share", ESTIMATE * components);
        requireLength(state, "components.values", ESTIMATE * components * points);
        requireLength(state, "scores.functionals", components * rank);
        List.of("calibration", "check0", "check1").forEach(name -> checkCalibration(state, name));
    }

    private static void checkData(FitState state, FitSummary summary) {
        checkValues(state);
        ScreenedCurves screened = ScreenedCurves.restore(state);
        Curves data = screened.curves();
        requireLength(state, "data.lengths", data.size());
        requireLength(state, "data.times", data.observations() + data.missing());
        requireLength(state, "data.values", data.observations() + data.missing());
        requireFinite(state, "data.times");
        require(data.observations() > 0, "data.values");
        long listed = IntStream.range(0, data.size())
                .mapToLong(curve -> screened.outlierIndices(curve).length)
                .sum();
        require(listed == summary.data().getOrDefault("outliers", listed), "outliers");
        requireLengthIfAny(state, "outliers", 2 * listed);
        require(!state.has("codes") || !screened.codes().isEmpty(), "codes");
    }

    private static void checkValues(FitState state) {
        requireLengthIfAny(state, "limits", 2);
        if (state.has("data.censoring")) {
            requireLength(state, "data.censoring", state.doubles("data.values").length);
            requirePositions(state, "data.censoring", Censoring.values().length);
        }
        if (state.has("working.lengths")) {
            requireLength(state, "working.lengths", state.ints("data.lengths").length);
            for (String name : List.of("working.values", "working.variances", "working.normals")) {
                requireLength(
                        state,
                        name,
                        Arrays.stream(state.ints("working.lengths"))
                                .asLongStream()
                                .sum());
                requireFinite(state, name);
            }
        }
    }

    private static void checkPriorMean(FitState state, Domain domain) {
        requireLength(state, "prior_mean.weights", checkPoints(state, "prior_mean.knots", domain));
        checkKernel(state, "prior_mean.kernel");
        requireProfiles(state, "prior_mean.warp", domain);
        if (state.has("prior_mean.variance")) {
            checkBasis(state, "prior_mean.seen", domain);
        }
    }

    /** Returns the rank. */
    private static long checkBasis(FitState state, String name, Domain domain) {
        long rank = checkPoints(state, name + ".pivots", domain);
        requireLength(state, name + ".factor", rank * rank);
        checkKernel(state, name + ".kernel");
        return rank;
    }

    /** Returns their number. */
    private static long checkPoints(FitState state, String name, Domain domain) {
        int dimension = domain.points(new double[1]).dimension();
        require(state.ints(name + ".dimension")[0] == dimension && state.doubles(name).length % dimension == 0, name);
        requireFinite(state, name);
        return state.doubles(name).length / dimension;
    }

    private static void checkKernel(FitState state, String name) {
        double[] saved = state.doubles(name);
        require(
                (saved.length == 2 || (saved.length == 4 && saved[2] >= 0 && saved[2] <= 1))
                        && saved[0] > 0
                        && saved[1] > 0,
                name);
    }

    private static void checkSplitDraws(FitState state, Domain domain, long rank) {
        requireKnots(state, "process.knots");
        requireLength(state, "process.roughness", 3);
        requireLength(state, "process.mode", ProcessEstimate.savedSize(state, domain));
        requireFinite(state, "process.mode");
        requirePositions(state, "process.uncertain", state.doubles("process.mode").length);
        ProcessEstimate estimate = ProcessEstimate.restore(state, domain);
        require(Arrays.stream(estimate.uncertain()).allMatch(entry -> entry >= 0), "process.uncertain");
        requireLength(state, "process.root", (long) estimate.uncertain().length * estimate.uncertain().length);
        requireLengthIfAny(
                state, "process.ridge", estimate.process().stationary().size() + 1L);
        requireLength(state, "basis.turn", rank * rank);
        requireLength(state, "split.pivots", rank);
        long draws = state.ints("split.populations.count")[0];
        checkMeans(state, "split.means", rank, draws);
        long rows = (state.floats("split.populations").length / Math.max(1, draws) - SmoothSampler.VARIANCES) / rank;
        require(rows > 0 && rows <= rank + 1, "split.populations");
        requireDraws(state, "split.populations", SmoothSampler.VARIANCES + rows * rank);
        require(state.ints("split.averaged")[0] > 0, "split.averaged");
    }

    private static void checkWishartDraws(FitState state, long rank) {
        int[] shape = state.ints("posterior.shape");
        require(shape[0] == rank && shape[1] == fittedCurves(state) + 1, "posterior.shape");
        requireFinite(state, "posterior.prior");
        long size = DrawLayout.drawSize(shape[0], shape[1]);
        long draws = state.floats("posterior.populations").length / size;
        require(draws > 0, "posterior.populations");
        requireLength(state, "posterior.populations", draws * size);
        checkMeans(state, "posterior.means", rank, draws);
    }

    /** There is a draw of the mean for each of the whole population, or more if a run filled the store of those. */
    private static void checkMeans(FitState state, String name, long rank, long populations) {
        long means = state.floats(name).length / rank;
        requireLength(state, name, means * rank);
        require(means == populations || means > Math.max(populations, Sampler.Block.FEWEST / 2), name);
    }

    private static int fittedCurves(FitState state) {
        ScreenedCurves data = ScreenedCurves.restore(state);
        return data.observed(0, data.curves().size()).withoutEmpty().curves().size();
    }

    private static void checkCalibration(FitState state, String name) {
        if (state.has(name + ".tails")) {
            requireKnots(state, name + ".levels");
            requireKnots(state, name + ".times");
            requireLength(
                    state,
                    name + ".coefficients",
                    2L + state.doubles(name + ".levels").length + state.doubles(name + ".times").length);
            // Only a fit that was not calibrated has no tails.
            requireLength(
                    state,
                    name + ".tails",
                    state.doubles(name + ".times").length == 1 && state.doubles(name + ".tails").length == 0 ? 0 : 2);
        }
    }
}
