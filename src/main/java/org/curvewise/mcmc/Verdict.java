package org.curvewise.mcmc;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.curvewise.Convergence;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.text.Counted;
import org.curvewise.text.Phrase;

/** The stopping rule, applied to one trace. An undefined diagnostic, such as a constant's, is no failure. */
final class Verdict {
    private static final double RHAT_LIMIT = 1.01;
    private static final int MIN_ESS = 400;
    private static final double MIN_GROWTH = 1.25;
    private static final double MAX_GROWTH = 2;

    /** Aims a little past the thresholds, since the diagnostics are noisy. */
    private static final double MARGIN = 1.1;

    private static final double HARMLESS_DIVERGENCES = 0.001;

    private static final Phrase DRAWS = Phrase.setting("draws");
    private static final Phrase WARMUP = Phrase.setting("warmup");

    private final boolean tooShort;
    private final int quantities;
    private int failures;
    private double maxRhat = Double.NaN;
    private double minEss = Double.NaN;
    private String worstRhat = "";
    private String worstEss = "";

    Verdict(Trace trace) {
        tooShort = trace.kept() < Diagnostics.MIN_DRAWS;
        quantities = trace.names().size();
        for (int i = 0; i < quantities; i++) {
            include(
                    trace.names().get(i),
                    trace.diagnostics(i).rhat(),
                    trace.diagnostics(i).ess());
        }
    }

    private void include(String name, double rhat, double ess) {
        if (rhat >= RHAT_LIMIT || ess < MIN_ESS) {
            failures++;
        }
        if (Double.isNaN(maxRhat) || rhat > maxRhat) {
            maxRhat = rhat;
            worstRhat = name;
        }
        if (Double.isNaN(minEss) || ess < minEss) {
            minEss = ess;
            worstEss = name;
        }
    }

    boolean converged() {
        return !tooShort && failures == 0;
    }

    /** The quantities with the largest R-hat and the smallest ESS, after a failed check. */
    List<String> worst() {
        return worstRhat.equals(worstEss) ? List.of(worstRhat) : List.of(worstRhat, worstEss);
    }

    /** The factor by which to lengthen the chains: ESS grows with their length, and R-hat - 1 shrinks with it. */
    double growth() {
        double forEss = minEss < MIN_ESS ? MIN_ESS / minEss : 1;
        double forRhat = maxRhat >= RHAT_LIMIT ? (maxRhat - 1) / (RHAT_LIMIT - 1) : 1;
        return Math.max(MIN_GROWTH, Math.min(MAX_GROWTH, MARGIN * Math.max(forEss, forRhat)));
    }

    Convergence convergence(int chains, int warmup, int draws) {
        return new Convergence(converged(), maxRhat, minEss, chains, warmup, draws);
    }

    /** What to tell the user after {@code draws} a chain, which were either asked for or the sampler's cap. */
    Optional<Warning> warning(int draws, boolean askedFor) {
        if (converged()) {
            return Optional.empty();
        }
        Phrase advice = askedFor
                ? Phrase.of("raise ").then(DRAWS).then(", or leave it out to sample until the chains converge")
                : Phrase.of("that is the most that is run unasked, so set a larger ")
                        .then(DRAWS)
                        .then(" and a longer ")
                        .then(WARMUP);
        String finding = tooShort
                ? Counted.of(draws, "draw a chain is", "draws a chain are") + " too few to judge convergence; "
                : failures + " of " + quantities + " monitored quantities did not converge, so estimates and intervals"
                        + " may be unreliable: " + worstCases() + ". Each chain made " + draws + " draws; ";
        return Optional.of(Phrase.of(finding).then(advice).as(WarningCode.NOT_CONVERGED));
    }

    /**
     * The warning about divergent transitions. Each is rejected, so the chain still has the right target, but it can be
     * slow to enter the region where they happen. A region that so small a share of them reaches moves no interval.
     */
    static Optional<Warning> ofDivergences(long divergences, long transitions) {
        return Optional.of(
                        Phrase.of(divergences + " of " + transitions + " transitions diverged, so the chains may have"
                                        + " missed a narrow part of the posterior, and the ends of"
                                        + " intervals may be wrong; try a longer ")
                                .then(WARMUP)
                                .as(WarningCode.DIVERGENCES))
                .filter(warning -> divergences > HARMLESS_DIVERGENCES * transitions);
    }

    private String worstCases() {
        List<String> cases = new ArrayList<>();
        if (maxRhat >= RHAT_LIMIT) {
            cases.add(String.format(
                    Locale.ROOT,
                    "the chains disagree most on %s (R-hat %.3f, should be below %.2f)",
                    worstRhat,
                    maxRhat,
                    RHAT_LIMIT));
        }
        if (minEss < MIN_ESS) {
            cases.add(worstEss + " has only " + Counted.of((int) minEss, "effective draw") + " (should be " + MIN_ESS
                    + " or more)");
        }
        return String.join(", and ", cases);
    }
}
