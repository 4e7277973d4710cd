package org.curvewise.benchmarks.models;

import java.util.DoubleSummaryStatistics;
import org.curvewise.Estimates;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaPath;
import org.curvewise.anova.AnovaSimulation;
import org.curvewise.anova.Effects;
import org.curvewise.benchmarks.Sheet;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** How far Vecchia's approximation is from the exact sampler. */
@Command(name = "anova-exact", description = "Vecchia's approximation against the exact sampler, on simulated maps.")
public final class AnovaExact implements Runnable {
    @Option(names = "--years", description = "The maps of each cell (30).")
    private int years = 30;

    @Option(names = "--rows", description = "The rows of the grid (26).")
    private int rows = 26;

    @Option(names = "--columns", description = "Its columns (20).")
    private int columns = 20;

    @Option(names = "--draws", description = "The exact sampler's draws a chain, and a quarter as many of warm-up.")
    private int draws;

    @Override
    public void run() {
        AnovaSimulation truth = new AnovaSimulation(years, rows, columns, 0, 1);
        Anova.Builder anova = Anova.builder().model("rcm*gcm").covariate("year");
        Effects sparse = anova.path(AnovaPath.VECCHIA).build().fit(truth.data()).effects();
        if (draws > 0) {
            anova.warmup(draws / 4).draws(draws);
        }
        Effects dense = anova.path(AnovaPath.DENSE).build().fit(truth.data()).effects();
        Sheet sheet = new Sheet("Term", "RMS gap in SDs", "Largest", "Mean ratio of SDs", "Least", "Greatest");
        for (String term : dense.terms()) {
            String level = dense.levels(term).get(0);
            Estimates exact = dense.effect(term, level).pointwise();
            Estimates near = sparse.effect(term, level).pointwise();
            DoubleSummaryStatistics squares = new DoubleSummaryStatistics();
            DoubleSummaryStatistics ratios = new DoubleSummaryStatistics();
            for (int i = 0; i < exact.size(); i++) {
                squares.accept(Math.pow(
                        (near.get(i).mean() - exact.get(i).mean())
                                / exact.get(i).sd(),
                        2));
                ratios.accept(near.get(i).sd() / exact.get(i).sd());
            }
            sheet.row(
                    term,
                    Math.sqrt(squares.getAverage()),
                    Math.sqrt(squares.getMax()),
                    ratios.getAverage(),
                    ratios.getMin(),
                    ratios.getMax());
        }
    }
}
