package org.curvewise.gp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
    /** Pivots this close count as tied, so that rounding does not choose between them. */
    private static final double TIE = 1 - 1e-2;

    private final Kernel kernel;
    private final Points pivots;
    private final double[] factor;

    private LowRankBasis(Kernel kernel, Points pivots, double[] factor) {
        this.kernel = kernel;
        this.pivots = pivots;
        this.factor = factor;
    }

    /** The smallest such basis, up to {@code maxRank}, that leaves out at most {@code tolerance} at each candidate. */
    public static LowRankBasis of(Kernel kernel, Points candidates, double tolerance, int maxRank) {
        int size = candidates.size();
        double[] left = new double[size];
        Arrays.fill(left, 1);
        int[] chosen = new int[Math.min(size, maxRank)];
        List<double[]> functions = new ArrayList<>();
        for (int pivot = 0; functions.size() < chosen.length; pivot = nextPivot(left)) {
            if (!functions.isEmpty() && left[pivot] <= Math.max(tolerance, SMALLEST_TOLERANCE)) {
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
            Kernel kernel, Points points, int pivot, List<double[]> earlier, double[] left) {
        double[] distances = new double[left.length];
        Arrays.setAll(distances, i -> points.distance(pivot, points, i));
        double[] function = new double[left.length];
        kernel.shape().fill(distances, 0, 1 / kernel.range(), 1, function, 0, function.length);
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

    /** The kernel that the functions stand for. */
    public Kernel kernel() {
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

    /** The share of variance left out at each row of a matrix from {@link #at}. */
    public static double[] leftOut(Workspace workspace, Batch values) {
        double[] shares = new double[values.rows()];
        workspace.squaredNorms(values.regroup(1), shares);
        Arrays.setAll(shares, i -> Math.max(0, 1 - shares[i]));
        return shares;
    }

    /** Adds this basis to a fit's state. */
    public void save(FitState state) {
        kernel.save(state, "basis.kernel");
        pivots.save(state, "basis.pivots");
        state.put("basis.factor", factor);
    }

    /** The basis of a saved fit. */
    public static LowRankBasis restore(FitState state) {
        return new LowRankBasis(
                Kernel.restore(state, "basis.kernel"),
                Points.restore(state, "basis.pivots"),
                state.doubles("basis.factor"));
    }
}
