package org.curvewise.anova.internal.sampler.vecchia;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;

/** Fills a {@link Round}. The backend adds the moments up, so the host gets only a small part of all that is drawn. */
final class RoundReader {
    /** The positions in a row that are read from every draw, in rising order. */
    final int[] watched;

    private final Workspace workspace;

    /** A column of b ones. */
    private final Batch ones;

    /** A list that picks each draw's column. */
    private final List<Indices> draws;

    /** The watched rows of the stretch that starts at each position. */
    private final Map<Integer, Indices> watchedRows = new HashMap<>();

    /** One value for each point, p x 1, and the same on the host. */
    private final Batch column;

    private final double[] buffer;

    RoundReader(Workspace workspace, int points, int width, int[] watched) {
        this.workspace = workspace;
        this.watched = watched;
        ones = workspace.constant(width, 1, 1);
        draws = IntStream.range(0, width)
                .mapToObj(draw -> workspace.indices(1, new int[] {draw}))
                .toList();
        column = workspace.matrix(points, 1);
        buffer = new double[points];
    }

    /**
     * Reads a stretch of every row.
     *
     * @param values with a row for each position of the stretch and a column for each draw. They are overwritten.
     * @param at where the stretch starts
     */
    void read(Batch values, int at, Round round) {
        Batch line = column.rowRange(0, values.rows());
        readWatched(values, at, round);
        round.whole.forEach((draw, row) -> {
            workspace.gather(values, null, draws.get(draw), line);
            download(line, row, at);
        });
        workspace.product(values, ones, line);
        download(line, round.moments.sums, at);
        workspace.multiplyEntries(1, values, values, 0, values);
        workspace.product(values, ones, line);
        download(line, round.moments.squares, at);
    }

    private void readWatched(Batch values, int at, Round round) {
        int first = firstWatchedFrom(at);
        int end = firstWatchedFrom(at + values.rows());
        if (end == first) {
            return;
        }
        Indices rows = watchedRows.computeIfAbsent(
                at,
                start -> workspace.indices(
                        1,
                        Arrays.stream(watched, first, end)
                                .map(position -> position - start)
                                .toArray()));
        try (Batch picked = workspace.matrix(end - first, values.columns())) {
            workspace.gather(values, rows, null, picked);
            double[] found = workspace.download(picked);
            System.arraycopy(found, 0, round.watchedValues, first * values.columns(), found.length);
        }
    }

    private int firstWatchedFrom(int position) {
        int found = Arrays.binarySearch(watched, position);
        return found < 0 ? -found - 1 : found;
    }

    private void download(Batch line, double[] out, int at) {
        workspace.download(line, buffer);
        System.arraycopy(buffer, 0, out, at, line.rows());
    }
}
