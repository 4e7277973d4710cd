package org.curvewise.mcmc;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.curvewise.Convergence;
import org.curvewise.text.Counted;

/** The stopping rule, applied to one trace. An undefined diagnostic, such as a constant's, is no failure. */
final class Verdict {
    private static final double RHAT_LIMIT = 1.01;
    private static final int MIN_ESS = 400;
    private static final double MIN_GROWTH = 1.25;
    private static final double MAX_GROWTH = 2;

    /** Aims a little past the thresholds, since the diagnostics are noisy. */
    private static final double MARGIN = 1.1;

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
    List<String> warnings(int draws, boolean askedFor) {
        if (converged()) {
            return List.of();
        }
        String advice = askedFor
                ? "raise draws(), or leave it out to sample until the chains converge"
                : "that is the most that is run unasked, so set a larger draws() and a longer warmup()";
        if (tooShort) {
            return List.of(Counted.of(draws, "draw a chain is", "draws a chain are") + " too few to judge convergence; "
                    + advice);
        }
        return List.of(String.format(
                Locale.ROOT,
                "%d of %d monitored quantities did not converge, so estimates and intervals may be unreliable: %s."
                        + " Each chain made %d draws; %s",
                failures,
                quantities,
                worstCases(),
                draws,
                advice));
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
