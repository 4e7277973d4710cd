package org.curvewise.gp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * Functions b(t) with b(s)·b(t) close to a kernel, from a pivoted Cholesky factorisation.
 *
 * <p>With pivots P and k(P, P) = UᵀU, b(t) = k(t, P)·U⁻¹ at any point t. The functions run from coarse to fine, and
 * 1 − |b(t)|² is the share of variance that they leave out.
 */
public final class LowRankBasis {
    private static final double SMALLEST_TOLERANCE = 1e-12;
    /** Second derivatives owe much to functions that add almost nothing to the variance of the values. */
    private static final double FURTHER_TOLERANCE = 1e-9;

    private static final int MOST_FURTHER = 200;
    /** Pivots this close count as tied, so that rounding does not choose between them. */
    private static final double TIE = 1 - 1e-2;

    private final Covariance kernel;
    private final Points pivots;
    private final double[] factor;

    private LowRankBasis(Covariance kernel, Points pivots, double[] factor) {
        this.kernel = kernel;
        this.pivots = pivots;
        this.factor = factor;
    }

    /** The smallest such basis, up to {@code maxRank}, that leaves out at most {@code tolerance} at each candidate. */
    public static LowRankBasis of(Covariance kernel, Points candidates, double tolerance, int maxRank) {
        return pivot(kernel, candidates, 0, tolerance, maxRank);
    }

    /** This basis with up to so many further functions, which make up what it leaves out at the candidates. */
    public LowRankBasis extended(Points candidates, double tolerance, int further) {
        return pivot(kernel, pivots.followedBy(candidates), rank(), tolerance, rank() + further);
    }

    /** The first {@code forced} candidates are the first pivots, in their order. */
    private static LowRankBasis pivot(Covariance kernel, Points candidates, int forced, double tolerance, int maxRank) {
        int size = candidates.size();
        double[] left = new double[size];
        Arrays.fill(left, 1);
        int[] chosen = new int[Math.min(size, maxRank)];
        List<double[]> functions = new ArrayList<>();
        for (int pivot = 0;
                functions.size() < chosen.length;
                pivot = functions.size() < forced ? pivot + 1 : nextPivot(left)) {
            if (functions.size() >= Math.max(1, forced) && left[pivot] <= Math.max(tolerance, SMALLEST_TOLERANCE)) {
                break;
            }
            chosen[functions.size()] = pivot;
            functions.add(nextFunction(kernel, candidates, pivot, functions, left));
        }
        int rank = functions.size();
        double[] factor = new double[rank * rank];
        for (int i = 0; i < rank; i++) {
            for (int j = i; j < rank; j++) {
                factor[i * rank + j] = functions.get(i)[chosen[j]];
            }
        }
        return new LowRankBasis(kernel, candidates.select(Arrays.copyOf(chosen, rank)), factor);
    }

    private static int nextPivot(double[] left) {
        double most = 0;
        for (double share : left) {
            most = Math.max(most, share);
        }
        int pivot = 0;
        while (left[pivot] < TIE * most) {
            pivot++;
        }
        return pivot;
    }

    private static double[] nextFunction(
            Covariance kernel, Points points, int pivot, List<double[]> earlier, double[] left) {
        double[] distances = new double[left.length];
        Arrays.setAll(distances, i -> points.distance(pivot, points, i));
        double[] function = kernel.atDistances(distances);
        for (double[] other : earlier) {
            double weight = other[pivot];
            for (int i = 0; i < function.length; i++) {
                function[i] -= weight * other[i];
            }
        }
        double root = Math.sqrt(left[pivot]);
        for (int i = 0; i < function.length; i++) {
            function[i] = i == pivot ? root : function[i] / root;
            left[i] = i == pivot ? 0 : Math.max(0, left[i] - function[i] * function[i]);
        }
        return function;
    }

    /** The number of functions. */
    public int rank() {
        return pivots.size();
    }

    /** The position of each pivot among some points that include them all. */
    public int[] pivotsAmong(Points candidates) {
        return IntStream.range(0, rank())
                .map(pivot -> IntStream.range(0, candidates.size())
                        .filter(i -> pivots.distance(pivot, candidates, i) == 0)
                        .findFirst()
                        .orElseThrow())
                .toArray();
    }

    /** Turns a covariance of values at the pivots, given in full, into that of the coefficients: U⁻ᵀ·C·U⁻¹. */
    public void toCoefficients(Workspace workspace, Batch covariance) {
        try (Batch triangle = workspace.matrix(rank(), rank(), factor)) {
            workspace.solveRight(covariance, triangle);
            workspace.solveLeft(triangle.t(), covariance);
        }
    }

    /** The kernel that the functions stand for. */
    public Covariance kernel() {
        return kernel;
    }

    /** A new matrix of the functions' values, with a row for each point. */
    public Batch at(Workspace workspace, Points points) {
        Batch values = kernel.between(workspace, points, pivots);
        try (Batch triangle = workspace.matrix(rank(), rank(), factor)) {
            workspace.solveRight(values, triangle);
        }
        return values;
    }

    /**
     * A new matrix with a row for each point, of further functions that make up what this basis leaves out at those
     * points. Its first column is zero, since there may be none.
     */
    public Batch furtherAt(Workspace workspace, Points points) {
        LowRankBasis whole = extended(points, FURTHER_TOLERANCE, MOST_FURTHER);
        int[] columns = IntStream.concat(IntStream.of(-1), IntStream.range(rank(), whole.rank()))
                .toArray();
        Batch further = workspace.matrix(points.size(), columns.length);
        try (Batch all = whole.at(workspace, points)) {
            workspace.gather(all, null, workspace.indices(1, columns), further);
        }
        return further;
    }

    /** The share of variance left out at each row of a matrix from {@link #at}. */
    public static double[] leftOut(Workspace workspace, Batch values) {
        double[] shares = new double[values.rows()];
        workspace.squaredNorms(values.regroup(1), shares);
        Arrays.setAll(shares, i -> Math.max(0, 1 - shares[i]));
        return shares;
    }

    /** Adds this basis to a fit's state. */
    public void save(FitState state) {
        save(state, "basis");
    }

    /** Adds this basis to a fit's state, under names that start with the given one. */
    public void save(FitState state, String name) {
        kernel.saveCorrelation(state, name + ".kernel");
        pivots.save(state, name + ".pivots");
        state.put(name + ".factor", factor);
    }

    /** The basis of a saved fit. */
    public static LowRankBasis restore(FitState state) {
        return restore(state, "basis");
    }

    /** The basis that was saved under a name. */
    public static LowRankBasis restore(FitState state, String name) {
        return new LowRankBasis(
                Covariance.restoreCorrelation(state, name + ".kernel"),
                Points.restore(state, name + ".pivots"),
                state.doubles(name + ".factor"));
    }
}
