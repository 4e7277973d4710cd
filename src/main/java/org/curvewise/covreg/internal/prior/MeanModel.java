package org.curvewise.covreg.internal.prior;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.covreg.internal.data.LeadingComponents;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Eigen;
import org.jspecify.annotations.Nullable;

/**
 * A mean of its own, apart from the covariance: some patterns across the series, each times a constant plus a
 * process. Equation 29 of docs/methods/covreg.md.
 *
 * <p>In a draw, each pattern has a row: the constant, the weights of the basis, and last the SD a of those weights.
 *
 * @param patterns Πᵀ, with a row for each pattern and a column for each series; or nothing, if the patterns are
 *     the columns of Θ
 */
public record MeanModel(int count, double[] patterns, ProcessBasis basis) {
    /** The least share of a pattern's variance that is taken to be left by its smooth fit. */
    private static final double LEAST_RESIDUAL = 1e-6;

    /**
     * Turns the leading components until their residuals are uncorrelated, and scales those to a variance of one. The
     * smooth fits are then uncorrelated too, so the patterns' processes can be independent.
     *
     * @param residuals each component's scores, less their smooth fit
     */
    public static MeanModel of(
            Workspace workspace, LeadingComponents components, List<double[]> residuals, ProcessBasis basis) {
        int count = components.count();
        int rows = residuals.get(0).length;
        try (Batch left = workspace.matrix(
                        count,
                        rows,
                        residuals.stream().flatMapToDouble(Arrays::stream).toArray());
                Batch gram = workspace.matrix(count, count)) {
            workspace.product(1.0 / rows, left, left.t(), 0, gram);
            Eigen eigen = Eigen.of(workspace, gram);
            double[] loadings = components.loadings();
            int series = loadings.length / count;
            double[] patterns = new double[loadings.length];
            Arrays.setAll(
                    patterns,
                    at -> Math.sqrt(Math.max(LEAST_RESIDUAL, eigen.values()[at / series]))
                            * IntStream.range(0, count)
                                    .mapToDouble(c -> eigen.vectors()[c * count + at / series]
                                            * loadings[c * series + at % series])
                                    .sum());
            return new MeanModel(count, patterns, basis);
        }
    }

    /** A mean whose patterns are the so many columns of Θ. */
    public static MeanModel inDictionary(int count, ProcessBasis basis) {
        return new MeanModel(count, new double[0], basis);
    }

    /** Whether the patterns are the columns of Θ. */
    public boolean isInDictionary() {
        return patterns.length == 0;
    }

    /** This model with the patterns that it has in one draw. */
    public MeanModel in(ParameterLayout layout, double[] draw) {
        return isInDictionary()
                ? new MeanModel(count, Arrays.copyOfRange(draw, layout.weights(), layout.noiseStart()), basis)
                : this;
    }

    /** The variance of a series' residuals about the smooth fit from which fixed patterns were made. */
    public double residualVariance(int series) {
        return IntStream.range(0, count)
                .mapToDouble(d -> Math.pow(patterns[d * (patterns.length / count) + series], 2))
                .sum();
    }

    /** The number of a pattern's coefficients: the constant and the weights. */
    public int width() {
        return basis.rank() + 1;
    }

    /** The length of the mean's part of a draw. */
    public int size() {
        return count * (width() + 1);
    }

    /** For each point, a one, the basis, and last the SD that the basis leaves out. */
    public double[][] rows(Workspace workspace, double[] points) {
        return Arrays.stream(basis.rows(workspace, points))
                .map(row -> DoubleStream.concat(DoubleStream.of(1), Arrays.stream(row))
                        .toArray())
                .toArray(double[][]::new);
    }

    /** Each pattern's function at one of the {@link #rows}, from the mean's part of a draw. */
    public double[] functions(double[] coefficients, double[] row) {
        double[] functions = new double[count];
        for (int d = 0, at = 0; d < count; d++) {
            for (double entry : row) {
                functions[d] += coefficients[at++] * entry;
            }
        }
        return functions;
    }

    /** One series' mean, from the patterns' functions, which start at a place in an array. */
    public double ofSeries(int series, double[] functions, int from) {
        double sum = 0;
        for (int d = 0; d < count; d++) {
            sum += patterns[d * (patterns.length / count) + series] * functions[from + d];
        }
        return sum;
    }

    /** Adds this to a fit's state. */
    public void save(FitState state) {
        basis.save(state.put("mean.patterns", patterns).put("mean.count", new int[] {count}), "mean.");
    }

    /** The mean of a saved fit, or null if it is the paper's. */
    public static @Nullable MeanModel restore(FitState state) {
        if (!state.has("mean.patterns")) {
            return null;
        }
        return new MeanModel(
                state.ints("mean.count")[0], state.doubles("mean.patterns"), ProcessBasis.restore(state, "mean."));
    }
}
