package org.curvewise.covreg;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.data.Series;
import org.curvewise.gp.Eigen;
import org.curvewise.gp.Grids;
import org.curvewise.gp.Kernel;
import org.curvewise.gp.LowRankBasis;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * The basis in which each Gaussian process has standard normal weights. It is turned so that its functions are
 * orthogonal over the data, which makes the posterior's curvature nearly diagonal.
 *
 * @param spans what each predictor is divided by
 * @param turn the orthogonal matrix that turns the basis
 */
record Frame(double[] spans, LowRankBasis basis, double[] turn) {
    /** The share of variance that the basis may leave out. The paper adds a nugget of this size. */
    static final double TOLERANCE = 1e-5;

    static final int MOST_FUNCTIONS = 200;

    /** Equally spaced values 1 to n become 1/n to 1. */
    static double[] spans(Series data) {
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

    static Frame of(Workspace workspace, double[] spans, double[] rows, double kappa, double tolerance) {
        Points points = scaled(spans, rows);
        LowRankBasis basis = LowRankBasis.of(
                new Kernel(Double.POSITIVE_INFINITY, 1 / Math.sqrt(2 * kappa)), points, tolerance, MOST_FUNCTIONS);
        try (Batch values = basis.at(workspace, points);
                Batch gram = workspace.matrix(basis.rank(), basis.rank())) {
            workspace.product(values.t(), values, gram.upper());
            return new Frame(spans, basis, Eigen.of(workspace, gram).vectors());
        }
    }

    private static Points scaled(double[] spans, double[] points) {
        return new Points(
                spans.length,
                IntStream.range(0, points.length)
                        .mapToDouble(i -> points[i] / spans[i % spans.length])
                        .toArray());
    }

    int rank() {
        return basis.rank();
    }

    /** A new matrix of the functions' values, with a row for each point. */
    Batch at(Workspace workspace, double[] points) {
        Batch turned = workspace.matrix(points.length / spans.length, rank());
        try (Batch plain = basis.at(workspace, scaled(spans, points));
                Batch rotation = workspace.matrix(rank(), rank(), turn)) {
            workspace.product(plain, rotation, turned);
        }
        return turned;
    }

    void save(FitState state) {
        basis.save(state.put("spans", spans).put("turn", turn));
    }

    static Frame restore(FitState state) {
        return new Frame(state.doubles("spans"), LowRankBasis.restore(state), state.doubles("turn"));
    }
}
