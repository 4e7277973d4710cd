package org.curvewise.anova.internal.posterior;

import static org.curvewise.fitting.SavedSizes.ESTIMATE;
import static org.curvewise.fitting.SavedSizes.require;
import static org.curvewise.fitting.SavedSizes.requireDraws;
import static org.curvewise.fitting.SavedSizes.requireFinite;
import static org.curvewise.fitting.SavedSizes.requireLength;
import static org.curvewise.fitting.SavedSizes.requireLengthIfAny;
import static org.curvewise.fitting.SavedSizes.requirePositions;
import static org.curvewise.fitting.SavedSizes.requireProfiles;
import static org.curvewise.fitting.SavedSizes.requireScales;

import java.util.List;
import org.curvewise.Checks;
import org.curvewise.FitState;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.sampler.DrawLayout;
import org.curvewise.anova.internal.sampler.vecchia.VecchiaDesign;
import org.curvewise.gp.vecchia.PlacedCovariance;

/** Refuses a saved fit whose arrays do not have the sizes that its data and its model call for. */
public final class SavedShapes {
    private SavedShapes() {}

    /** Checks the state from which some draws at some knots were restored. */
    public static void check(FitState state, Locations knots, DrawLayout layout) {
        requireScales(state);
        requireFinite(state, "knots", "data.points", "order");
        require(state.doubles("order")[0] > 0, "order");
        requireLength(state, "knots", (long) knots.size() * knots.domain().coordinates());
        require(state.doubles("data.points").length % knots.domain().coordinates() == 0, "data.points");
        checkValues(state, state.doubles("data.points").length / knots.domain().coordinates());
        require(!layout.terms().isEmpty() && layout.terms().get(0).name().equals(Term.MEAN), "terms");
        require(layout.terms().get(0).levels().equals(List.of("")), "term.0.levels");
        if (state.has("draws.apart")) {
            requirePositions(state, "draws.apart", layout.terms().size());
        }
        requireDraws(state, "draws", layout.size());
        layout.apart().forEach(term -> requireDraws(state, "draws.term." + term, layout.wholeSize(term)));
        for (int i = 0; i < layout.terms().size(); i++) {
            Term term = layout.terms().get(i);
            requireLength(
                    state,
                    "term." + i + ".basis",
                    term.isRandom() ? 0 : (long) term.levels().size() * term.size());
            if (VecchiaExtension.serves(state)) {
                checkCovariance(state, "term." + i + ".covariance", knots);
            } else {
                checkPrior(state, "term." + i + ".prior", knots);
                requireLengthIfAny(state, "term." + i + ".prior.spreads", term.size());
            }
        }
        ResidualChecks.restore(state).ifPresent(SavedShapes::checkChecks);
    }

    private static void checkValues(FitState state, int points) {
        requireLength(state, "data.lengths", state.strings("data.ids").length);
        requirePositions(state, "data.indices", points);
        for (String table : state.has("outliers.curves") ? List.of("imputed", "outliers") : List.of("imputed")) {
            requirePositions(state, table + ".curves", state.strings("data.ids").length);
            requirePositions(state, table + ".points", points);
            requireLength(state, table + ".points", state.ints(table + ".curves").length);
        }
        requireLength(state, "imputed", ESTIMATE * state.ints("imputed.curves").length);
        if (state.has("outliers.curves")) {
            requireLength(state, "outliers.values", state.ints("outliers.curves").length);
            requireLength(state, "outliers.expected", state.ints("outliers.curves").length);
        }
    }

    private static void checkCovariance(FitState state, String name, Locations knots) {
        int dimension =
                knots.with(new double[knots.domain().coordinates()]).points().dimension();
        int neighbours = state.ints("vecchia.neighbours")[0];
        require(neighbours > 0 && neighbours <= VecchiaDesign.MOST_NEIGHBOURS, "vecchia.neighbours");
        require(state.has("vecchia.metric"), "vecchia.metric");
        requireLengthIfAny(state, "vecchia.metric", (long) dimension * dimension);
        requireFinite(state, name + ".regression");
        int components =
                PlacedCovariance.restoreSignal(state, name).components().size();
        require(!state.has(name + ".metric." + components), name + ".sds");
        for (int i = 0; i < components; i++) {
            requireFinite(state, name + ".sds", name + ".metric." + i);
            requireLength(state, name + ".metric." + i, (long) dimension * dimension);
            requireLengthIfAny(state, name + ".sizes." + i, knots.size());
        }
    }

    private static void checkPrior(FitState state, String name, Locations knots) {
        int allowances = state.has(name + ".allowances") ? state.doubles(name + ".allowances").length : 0;
        require(!state.has(name + ".allowance." + allowances + ".sizes"), name + ".allowances");
        for (int i = -1; i < allowances; i++) {
            String variation = i < 0 ? name : name + ".allowance." + i;
            if (i >= 0 || state.has(variation + ".sizes")) {
                requireLength(state, variation + ".sizes", knots.size());
                requireLength(state, variation + ".noise_sizes", knots.size());
                requireFinite(state, variation + ".sizes", variation + ".noise_sizes");
                requireProfiles(state, variation + ".warp", knots.domain());
            }
        }
    }

    /** Each set of ranges holds every value once. */
    private static void checkChecks(Checks checks) {
        for (List<Checks.Coverage> ranges : List.of(checks.byTime(), checks.byLevel())) {
            require(
                    ranges.stream().mapToLong(Checks.Coverage::values).sum()
                            == checks.overall().values(),
                    "checks.overall");
        }
    }
}
