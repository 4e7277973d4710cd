package org.curvewise.benchmarks.models;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.curvewise.Band;
import org.curvewise.Group;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaFit;
import org.curvewise.benchmarks.Averages;
import org.curvewise.benchmarks.Sheet;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/**
 * How often the 95% band of a contrast leaves out zero in {@link RepeatedCurves}, with no effect and with a real one.
 * The peer is a mixed model at each time with Bonferroni's correction, which {@link PointwiseTests} computes.
 */
@Command(name = "anova-repeated", description = "False alarms and power of anova on repeated measures, beside t tests.")
public final class AnovaRepeated implements Runnable {
    private static final double ALPHA = 0.05;

    @Parameters(arity = "0..1", paramLabel = "REPLICATES", description = "The data sets of each row (200).")
    private int replicates = 200;

    @Override
    public void run() {
        Sheet sheet = new Sheet(
                "Subjects",
                "Effect",
                "Band excludes zero",
                "Where the size is even",
                "Where it grows",
                "Peer finds an effect",
                "Converged",
                "With a warning",
                "Seconds");
        for (boolean effect : new boolean[] {false, true}) {
            for (RepeatedCurves design : RepeatedCurves.values()) {
                long start = System.nanoTime();
                Averages all = study(design, effect);
                sheet.row(
                        design.name().toLowerCase(Locale.ROOT),
                        effect ? "a bump" : "none",
                        all.mean("band"),
                        all.mean("even"),
                        replicates > 1 ? all.mean("grows") : "",
                        all.mean("peer"),
                        Math.round(replicates * all.mean("converged")) + " of " + replicates,
                        Math.round(replicates * all.mean("warned")),
                        (System.nanoTime() - start) / 1e9);
            }
        }
    }

    private Averages study(RepeatedCurves design, boolean effect) {
        Averages all = new Averages();
        Anova.builder()
                .model(design.model())
                .build()
                .fitEach(
                        IntStream.rangeClosed(1, replicates)
                                .mapToObj(seed -> Group.of(Integer.toString(seed), design.simulate(effect, seed))),
                        outcome -> score(design, outcome, all));
        for (int seed = 1; seed <= replicates; seed++) {
            all.add("peer", peerFinds(design, effect, seed) ? 1 : 0);
        }
        return all;
    }

    private static void score(RepeatedCurves design, Group.Outcome<AnovaFit> outcome, Averages all) {
        AnovaFit fit = outcome.fit()
                .orElseThrow(() -> new IllegalStateException("data set " + outcome.key() + ": " + outcome.message()));
        Band band = fit.effects().contrast(design.factor(), "b", "a");
        boolean found =
                IntStream.range(0, band.pointwise().size()).anyMatch(j -> band.lower(j) > 0 || band.upper(j) < 0);
        all.add("band", found ? 1 : 0);
        all.add(RepeatedCurves.grows(Integer.parseInt(outcome.key())) ? "grows" : "even", found ? 1 : 0);
        all.add("converged", fit.summary().convergence().converged() ? 1 : 0);
        all.add("warned", fit.summary().warnings().isEmpty() ? 0 : 1);
    }

    private static boolean peerFinds(RepeatedCurves design, boolean effect, int seed) {
        PointwiseTests tests = new PointwiseTests(design.simulate(effect, seed), design.factor(), "b", "a");
        List<PointwiseTests.Result> results =
                design == RepeatedCurves.BETWEEN ? tests.betweenSubjects() : tests.withinSubjects();
        return PointwiseTests.anySignificant(results, ALPHA);
    }
}
