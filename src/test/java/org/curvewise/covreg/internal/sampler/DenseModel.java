package org.curvewise.covreg.internal.sampler;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.covreg.internal.prior.CovregPrior;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;

/** The model with dense matrices, as the paper writes it. ξ and ψ are held as their weights on a small basis. */
final class DenseModel {
    static final CovregPrior PRIOR = new CovregPrior(3, 5, 4, 2);

    /** The default's form of prior, with a wall that is far enough from zero to matter beside a few values. */
    static final CovregPrior HALF_CAUCHY = new CovregPrior(3, 5, 0.5, 0.1, true);

    final ParameterLayout layout;
    final RealMatrix basis;
    final double[] weights;
    final double[] loadings;
    final double[] localPrecisions;
    final double[] multipliers;
    final double[] precisions;

    /** For each pattern of a mean of its own: a constant, weights on the same basis, and their SD. */
    final double[] coefficients;

    /** Whether those patterns are the columns of Θ. */
    boolean meanInDictionary;

    /** A draw from {@link #PRIOR}. */
    DenseModel(ParameterLayout layout, RealMatrix basis, Randoms random) {
        this(layout, basis, PRIOR, random);
    }

    /** A draw from a prior. */
    DenseModel(ParameterLayout layout, RealMatrix basis, CovregPrior prior, Randoms random) {
        this.layout = layout;
        this.basis = basis;
        weights = IntStream.range(0, layout.weights())
                .mapToDouble(at -> layout.isHeldAtZero(at / layout.rank()) ? 0 : random.normal())
                .toArray();
        multipliers = DoubleStream.generate(() -> Dense.gamma(prior.shrinkageShape(), 1, random))
                .limit(layout.dictionary())
                .toArray();
        localPrecisions = DoubleStream.generate(
                        () -> Dense.gamma(prior.degreesOfFreedom() / 2, prior.degreesOfFreedom() / 2, random))
                .limit(layout.dictionary() * layout.series())
                .toArray();
        loadings = IntStream.range(0, localPrecisions.length)
                .mapToDouble(
                        i -> random.normal() / Math.sqrt(localPrecisions[i] * columnPrecision(i / layout.series())))
                .toArray();
        precisions = DoubleStream.generate(() -> drawPrecision(prior, random))
                .limit(layout.series())
                .toArray();
        coefficients = new double[layout.meanSize()];
        for (int from = 0; from < coefficients.length; from += width() + 1) {
            double sd = Math.exp(1.5 * random.normal());
            for (int b = 0; b < width(); b++) {
                coefficients[from + b] = (b == 0 ? 1 : sd) * random.normal();
            }
            coefficients[from + width()] = sd;
        }
    }

    /** A half-Cauchy SD is kept with the probability that the wall gives it. */
    private static double drawPrecision(CovregPrior prior, Randoms random) {
        if (!prior.halfCauchy()) {
            return Dense.gamma(prior.noiseShape(), prior.noiseRate(), random);
        }
        double precision;
        do {
            precision = Math.pow(Math.tan(Math.PI / 2 * random.uniform()), -2);
        } while (random.uniform() >= Math.exp(-prior.noiseRate() * precision));
        return precision;
    }

    /** The number of a pattern's coefficients, without their SD. */
    int width() {
        return layout.rank() + 1;
    }

    private int patterns() {
        return layout.meanSize() / (width() + 1);
    }

    /** Fixed patterns overlap, so that a draw of one changes what the data say about the next. */
    private double pattern(int pattern, int series) {
        return meanInDictionary
                ? loadings[pattern * layout.series() + series]
                : Math.cos(0.3 + 0.5 * pattern * series) * (1 + 0.2 * series);
    }

    private double meanBasis(int row, int function) {
        return function == 0 ? 1 : basis.getEntry(row, function - 1);
    }

    private double ownMean(int row, int series) {
        return IntStream.range(0, patterns() * width())
                .mapToDouble(at ->
                        pattern(at / width(), series) * coefficients[at + at / width()] * meanBasis(row, at % width()))
                .sum();
    }

    double columnPrecision(int element) {
        return Arrays.stream(multipliers, 0, element + 1).reduce(1, (a, b) -> a * b);
    }

    /** ξ at a row, with ψ as one more row. */
    RealMatrix functions(int row) {
        return Dense.matrix(
                layout.dictionary() + 1,
                layout.factors(),
                (l, h) -> basis.getRowVector(row)
                        .dotProduct(new ArrayRealVector(
                                weights, (h * (layout.dictionary() + 1) + l) * layout.rank(), layout.rank())));
    }

    /** Θξ. */
    RealMatrix loadings(int row) {
        return Dense.matrix(
                        layout.series(),
                        layout.dictionary() + 1,
                        (j, l) -> l < layout.dictionary() ? loadings[l * layout.series() + j] : 0)
                .multiply(functions(row));
    }

