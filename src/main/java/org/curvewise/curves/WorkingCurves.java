package org.curvewise.curves;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.curvewise.Family;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.data.Censoring;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.ExpectationPropagation;
import org.curvewise.observation.Link;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.observation.ObservedValue;
import org.curvewise.observation.Probit;
import org.curvewise.observation.RoundedPower;
import org.curvewise.observation.Transformed;
import org.curvewise.observation.ValueModel;

/**
 * Turns curves of any family, with any limits, into working values that a Gaussian model can take. Those and the
 * {@link CurveProcess} depend on each other, so they are found in turn. Measured values pass through as they are. See
 * docs/methods/values.md.
 */
public final class WorkingCurves {
    /** Sites have settled when their latent values' means are within so many SDs of their due. */
    private static final double SETTLED = 0.002;

    private static final int MOST_SWEEPS = 40;
    private static final int MOST_ROUNDS = 20;

    /** The power for counts is chosen from at most about so many values, to the nearest multiple of the step. */
    private static final double POWER_VALUES = 6000;

    private static final double POWER_STEP = 0.05;

    /** The share by which a typical curve must fall short of the average value, to be worth a warning. */
    private static final double SHORTFALL = 0.2;

    private final CurveProcess.Fitter fitter;
    private final Link link;
    private final ObservedCurves given;
    private final ExpectationPropagation sites;
    private boolean isSettled = true;

    /**
     * What they come to.
     *
     * @param curves the working values, and the measured ones
     * @param warnings of rounds that did not settle, and of a mean that is far from the average value
     */
    public record Result(CurveProcess process, Link link, ObservedCurves curves, List<Warning> warnings) {
        /** Notes in a fit's summary what is not plain about its values. */
        public void note(FitInProgress inProgress, ValueModel values) {
            values.note(inProgress);
            if (link instanceof RoundedPower counts) {
                inProgress.setting("power", counts.power()).setting("latent_sd", process.noiseSd());
            }
            VaryingProcess own = process.estimate().process();
            if (own.noiseRange() > 0) {
                inProgress
                        .setting("noise_range", own.noiseRange())
                        .measure("noise_correlation", own.noiseCorrelation(curves.typicalStep()));
            }
            warnings.forEach(inProgress::warn);
        }
    }

    /**
     * Starts from rough working values.
     *
     * @param given the values after any transform, with a limit for each that is censored
     */
    public static WorkingCurves of(
            CurveProcess.Fitter fitter, ObservedCurves given, Function<ObservedValue, Censoring> censoring) {
        Link link =
                switch (fitter.values().family()) {
                    case GAUSSIAN -> new Transformed(fitter.values().transform());
                    case BINARY -> new Probit();
                    case COUNT -> new RoundedPower(power(fitter, given, censoring), 1);
                };
        return new WorkingCurves(fitter, link, given, censoring);
    }

    private WorkingCurves(
            CurveProcess.Fitter fitter, Link link, ObservedCurves given, Function<ObservedValue, Censoring> censoring) {
        this.fitter = fitter;
        this.link = link;
        this.given = given;
        sites = new ExpectationPropagation(given, link, censoring);
    }

    /** The top of a parabola through the log scores of three powers. */
    private static double power(
            CurveProcess.Fitter fitter, ObservedCurves given, Function<ObservedValue, Censoring> censoring) {
        ObservedCurves sample =
                given.spread((int) Math.max(2, given.curves().size() * POWER_VALUES / given.observations()));
        boolean varies = sample.values().distinct().count() > 1
                && fitter.domain().points(sample.times()).extent() > 0;
        double[] scores = new double[3];
        for (int i = 0; i < scores.length; i++) {
            Link link = new RoundedPower(i / 2.0, 1);
            WorkingCurves tried = new WorkingCurves(fitter, link, varies ? sample : given, censoring);
            tried.stationary(Set.of());
            scores[i] = tried.sites.logScore();
        }
        double bend = 2 * scores[1] - scores[0] - scores[2];
        double top = bend > 0 ? 0.5 + (scores[2] - scores[0]) / (4 * bend) : scores[2] > scores[0] ? 1 : 0;
        return Math.round(Math.max(0, Math.min(1, top)) / POWER_STEP) / (1 / POWER_STEP);
    }

