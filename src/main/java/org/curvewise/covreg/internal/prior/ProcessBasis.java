package org.curvewise.covreg.internal.prior;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.data.Series;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.LowRankBasis;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Eigen;
import org.curvewise.numeric.Grids;

/**
 * The basis in which each Gaussian process has standard normal weights. It is turned so that its functions are
 * orthogonal over the data, which makes the posterior's curvature nearly diagonal.
 *
 * @param spans what each predictor is divided by
 * @param turn the orthogonal matrix that turns the basis
 */
public record ProcessBasis(double[] spans, LowRankBasis basis, double[] turn) {
    /** The share of variance that the basis may leave out. The paper adds a nugget of this size. */
    private static final double TOLERANCE = 1e-5;

    private static final double PRODUCT_TOLERANCE = 1e-4;

    /** The most functions that a basis may have. */
    public static final int MOST_FUNCTIONS = 200;

    /** The same for a product of two processes, such as the mean. */
    public static final int MOST_PRODUCT_FUNCTIONS = 400;

    /** What each predictor is divided by. Equally spaced values 1 to n become 1/n to 1. */
    public static double[] spans(Series data) {
        double[] spans = new double[data.predictors().size()];
        Arrays.setAll(spans, k -> {
            double[] values = Grids.union(IntStream.range(0, data.rows())
                    .mapToDouble(row -> data.point(row)[k])
                    .toArray());
            String name = data.predictors().get(k).name();
            InputException.require(
                    values.length > 1,
                    "the predictor '" + name + "' has only one value, so nothing can change with it");
            double span = (values[values.length - 1] - values[0]) * values.length / (values.length - 1);
            InputException.require(
                    Double.isFinite(span), "the values of '" + name + "' are too far apart: rescale them");
            return span;
        });
        return spans;
    }

    /** The basis for the given rows' points and bandwidth. Equations 4 and 5 of docs/methods/covreg.md. */
    public static ProcessBasis of(Workspace workspace, double[] spans, double[] rows, double kappa) {
        return turned(workspace, spans, rows, plain(spans, rows, kappa, TOLERANCE, MOST_FUNCTIONS));
    }

    /** The basis of a process with the correlation exp(−2κd²), which a product of two with the bandwidth κ has. */
    public static ProcessBasis ofProduct(Workspace workspace, double[] spans, double[] rows, double kappa) {
        return turned(workspace, spans, rows, product(spans, rows, kappa));
    }

    /** The rank of that basis, which costs less than the basis. */
    static int rankOfProduct(double[] spans, double[] rows, double kappa) {
        return product(spans, rows, kappa).rank();
    }

    /** The basis of a process that never changes. */
    public static ProcessBasis constant(Workspace workspace, double[] spans, double[] rows) {
        return of(workspace, spans, rows, 1e-20);
    }

    private static LowRankBasis product(double[] spans, double[] rows, double kappa) {
        return plain(spans, rows, 2 * kappa, PRODUCT_TOLERANCE, MOST_PRODUCT_FUNCTIONS);
    }

    private static LowRankBasis plain(double[] spans, double[] rows, double kappa, double tolerance, int most) {
        return LowRankBasis.of(
                Covariance.matern(Double.POSITIVE_INFINITY, 1 / Math.sqrt(2 * kappa)),
                inSpans(spans, rows),
                tolerance,
                most);
    }

    private static ProcessBasis turned(Workspace workspace, double[] spans, double[] rows, LowRankBasis basis) {
        Points points = inSpans(spans, rows);
        try (Batch values = basis.at(workspace, points);
                Batch gram = workspace.matrix(basis.rank(), basis.rank())) {
            workspace.product(values.t(), values, gram.upper());
            return new ProcessBasis(spans, basis, Eigen.of(workspace, gram).vectors());
        }
    }

    private static Points inSpans(double[] spans, double[] points) {
        return new Points(
                spans.length,
                IntStream.range(0, points.length)
                        .mapToDouble(i -> points[i] / spans[i % spans.length])
                        .toArray());
    }

    /** The number of functions, r. */
    public int rank() {
        return basis.rank();
    }

    /** A new matrix of the functions' values, with a row for each point. */
    public Batch at(Workspace workspace, double[] points) {
        Batch turned = workspace.matrix(points.length / spans.length, rank());
        try (Batch plain = basis.at(workspace, inSpans(spans, points));
                Batch rotation = workspace.matrix(rank(), rank(), turn)) {
            workspace.product(plain, rotation, turned);
        }
        return turned;
    }

    /**
     * The functions' values on the host, with a row for each point, and last in each row the SD that they leave out.
     */
    public double[][] rows(Workspace workspace, double[] points) {
        try (Batch values = at(workspace, points)) {
            double[] flat = workspace.download(values);
            double[] shares = LowRankBasis.leftOut(workspace, values);
            double[][] rows = new double[shares.length][rank() + 1];
            for (int i = 0; i < rows.length; i++) {
                System.arraycopy(flat, i * rank(), rows[i], 0, rank());
                rows[i][rank()] = Math.sqrt(shares[i]);
            }
            return rows;
        }
    }

    /** Adds this to a fit's state, with a prefix on its names. */
    public void save(FitState state, String prefix) {
        basis.save(state.put(prefix + "spans", spans).put(prefix + "turn", turn), prefix + "basis");
    }

    /** The basis of a saved fit. */
    public static ProcessBasis restore(FitState state, String prefix) {
        return new ProcessBasis(
                state.doubles(prefix + "spans"),
                LowRankBasis.restore(state, prefix + "basis"),
                state.doubles(prefix + "turn"));
    }
}
