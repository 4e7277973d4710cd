package org.curvewise.benchmarks.models;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.anova.AnovaFit;
import org.curvewise.anova.AnovaSimulation;
import org.curvewise.data.Experiment;
import org.curvewise.gp.Domain;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.StepSize;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;

/**
 * Kaufman and Sain's sampler for a balanced 2 x 2 design: each field given the others, then its variance by Gibbs and
 * its range by Metropolis, given the field. It is helped: it starts at the posterior mean, with the trend removed.
 */
final class PaperAnova implements Mixing.Rival {
    private static final List<String> BATCHES = List.of("mean", "rcm", "gcm", "rcm:gcm", "error");
    private static final int ERROR = 4;
    private static final double JITTER = 1e-9;

    private final Workspace workspace;
    private final Normals normals;
    private final Correlation shape = Correlation.matern(2);
    private final Batch distances;
    private final Batch residuals;
    private final Batch[] signs = new Batch[ERROR];
    private final Batch[] fields = new Batch[ERROR + 1];
    private final Batch[] correlations = new Batch[ERROR + 1];
    private final Batch[] factors = new Batch[ERROR + 1];
    private final Batch rows;
    private final Batch noise;
    private final Batch misfit;
    private final double[] variances = new double[ERROR + 1];
    private final double[] ranges = new double[ERROR + 1];
    private final StepSize[] steps = new StepSize[ERROR + 1];
    private Batch correlation;
    private Batch factor;

    PaperAnova(Workspace workspace, Randoms random, Experiment data, AnovaFit fit) {
        this.workspace = workspace;
        normals = new Normals(workspace, random);
        Points sites = Domain.PLANE.points(data.points(0));
        int maps = data.ids().size();
        int size = sites.size();
        distances = sites.distances(workspace, sites);
        double centre = Arrays.stream(fit.effects().mean().pointwise().means())
                .average()
                .orElseThrow();
        residuals = workspace.matrix(
                maps,
                size,
                IntStream.range(0, maps)
                        .boxed()
                        .flatMapToDouble(i -> Arrays.stream(data.values(i))
                                .map(value -> value
                                        - centre
                                        - AnovaSimulation.TREND * (i % (maps / 4) - (maps / 4.0 - 1) / 2)))
                        .toArray());
        for (int batch = 0; batch <= ERROR; batch++) {
            int mask = batch == 1 || batch == 2 ? 3 - batch : batch;
            if (batch < ERROR) {
                signs[batch] = workspace.matrix(
                        maps,
                        1,
                        IntStream.range(0, maps)
                                .mapToDouble(i -> 1 - 2 * (Integer.bitCount(4 * i / maps & mask) % 2))
                                .toArray());
            }
            fields[batch] = batch < ERROR ? workspace.matrix(1, size) : residuals;
            variances[batch] = fit.summary()
                            .parameters()
                            .get("variance_" + BATCHES.get(batch))
                            .estimate()
                            .mean()
                    / (batch == ERROR ? 1 : 1 << Integer.bitCount(mask));
            ranges[batch] = fit.summary()
                    .parameters()
                    .get("range_" + BATCHES.get(batch))
                    .estimate()
                    .mean();
            steps[batch] = new StepSize(0.02, 0.44);
            correlations[batch] = workspace.matrix(size, size);
            factors[batch] = workspace.matrix(size, size);
            workspace.covariance(shape, ranges[batch], 1, distances, correlations[batch]);
            workspace.factor(correlations[batch], JITTER, factors[batch]);
        }
        correlation = workspace.matrix(size, size);
        factor = workspace.matrix(size, size);
        rows = workspace.matrix(maps, size);
        noise = workspace.matrix(1, size);
        misfit = workspace.matrix(1, size);
    }

    @Override
    public void advance(boolean warmingUp) {
        for (int batch = 0; batch < ERROR; batch++) {
            drawField(batch);
        }
        for (int batch = 0; batch <= ERROR; batch++) {
            drawParameters(batch, warmingUp);
        }
    }

    private void drawField(int batch) {
        double maps = residuals.rows();
        Batch field = fields[batch];
        workspace.product(1, signs[batch], field, 1, residuals);
        normals.fill(noise);
        workspace.product(Math.sqrt(variances[batch]), noise, factors[batch].upper(), 0, field);
        normals.fill(noise);
        workspace.product(-Math.sqrt(variances[ERROR] / maps), noise, factors[ERROR].upper(), 0, misfit);
        workspace.product(1 / maps, signs[batch].t(), residuals, 1, misfit);
        workspace.add(-1, field, misfit);
        workspace.combine(
                variances[batch],
                correlations[batch],
                variances[ERROR] / maps,
                correlations[ERROR],
                correlation.upper());
        workspace.factor(correlation, JITTER * variances[batch], factor);
        workspace.solveFactored(misfit, factor);
        workspace.product(misfit, factors[batch].t(), noise);
        workspace.product(variances[batch], noise, factors[batch].upper(), 1, field);
        workspace.product(-1, signs[batch], field, 1, residuals);
    }

    private void drawParameters(int batch, boolean adapt) {
        Randoms random = normals.random();
        double squares = squares(batch, factors[batch]);
        variances[batch] =
                squares / 2 / random.gamma(fields[batch].size() / 2.0 - 1).sample();
        double step = steps[batch].value() * random.normal();
        workspace.covariance(shape, ranges[batch] * Math.exp(step), 1, distances, correlation.upper());
        workspace.factor(correlation, JITTER, factor);
        double deviance = (squares(batch, factor) - squares) / variances[batch]
                + fields[batch].rows() * (workspace.logDeterminant(factor) - workspace.logDeterminant(factors[batch]));
        if (steps[batch].accept(step - deviance / 2, random, adapt)) {
            ranges[batch] *= Math.exp(step);
            Batch oldCorrelation = correlations[batch];
            Batch oldFactor = factors[batch];
            correlations[batch] = correlation;
            factors[batch] = factor;
            correlation = oldCorrelation;
            factor = oldFactor;
        }
    }

    private double squares(int batch, Batch triangle) {
        Batch white = batch == ERROR ? rows : noise;
        workspace.copy(fields[batch], white);
        workspace.solveRight(white, triangle);
        return workspace.squaredNorm(white);
    }

    @Override
    public void monitor(double[] values) {
        System.arraycopy(variances, 0, values, 0, variances.length);
        System.arraycopy(ranges, 0, values, variances.length, ranges.length);
    }
}