    /** The present working values. */
    public ObservedCurves curves() {
        return sites.working();
    }

    /** The stationary process of all values but some measured ones. */
    public CurveProcess stationary(Set<ObservedValue> aside) {
        CurveProcess start = fitter.stationary(sites.rough().without(aside));
        return settle(start, aside, false);
    }

    /** The process with all that they support, from an earlier one. */
    public CurveProcess varying(Set<ObservedValue> aside, CurveProcess earlier) {
        return settle(fitter.varying(curves().without(aside), earlier), aside, true);
    }

    private CurveProcess settle(CurveProcess start, Set<ObservedValue> aside, boolean varies) {
        CurveProcess process = start;
        isSettled = !curves().hasSites();
        for (int round = 0; !isSettled && round < MOST_ROUNDS; round++) {
            double change = propagate(fitter, sites, process, aside);
            isSettled = round > 0 && change < SETTLED;
            process = isSettled ? process : fitter.again(curves().without(aside), process, varies);
        }
        return process;
    }

    /** Moves the sites until they suit a process, and returns how far they were from that at first. */
    private static double propagate(
            CurveProcess.Fitter fitter, ExpectationPropagation sites, CurveProcess process, Set<ObservedValue> aside) {
        double first = 0;
        double change = Double.POSITIVE_INFINITY;
        for (int sweep = 0; sweep < MOST_SWEEPS && change > Math.max(SETTLED / 2, first / 4); sweep++) {
            change = sites.update(fitter.leaveOneOut(sites.working().without(aside), process));
            first = sweep == 0 ? change : first;
        }
        return first;
    }

    /** The result, given the last process that was fitted. */
    public Result finish(CurveProcess process) {
        double noiseSd = process.noiseSd();
        if (link instanceof RoundedPower counts) {
            return result(process, new RoundedPower(counts.power(), noiseSd), curves());
        } else if (link.family() == Family.BINARY) {
            return result(process.dividedBy(noiseSd), link, curves().dividedBy((curve, j) -> noiseSd));
        }
        return result(process, link, curves());
    }

    private Result result(CurveProcess process, Link fitted, ObservedCurves working) {
        List<Warning> warnings = new ArrayList<>();
        if (!isSettled) {
            warnings.add(new Warning(
                    WarningCode.NOT_CONVERGED,
                    "the latent values did not settle in " + MOST_ROUNDS + " rounds, as when nearly all values are"
                            + " alike or beyond a limit, so estimates and intervals may be unreliable"));
        }
        if (fitted.family() != Family.GAUSSIAN) {
            typicalValues(process, fitted).ifPresent(warnings::add);
        }
        return new Result(process, fitted, working, warnings);
    }

    /** The mean is taken on the latent scale, which moves a rate or a small chance down, and a large chance up. */
    private Optional<Warning> typicalValues(CurveProcess process, Link fitted) {
        double[] mean;
        try (Workspace workspace = fitter.backend().open()) {
            mean = process.mean().at(workspace, given.times());
        }
        Arrays.setAll(mean, point -> fitted.invert(process.units().original(mean[point])));
        double typical = given.map((point, value) -> mean[point]).average(value -> value);
        double average = given.average(value -> value);
        double scale = fitted.family() == Family.BINARY ? Math.min(average, 1 - average) : average;
        return Math.abs(typical - average) <= SHORTFALL * scale
                ? Optional.empty()
                : Optional.of(new Warning(
                        WarningCode.TYPICAL_VALUES,
                        String.format(
                                Locale.ROOT,
                                "means describe a typical curve, whose values average %.3g where those of all curves"
                                        + " average %.3g, since curves differ much; do not read them as averages",
                                typical,
                                average)));
    }

    /** The working values of new curves under a process that stays as it is. */
    public static ObservedCurves under(
            CurveProcess.Fitter fitter,
            CurveProcess process,
            Link link,
            ObservedCurves given,
            Function<ObservedValue, Censoring> censoring) {
        ExpectationPropagation sites = new ExpectationPropagation(given, link, censoring);
        double change = Double.POSITIVE_INFINITY;
        for (int round = 0;
                round < MOST_ROUNDS && change > SETTLED / 2 && sites.working().hasSites();
                round++) {
            change = propagate(fitter, sites, process, Set.of());
        }
        return sites.working();
    }
}
