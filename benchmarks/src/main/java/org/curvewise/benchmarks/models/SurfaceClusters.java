package org.curvewise.benchmarks.models;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.benchmarks.Places;
import org.curvewise.benchmarks.Sheet;
import org.curvewise.data.Surfaces;
import org.curvewise.gp.Randoms;
import org.curvewise.io.SurfaceReader;
import org.curvewise.surfaces.Assignment;
import org.curvewise.surfaces.MixtureFit;
import org.curvewise.surfaces.SurfaceModels;
import org.curvewise.surfaces.internal.em.KMeans;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Whether {@code cluster} finds well-separated clusters, finds none where there are none, and beats k-means. */
@Command(name = "surface-clusters", description = "Clusters of simulated surfaces, and of the ZIP digits.")
public final class SurfaceClusters implements Runnable {
    private static final int MOST_CLUSTERS = 25;
    private static final int KMEANS_RUNS = 10;
    private static final SurfaceModels MODELS = SurfaceModels.builder().build();

    @Option(names = "--sets", description = "The simulated sets of each kind (20).")
    private int sets = 20;

    @Option(names = "--kinds", split = ",", description = "The kinds of simulated set (all).")
    private List<ClusterKind> kinds = List.of(ClusterKind.values());

    @Option(names = "--digits", split = ",", description = "How many ZIP test digits to cluster (599,2007), or 0.")
    private List<Integer> digits = List.of(599, 2007);

    @Option(names = "--seed", description = "The seed of the simulations (1).")
    private long seed = 1;

    @Override
    public void run() {
        Sheet sheet = new Sheet("Kind", "Sets", "Exactly right", "One found in one", "Seconds a set", "Misses");
        kinds.forEach(kind -> simulated(kind, sheet));
        Sheet zip = new Sheet("ZIP test digits", "Clusters", "Adjusted Rand", "Of k-means", "Largest share", "Seconds");
        digits.stream().filter(count -> count > 0).forEach(count -> digits(count, zip));
    }

    private void simulated(ClusterKind kind, Sheet sheet) {
        int[] right = new int[2];
        double seconds = 0;
        List<String> misses = new ArrayList<>();
        for (int set = 0; set < 2 * sets; set++) {
            Randoms random = Randoms.keyed(Randoms.mix(seed, kind.ordinal()), set);
            int size = set < sets ? 2 + set * (MOST_CLUSTERS - 2) / Math.max(1, sets - 1) : 1;
            Surfaces data = kind.draw(size, random);
            MixtureFit fit = MODELS.clusterer().fit(data);
            Assignment clusters = fit.clusters();
            double index = adjustedRand(data.labels(), clusters::best);
            seconds += set < sets ? fit.summary().seconds() / sets : 0;
            if (clusters.names().size() == size && (size == 1 || index > 1 - 1e-9)) {
                right[set / sets]++;
            } else {
                misses.add(clusters.names().size() + " for " + size);
            }
        }
        sheet.row(kind, sets, right[0], right[1], seconds, String.join(", ", misses));
    }

    private void digits(int count, Sheet sheet) {
        Surfaces all = SurfaceReader.images(Places.table("zip-test.csv.gz"), 16, 16, null, "digit")
                .surfaces();
        double[][] pixels = IntStream.range(0, count).mapToObj(all::values).toArray(double[][]::new);
        List<String> labels = all.labels().subList(0, count);
        MixtureFit fit = MODELS.clusterer().fit(Surfaces.images(16, 16, pixels));
        Assignment clusters = fit.clusters();
        int size = clusters.names().size();
        int[] rival = new int[count];
        List<int[]> groups = KMeans.groups(pixels, size, KMEANS_RUNS, Randoms.keyed(seed, count));
        IntStream.range(0, size).forEach(g -> Arrays.stream(groups.get(g)).forEach(i -> rival[i] = g));
        sheet.row(
                count,
                size,
                adjustedRand(labels, clusters::best),
                adjustedRand(labels, i -> rival[i]),
                counts(count, clusters::best).values().stream()
                                .mapToDouble(each -> each)
                                .max()
                                .orElseThrow()
                        / count,
                fit.summary().seconds());
    }

    /** The agreement of two partitions on which pairs belong together: 1 if they are the same, and 0 by chance. */
    private static double adjustedRand(List<String> truth, IntFunction<Object> found) {
        int count = truth.size();
        double first = pairs(count, truth::get);
        double second = pairs(count, found);
        double chance = first * second / pairs(count, i -> 0);
        return (pairs(count, i -> List.of(truth.get(i), found.apply(i))) - chance) / ((first + second) / 2 - chance);
    }

    private static double pairs(int count, IntFunction<Object> group) {
        return counts(count, group).values().stream()
                .mapToDouble(size -> size * (size - 1) / 2.0)
                .sum();
    }

    private static Map<Object, Long> counts(int count, IntFunction<Object> group) {
        return IntStream.range(0, count).boxed().collect(Collectors.groupingBy(group::apply, Collectors.counting()));
    }
}
