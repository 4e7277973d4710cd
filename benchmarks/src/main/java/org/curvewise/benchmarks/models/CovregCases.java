package org.curvewise.benchmarks.models;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.Preset;
import org.curvewise.benchmarks.Averages;
import org.curvewise.benchmarks.Sheet;
import org.curvewise.covreg.Covreg;
import org.curvewise.covreg.CovregFit;
import org.curvewise.covreg.CovregSimulation;
import org.curvewise.covreg.Gaussian;
import org.curvewise.gp.Grids;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The two simulations of Fox and Dunson, with their priors, their sizes and their heuristic for κ. */
@Command(name = "covreg-cases", description = "The paper's Case 1 (KL divergence) and Case 2 (Frobenius error).")
public final class CovregCases implements Runnable {
    @Option(names = "--replicates", description = "The data sets of each case (5).")
    private int replicates = 5;

    @Override
    public void run() {
        Sheet first = new Sheet(
                "Case 1, seed",
                "Kappa",
                "KL of a draw",
                "With a constant covariance",
                "KL of the predictive mean and covariance",
                "Converged",
                "Seconds");
        IntStream.rangeClosed(1, replicates).forEach(seed -> caseOne(first, seed));
        Sheet second = new Sheet(
                "Case 2, seed", "Kappa", "Frobenius error of a draw", "Of the posterior mean", "Converged", "Seconds");
        IntStream.rangeClosed(1, replicates).forEach(seed -> caseTwo(second, seed));
    }

    private static void caseOne(Sheet sheet, int seed) {
        CovregSimulation truth = new CovregSimulation(1, 10, 100, 0.048, seed);
        CovregFit fit = Covreg.builder()
                .preset(Preset.PAPER)
                .dictionary(10)
                .factors(10)
                .build()
                .fit(truth.data());
        Averages all = new Averages();
        Map<Integer, Conditionals.Normal> due = new HashMap<>();
        Map<Integer, List<Conditionals.Normal>> drawn = new HashMap<>();
        Conditionals.forEach(fit, 200, (workspace, row, varying, constant) -> {
            Conditionals.Normal right = due.computeIfAbsent(
                    row,
                    key -> Conditionals.Normal.of(truth.truth(row), 10)
                            .given(workspace, Conditionals.row(truth.data(), row)));
            all.add("varying", right.divergence(varying));
            all.add("constant", right.divergence(constant));
            drawn.computeIfAbsent(row, key -> new ArrayList<>()).add(varying);
        });
        drawn.forEach((row, draws) -> {
            RealVector mean = draws.stream()
                    .map(Conditionals.Normal::mean)
                    .reduce(RealVector::add)
                    .orElseThrow()
                    .mapDivide(draws.size());
            RealMatrix spread = draws.stream()
                    .map(draw -> draw.covariance()
                            .add(draw.mean()
                                    .subtract(mean)
                                    .outerProduct(draw.mean().subtract(mean))))
                    .reduce(RealMatrix::add)
                    .orElseThrow();
            all.add(
                    "predictive",
                    due.get(row).divergence(new Conditionals.Normal(mean, spread.scalarMultiply(1.0 / draws.size()))));
        });
        sheet.row(
                seed,
                fit.summary().settings().get("kappa"),
                all.mean("varying"),
                all.mean("constant"),
                all.mean("predictive"),
                fit.summary().convergence().converged(),
                fit.summary().seconds());
    }

    private static void caseTwo(Sheet sheet, int seed) {
        CovregSimulation truth = new CovregSimulation(2, 30, 500, 0, seed);
        CovregFit fit = Covreg.builder()
                .preset(Preset.PAPER)
                .dictionary(5)
                .factors(5)
                .build()
                .fit(truth.data());
        Averages all = new Averages();
        for (int row = 0; row < 500; row += 5) {
            RealMatrix due = Conditionals.Normal.of(truth.truth(row), 30).covariance();
            List<Gaussian> draws = fit.draws(row + 1);
            List<RealMatrix> errors = Arrays.stream(Grids.spread(draws.size(), 100))
                    .mapToObj(draw -> Conditionals.Normal.of(draws.get(draw), 30)
                            .covariance()
                            .subtract(due))
                    .toList();
            errors.forEach(error -> all.add("draw", error.getFrobeniusNorm()));
            all.add(
                    "mean",
                    errors.stream().reduce(RealMatrix::add).orElseThrow().getFrobeniusNorm() / errors.size());
        }
        sheet.row(
                seed,
                fit.summary().settings().get("kappa"),
                all.mean("draw"),
                all.mean("mean"),
                fit.summary().convergence().converged(),
                fit.summary().seconds());
    }
}
