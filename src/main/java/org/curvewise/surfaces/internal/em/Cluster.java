package org.curvewise.surfaces.internal.em;

import java.util.ArrayList;
import java.util.List;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * What some projected surfaces say of the mean and the covariance that they would share as one cluster.
 *
 * @param members the surfaces
 * @param mean m, the posterior mean of the cluster's mean scores
 * @param uncertainty V, their posterior covariance, r x r
 * @param scatter A, the expected sum of squares of the members' scores about the cluster's mean, r x r
 * @param remainder the log likelihood with the mean integrated out, less the part for which the scatter stands
 */
record Cluster(int[] members, double[] mean, double[] uncertainty, double[] scatter, double remainder) {
    /** A batch of surfaces, with C⁻¹ = (Σ + N)⁻¹ for each pattern and a row C⁻¹x for each surface. */
    private record Solved(Batch inverses, Batch rows) {}

    /** Conditions on the members, given their covariance Σ. Equations 34 and 35 of docs/methods/surfaces.md. */
    static Cluster of(Workspace workspace, ProjectedSurfaces projected, int[] members, double[] given) {
        int rank = projected.rank();
        Batch covariance = workspace.matrix(rank, rank, given);
        Batch identity = workspace.identity(rank);
        Batch precision = workspace.matrix(rank, rank);
        double[] pull = new double[rank];
        double deviance = 0;
        List<Solved> solved = new ArrayList<>();
        for (List<List<Integer>> batch : projected.batches(workspace, members)) {
            int rows = batch.get(0).size();
            CovarianceSolver solver = new CovarianceSolver(workspace, batch.size(), rows, rank);
            projected.load(workspace, batch, covariance, solver);
            for (double each : solver.deviances(0, 1)) {
                deviance += each;
            }
            double[] alphas = solver.solve();
            for (int at = 0; at < alphas.length; at++) {
                pull[at % rank] += alphas[at];
            }
            try (Batch roots = workspace.allocate(batch.size(), rank, rank)) {
                workspace.copy(identity, roots);
                workspace.solveLeft(solver.matrices.t(), roots);
                workspace.product(rows, roots.stacked().t(), roots.stacked(), 1, precision);
                workspace.product(roots.t(), roots, solver.matrices);
            }
            solved.add(new Solved(solver.matrices, solver.residuals));
        }
        SymmetricInverse posterior = SymmetricInverse.of(workspace, precision, 1);
        double[] mean = posterior.times(workspace, workspace.matrix(1, rank, pull));
        Batch curvature = curvature(workspace, solved, workspace.matrix(1, rank, mean), posterior.root());
        workspace.add(-1, precision, curvature);
        Batch half = workspace.matrix(rank, rank);
        Batch scatter = workspace.matrix(rank, rank, given);
        workspace.product(curvature, covariance, half);
        workspace.product(1, covariance, half, members.length, scatter);
        double[] product = workspace.download(half);
        workspace.factor(covariance, 0, half);
        deviance += posterior.logDeterminant() - members.length * (workspace.logDeterminant(half) + rank);
        for (int k = 0; k < rank; k++) {
            deviance -= pull[k] * mean[k] + product[k * (rank + 1)];
        }
        return new Cluster(
                members, mean, workspace.download(posterior.matrix()), workspace.download(scatter), -deviance / 2);
    }

    /** Σᵢ (ααᵀ + C⁻¹VC⁻¹), where α = C⁻¹(x − m) and V is the root times its transpose. */
    private static Batch curvature(Workspace workspace, List<Solved> solved, Batch mean, Batch root) {
        int rank = root.rows();
        Batch sum = workspace.matrix(rank, rank);
        for (Solved batch : solved) {
            try (Batch fitted = workspace.allocate(batch.inverses().count(), 1, rank);
                    Batch spread = workspace.allocate(batch.inverses().count(), rank, rank)) {
                workspace.product(mean, batch.inverses(), fitted);
                workspace.add(-1, fitted, batch.rows());
                workspace.product(1, batch.rows().stacked().t(), batch.rows().stacked(), 1, sum);
                workspace.product(root.t(), batch.inverses(), spread);
                workspace.product(batch.rows().rows(), spread.stacked().t(), spread.stacked(), 1, sum);
            }
        }
        return sum;
    }

    int size() {
        return members.length;
    }
}
