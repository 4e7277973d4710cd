package org.curvewise.anova.internal.data;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.util.MathArrays;

/** Z: the weights of some rows, such as the curves, on a term's free functions. Its columns are orthogonal. */
public sealed interface TermWeights extends Weights {
    int rows();

    /** Their columns need not be orthogonal. */
    @Override
    TermWeights scaled(double[] factors);

    /** λ: the sum of each free function's squared weights. */
    double[] information();

    /** Zᵀv. */
    double[] sums(double[] values);

    /** Adds a multiple of ZF to some rows. Both are given row by row, with so many values in each. */
    void addTo(double multiple, double[] functions, int width, double[] out);

    /** Takes the least-squares fit from a value for each row, and returns its coefficients. */
    default double[] removeFrom(double[] values) {
        double[] coefficients = sums(values);
        double[] information = information();
        Arrays.setAll(coefficients, j -> information[j] > 1e-20 ? coefficients[j] / information[j] : 0);
        addTo(-1, coefficients, 1, values);
        return coefficients;
    }

    /** The weights of some of the rows. Their columns need not be orthogonal. */
    TermWeights select(int[] chosen);

    /** The share of the sum of squares of some columns that these weights can explain. */
    default double shareOf(Columns other) {
        double left = 0;
        for (double[] column : other.columns) {
            double[] rest = column.clone();
            removeFrom(rest);
            left += OrthonormalBasis.dot(rest, rest);
        }
        return 1 - left / Arrays.stream(other.information()).sum();
    }

    /** Those of a random term: each row has a weight on the function of its level alone. */
    sealed interface ByLevel extends TermWeights {
        Levels levels();

        double weight(int row);

        @Override
        default ByLevel scaled(double[] factors) {
            return new Slopes(
                    levels(),
                    IntStream.range(0, rows())
                            .mapToDouble(i -> factors[i] * weight(i))
                            .toArray());
        }
    }

    /** Any weights, as a column for each free function. */
    record Columns(List<double[]> columns) implements TermWeights {
        @Override
        public int rows() {
            return columns.get(0).length;
        }

        @Override
        public int size() {
            return columns.size();
        }

        @Override
        public double[] information() {
            return columns.stream()
                    .mapToDouble(column -> OrthonormalBasis.dot(column, column))
                    .toArray();
        }

        @Override
        public double[] sums(double[] values) {
            return columns.stream()
                    .mapToDouble(column -> OrthonormalBasis.dot(column, values))
                    .toArray();
        }

        @Override
        public void addTo(double multiple, double[] functions, int width, double[] out) {
            for (int j = 0; j < size(); j++) {
                double[] column = columns.get(j);
                for (int i = 0; i < column.length; i++) {
                    for (int x = 0; x < width; x++) {
                        out[i * width + x] += multiple * column[i] * functions[j * width + x];
                    }
                }
            }
        }

        /** It takes one column at a time, so it also makes progress where they are not orthogonal. */
        @Override
        public double[] removeFrom(double[] values) {
            return columns.size() == 1
                    ? TermWeights.super.removeFrom(values)
                    : columns.stream()
                            .mapToDouble(column -> new Columns(List.of(column)).removeFrom(values)[0])
                            .toArray();
        }

        @Override
        public Columns select(int[] chosen) {
            return new Columns(columns.stream()
                    .map(column ->
                            Arrays.stream(chosen).mapToDouble(i -> column[i]).toArray())
                    .toList());
        }

        @Override
        public Columns scaled(double[] factors) {
            return new Columns(columns.stream()
                    .map(column -> MathArrays.ebeMultiply(column, factors))
                    .toList());
        }

        /** Whether the columns are orthogonal, but for rounding. */
        public boolean isOrthogonal() {
            double[] squares = information();
            return IntStream.range(0, size())
                    .allMatch(i -> IntStream.range(0, i)
                            .allMatch(j -> Math.abs(OrthonormalBasis.dot(columns.get(i), columns.get(j)))
                                    < 1e-11 * squares[i]));
        }

        /** The weights row by row. */
        public double[] byRow() {
            double[] weights = new double[rows() * size()];
            Arrays.setAll(weights, i -> columns.get(i % size())[i / size()]);
            return weights;
        }

