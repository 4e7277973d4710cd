package org.curvewise.gp.vecchia;

import java.util.Arrays;
import java.util.List;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.PointColumns;
import org.curvewise.linalg.Workspace;

/**
 * The likelihood of independent realisations, as a product of each value's density given its neighbours. Any selection
 * of those densities is a likelihood too, from which parameters can be estimated without bias. Equation 3 of
 * docs/methods/large-maps.md.
 */
public final class VecchiaLikelihood implements AutoCloseable {
    private final Workspace workspace;
    private final Points points;
    private final int[] named;
    private final Indices lists;

    /** The position of a list's own point. */
    private final Indices last;

    /**
     * What a covariance makes of some realisations.
     *
     * @param logScales for each list, minus the logarithm of the SD of its value given its neighbours'
     * @param residuals for each list and then each realisation, the value's error over that SD
     */
    public record Whitened(double[] logScales, double[] residuals) {
        /** The number of realisations. */
        public int realisations() {
            return residuals.length / logScales.length;
        }

        /** The log likelihood, without its 2π. It is NaN if a covariance was not positive definite. */
        public double logLikelihood() {
            double squares = 0;
            for (double residual : residuals) {
                squares += residual * residual;
            }
            return realisations() * Arrays.stream(logScales).sum() - squares / 2;
        }
    }

    /** The likelihood that has a term for each of some lists. */
    public VecchiaLikelihood(Workspace workspace, Points points, NeighbourLists chosen) {
        this.workspace = workspace;
        this.points = points;
        named = chosen.named();
        lists = workspace.indices(chosen.count(), chosen.among(named).values());
        last = workspace.indices(1, new int[] {chosen.length() - 1});
    }

    /** A new matrix that holds what is needed of some realisations, each of which has a value at every point. */
    public Batch store(List<double[]> realisations) {
        int count = realisations.size();
        double[] values = new double[Math.multiplyExact(named.length, count)];
        Arrays.setAll(values, at -> realisations.get(at % count)[named[at / count]]);
        Batch stored = workspace.matrix(named.length, count, values);
        workspace.finish();
        return stored;
    }

    /** Whitens realisations that were {@linkplain #store stored}. Threads may do so at once, each in its own room. */
    public Whitened whiten(Workspace room, Correlation shape, PlacedCovariance covariance, Batch realisations) {
        PointColumns columns = covariance.columns(points.dimension());
        double[] table = new double[named.length * columns.count()];
        covariance.table(points, named.length, row -> named[row], 1, table);
        try (Batch weights = room.matrix(lists.count(), lists.length());
                Batch diagonal = room.matrix(lists.count(), 1);
                Batch residuals = room.matrix(lists.count(), realisations.columns())) {
            boolean factored = VecchiaFactor.condition(room, shape, columns, table, lists, weights);
            room.gather(weights, null, last, diagonal);
            double[] scales = room.download(diagonal);
            Arrays.setAll(scales, list -> factored ? Math.log(scales[list]) : Double.NaN);
            room.sumSelected(weights, realisations, lists, residuals);
            return new Whitened(scales, room.download(residuals));
        }
    }

    @Override
    public void close() {
        lists.storage().release();
        last.storage().release();
    }
}
