package org.curvewise.surfaces.internal.em;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;
import org.curvewise.surfaces.internal.data.DoubleArrays;
import org.curvewise.surfaces.internal.em.PartitionModel.Partition;

/**
 * Searches for the partition with the best evidence. It starts from too many clusters, found by k-means, and merges
 * them pair by pair. Then it splits the clusters of the best partition and merges again, for as long as that helps.
 */
final class PartitionSearch {
    /** The search starts so many clusters above the most that it may choose. */
    private static final int SPARE = 10;

    /** It chooses at most one cluster for so many surfaces. */
    private static final int FEWEST_PER_CLUSTER = 3;

    private static final int KMEANS_RUNS = 3;
    private static final int MERGES_TRIED = 3;
    private static final int MOST_ROUNDS = 4;

    /** The passes of reassignment after a merge, and after a new start or near the best size. */
    private static final int PASSES = 1;

    private static final int FIRST_PASSES = 6;

    /** A smaller fall in the criterion is no reason to go on. */
    private static final double TOLERANCE = 1;

    private final MixtureLikelihood likelihood;
    private final ProjectedSurfaces projected;
    private final PartitionModel model;
    private final Randoms random;

    /** The best partition so far of each size. */
    private final NavigableMap<Integer, Partition> found = new TreeMap<>();

    PartitionSearch(MixtureLikelihood likelihood, ProjectedSurfaces projected, double[] matern, Randoms random) {
        this.likelihood = likelihood;
        this.projected = projected;
        this.random = random;
        model = new PartitionModel(likelihood, projected, matern);
    }

    /** The most clusters that are chosen for so many surfaces. */
    static int limit(int surfaces) {
        return Math.max(1, Math.min(BicSearch.MOST_COMPONENTS, surfaces / FEWEST_PER_CLUSTER));
    }

    /** The best partition with a number of clusters in a range. */
    Partition best(int fewest, int most) {
        int start = Math.max(most, Math.min(most + SPARE, projected.size() / FEWEST_PER_CLUSTER));
        descend(start(start), fewest);
        Partition best = polished(most);
        for (int round = 0; round < MOST_ROUNDS && best.size() < start; round++) {
            Partition before = best;
            descend(split(best, start), Math.max(fewest, Math.min(most, best.size()) - 2));
            best = polished(most);
            if (best.criterion() > before.criterion() - TOLERANCE || together(before, best)) {
                break;
            }
        }
        return best;
    }

    /** The criterion of each size from 1, after a search from that size. */
    double[] criteria(int most) {
        return found.headMap(most, true).values().stream()
                .mapToDouble(Partition::criterion)
                .toArray();
    }

    /** The best partition, once it and those of the sizes beside it have had longer to settle. */
    private Partition polished(int most) {
        int size = bestFound(most).size();
        List.copyOf(found.subMap(size - 1, true, size + 1, true).values()).forEach(each -> settle(each, FIRST_PASSES));
        return bestFound(most);
    }

    private Partition bestFound(int most) {
        return Collections.min(found.headMap(most, true).values(), Comparator.comparingDouble(Partition::criterion));
    }

    /** Whether two partitions have the same clusters, in any order. */
    private static boolean together(Partition one, Partition other) {
        return one.members().stream()
                .allMatch(members -> other.members().stream().anyMatch(each -> Arrays.equals(members, each)));
    }

    /** The clusters that k-means finds among the surfaces as they look, with their gaps filled. */
    private Partition start(int size) {
        int rank = projected.rank();
        double[][] points = new double[projected.size()][rank];
        for (int i = 0; i < points.length; i++) {
            double[] scores = projected.get(i).expected();
            Arrays.setAll(points[i], k -> scores[k] * Math.sqrt(projected.variance(k)));
        }
        double[] identity = new double[rank * rank];
        Arrays.setAll(identity, i -> i % (rank + 1) == 0 ? 1 : 0);
        Partition first =
                model.fit(KMeans.groups(points, size, KMEANS_RUNS, random), Collections.nCopies(size, identity));
        return model.fit(first.members(), first.covariances());
    }

    private void descend(Partition start, int fewest) {
        Partition partition = settle(start, FIRST_PASSES);
        while (partition.size() > fewest) {
            partition = settle(merge(partition), PASSES);
        }
    }

    /** Reassigns the surfaces and refits the clusters in turn, and keeps the result if it is the best of its size. */
    private Partition settle(Partition start, int passes) {
        Partition partition = start;
        for (int pass = 0; pass < passes; pass++) {
            Workers.checkInterrupt();
            Partition before = partition;
            partition = model.fit(Reassignment.of(likelihood, projected, before), before.covariances());
            if (Math.abs(partition.criterion() - before.criterion()) < TOLERANCE) {
                break;
            }
        }
        Partition old = found.get(partition.size());
        if (old == null || partition.criterion() < old.criterion()) {
            found.put(partition.size(), partition);
        }
        return partition;
    }

