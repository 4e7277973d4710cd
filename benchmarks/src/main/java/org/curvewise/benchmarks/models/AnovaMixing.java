package org.curvewise.benchmarks.models;

import java.util.List;
import org.curvewise.Estimates;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaFit;
import org.curvewise.anova.AnovaSimulation;
import org.curvewise.benchmarks.Averages;
import org.curvewise.benchmarks.Sheet;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Example II's shape: how well effects are recovered, and effective draws a second beside the paper's sampler. */
@Command(
        name = "anova-mixing",
        description = "Effective draws a second on Example II's shape, beside the paper's sampler.")
public final class AnovaMixing implements Runnable {
    @Option(names = "--paper-draws", description = "The draws of each chain of the paper's sampler (500).")
    private int paperDraws = 500;

    @Override
    public void run() {
        AnovaSimulation truth = new AnovaSimulation(30, 26, 20, 0, 1);
        AnovaFit fit = Anova.builder()
                .model("rcm*gcm")
                .nugget(false)
                .covariate("year")
                .build()
                .fit(truth.data());
        Sheet errors = new Sheet("Term", "RMSE", "Root mean square of the truth", "Pointwise coverage");
        Averages all = new Averages();
        for (String term : List.of("rcm", "gcm", "rcm:gcm")) {
            String level = fit.effects().levels(term).get(0);
            Estimates found = fit.effects().effect(term, level).pointwise();
            for (int point = 0; point < found.size(); point++) {
                all.score(term, found.get(point), truth.effect(term, level, point));
                all.add(term, Math.pow(truth.effect(term, level, point), 2));
            }
            errors.row(term, all.rmse(term), Math.sqrt(all.mean(term)), all.coverage(term));
        }
        Mixing mixing = new Mixing();
        mixing.row("Curvewise", fit.summary().convergence(), fit.summary().seconds());
        mixing.run(
                "The paper's", paperDraws, (workspace, random) -> new PaperAnova(workspace, random, truth.data(), fit));
    }
}
