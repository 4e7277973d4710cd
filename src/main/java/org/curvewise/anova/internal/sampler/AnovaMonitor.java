package org.curvewise.anova.internal.sampler;

import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.fitting.Standardisation;
import org.curvewise.gp.Component;
import org.curvewise.gp.Covariance;
import org.curvewise.mcmc.MonitoredQuantities;
import org.curvewise.numeric.Grids;

/** The quantities that convergence is judged on, in the user's units: every scalar, and a spread of each function. */
public final class AnovaMonitor {
    private final MonitoredQuantities<Reading> quantities = new MonitoredQuantities<>();
    private final BitSet pointsRead = new BitSet();
    private final int[] gaps;

    /**
     * A chain's state on the host.
     *
     * @param covariances the stationary covariance of each source
     * @param functions each term's free functions
     */
    public record Reading(
            IntFunction<Covariance> covariances, List<double[]> functions, double[] errorSquares, double[] imputed) {}

    /** The quantities of functions at so many points, whose sources have parameters like those of some modes. */
    public AnovaMonitor(StandardisedCurves data, DesignMatrix design, int points, IntFunction<Covariance> modes) {
        Standardisation standardisation = data.standardisation();
        List<Term> terms = design.terms();
        for (int term = 0; term <= terms.size(); term++) {
            addParameters(design, standardisation.sd(), term, modes.apply(term));
        }
        for (int term = 0; term < terms.size(); term++) {
            addFunctions(terms.get(term), term, points, standardisation);
        }
        int curves = data.curves().size();
        for (int point : MonitoredQuantities.spread(points)) {
            pointsRead.set(point);
            quantities.add(
                    "error_sd[" + (point + 1) + "]",
                    now -> standardisation.sd() * Math.sqrt(now.errorSquares()[point] / curves));
        }
        gaps = MonitoredQuantities.spread(data.gaps());
        for (int gap : gaps) {
            quantities.add("imputed[" + (gap + 1) + "]", now -> data.kept(now.imputed()[gap]));
        }
    }

    public MonitoredQuantities<Reading> quantities() {
        return quantities;
    }

    /** The points at which the quantities read the functions and the errors, in rising order. */
    public int[] points() {
        return pointsRead.stream().toArray();
    }

    /** The gaps that they read, likewise. */
    public int[] gaps() {
        return gaps.clone();
    }

    /**
     * Adds the parameters of a term, or after the last term the error's. The covariates' parameters are their slopes.
     * Equation 37 of docs/methods/anova.md.
     */
    private void addParameters(DesignMatrix design, double dataSd, int source, Covariance mode) {
        List<Term> terms = design.terms();
        Term term = source < terms.size() ? terms.get(source) : null;
        if (term != null && term.kind() == Term.Kind.COVARIATES) {
            for (String name : design.singles()) {
                int level = term.indexOf(name);
                double sd = design.covariate(name).sd();
                pointsRead.set(0);
                quantities.addParameter(
                        "slope_" + name,
                        now -> dataSd / sd * term.effect(level, now.functions().get(source), 0));
            }
            return;
        }
        String name = term == null ? Term.ERROR : term.name();
        for (int each = 0; each < mode.components().size(); each++) {
            int which = each;
            Function<Reading, Component> own =
                    now -> now.covariances().apply(source).byRange().get(which);
            String prefix = which == 0 ? "" : "fine_";
            quantities.addParameter(
                    prefix + "variance_" + name,
                    now -> dataSd * dataSd * own.apply(now).variance().value());
            quantities.addParameter(
                    prefix + "range_" + name, now -> own.apply(now).range().value());
        }
        if (mode.hasNugget()) {
            quantities.addParameter(
                    "nugget",
                    now -> dataSd * dataSd * now.covariances().apply(source).nuggetVariance());
        }
    }

    private void addFunctions(Term term, int index, int points, Standardisation standardisation) {
        if (term.kind() == Term.Kind.COVARIATES) {
            return;
        }

        double centre = term.kind() == Term.Kind.MEAN ? standardisation.centre() : 0;
        for (int place : Grids.spread(term.levels().size() * points, 2 * MonitoredQuantities.VALUES_PER_FUNCTION)) {
            int level = place % term.levels().size();
            int point = place / term.levels().size();
            pointsRead.set(point);
            quantities.add(
                    term.name() + "_effect[" + (level + 1) + "," + (point + 1) + "]",
                    now -> centre
                            + standardisation.sd()
                                    * term.effect(level, now.functions().get(index), point));
        }
        for (int point : MonitoredQuantities.spread(term.kind() == Term.Kind.MEAN ? 0 : points)) {
            pointsRead.set(point);
            quantities.add(
                    term.name() + "_sd[" + (point + 1) + "]",
                    now -> standardisation.sd() * term.sd(now.functions().get(index), point));
        }
    }
}
