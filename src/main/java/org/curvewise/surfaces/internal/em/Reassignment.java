package org.curvewise.surfaces.internal.em;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.LogDensities;
import org.curvewise.surfaces.internal.em.PartitionModel.Partition;

/**
 * Moves each surface to the cluster that predicts it best. It is left out of its own cluster for this, since a
 * covariance that has learnt from a surface would always keep it.
 */
final class Reassignment {
    /** A surface is offered to so many of the nearest clusters. */
    private static final int OFFERS = 6;

    /** The least share of a cluster's determinant that is taken to remain without one member. */
    private static final double LEAST_REMAINING = 1e-6;

    private final ProjectedSurfaces projected;
    private final Partition partition;
    private final int[] groups;

    /** By surface and cluster, the log predictive density, or −∞ if the surface is not offered. */
    private final double[][] logs;

    private Reassignment(ProjectedSurfaces projected, Partition partition) {
        this.projected = projected;
        this.partition = partition;
        groups = new int[projected.size()];
        for (int g = 0; g < partition.size(); g++) {
            for (int i : partition.clusters().get(g).members()) {
                groups[i] = g;
            }
        }
        double[][] points = IntStream.range(0, groups.length)
                .mapToObj(i -> projected.get(i).expected())
                .toArray(double[][]::new);
        List<double[]> centres = partition.members().stream()
                .map(members -> KMeans.centre(points, members))
                .toList();
        logs = new double[groups.length][partition.size()];
        for (int i = 0; i < groups.length; i++) {
            double[] distances = new double[centres.size()];
            for (int g = 0; g < distances.length; g++) {
                distances[g] = g == groups[i] ? 0 : KMeans.squaredDistance(points[i], centres.get(g));
            }
            double[] sorted = distances.clone();
            Arrays.sort(sorted);
            double reach = sorted[Math.min(OFFERS, sorted.length - 1)];
            Arrays.setAll(logs[i], g -> distances[g] <= reach ? 0 : Double.NEGATIVE_INFINITY);
        }
    }

    /** The new members of each cluster. None is left empty. */
    static List<int[]> of(MixtureLikelihood likelihood, ProjectedSurfaces projected, Partition partition) {
        Reassignment own = new Reassignment(projected, partition);
        likelihood.workers().forEach(partition.size(), g -> {
            try (Workspace workspace = likelihood.backend().open()) {
                own.offer(workspace, g);
            }
        });
        int[] counts = partition.clusters().stream().mapToInt(Cluster::size).toArray();
        for (int i = 0; i < own.groups.length; i++) {
            if (counts[own.groups[i]] > 1) {
                counts[own.groups[i]]--;
                own.groups[i] = LogDensities.largest(own.logs[i]);
                counts[own.groups[i]]++;
            }
        }
        return KMeans.members(own.groups, partition.size());
    }

    private void offer(Workspace workspace, int g) {
        int rank = projected.rank();
        Batch covariance = workspace.matrix(rank, rank, partition.covariance(g));
        Batch mean = workspace.matrix(1, rank, partition.clusters().get(g).mean());
        int[] offered =
                IntStream.range(0, groups.length).filter(i -> logs[i][g] == 0).toArray();
        Predictive joining = predictive(g, 1);
        Predictive staying = predictive(g, -1);
        CovarianceSolver solver = null;
        for (List<List<Integer>> batch : projected.batches(workspace, offered)) {
            int rows = batch.get(0).size();
            solver = CovarianceSolver.reuse(solver, workspace, batch.size(), rows, rank);
            projected.load(workspace, batch, covariance, solver);
            workspace.add(-1, mean, solver.residuals);
            double[] deviances = solver.deviances(0, 1);
            double[] determinants = new double[batch.size()];
            workspace.logDeterminants(solver.matrices, determinants);
            for (int at = 0; at < deviances.length; at++) {
                int i = batch.get(at / rows).get(at % rows);
                double determinant = determinants[at / rows];
                logs[i][g] = (groups[i] == g ? staying : joining)
                                .log(
                                        deviances[at] - determinant,
                                        projected.get(i).known())
                        - determinant / 2;
            }
        }
    }

    private interface Predictive {
        /** The log density but for its determinant, from the squared distance and the share of scores that is known. */
        double log(double squares, double known);
    }

    /**
     * Student's t density times the number of other members, for a surface that would join (+1) or has to be left out
     * (−1). Equation 38 of docs/methods/surfaces.md.
     */
    private Predictive predictive(int g, int sign) {
        int rank = projected.rank();
        int count = partition.clusters().get(g).size();
        int others = sign > 0 ? count : count - 1;
        if (others == 0) {
            return (squares, known) -> Double.NEGATIVE_INFINITY;
        }
        double freedom = partition.prior().strength() + count;
        double with = partition.prior().strength() + others + 1;
        double widening = (others + 1.0) / others;
        double constant = Gamma.logGamma(with / 2)
                - Gamma.logGamma((with - rank) / 2)
                - rank * Math.log(freedom * widening / 2) / 2;
        double scale = (sign > 0 ? 1 / widening : -widening) / freedom;
        return (squares, known) -> Math.log(others + 1.0)
                + known * constant
                - (sign * freedom + 1) * Math.log(Math.max(LEAST_REMAINING, 1 + scale * squares)) / 2;
    }
}
