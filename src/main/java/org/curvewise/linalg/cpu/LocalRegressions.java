package org.curvewise.linalg.cpu;

import java.util.Arrays;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Operations;
import org.curvewise.linalg.PointColumns;

/** Builds, factors and solves the covariance of one list of points at a time, so that it never leaves the cache. */
final class LocalRegressions {
    private final Kernels kernels;
    private final Cholesky cholesky;
    private final Solves solves;
    private final Correlation shape;
    private final PointColumns columns;
    private final int order;

    /** Rows have a vector to spare, since those of a triangle start anywhere and are written in whole vectors. */
    private final int pitch;

    /** The list's points, with a row for each of their columns. */
    private final double[] gathered;

    /** One component's distances above the diagonal, row after row, and then its correlations. */
    private final double[] packed;

    private final Operand covariance;
    private final double[] corner = new double[Kernels.TILE_ROWS * Kernels.TILE_ROWS];

    LocalRegressions(
            Kernels kernels, Cholesky cholesky, Solves solves, Correlation shape, PointColumns columns, int order) {
        this.kernels = kernels;
        this.cholesky = cholesky;
        this.solves = solves;
        this.shape = shape;
        this.columns = columns;
        this.order = order;
        pitch = HostRows.pitchFor(order + kernels.lanes(), kernels.lanes());
        gathered = new double[columns.count() * pitch];
        packed = new double[order * (order - 1) / 2 + kernels.lanes()];
        covariance = new Operand(new double[HostRows.ORIGIN + order * pitch], HostRows.ORIGIN, pitch, 1, 0);
    }

    /**
     * Writes one row of {@link Operations#condition}.
     *
     * @return whether its covariance was positive definite
     */
    boolean regress(Operand points, int[] lists, int list, Operand out) {
        gather(points, lists, list * order);
        startCovariance();
        for (int component = 0; component < columns.components(); component++) {
            addComponent(columns.size(component) * pitch);
        }
        boolean factored = cholesky.factor(order, covariance, 1, 0, covariance, corner) == 0;
        int at = out.index(list, 0);
        Arrays.fill(out.values(), at, at + order, 0);
        out.values()[at + order - 1] = 1;
        solves.solveRows(true, order, 1, covariance, pitch, out.from(list, 0, 0));
        return factored;
    }

    /** Padding becomes a point of noise alone. */
    private void gather(Operand points, int[] lists, int from) {
        double[] values = points.values();
        for (int k = 0, width = columns.count(); k < order; k++) {
            int point = lists[from + k];
            for (int column = 0, at = points.index(point, 0); column < width; column++) {
                gathered[column * pitch + k] = point >= 0 ? values[at + column] : column == 0 ? 1 : 0;
            }
        }
    }

    private void startCovariance() {
        double[] values = covariance.values();
        Arrays.fill(values, 0);
        if (columns.features() > 0) {
            for (int i = 0; i < order; i += Kernels.TILE_ROWS) {
                addFeatures(i);
            }
        }
        for (int i = 0; i < order; i++) {
            values[covariance.index(i, i)] += gathered[i];
        }
    }

    private void addFeatures(int top) {
        int lanes = kernels.lanes();
        for (int j = top & -lanes; j < order; j += lanes) {
            kernels.tile(
                    Math.min(Kernels.TILE_ROWS, order - top),
                    1,
                    columns.features(),
                    1,
                    gathered,
                    pitch + top,
                    1,
                    pitch,
                    gathered,
                    pitch + j,
                    pitch,
                    0,
                    covariance.values(),
                    covariance.index(top, j),
                    pitch);
        }
    }

    private void addComponent(int sizes) {
        int end = 0;
        for (int i = 0; i < order - 1; end += order - ++i) {
            kernels.distances(order - 1 - i, columns.dimension(), gathered, sizes + pitch + i, pitch, packed, end);
        }
        shape.fill(packed, 0, 1, 1, packed, 0, end);
        double[] values = covariance.values();
        for (int i = 0, from = 0; i < order; from += order - ++i) {
            double size = gathered[sizes + i];
            int at = covariance.index(i, i);
            values[at] += size * size;
            kernels.multiply(order - 1 - i, size, gathered, sizes + i + 1, packed, from, 1, values, at + 1);
        }
    }
}
