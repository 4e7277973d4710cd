package org.curvewise.benchmarks.models;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.curvewise.data.Series;
import org.curvewise.fitting.Standardisation;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Domain;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Grids;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;

/**
 * Fox and Dunson's Gibbs sampler on logged data, with L = 10, k = 20 and κ = 100: each function of ξ and ψ in turn, by
 * a factorisation of the order of the rows. It is helped: ψ is drawn given η, which needs no matrix of the order of
 * the series. Twenty variances are monitored.
 */
final class PaperCovreg implements Mixing.Rival {
    private static final int ORDER = 10;
    private static final int FACTORS = 20;

    private final Workspace workspace;
    private final Normals normals;
    private final Randoms random;
    private final int rows;
    private final double[][] values;
    private final double[][][] functions;
    private final double[][] factors;
    private final double[][] dictionary;
    private final double[][] local;
    private final double[] steps = new double[ORDER];
    private final double[] noise;
    private final Batch priorPrecision;
    private final Batch identity;
    private final Batch system;
    private final Batch row;
    private final Batch scratch;

    PaperCovreg(Workspace workspace, Randoms random, Series data) {
        this.workspace = workspace;
        this.random = random;
        normals = new Normals(workspace, random);
        rows = data.rows();
        values = IntStream.range(0, data.ids().size())
                .mapToObj(j -> {
                    double[] logs = IntStream.range(0, rows)
                            .mapToDouble(i -> Math.log(data.value(i, j)))
                            .toArray();
                    return Arrays.stream(logs)
                            .map(Standardisation.of(() -> Arrays.stream(logs))::standard)
                            .toArray();
                })
                .toArray(double[][]::new);
        Points times = Domain.LINE.points(Grids.even(1.0 / rows, 1, rows));
        Covariance kernel = Covariance.matern(Double.POSITIVE_INFINITY, 1 / Math.sqrt(200));
        identity = workspace.identity(rows);
        system = workspace.matrix(rows, rows);
        priorPrecision = workspace.identity(rows);
        workspace.factor(kernel.between(workspace, times, times), 1e-5, system);
        workspace.solveFactored(priorPrecision, system);
        row = workspace.matrix(1, rows);
        scratch = workspace.matrix(1, rows);
        functions = new double[ORDER + 1][FACTORS][rows];
        factors = new double[rows][FACTORS];
        dictionary = new double[values.length][ORDER];
        local = new double[values.length][ORDER];
        noise = new double[values.length];
        Arrays.stream(factors).forEach(each -> random.normals(each, 0, FACTORS));
        Arrays.stream(dictionary).forEach(each -> Arrays.setAll(each, l -> 0.1 * random.normal()));
        Arrays.fill(noise, 10);
        Arrays.fill(steps, 2);
    }

