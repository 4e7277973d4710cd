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
import org.curvewise.data.Series;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.numeric.Grids;
import org.curvewise.random.Randoms;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * The two simulations of Fox and Dunson, with their priors, their sizes and their heuristic for κ.
 */
@Command(name = "covreg-cases", description = "The paper's Case 1 (KL) and Case 2 (Frobenius error).")
public final class CovregCases implements Runnable {
    private static final int DRAWS = 200;

    @Option(names = "--case", split = ",", description = "Only these cases: 1 or 2 (both).")
    private List<Integer> cases = List.of(1, 2);

    @Option(names = "--replicates", description = "The data sets of each case (5).")
    private int replicates = 5;

    @Override
    public void run() {
        if (cases.contains(1)) {
            Sheet first = new Sheet(
                    "Case 1, seed",
                    "Kappa",
                    "KL of a draw",
                    "Of a draw of the inverse-Wishart rival",
                    "KL of the predictive mean and covariance",
                    "Converged",
                    "Seconds");
            IntStream.rangeClosed(1, replicates).forEach(seed -> caseOne(first, seed));
        }
        if (cases.contains(2)) {
            Sheet second = new Sheet(
                    "Case 2, seed",
                    "Kappa",
                    "Frobenius error of a draw",
                    "Of the posterior mean",
                    "Converged",
                    "Seconds");
            IntStream.rangeClosed(1, replicates).forEach(seed -> caseTwo(second, seed));
        }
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
        Conditionals.forEach(fit, DRAWS, (workspace, row, varying, constant) -> {
            Conditionals.Normal right = due.computeIfAbsent(
                    row,
                    key -> Conditionals.Normal.of(truth.truth(row), 10)
                            .given(workspace, Conditionals.row(truth.data(), row)));
            all.add("varying", right.divergence(varying));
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
                rivalDivergence(truth, (Double) fit.summary().settings().get("kappa"), seed),
                all.mean("predictive"),
                fit.summary().convergence().converged(),
                fit.summary().seconds());
    }

    /** The mean divergence of the rival's draws, over the rows with gaps. */
    static double rivalDivergence(CovregSimulation truth, double kappa, int seed) {
        Series data = truth.data();
        Averages all = new Averages();
        try (Workers workers = new Workers(1);
                Workspace workspace = CpuBackend.best(workers).open()) {
            ConstantCovariance rival = new ConstantCovariance(workspace, Randoms.stream(seed, 0), data, kappa);
            rival.advance(1000);
            for (int draw = 0; draw < DRAWS; draw++) {
                rival.advance(10);
                for (int row : rival.incompleteRows()) {
                    double[] values = Conditionals.row(data, row);
                    all.add(
                            "rival",
                            Conditionals.Normal.of(truth.truth(row), values.length)
                                    .given(workspace, values)
                                    .divergence(rival.at(row).given(workspace, values)));
                }
            }
        }
        return all.mean("rival");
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