        /** The rows of an orthogonal matrix Qᵀ, such that the columns of ZQ are orthogonal. */
        public List<double[]> rotation() {
            RealMatrix turn = isOrthogonal()
                    ? MatrixUtils.createRealIdentityMatrix(size())
                    : new EigenDecomposition(MatrixUtils.createRealMatrix(Strata.products(columns, columns))).getVT();
            return List.of(turn.getData());
        }

        /** ZQ, given the rows of Qᵀ. */
        public Columns turned(List<double[]> rotation) {
            return new Columns(rotation.stream().map(this::times).toList());
        }

        /** The column that some coefficients make of these. */
        double[] times(double[] coefficients) {
            double[] sum = new double[rows()];
            addTo(1, coefficients, 1, sum);
            return sum;
        }
    }

    /** Each row has the weight one on the function of its level. That takes no room, however many levels there are. */
    record Levels(int[] codes, int size) implements ByLevel {
        @Override
        public Levels levels() {
            return this;
        }

        @Override
        public double weight(int row) {
            return 1;
        }

        @Override
        public int rows() {
            return codes.length;
        }

        @Override
        public double[] information() {
            double[] counts = new double[size];
            Arrays.stream(codes).forEach(code -> counts[code]++);
            return counts;
        }

        @Override
        public double[] sums(double[] values) {
            double[] sums = new double[size];
            for (int i = 0; i < codes.length; i++) {
                sums[codes[i]] += values[i];
            }
            return sums;
        }

        @Override
        public void addTo(double multiple, double[] functions, int width, double[] out) {
            for (int i = 0; i < codes.length; i++) {
                for (int x = 0; x < width; x++) {
                    out[i * width + x] += multiple * functions[codes[i] * width + x];
                }
            }
        }

        @Override
        public Levels select(int[] chosen) {
            return new Levels(Arrays.stream(chosen).map(i -> codes[i]).toArray(), size);
        }

        /** The rows of each level, in order. */
        public int[][] members() {
            int[][] members = Arrays.stream(information())
                    .mapToObj(count -> new int[(int) count])
                    .toArray(int[][]::new);
            int[] filled = new int[size];
            for (int i = 0; i < codes.length; i++) {
                members[codes[i]][filled[codes[i]]++] = i;
            }
            return members;
        }

        /** The first row of each level. Every level must have one. */
        public int[] firstRows() {
            return Arrays.stream(members()).mapToInt(rows -> rows[0]).toArray();
        }

        /** Whether other weights of the same rows are constant within each of these levels. */
        public boolean determine(TermWeights other) {
            int[] first = firstRows();
            if (other instanceof Levels levels) {
                return IntStream.range(0, rows()).allMatch(i -> levels.codes[i] == levels.codes[first[codes[i]]]);
            }
            if (other instanceof Slopes slopes) {
                return determine(slopes.levels) && determine(new Columns(List.of(slopes.values)));
            }
            return ((Columns) other)
                    .columns.stream()
                            .allMatch(column -> IntStream.range(0, rows())
                                    .allMatch(i -> Math.abs(column[i] - column[first[codes[i]]]) < 1e-13));
        }
    }

    /** Each row has a weight of its own, such as its value of a covariate, on the function of its level. */
    record Slopes(Levels levels, double[] values) implements ByLevel {
        /** A level whose rows are all at the covariate's mean says nothing of its slope, and counts as saying this. */
        private static final double LEAST_INFORMATION = 1e-12;

        @Override
        public int rows() {
            return values.length;
        }

        @Override
        public int size() {
            return levels.size;
        }

        @Override
        public double[] information() {
            return Arrays.stream(sums(values))
                    .map(sum -> Math.max(LEAST_INFORMATION, sum))
                    .toArray();
        }

        @Override
        public double[] sums(double[] others) {
            return levels.sums(IntStream.range(0, values.length)
                    .mapToDouble(i -> values[i] * others[i])
                    .toArray());
        }

        @Override
        public void addTo(double multiple, double[] functions, int width, double[] out) {
            for (int i = 0; i < values.length; i++) {
                for (int x = 0; x < width; x++) {
                    out[i * width + x] += multiple * values[i] * functions[levels.codes[i] * width + x];
                }
            }
        }

        @Override
        public Slopes select(int[] chosen) {
            return new Slopes(
                    levels.select(chosen),
                    Arrays.stream(chosen).mapToDouble(i -> values[i]).toArray());
        }

        @Override
        public double weight(int row) {
            return values[row];
        }
    }
}
