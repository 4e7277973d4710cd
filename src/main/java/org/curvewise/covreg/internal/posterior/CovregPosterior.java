package org.curvewise.covreg.internal.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.covreg.internal.data.RandomStreams;
import org.curvewise.covreg.internal.prior.MeanModel;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.covreg.internal.prior.ProcessBasis;
import org.curvewise.data.Series;
import org.curvewise.fitting.Standardisation;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.KeptDraws;
import org.curvewise.random.Randoms;
import org.curvewise.text.Counted;
import org.jspecify.annotations.Nullable;

/**
 * The kept draws, with all that turns them into means and covariances in the user's units.
 *
 * @param places each of the user's series' place in the draws, and in the units
 * @param units how each series was standardised
 * @param mean a mean of its own, or null for the paper's
 */
public record CovregPosterior(
        Series data,
        int[] places,
        List<Standardisation> units,
        ProcessBasis processBasis,
        @Nullable MeanModel mean,
        ParameterLayout layout,
        KeptDraws draws,
        double level,
        long seed) {
    /**
     * For each draw, a standard normal value of each function. Away from the data, the basis leaves variance out, and
     * these make it up. All points share them, so a result at one point does not depend on the others asked for.
     */
    double[] leftOutNormals(int draw) {
        double[] normals = new double[layout.functions()];
        Randoms.keyed(seed + draw, RandomStreams.LEFT_OUT).normals(normals, 0, normals.length);
        Arrays.setAll(normals, function -> layout.isHeldAtZero(function) ? 0 : normals[function]);
        return normals;
    }

    /** A draw's coefficients of the mean, with each a times such a normal value. */
    double[] meanCoefficients(int draw, MeanModel model) {
        double[] coefficients = draws.get(draw, layout.meanStart(), layout.meanSize());
        Randoms random = Randoms.keyed(Randoms.mix(seed, draw), RandomStreams.LEFT_OUT);
        for (int at = model.width(); at < coefficients.length; at += model.width() + 1) {
            coefficients[at] *= random.normal();
        }
        return coefficients;
    }

    /** For each of some points, the basis and the SD that it leaves out, and then the mean's row if there is one. */
    public double[][] basis(Workspace workspace, double[] points) {
        int dimension = processBasis.spans().length;
        InputException.require(
                points.length > 0
                        && points.length % dimension == 0
                        && Arrays.stream(points).allMatch(Double::isFinite),
                "each point needs " + Counted.of(dimension, "finite predictor"));
        double[][] basis = processBasis.rows(workspace, points);
        if (mean != null) {
            double[][] more = mean.rows(workspace, points);
            Arrays.setAll(
                    basis,
                    i -> DoubleStream.concat(Arrays.stream(basis[i]), Arrays.stream(more[i]))
                            .toArray());
        }
        return basis;
    }

    /** One draw of some of the user's series, at a row of {@link #basis}. */
    public DrawAtPoint at(int index, double[] basis, int[] chosen) {
        double[] draw = draws.get(index, 0, layout.size());
        double[] functions = functions(draw, leftOutNormals(index), basis);
        MeanModel own = mean == null ? null : mean.in(layout, draw);
        double[] means = mean == null
                ? new double[0]
                : mean.functions(
                        meanCoefficients(index, mean), Arrays.copyOfRange(basis, layout.rank() + 1, basis.length));
        double[][] loadings = new double[chosen.length][layout.factors() + 1];
        double[] noise = new double[chosen.length];
        for (int i = 0; i < chosen.length; i++) {
            int j = places[chosen[i]];
            layout.loadings(draw, functions, j, loadings[i]);
            loadings[i][layout.factors()] += own == null ? 0 : own.ofSeries(j, means, 0);
            for (int h = 0; h <= layout.factors(); h++) {
                loadings[i][h] *= units.get(j).sd();
            }
            loadings[i][layout.factors()] += units.get(j).centre();
            noise[i] = noiseVariance(draw, j);
        }
        return new DrawAtPoint(loadings, noise);
    }

    private double noiseVariance(double[] draw, int series) {
        double sd = units.get(series).sd();
        return sd * sd * draw[layout.noiseStart() + series];
    }

    /** The values of ξ and ψ at a row of {@link #basis}. Equation 27 of docs/methods/covreg.md. */
    private double[] functions(double[] draw, double[] normals, double[] basis) {
        double[] functions = new double[layout.functions()];
        layout.functions(draw, basis, functions);
        Arrays.setAll(functions, f -> functions[f] + basis[layout.rank()] * normals[f]);
        return functions;
    }

    /** Makes something of Θ, of Ω at each point, and of the noise variances. */
    public interface FromFactors<F> {
        F of(double[][] dictionary, double[][] covariances, double[] noise);
    }

    /** One draw of the covariance at some rows of {@link #basis}. */
    public <F> F factored(int index, double[][] basis, FromFactors<F> maker) {
        double[] draw = draws.get(index, 0, layout.size());
        double[] normals = leftOutNormals(index);
        int order = layout.dictionary();
        double[][] patterns = new double[places.length][order];
        double[][] covariances = new double[basis.length][order * order];
        for (int i = 0; i < places.length; i++) {
            int j = places[i];
            Arrays.setAll(patterns[i], l -> units.get(j).sd() * draw[layout.weights() + l * layout.series() + j]);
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
        return maker.of(
                patterns,
                covariances,
                Arrays.stream(places).mapToDouble(j -> noiseVariance(draw, j)).toArray());
    }

    /** The table with a column for each predictor: {@code time}, or with several their own names. */
    public Table label(Table table, ToDoubleBiFunction<Integer, Integer> coordinate) {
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

    /** Adds this to a fit's state. The series' SDs are saved under the name {@code scales}. */
    public void save(FitState state) {
        data.save(state);
        processBasis.save(state, "");
        if (mean != null) {
            mean.save(state);
        }
        draws.save(state, "draws");
        state.put("places", places)
                .put(
                        "centres",
                        units.stream().mapToDouble(Standardisation::centre).toArray())
                .put("scales", units.stream().mapToDouble(Standardisation::sd).toArray())
                .put("shape", new int[] {layout.dictionary(), layout.factors()})
                .put("level", new double[] {level});
    }

    /** The posterior of a saved fit. */
    public static CovregPosterior restore(FitState state, long seed) {
        ProcessBasis processBasis = ProcessBasis.restore(state, "");
        int[] places = state.ints("places");
        MeanModel mean = MeanModel.restore(state);
        double[] centres = state.doubles("centres");
        double[] sds = state.doubles("scales");
        return new CovregPosterior(
                Series.restore(state),
                places,
                IntStream.range(0, places.length)
                        .mapToObj(j -> new Standardisation(centres[j], sds[j]))
                        .toList(),
                processBasis,
                mean,
                new ParameterLayout(
                        places.length,
                        state.ints("shape")[0],
                        state.ints("shape")[1],
                        processBasis.rank(),
                        mean == null ? 0 : mean.size()),
                KeptDraws.restore(state, "draws"),
                state.doubles("level")[0],
                seed);
    }
}
