package org.curvewise.covreg.internal.data;

import java.util.Arrays;
import org.curvewise.gp.Eigen;
import org.curvewise.gp.Normals;
import org.curvewise.gp.Randoms;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;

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

    /** One component's scores. */
    public double[] scores(int component) {
        int rows = scores.length / count;
        return Arrays.copyOfRange(scores, component * rows, (component + 1) * rows);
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