    /** Of the pairs whose means are the hardest to tell apart, merges the one that loses the least evidence. */
    private Partition merge(Partition partition) {
        List<Cluster> clusters = partition.clusters();
        List<Cluster> best = clusters;
        double highest = Double.NEGATIVE_INFINITY;
        try (Workspace workspace = likelihood.backend().open()) {
            for (List<Cluster> pair : nearestPairs(workspace, clusters)) {
                int[] members = pair.stream()
                        .flatMapToInt(cluster -> Arrays.stream(cluster.members()))
                        .sorted()
                        .toArray();
                Cluster first = model.cluster(members, partition.prior().centre());
                Cluster merged = model.cluster(members, partition.covariance(first));
                ToDoubleFunction<Cluster> score = cluster ->
                        PartitionModel.logEvidence(workspace, cluster, partition.prior(), partition.typical());
                double gain = score.applyAsDouble(merged)
                        - pair.stream().mapToDouble(score).sum();
                if (gain > highest || best.size() == clusters.size()) {
                    highest = gain;
                    best = new ArrayList<>(clusters);
                    best.removeAll(pair);
                    best.add(merged);
                }
            }
        }
        return model.of(best);
    }

    private List<List<Cluster>> nearestPairs(Workspace workspace, List<Cluster> clusters) {
        int rank = projected.rank();
        List<List<Cluster>> pairs = new ArrayList<>();
        List<Double> distances = new ArrayList<>();
        CovarianceSolver solver = null;
        for (int g = 1; g < clusters.size(); g++) {
            Cluster own = clusters.get(g);
            List<Cluster> others = clusters.subList(0, g);
            solver = CovarianceSolver.reuse(solver, workspace, g, 1, rank);
            workspace.upload(DoubleArrays.concatenate(others, Cluster::uncertainty), solver.matrices);
            workspace.upload(DoubleArrays.concatenate(others, Cluster::mean), solver.residuals);
            workspace.add(1, workspace.matrix(rank, rank, own.uncertainty()), solver.matrices);
            workspace.add(-1, workspace.matrix(1, rank, own.mean()), solver.residuals);
            solver.deviances(0, 1);
            double[] squares = new double[g];
            workspace.squaredNorms(solver.residuals, squares);
            others.forEach(other -> pairs.add(List.of(own, other)));
            Arrays.stream(squares).forEach(distances::add);
        }
        return IntStream.range(0, pairs.size())
                .boxed()
                .sorted(Comparator.comparing(distances::get))
                .limit(MERGES_TRIED)
                .map(pairs::get)
                .toList();
    }

    /** Halves clusters by k-means, in the metric of the pooled covariance. The widest go first, while there is room. */
    private Partition split(Partition partition, int most) {
        int rank = projected.rank();
        double[][] points = new double[projected.size()][];
        try (Workspace workspace = likelihood.backend().open()) {
            Batch factor = workspace.matrix(rank, rank);
            workspace.factor(workspace.matrix(rank, rank, partition.prior().centre()), 0, factor);
            Arrays.setAll(points, i -> projected.get(i).expected());
            Batch rows = workspace.matrix(points.length, rank, DoubleArrays.concatenate(points));
            workspace.solveRight(rows, factor);
            double[] all = workspace.download(rows);
            Arrays.setAll(points, i -> Arrays.copyOfRange(all, i * rank, (i + 1) * rank));
        }
        List<int[]> widestFirst = new ArrayList<>(partition.members());
        widestFirst.sort(Comparator.comparingDouble(members -> {
            double[] centre = KMeans.centre(points, members);
            return -Arrays.stream(members)
                    .mapToDouble(i -> KMeans.squaredDistance(points[i], centre))
                    .sum();
        }));
        List<int[]> groups = new ArrayList<>();
        int room = most - partition.size();
        for (int[] members : widestFirst) {
            int parts = members.length > 1 && room-- > 0 ? 2 : 1;
            double[][] own = Arrays.stream(members).mapToObj(i -> points[i]).toArray(double[][]::new);
            KMeans.groups(own, parts, KMEANS_RUNS, random)
                    .forEach(part ->
                            groups.add(Arrays.stream(part).map(i -> members[i]).toArray()));
        }
        return model.fit(
                groups, Collections.nCopies(groups.size(), partition.prior().centre()));
    }
}