    RealVector mean(int row) {
        return loadings(row)
                .operate(functions(row).getRowVector(layout.dictionary()))
                .add(Dense.vector(layout.series(), j -> ownMean(row, j)));
    }

    RealMatrix covariance(int row) {
        RealMatrix shared = loadings(row);
        return shared.multiply(shared.transpose())
                .add(MatrixUtils.createRealDiagonalMatrix(
                        Arrays.stream(precisions).map(value -> 1 / value).toArray()));
    }

    /** Data with a row for each series. The first row has nothing observed, and the second has one series. */
    double[][] simulate(Randoms random) {
        RealVector[] rows = IntStream.range(0, basis.getRowDimension())
                .mapToObj(i -> Dense.normal(mean(i), covariance(i), random))
                .toArray(RealVector[]::new);
        return Dense.matrix(layout.series(), rows.length, (j, i) -> j >= i ? Double.NaN : rows[i].getEntry(j))
                .getData();
    }

    /** The signals ξη from their prior, with a column for each row of the data. */
    RealMatrix drawSignals(Randoms random) {
        int order = layout.dictionary();
        RealMatrix signals = MatrixUtils.createRealMatrix(order, basis.getRowDimension());
        for (int row = 0; row < basis.getRowDimension(); row++) {
            RealMatrix functions = functions(row);
            RealVector factors =
                    functions.getRowVector(order).add(Dense.vector(layout.factors(), h -> random.normal()));
            signals.setColumnVector(row, functions.operate(factors).getSubVector(0, order));
        }
        return signals;
    }

    /** Θ times the signals: the data without their noise. */
    RealMatrix fitted(RealMatrix signals) {
        return Dense.matrix(layout.series(), layout.dictionary(), (j, l) -> loadings[l * layout.series() + j])
                .multiply(signals);
    }

    /** Data around the given signals, with the same values missing as in {@link #simulate}. */
    double[][] observe(RealMatrix signals, Randoms random) {
        RealMatrix fitted = fitted(signals);
        return Dense.matrix(
                        layout.series(),
                        basis.getRowDimension(),
                        (j, i) -> j >= i
                                ? Double.NaN
                                : fitted.getEntry(j, i) + random.normal() / Math.sqrt(precisions[j]))
                .getData();
    }

    /** An entry of Θ over its prior SD, which is standard normal under the prior. */
    double standardLoading(int entry) {
        return loadings[entry] * Math.sqrt(localPrecisions[entry] * columnPrecision(entry / layout.series()));
    }

    double logLikelihood(double[][] data) {
        return IntStream.range(1, basis.getRowDimension())
                .mapToDouble(row -> logLikelihood(data, row))
                .sum();
    }

    double logLikelihood(double[][] data, int row) {
        int size = Math.min(row, layout.series());
        return Dense.logNormal(
                Dense.vector(size, j -> data[j][row]).subtract(mean(row).getSubVector(0, size)),
                covariance(row).getSubMatrix(0, size - 1, 0, size - 1));
    }

    DataMatrices matrices(Workspace workspace, double[][] data) {
        return new DataMatrices(
                workspace,
                layout,
                data,
                workspace.matrix(basis.getRowDimension(), layout.rank(), Dense.flat(basis)),
                patterns() == 0 ? null : meanMatrices(workspace));
    }

    private DataMatrices.Mean meanMatrices(Workspace workspace) {
        int rows = basis.getRowDimension();
        int order = layout.dictionary();
        return new DataMatrices.Mean(
                meanInDictionary ? null : DataMatrices.table(workspace, patterns(), layout.series(), this::pattern),
                DataMatrices.table(workspace, rows, width(), this::meanBasis),
                DataMatrices.table(workspace, width(), rows, (b, i) -> meanBasis(i, b)),
                DataMatrices.table(workspace, width(), width(), (a, b) -> a + b == 0 ? 1 : 0),
                DataMatrices.table(workspace, order, order * order, (l, entry) -> entry / order == l ? 1 : 0),
                workspace.constant(1, order, 1));
    }

    /** Copies this state into a chain, or the chain's into this. */
    void exchange(Sweep sweep, boolean outward) {
        double[][] own = {weights, loadings, localPrecisions, multipliers, precisions, coefficients};
        double[][] other = {
            sweep.weights,
            sweep.dictionary.loadings,
            sweep.dictionary.localPrecisions,
            sweep.dictionary.multipliers,
            sweep.noisePrecisions,
            sweep.mean == null ? coefficients : sweep.mean.coefficients
        };
        for (int i = 0; i < own.length; i++) {
            System.arraycopy(outward ? own[i] : other[i], 0, outward ? other[i] : own[i], 0, own[i].length);
        }
        Snapshot.restore(Snapshot.save(sweep::transfer), sweep::transfer);
    }
}
