package org.curvewise.benchmarks.models;

import java.util.List;
import org.curvewise.Band;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaFit;
import org.curvewise.anova.AnovaSimulation;
import org.curvewise.benchmarks.Averages;
import org.curvewise.benchmarks.Sheet;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** How often simultaneous bands hold a whole true effect. */
@Command(name = "anova-coverage", description = "Coverage of anova's 95%% bands over simulated data sets.")
public final class AnovaCoverage implements Runnable {
    @Option(names = "--replicates", description = "The data sets (200).")
    private int replicates = 200;

    @Override
    public void run() {
        Averages all = new Averages();
        List<String> terms = List.of("mean", "rcm", "gcm", "rcm:gcm");
        for (int seed = 1; seed <= replicates; seed++) {
            AnovaSimulation truth = new AnovaSimulation(10, 5, 6, 0, seed);
            AnovaFit fit = Anova.builder()
                    .model("rcm*gcm")
                    .covariate("year")
                    .seed(seed)
                    .build()
                    .fit(truth.data());
            all.add("converged", fit.summary().convergence().converged() ? 1 : 0);
            for (String term : terms) {
                String level = fit.effects().levels(term).get(0);
                Band band = fit.effects().effect(term, level);
                boolean held = true;
                for (int point = 0; point < band.pointwise().size(); point++) {
                    double effect = truth.effect(term, level, point);
                    all.score(term, band.pointwise().get(point), effect);
                    held &= band.lower(point) <= effect && effect <= band.upper(point);
                }
                all.add(term, held ? 1 : 0);
            }
        }
        Sheet sheet = new Sheet("Term", "Band holds it all", "Pointwise coverage", "RMSE", "Converged");
        terms.forEach(
                term -> sheet.row(term, all.mean(term), all.coverage(term), all.rmse(term), all.mean("converged")));
    }
}
