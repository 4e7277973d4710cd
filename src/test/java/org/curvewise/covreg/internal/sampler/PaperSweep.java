package org.curvewise.covreg.internal.sampler;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;

/** The six steps of the paper's Section 3, with its misprints mended, one function at a time. */
record PaperSweep(DenseModel state, double[][] data, Randoms random) {
    void run() {
        ParameterLayout layout = state.layout;
        for (int h = 0; h < layout.factors(); h++) {
            drawMean(h);
        }
        RealVector[] factors =
                IntStream.range(0, data[0].length).mapToObj(this::drawFactors).toArray(RealVector[]::new);
        for (int h = 0; h < layout.factors(); h++) {
            for (int l = 0; l < layout.dictionary(); l++) {
                drawElement(l, h, factors);
            }
        }
        for (int j = 0; j < layout.series(); j++) {
            drawSeries(j, factors);
        }
        drawShrinkage();
    }

    /** The noise precisions of a row, with zero where nothing was observed. */
    private RealMatrix seen(int row) {
        return MatrixUtils.createRealDiagonalMatrix(
                Dense.vector(data.length, j -> Double.isNaN(data[j][row]) ? 0 : state.precisions[j])
                        .toArray());
    }

    private RealVector values(int row) {
        return Dense.vector(data.length, j -> Double.isNaN(data[j][row]) ? 0 : data[j][row]);
    }

    private RealMatrix factorPrecision(int row) {
        return state.loadings(row)
                .transpose()
                .multiply(seen(row))
                .multiply(state.loadings(row))
                .add(Dense.identity(state.layout.factors(), 1));
    }

    /** Zeroes a function, and redraws it from each row's precision and pull. */
    private void drawFunction(int l, int h, IntFunction<double[]> evidence) {
        int rank = state.layout.rank();
        int at = (h * (state.layout.dictionary() + 1) + l) * rank;
        Arrays.fill(state.weights, at, at + rank, 0);
        RealMatrix precision = Dense.identity(rank, 1);
        RealVector pull = new ArrayRealVector(rank);
        for (int row = 0; row < data[0].length; row++) {
            double[] own = evidence.apply(row);
            RealVector basis = state.basis.getRowVector(row);
            precision = precision.add(basis.outerProduct(basis).scalarMultiply(own[0]));
            pull = pull.add(basis.mapMultiply(own[1]));
        }
        System.arraycopy(Dense.normalFromPrecision(precision, pull, random).toArray(), 0, state.weights, at, rank);
    }

    private void drawMean(int h) {
        drawFunction(state.layout.dictionary(), h, row -> {
            RealMatrix weighted = seen(row).multiply(state.loadings(row));
            RealVector column = seen(row)
                    .subtract(weighted.multiply(Dense.inverse(factorPrecision(row)))
                            .multiply(weighted.transpose()))
                    .operate(state.loadings(row).getColumnVector(h));
            return new double[] {
                column.dotProduct(state.loadings(row).getColumnVector(h)),
                column.dotProduct(values(row).subtract(state.mean(row)))
            };
        });
    }

    private RealVector drawFactors(int row) {
        return Dense.normalFromPrecision(
                factorPrecision(row),
                state.loadings(row)
                        .preMultiply(seen(row).operate(values(row)))
                        .add(state.functions(row).getRowVector(state.layout.dictionary())),
                random);
    }

    private void drawElement(int l, int h, RealVector[] factors) {
        drawFunction(l, h, row -> {
            RealVector column = new ArrayRealVector(state.loadings, l * data.length, data.length)
                    .mapMultiply(factors[row].getEntry(h));
            RealVector weighted = seen(row).operate(column);
            return new double[] {
                weighted.dotProduct(column),
                weighted.dotProduct(values(row).subtract(state.loadings(row).operate(factors[row])))
            };
        });
    }

    private void drawSeries(int j, RealVector[] factors) {
        int order = state.layout.dictionary();
        int[] rows = IntStream.range(0, factors.length)
                .filter(row -> !Double.isNaN(data[j][row]))
                .toArray();
        RealMatrix signals = Dense.matrix(
                rows.length,
                order,
                (i, l) -> state.functions(rows[i]).getRowVector(l).dotProduct(factors[rows[i]]));
        RealVector values = Dense.vector(rows.length, i -> data[j][rows[i]]);
        double misfit = values.subtract(signals.operate(Dense.vector(order, l -> state.loadings[l * data.length + j])))
                .getNorm();
        state.precisions[j] = Dense.gamma(
                DenseModel.PRIOR.noiseShape() + rows.length / 2.0,
                DenseModel.PRIOR.noiseRate() + misfit * misfit / 2,
                random);
        RealVector drawn = Dense.normalFromPrecision(
                signals.transpose()
                        .multiply(signals)
                        .scalarMultiply(state.precisions[j])
                        .add(Dense.matrix(
                                order,
                                order,
                                (l, m) -> l == m
                                        ? state.localPrecisions[l * data.length + j] * state.columnPrecision(l)
                                        : 0)),
                signals.preMultiply(values).mapMultiply(state.precisions[j]),
                random);
        IntStream.range(0, order).forEach(l -> state.loadings[l * data.length + j] = drawn.getEntry(l));
    }

    private void drawShrinkage() {
        double freedom = DenseModel.PRIOR.degreesOfFreedom();
        IntToDoubleFunction square = i -> state.columnPrecision(i / data.length) * Math.pow(state.loadings[i], 2);
        Arrays.setAll(
                state.localPrecisions,
                i -> Dense.gamma((freedom + 1) / 2, (freedom + square.applyAsDouble(i)) / 2, random));
        for (int h = 0; h < state.multipliers.length; h++) {
            state.multipliers[h] = 1;
            double sum = IntStream.range(h * data.length, state.localPrecisions.length)
                    .mapToDouble(i -> state.localPrecisions[i] * square.applyAsDouble(i))
                    .sum();
            state.multipliers[h] = Dense.gamma(
                    DenseModel.PRIOR.shrinkageShape() + data.length * (state.multipliers.length - h) / 2.0,
                    1 + sum / 2,
                    random);
        }
    }
}
