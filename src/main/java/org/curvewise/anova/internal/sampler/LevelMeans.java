package org.curvewise.anova.internal.sampler;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;

/** The least-squares estimate of each level's function from its rows: their mean, or their slope. */
final class LevelMeans {
    /** The rows of each level, and the weight of each in its estimate. */
    private final Indices members;

    private final Batch weights;

    LevelMeans(Workspace workspace, TermWeights.ByLevel term) {
        int[][] rows = term.levels().members();
        double[] information = term.information();
        members = padded(workspace, rows);
        int width = members.length();
        weights = workspace.matrix(
                rows.length,
                width,
                IntStream.range(0, rows.length * width)
                        .mapToDouble(i -> i % width < rows[i / width].length
                                ? term.weight(rows[i / width][i % width]) / information[i / width]
                                : 0)
                        .toArray());
    }

    /** The rows of each level, padded to one length. */
    static Indices padded(Workspace workspace, int[][] rows) {
        int width = Arrays.stream(rows).mapToInt(own -> own.length).max().orElse(1);
        return workspace.indices(
                rows.length,
                Arrays.stream(rows)
                        .flatMapToInt(own -> IntStream.range(0, width).map(i -> i < own.length ? own[i] : -1))
                        .toArray());
    }

    /** Sets a row of the output for each level. */
    void of(Workspace workspace, Batch rows, Batch out) {
        workspace.sumSelected(weights, rows, members, out);
    }
}
