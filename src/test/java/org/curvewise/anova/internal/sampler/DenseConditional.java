package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.anova.internal.sampler.DenseModel.State;
import org.curvewise.testing.Dense;

/**
 * The exact conditional of a state's functions along some directions, with the data and all else held.
 *
 * <p>The joint density is that of one standard normal vector, which holds every function and every known error,
 * whitened. A move changes that vector within a subspace. So it draws from its conditional just if the vector's
 * coordinates in that subspace come out standard normal, and the rest stays as it was.
 */
final class DenseConditional {
    private final DenseModel model;
    private final List<double[][]> termRoots = new ArrayList<>();
    private final List<double[][]> curveRoots = new ArrayList<>();

    /** An orthonormal basis of the subspace. */
    private final List<RealVector> basis = new ArrayList<>();

    /** If only some sums of the errors count, an orthonormal basis of those. Otherwise it is empty. */
    private final List<RealVector> moments = new ArrayList<>();

    private final int length;
    private final double logMarginal;

    /** Each direction is a change to the functions of every term. */
    DenseConditional(DenseModel model, State state, List<List<RealMatrix>> directions) {
        this.model = model;
        int count = 0;
        double logVolume = 0;
        for (int term = 0; term < model.error; term++) {
            int functions = state.functions().get(term).getRowDimension();
            termRoots.add(
                    Dense.root(model.covariance(term, state.points().get(term))).getData());
            count += functions * model.knots.length;
            logVolume += functions * logDeterminant(termRoots.get(term));
        }
        RealMatrix error = model.covariance(model.error, state.points().get(model.error));
        for (int i = 0; i < model.curves; i++) {
            int[] known = model.known(i);
            curveRoots.add(
                    known.length == 0
                            ? new double[0][]
                            : Dense.root(error.getSubMatrix(known, known)).getData());
            count += known.length;
            logVolume += logDeterminant(curveRoots.get(i));
        }
        length = count;
        if (model.areByMoments(directions)) {
            findMoments(model.binned(directions));
        }
        for (List<RealMatrix> direction : directions) {
            RealVector rest =
                    outside(outside(whitened(direction, model.fitted(direction).scalarMultiply(-1))));
            logVolume += Math.log(rest.getNorm());
            basis.add(rest.unitVector());
        }
        logMarginal = -logVolume - Math.pow(held(state).getNorm(), 2) / 2;
    }

    /**
     * The directions in which one free function changes at one knot, and other terms give up multiples of the change.
     *
     * @param loads gives the multiple, by term and free function
     */
    static List<List<RealMatrix>> directions(State state, int term, int function, Dense.Entry loads) {
        return directionsByKnot(state, term, function, knot -> loads);
    }

    /** The same, with multiples that depend on the knot. */
    static List<List<RealMatrix>> directionsByKnot(
            State state, int term, int function, IntFunction<Dense.Entry> loads) {
        List<List<RealMatrix>> directions = new ArrayList<>();
        for (int knot = 0; knot < state.functions().get(0).getColumnDimension(); knot++) {
            List<RealMatrix> direction = new ArrayList<>();
            for (RealMatrix functions : state.functions()) {
                RealMatrix change =
                        MatrixUtils.createRealMatrix(functions.getRowDimension(), functions.getColumnDimension());
                for (int j = 0; j < change.getRowDimension(); j++) {
                    change.setEntry(j, knot, -loads.apply(knot).at(direction.size(), j));
                }
                direction.add(change);
            }
            direction.get(term).addToEntry(function, knot, 1);
            directions.add(direction);
        }
        return directions;
    }

    /** Each direction's sum weights the errors by its own part in the fit. On whitened errors, that is LᵀX. */
    private void findMoments(List<List<RealMatrix>> directions) {
        for (List<RealMatrix> direction : directions) {
            RealMatrix part = model.fitted(direction);
            double[] sum = new double[length];
            for (int i = model.curves - 1, at = length; i >= 0; i--) {
                int[] known = model.known(i);
                at -= known.length;
                for (int j = 0; j < known.length; j++) {
                    for (int k = 0; k <= j && !model.study.isGap(i, known[j]); k++) {
                        sum[at + k] +=
                                curveRoots.get(i)[j][k] * part.getEntry(i, known[j]) / model.spread(model.error, i);
                    }
                }
            }
            RealVector rest = new ArrayRealVector(sum);
            double whole = rest.getNorm();
            moments.forEach(unit -> rest.combineToSelf(1, -unit.dotProduct(rest), unit));
            if (rest.getNorm() > 1e-7 * whole) {
                moments.add(rest.unitVector());
            }
        }
    }

    /** The log density of the data and of what is held, given the parameters, with the directions integrated out. */
    double logMarginal() {
        return logMarginal;
    }

    /** A state's coordinates in the subspace, which are standard normal under the conditional. */
    double[] scores(State state) {
        RealVector white = whitened(state.functions(), state.errors());
        return basis.stream().mapToDouble(white::dotProduct).toArray();
    }

    /** What the move must leave as it is. */
    RealVector held(State state) {
        return outside(whitened(state.functions(), state.errors()));
    }

    private RealVector outside(RealVector vector) {
        basis.forEach(unit -> vector.combineToSelf(1, -unit.dotProduct(vector), unit));
        return vector;
    }

    private RealVector whitened(List<RealMatrix> functions, RealMatrix errors) {
        double[] white = new double[length];
        int at = 0;
        for (int term = 0; term < functions.size(); term++) {
            for (double[] row : functions.get(term).getData()) {
                System.arraycopy(row, 0, white, at, row.length);
                at = solve(termRoots.get(term), white, at);
            }
        }
        int firstError = at;
        for (int i = 0; i < model.curves; i++) {
            int[] known = model.known(i);
            for (int j = 0; j < known.length; j++) {
                white[at + j] = errors.getEntry(i, known[j]) / model.spread(model.error, i);
            }
            at = solve(curveRoots.get(i), white, at);
        }
        RealVector whole = new ArrayRealVector(white);
        if (moments.isEmpty()) {
            return whole;
        }
        Arrays.fill(white, firstError, length, 0);
        RealVector counted = new ArrayRealVector(white);
        moments.forEach(unit -> counted.combineToSelf(1, unit.dotProduct(whole), unit));
        return counted;
    }

    /** Divides the values from some position on by a lower triangle, and returns where they end. */
    private static int solve(double[][] root, double[] values, int from) {
        for (int i = 0; i < root.length; i++) {
            for (int j = 0; j < i; j++) {
                values[from + i] -= root[i][j] * values[from + j];
            }
            values[from + i] /= root[i][i];
        }
        return from + root.length;
    }

    private static double logDeterminant(double[][] root) {
        double sum = 0;
        for (int i = 0; i < root.length; i++) {
            sum += Math.log(root[i][i]);
        }
        return sum;
    }
}
