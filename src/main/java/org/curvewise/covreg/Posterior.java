package org.curvewise.covreg;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.data.Series;
import org.curvewise.gp.LowRankBasis;
import org.curvewise.gp.Randoms;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.KeptDraws;

/**
 * The kept draws, with all that turns them into means and covariances in the user's units.
 *
 * @param places each of the user's series' place in the draws, and in the centres and scales
 */
record Posterior(
        Series data,
        int[] places,
        double[] centres,
        double[] scales,
        Frame frame,
        Shape shape,
        KeptDraws draws,
        double level,
        long seed) {
    /**
     * The keys of the random streams that are used outside the chains. The first and the last each begin a run of many.
     */
    static final long SCOUTS = -1;

    static final long START = 1;

    static final long SIMULATION = 2;
    static final long LEFT_OUT = 3;
    static final long IMPUTATION = 4;

    /**
     * For each draw, a standard normal value of each function. Away from the data, the basis leaves variance out, and
     * these make it up. All points share them, so a result at one point does not depend on the others asked for.
     */
    double[] leftOutNormals(int draw) {
        double[] normals = new double[shape.functions()];
        Randoms.keyed(seed + draw, LEFT_OUT).normals(normals, 0, normals.length);
        return normals;
    }

    /** The basis at some points, with a row for each, and last in each row the SD that it leaves out. */
    double[][] basis(Workspace workspace, double[] points) {
        int dimension = frame.spans().length;
        InputException.require(
                points.length > 0
                        && points.length % dimension == 0
                        && Arrays.stream(points).allMatch(Double::isFinite),
                "each point needs " + dimension + " finite predictor(s)");
        try (Batch values = frame.at(workspace, points)) {
            double[] flat = workspace.download(values);
            double[] shares = LowRankBasis.leftOut(workspace, values);
            double[][] basis = new double[shares.length][shape.rank() + 1];
            for (int i = 0; i < basis.length; i++) {
                System.arraycopy(flat, i * shape.rank(), basis[i], 0, shape.rank());
                basis[i][shape.rank()] = Math.sqrt(shares[i]);
            }
            return basis;
        }
    }

    /** One draw of some of the user's series, at a row of {@link #basis}. */
    Gaussian at(int index, double[] basis, int[] chosen) {
        double[] draw = draws.get(index, 0, shape.size());
        double[] functions = functions(draw, leftOutNormals(index), basis);
        double[][] loadings = new double[chosen.length][shape.factors() + 1];
        double[] noise = new double[chosen.length];
        for (int i = 0; i < chosen.length; i++) {
            int j = places[chosen[i]];
            shape.loadings(draw, functions, j, loadings[i]);
            for (int h = 0; h <= shape.factors(); h++) {
                loadings[i][h] *= scales[j];
            }
            loadings[i][shape.factors()] += centres[j];
            noise[i] = scales[j] * scales[j] * draw[shape.noise() + j];
        }
        return new Gaussian(shape, loadings, noise);
    }

    private double[] functions(double[] draw, double[] normals, double[] basis) {
        double[] functions = new double[shape.functions()];
        shape.functions(draw, basis, functions);
        Arrays.setAll(functions, f -> functions[f] + basis[shape.rank()] * normals[f]);
        return functions;
    }

    /** One draw of the covariance at some rows of {@link #basis}. */
    Factored factored(int index, double[][] basis) {
        double[] draw = draws.get(index, 0, shape.size());
        double[] normals = leftOutNormals(index);
        int order = shape.dictionary();
        double[][] patterns = new double[places.length][order];
        double[][] covariances = new double[basis.length][order * order];
        for (int i = 0; i < places.length; i++) {
            int j = places[i];
            Arrays.setAll(patterns[i], l -> scales[j] * draw[shape.weights() + l * shape.series() + j]);
        }
        for (int point = 0; point < basis.length; point++) {
            double[] functions = functions(draw, normals, basis[point]);
            for (int at = 0; at < functions.length; at += order + 1) {
                for (int l = 0; l < order; l++) {
                    for (int m = 0; m < order; m++) {
                        covariances[point][l * order + m] += functions[at + l] * functions[at + m];
                    }
                }
            }
        }
        return new Factored(
                patterns,
                covariances,
                Arrays.stream(places)
                        .mapToDouble(j -> scales[j] * scales[j] * draw[shape.noise() + j])
                        .toArray());
    }

    /** The table with a column for each predictor: {@code time}, or with several their own names. */
    Table label(Table table, ToDoubleBiFunction<Integer, Integer> coordinate) {
        Table labelled = table;
        List<Series.Predictor> predictors = data.predictors();
        for (int k = 0; k < predictors.size(); k++) {
            int predictor = k;
            labelled = labelled.time(
                    predictors.size() == 1 ? "time" : predictors.get(k).name(),
                    predictors.get(k).scale(),
                    row -> coordinate.applyAsDouble(row, predictor));
        }
        return labelled;
    }

    void save(FitState state) {
        data.save(state);
        frame.save(state);
        draws.save(state, "draws");
        state.put("places", places)
                .put("centres", centres)
                .put("scales", scales)
                .put("shape", new int[] {shape.dictionary(), shape.factors()})
                .put("level", new double[] {level});
    }

    static Posterior restore(FitState state, long seed) {
        Frame frame = Frame.restore(state);
        int[] places = state.ints("places");
        return new Posterior(
                Series.restore(state),
                places,
                state.doubles("centres"),
                state.doubles("scales"),
                frame,
                new Shape(places.length, state.ints("shape")[0], state.ints("shape")[1], frame.rank()),
                KeptDraws.restore(state, "draws"),
                state.doubles("level")[0],
                seed);
    }
}
