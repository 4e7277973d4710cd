package org.curvewise.covreg.internal.data;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Eigen;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;

/**
 * The data's leading principal components, with missing values filled in from them by turns.
 *
 * @param loadings a row for each component, and a column for each series
 * @param scores a row for each component, of mean square one, and a column for each row of the data
 */
public record LeadingComponents(double[] loadings, double[] scores, int count) {
    private static final int ROUNDS = 25;

    /** Subspace iteration, which costs no more than the data's size times the count. */
    public static LeadingComponents of(Workspace workspace, double[][] data, int wanted, Randoms random) {
        int rows = data[0].length;
        int count = Math.min(wanted, Math.min(rows, data.length));
        double[] flat = Arrays.stream(data).flatMapToDouble(Arrays::stream).toArray();
        Batch values = workspace.matrix(
                data.length,
                rows,
                Arrays.stream(flat)
                        .map(value -> Double.isNaN(value) ? 0 : value)
                        .toArray());
        Batch missing = workspace.matrix(
                data.length,
                rows,
                Arrays.stream(flat).map(value -> Double.isNaN(value) ? 1 : 0).toArray());
        Batch filled = workspace.matrix(data.length, rows);
        Batch loadings = workspace.matrix(count, data.length);
        Batch scores = workspace.matrix(count, rows);
        Batch gram = workspace.matrix(count, count);
        Batch factor = workspace.matrix(count, count);
        workspace.copy(values, filled);
        new Normals(workspace, random).fill(loadings);
        for (int round = 0; round < ROUNDS; round++) {
            Workers.checkInterrupt();
            workspace.product(loadings, filled, scores);
            workspace.product(1.0 / rows, scores, scores.t(), 0, gram);
            workspace.factor(gram, 1e-10, factor);
            workspace.solveLeft(factor.t(), scores);
            workspace.product(1.0 / rows, scores, filled.t(), 0, loadings);
            workspace.product(loadings.t(), scores, filled);
            workspace.multiplyEntries(1, filled, missing, 0, filled);
            workspace.add(1, values, filled);
        }
        return new LeadingComponents(workspace.download(loadings), workspace.download(scores), count);
    }

    /** Each component's scores in some of the rows. */
    public List<double[]> scores(int[] rows) {
        return IntStream.range(0, count)
                .mapToObj(component -> Arrays.stream(rows)
                        .mapToDouble(row -> score(component, row))
                        .toArray())
                .toList();
    }

    private double score(int component, int row) {
        return scores[component * (scores.length / count) + row];
    }

    /**
     * The data with each missing value in some rows replaced by what the components' smooth fits give.
     *
     * @param residuals each component's scores in those rows, less their smooth fit
     */
    public double[][] filled(double[][] data, int[] rows, List<double[]> residuals) {
        double[][] filled = Arrays.stream(data).map(double[]::clone).toArray(double[][]::new);
        for (int j = 0; j < data.length; j++) {
            for (int i = 0; i < rows.length; i++) {
                if (Double.isNaN(data[j][rows[i]])) {
                    double fitted = 0;
                    for (int c = 0; c < count; c++) {
                        fitted += loadings[c * data.length + j]
                                * (score(c, rows[i]) - residuals.get(c)[i]);
                    }
                    filled[j][rows[i]] = fitted;
                }
            }
        }
        return filled;
    }

    /** The components of a matrix that is some patterns times independent rows of variance one. They have no scores. */
    public static LeadingComponents ofPatterns(Workspace workspace, double[] patterns, int count) {
        try (Batch rows = workspace.matrix(count, patterns.length / count, patterns);
                Batch gram = workspace.matrix(count, count);
                Batch turn = workspace.matrix(count, count);
                Batch turned = workspace.matrix(count, patterns.length / count)) {
            workspace.product(rows, rows.t(), gram);
            workspace.upload(Eigen.of(workspace, gram).vectors(), turn);
            workspace.product(turn.t(), rows, turned);
            return new LeadingComponents(workspace.download(turned), new double[0], count);
        }
    }

    /** Sets Θ and the noise near these components, for signals that have the given variance. */
    public void start(double[] dictionary, double[] noisePrecisions, double signalVariance, Randoms random) {
        for (int i = 0; i < dictionary.length; i++) {
            dictionary[i] =
                    ((i < loadings.length ? loadings[i] : 0) + 0.01 * random.normal()) / Math.sqrt(signalVariance);
        }
        Arrays.setAll(noisePrecisions, j -> 20 * Math.exp(0.3 * random.normal()));
    }
}