    @Override
    public void advance(boolean warmingUp) {
        double[][][] grams = new double[rows][ORDER][ORDER];
        double[][] pulls = new double[rows][ORDER];
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < values.length; j++) {
                accumulate(grams[i], pulls[i], dictionary[j], noise[j], values[j][i]);
            }
        }
        drawElements(grams, pulls);
        for (int h = 0; h < FACTORS; h++) {
            int factor = h;
            drawFunction(
                    DoubleStream.generate(() -> 1).limit(rows).toArray(),
                    Arrays.stream(factors).mapToDouble(each -> each[factor]).toArray(),
                    functions[ORDER][h]);
        }
        IntStream.range(0, rows).forEach(i -> drawFactors(i, grams[i], pulls[i]));
        drawShrinkage();
        double[][] signals = IntStream.range(0, rows).mapToObj(this::signal).toArray(double[][]::new);
        IntStream.range(0, values.length).forEach(j -> drawSeries(j, signals));
    }

    private static void accumulate(double[][] gram, double[] pull, double[] vector, double weight, double value) {
        for (int l = 0; l < ORDER && !Double.isNaN(value); l++) {
            pull[l] += weight * value * vector[l];
            for (int m = 0; m < ORDER; m++) {
                gram[l][m] += weight * vector[l] * vector[m];
            }
        }
    }

    private RealMatrix elements(int i) {
        return MatrixUtils.createRealMatrix(Arrays.stream(functions, 0, ORDER)
                .map(each ->
                        Arrays.stream(each).mapToDouble(function -> function[i]).toArray())
                .toArray(double[][]::new));
    }

    private double[] signal(int i) {
        return elements(i).operate(factors[i]);
    }

    private void drawElements(double[][][] grams, double[][] pulls) {
        double[][] signals = IntStream.range(0, rows).mapToObj(this::signal).toArray(double[][]::new);
        double[] precision = new double[rows];
        double[] pull = new double[rows];
        for (int l = 0; l < ORDER; l++) {
            for (int h = 0; h < FACTORS; h++) {
                for (int i = 0; i < rows; i++) {
                    signals[i][l] -= functions[l][h][i] * factors[i][h];
                    precision[i] = grams[i][l][l] * factors[i][h] * factors[i][h];
                    pull[i] = factors[i][h] * (pulls[i][l] - dot(grams[i][l], signals[i]));
                }
                drawFunction(precision, pull, functions[l][h]);
                for (int i = 0; i < rows; i++) {
                    signals[i][l] += functions[l][h][i] * factors[i][h];
                }
            }
        }
    }

    private static double dot(double[] a, double[] b) {
        return new ArrayRealVector(a, false).dotProduct(new ArrayRealVector(b, false));
    }

    private void drawFunction(double[] precision, double[] pull, double[] out) {
        workspace.upload(precision, row);
        workspace.copy(priorPrecision, system.upper());
        workspace.multiplyEntries(1, identity, row, 1, system.upper());
        workspace.cholesky(system, 0, system, null);
        workspace.upload(pull, row);
        normals.drawFromPrecision(row, system, scratch);
        workspace.download(row, out);
    }

    private double[] drawSmall(RealMatrix precision, double[] pull) {
        int order = pull.length;
        try (Batch factor = workspace.matrix(
                        order,
                        order,
                        Arrays.stream(precision.getData())
                                .flatMapToDouble(Arrays::stream)
                                .toArray());
                Batch drawn = workspace.matrix(1, order, pull);
                Batch spare = workspace.matrix(1, order)) {
            workspace.cholesky(factor, 0, factor, null);
            normals.drawFromPrecision(drawn, factor, spare);
            return workspace.download(drawn);
        }
    }

    private void drawFactors(int i, double[][] gram, double[] pull) {
        RealMatrix elements = elements(i);
        double[] total = elements.preMultiply(pull);
        Arrays.setAll(total, h -> total[h] + functions[ORDER][h][i]);
        factors[i] = drawSmall(
                elements.transpose()
                        .multiply(MatrixUtils.createRealMatrix(gram))
                        .multiply(elements)
                        .add(MatrixUtils.createRealIdentityMatrix(FACTORS)),
                total);
    }

    private double global(int l) {
        return Arrays.stream(steps, 0, l + 1).reduce(1, (a, b) -> a * b);
    }

    private void drawSeries(int j, double[][] signals) {
        double[] misfits = IntStream.range(0, rows)
                .mapToDouble(i -> values[j][i] - dot(dictionary[j], signals[i]))
                .filter(Double::isFinite)
                .toArray();
        noise[j] = random.gamma(1 + misfits.length / 2.0).sample() / (0.1 + dot(misfits, misfits) / 2);
        double[][] gram = new double[ORDER][ORDER];
        double[] pull = new double[ORDER];
        IntStream.range(0, ORDER).forEach(l -> gram[l][l] = local[j][l] * global(l));
        IntStream.range(0, rows).forEach(i -> accumulate(gram, pull, signals[i], noise[j], values[j][i]));
        dictionary[j] = drawSmall(MatrixUtils.createRealMatrix(gram), pull);
    }

    private void drawShrinkage() {
        double[] sums = new double[ORDER];
        for (int l = 0; l < ORDER; l++) {
            for (int j = 0; j < values.length; j++) {
                local[j][l] = 2 * random.gamma(2).sample() / (3 + global(l) * Math.pow(dictionary[j][l], 2));
                sums[l] += local[j][l] * Math.pow(dictionary[j][l], 2);
            }
        }
        for (int h = 0; h < ORDER; h++) {
            steps[h] = 1;
            double sum = IntStream.range(h, ORDER)
                    .mapToDouble(l -> global(l) * sums[l])
                    .sum();
            steps[h] = random.gamma(2 + values.length * (ORDER - h) / 2.0).sample() / (1 + sum / 2);
        }
    }

    @Override
    public void monitor(double[] out) {
        for (int spot = 0; spot < 20; spot++) {
            int j = spot * values.length / 20;
            double[] loadings = elements(spot * rows / 20).preMultiply(dictionary[j]);
            out[spot] = dot(loadings, loadings) + 1 / noise[j];
        }
    }
}
