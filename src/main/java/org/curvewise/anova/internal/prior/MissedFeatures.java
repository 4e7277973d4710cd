package org.curvewise.anova.internal.prior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.MapGrid;
import org.curvewise.anova.internal.data.Strata;
import org.curvewise.anova.internal.data.StratumPrecision;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.gp.Points;
import org.curvewise.gp.vecchia.Bumps;
import org.curvewise.gp.vecchia.PlacedCovariance;
import org.curvewise.linalg.Workers;

/** What the data show of the fixed terms, and their fits have smoothed away. */
public final class MissedFeatures {
    /** The standard errors of a faint pattern that call for an allowance, and for a warning. */
    private static final double ALLOWED_FOR = 2.5;

    private static final double WARNED_OF = 3.5;

    /** One value of a single map counts for at most so many SDs, since alone it is more likely noise than a peak. */
    private static final double LONE_VALUE = 3;

    /** The range of the Matérn correlation that is most like that of bumps, over their radius. */
    private static final double RANGE = 0.65;

    private final DesignMatrix design;
    private final Locations locations;
    private final double[] metric;

    /** The worst peak of each term that has one. */
    private final Map<Integer, BumpTests.Peak> peaks = new HashMap<>();

    /** The clearest pattern of each. */
    private final Map<Integer, BumpTests.Pattern> patterns = new HashMap<>();

    /**
     * Tests each stratum of a fixed term.
     *
     * @param metric the matrix under which points are near, or nothing for plain distances
     */
    public MissedFeatures(
            DesignMatrix design,
            MapGrid grid,
            double[] metric,
            Strata strata,
            Function<Strata.Stratum, StratumPrecision> precisions,
            Workers workers) {
        this.design = design;
        this.metric = metric;
        locations = grid.data().locations();
        Points points = locations.points();
        Bumps bumps = new Bumps(metric.length == 0 ? points : points.mapped(metric), grid.observed(), workers);
        int[] observed = grid.observed().stream().toArray();
        for (Strata.Stratum stratum : strata.all()) {
            Term term = design.terms().get(stratum.source());
            if (term.isFixedFunction()) {
                BumpTests tests = new BumpTests(bumps, observed, term.size(), precisions.apply(stratum), workers);
                tests.peak(grid.maps() == 1 ? LONE_VALUE : Double.POSITIVE_INFINITY)
                        .ifPresent(
                                peak -> peaks.merge(stratum.source(), peak, (a, b) -> a.errors() > b.errors() ? a : b));
                tests.pattern(ALLOWED_FOR)
                        .ifPresent(pattern ->
                                patterns.merge(stratum.source(), pattern, (a, b) -> a.errors() > b.errors() ? a : b));
            }
        }
    }

    /**
     * The covariance of a faint pattern that the mean lacks. A peak can pass for a pattern, so with one there is none.
     * Equation 11 of docs/methods/large-maps.md.
     */
    public Optional<PlacedCovariance> allowanceOfMean() {
        BumpTests.Pattern pattern = patterns.get(0);
        if (pattern == null || peaks.containsKey(0)) {
            return Optional.empty();
        }
        double variance = Math.pow(2, locations.domain().coordinates() / 2.0) * pattern.variance();
        PlacedCovariance.Scale scale = new PlacedCovariance.Scale(Math.sqrt(variance), new double[0]);
        double range = RANGE * pattern.radius();
        PlacedCovariance.Part component = metric.length == 0
                ? PlacedCovariance.Part.isotropic(
                        scale, range, locations.points().dimension())
                : new PlacedCovariance.Part(
                        scale, Arrays.stream(metric).map(entry -> entry / range).toArray());
        return Optional.of(new PlacedCovariance(List.of(component), List.of(), 0, 0));
    }

    /** At most one warning for each term. */
    public List<Warning> warnings() {
        List<Warning> warnings = new ArrayList<>();
        for (int term = 0; term < design.terms().size(); term++) {
            String fit = term == 0
                    ? "the fit of the mean"
                    : "the fit of '" + design.terms().get(term).name() + "'";
            BumpTests.Peak peak = peaks.get(term);
            BumpTests.Pattern pattern = patterns.get(term);
            if (peak != null) {
                warnings.add(new Warning(
                        WarningCode.MISSED_FEATURE,
                        fit + " misses the data by " + Math.round(peak.errors()) + " standard errors near "
                                + locations.place(peak.centre())
                                + ". The model is equally smooth everywhere, so it flattens narrow peaks and steps, and"
                                + " its intervals are wrong at them: fit that part apart"));
            } else if (pattern != null && pattern.errors() > WARNED_OF) {
                warnings.add(new Warning(
                        WarningCode.MISSED_FEATURE,
                        fit + " leaves out a faint pattern that runs through the data, so its intervals are too"
                                + " narrow: average neighbouring values, or fit shorter parts apart"));
            }
        }
        return warnings;
    }
}
