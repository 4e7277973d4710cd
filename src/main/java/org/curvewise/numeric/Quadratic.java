package org.curvewise.numeric;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.NonPositiveDefiniteMatrixException;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** A concave quadratic, c + gᵀx − xᵀHx/2: a Gaussian log density, or the approximation of another. */
public final class Quadratic {
    /** The largest share by which the diagonal of H is raised, where rounding has left it indefinite. */
    private static final double MOST_JITTER = 1e-3;

    private final int size;

    /** g. */
    public final double[] gradient;

    /** H, row by row: minus the Hessian, or an estimate of that which is never indefinite. */
    public final double[] information;

    /** c. */
    public double height;

    public Quadratic(int size) {
        this.size = size;
        gradient = new double[size];
        information = new double[size * size];
    }

    /** Adds the log density, up to a constant, that makes a weighted sum of some entries normal. */
    public void addNormal(int[] entries, double[] weights, double mean, double sd) {
        double precision = 1 / (sd * sd);
        addAlong(entries, weights, -precision * mean * mean / 2, precision * mean, precision);
    }

    /**
     * Adds a quadratic in a weighted sum of some entries, from its value, slope and minus its second derivative at
     * zero.
     */
    public void addAlong(int[] entries, double[] weights, double value, double slope, double curvature) {
        height += value;
        for (int i = 0; i < entries.length; i++) {
            gradient[entries[i]] += slope * weights[i];
            for (int j = 0; j < entries.length; j++) {
                information[entries[i] * size + entries[j]] += curvature * weights[i] * weights[j];
            }
        }
    }

    /** Adds another quadratic of the same size, and returns this one. */
    public Quadratic add(Quadratic other) {
        height += other.height;
        Arrays.setAll(gradient, i -> gradient[i] + other.gradient[i]);
        Arrays.setAll(information, i -> information[i] + other.information[i]);
        return this;
    }

    /** A new quadratic that is the same function of the step from a point. */
    public Quadratic about(double[] point) {
        Quadratic moved = new Quadratic(size).add(this);
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                moved.gradient[i] -= information[i * size + j] * point[j];
            }
            moved.height += point[i] * (gradient[i] + moved.gradient[i]) / 2;
        }
        return moved;
    }

    /**
     * The top of a quadratic over some of its entries, with the others at zero.
     *
     * @param rise how far it is above the value at zero
     * @param logDeterminant that of H among those entries
     */
    public record Top(double[] step, double rise, double logDeterminant) {
        /** The most that any entry moves. */
        double length() {
            return Arrays.stream(step).map(Math::abs).max().orElse(0);
        }
    }

    /** The top, after some damping has been added to the diagonal of H. */
    public Top top(int[] free, double damping) {
        CholeskyDecomposition factor = factor(free, damping);
        RealVector slope = new ArrayRealVector(
                Arrays.stream(free).mapToDouble(i -> gradient[i]).toArray(), false);
        RealVector solved = factor.getSolver().solve(slope);
        double[] step = new double[size];
        double logDeterminant = 0;
        for (int i = 0; i < free.length; i++) {
            step[free[i]] = solved.getEntry(i);
            logDeterminant += 2 * Math.log(factor.getLT().getEntry(i, i));
        }
        return new Top(step, slope.dotProduct(solved) / 2, logDeterminant);
    }

    /** H among some entries. */
    public RealMatrix among(int[] free) {
        double[][] rows = new double[free.length][free.length];
        for (int i = 0; i < free.length; i++) {
            for (int j = 0; j < free.length; j++) {
                rows[i][j] = information[Math.min(free[i], free[j]) * size + Math.max(free[i], free[j])];
            }
        }
        return new Array2DRowRealMatrix(rows, false);
    }

    /** The Cholesky factor of that, with some damping on its diagonal. */
    public CholeskyDecomposition factor(int[] free, double damping) {
        for (double jitter = 0; jitter <= MOST_JITTER; jitter = Math.max(Math.ulp(1.0), 100 * jitter)) {
            RealMatrix matrix = among(free);
            for (int i = 0; i < free.length; i++) {
                matrix.addToEntry(i, i, damping + jitter * matrix.getEntry(i, i));
            }
            try {
                return new CholeskyDecomposition(matrix, 0, 0);
            } catch (NonPositiveDefiniteMatrixException e) {
                continue;
            }
        }
        throw new ArithmeticException("the information about the covariance's parameters is not positive definite");
    }

    /** Every entry. */
    public int[] all() {
        return IntStream.range(0, size).toArray();
    }
}
