package org.curvewise.benchmarks.models;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.Estimate;
import org.curvewise.Preset;
import org.curvewise.benchmarks.Averages;
import org.curvewise.benchmarks.Sheet;
import org.curvewise.smooth.SmoothFit;
import org.curvewise.smooth.SmoothSimulation;
import org.curvewise.smooth.Smoother;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Tables 1 to 3 of Yang, Zhu and Cox. The oracle knows the true mean, covariance and noise. */
@Command(name = "smooth-tables", description = "Error and coverage of smooth on its paper's simulations.")
public final class SmoothTables implements Runnable {
    private static final int POINTS = 80;
    private static final double LENGTH = Math.PI / 2;

    @Option(names = "--replicates", description = "The data sets of each kind (100).")
    private int replicates = 100;

    @Option(names = "--preset", description = "DEFAULT or PAPER.")
    private Preset preset = Preset.DEFAULT;

    @Override
    public void run() {
        Sheet sheet = new Sheet(
                "Simulation",
                "Missing",
                "Curve RIMSE",
                "Oracle's",
                "Ratio",
                "Mean RIMSE",
                "Covariance RIMSE",
                "Curve coverage",
                "Mean coverage",
                "Covariance coverage",
                "Converged");
        for (double missing : new double[] {0, 0.4}) {
            for (int simulation = 1; simulation <= 2; simulation++) {
                Averages all = new Averages();
                for (int seed = 1; seed <= replicates; seed++) {
                    score(new SmoothSimulation(simulation, 50 * simulation, POINTS, missing, seed), all);
                }
                sheet.row(
                        simulation,
                        Math.round(100 * missing) + "%",
                        all.mean("curve"),
                        all.mean("oracle"),
                        all.mean("curve") / all.mean("oracle"),
                        all.mean("mean"),
                        all.mean("covariance"),
                        all.coverage("curve"),
                        all.coverage("mean"),
                        all.coverage("covariance"),
                        all.mean("converged"));
            }
        }
    }

    private void score(SmoothSimulation truth, Averages all) {
        SmoothFit fit = Smoother.builder().preset(preset).build().fit(truth.data());
        all.add("converged", fit.summary().convergence().converged() ? 1 : 0);
        double[][] covariance = new double[POINTS][POINTS];
        double[] rowErrors = new double[POINTS];
        for (int j = 0; j < POINTS; j++) {
            int row = j;
            Arrays.setAll(covariance[j], k -> truth.covariance(row, k));
            rowErrors[j] = rimse("covariance", k -> fit.covariance(row, k), k -> covariance[row][k], all);
        }
        all.add("covariance", norm(j -> rowErrors[j]));
        all.add("mean", rimse("mean", fit.mean().pointwise()::get, truth::mean, all));
        for (int i = 0; i < truth.data().size(); i++) {
            int curve = i;
            all.add("curve", rimse("curve", fit.smoothed().curve(i)::get, j -> truth.curve(curve, j), all));
            double[] best = oracle(
                    truth,
                    MatrixUtils.createRealMatrix(covariance),
                    truth.data().values(i));
            all.add("oracle", norm(j -> truth.mean(j) + best[j] - truth.curve(curve, j)));
        }
    }

    private static double[] oracle(SmoothSimulation truth, RealMatrix covariance, double[] values) {
        int[] seen =
                IntStream.range(0, POINTS).filter(j -> !Double.isNaN(values[j])).toArray();
        RealMatrix noise =
                MatrixUtils.createRealIdentityMatrix(seen.length).scalarMultiply(SmoothSimulation.NOISE_VARIANCE);
        RealVector residuals = new ArrayRealVector(
                Arrays.stream(seen).mapToDouble(j -> values[j] - truth.mean(j)).toArray());
        RealVector weights = new CholeskyDecomposition(
                        covariance.getSubMatrix(seen, seen).add(noise), 1e-9, 0)
                .getSolver()
                .solve(residuals);
        return covariance
                .getSubMatrix(IntStream.range(0, POINTS).toArray(), seen)
                .operate(weights)
                .toArray();
    }

    private static double rimse(String name, IntFunction<Estimate> estimates, IntToDoubleFunction truth, Averages all) {
        for (int j = 0; j < POINTS; j++) {
            all.score(name, estimates.apply(j), truth.applyAsDouble(j));
        }
        return norm(j -> estimates.apply(j).mean() - truth.applyAsDouble(j));
    }

    /** The root of the integrated square, by the trapezoid rule. */
    private static double norm(IntToDoubleFunction values) {
        return Math.sqrt(IntStream.range(0, POINTS)
                        .mapToDouble(j -> Math.pow(values.applyAsDouble(j), 2) / (j % (POINTS - 1) == 0 ? 2 : 1))
                        .sum()
                * LENGTH
                / (POINTS - 1));
    }
}
