package org.curvewise.benchmarks.scorecard;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.Estimate;
import org.curvewise.benchmarks.Places;
import org.curvewise.data.Surfaces;
import org.curvewise.io.SurfaceReader;
import org.curvewise.surfaces.Assignment;
import org.curvewise.surfaces.Compression;
import org.curvewise.surfaces.MixtureFit;
import org.curvewise.surfaces.Restored;
import org.curvewise.surfaces.SurfaceModels;

/** The cases of {@code surfaces}. */
final class SurfaceCases {
    private static final int TRAINING = 1500;
    private static final int TESTED = 1200;

    private SurfaceCases() {}

    static List<Case> all() {
        List<Case> cases = new ArrayList<>(List.of(
                new Case("surfaces real digits", 1, trial -> digits(0, 0.5, trial)),
                new Case("surfaces real digits-sparse", 1, trial -> digits(0.75, 0.9, trial)),
                new Case("surfaces real digits-sparse-then-full", 1, trial -> digits(0.9, 0.1, trial)),
                new Case("surfaces real digit-clusters", 2, SurfaceCases::digitClusters),
                new Case("surfaces made classes", 12, trial -> classes(0.3, 0.3, trial)),
                new Case("surfaces made classes-sparse-then-full", 8, trial -> classes(0.8, 0.1, trial)),
                new Case("surfaces made compression", 12, SurfaceCases::compression)));
        for (ClusterKind kind : ClusterKind.values()) {
            cases.add(new Case(
                    "surfaces made clusters-" + kind.name().toLowerCase(Locale.ROOT),
                    6,
                    trial -> clusters(kind, trial)));
        }
        return cases;
    }

    private static SurfaceModels models(Trial trial) {
        return trial.settings(SurfaceModels.builder()).build();
    }

    private static Surfaces digits(String file, int from, int to) {
        Surfaces all =
                SurfaceReader.images(Places.table(file), 16, 16, null, "digit").surfaces();
        return Surfaces.images(
                        16, 16, IntStream.range(from, to).mapToObj(all::values).toArray(double[][]::new))
                .withLabels(all.labels().subList(from, to));
    }

    /** Square images with a share of their pixels hidden. */
    private static Surfaces hidden(Surfaces whole, double share, Random random) {
        int side = (int) Math.sqrt(whole.values(0).length);
        double[][] pixels = IntStream.range(0, whole.size())
                .mapToObj(i -> Arrays.stream(whole.values(i))
                        .map(value -> random.nextDouble() < share ? Double.NaN : value)
                        .toArray())
                .toArray(double[][]::new);
        return Surfaces.images(side, side, pixels).withLabels(whole.labels());
    }

    private static void digits(double inTraining, double inTest, Trial trial) {
        classify(
                digits("zip-train.csv.gz", 0, TRAINING),
                inTraining,
                digits("zip-test.csv.gz", 0, TESTED),
                inTest,
                trial);
    }

    private static void classify(Surfaces training, double inTraining, Surfaces test, double inTest, Trial trial) {
        MixtureFit fit = models(trial).classifier().fit(hidden(training, inTraining, trial.random));
        Assignment assigned = fit.predict(hidden(test, inTest, trial.random));
        for (int i = 0; i < test.size(); i++) {
            trial.in(i);
            String label = test.labels().get(i);
            trial.add("classes", Measure.MISCLASSIFIED, !assigned.best(i).equals(label));
            trial.add(
                    "classes",
                    Measure.LOG_LOSS,
                    -Math.log(1e-6 + assigned.probabilities(i)[assigned.names().indexOf(label)]));
        }
        markRestored(assigned.restored(), test, trial);
        trial.finish(fit, "hidden");
    }

    private static void markRestored(Restored restored, Surfaces whole, Trial trial) {
        for (int i = 0; i < whole.size(); i++) {
            trial.in(i);
            Iterator<Estimate> imputed = restored.imputed(i).iterator();
            double[] seen = restored.data().values(i);
            double[] truth = whole.values(i);
            IntStream.range(0, seen.length)
                    .filter(k -> Double.isNaN(seen[k]))
                    .forEach(k -> trial.score("hidden", imputed.next(), truth[k]));
        }
    }

    /** Three classes of 8 x 8 images: a template that is moved and saturated, so that no class is Gaussian. */
    private static Surfaces images(List<DoubleBinaryOperator> templates, int count, Random random) {
        double[][] pixels = new double[count][64];
        for (int i = 0; i < count; i++) {
            DoubleBinaryOperator template = templates.get(i % templates.size());
            DoubleBinaryOperator own = ClusterKind.field(4, random);
            double dx = 0.15 * random.nextGaussian();
            double dy = 0.15 * random.nextGaussian();
            Arrays.setAll(pixels[i], k -> {
                double x = k % 8 / 7.0;
                double y = Math.floorDiv(k, 8) / 7.0;
                return Math.tanh(template.applyAsDouble(x + dx, y + dy) + own.applyAsDouble(x, y))
                        + 0.2 * random.nextGaussian();
            });
        }
        return Surfaces.images(8, 8, pixels)
                .withLabels(IntStream.range(0, count)
                        .mapToObj(i -> "c" + i % templates.size())
                        .toList());
    }

    private static List<DoubleBinaryOperator> templates(Random random) {
        return Stream.generate(() -> ClusterKind.field(4, random)).limit(3).toList();
    }

    private static void classes(double inTraining, double inTest, Trial trial) {
        List<DoubleBinaryOperator> templates = templates(trial.random);
        classify(images(templates, 240, trial.random), inTraining, images(templates, 300, trial.random), inTest, trial);
    }

    private static void compression(Trial trial) {
        Surfaces whole = images(templates(trial.random), 30, trial.random);
        Compression fit = models(trial).compressor().fit(hidden(whole, 0.3, trial.random));
        markRestored(fit.restored(), whole, trial);
        trial.finish(fit, "hidden");
    }

    private static void digitClusters(Trial trial) {
        Surfaces data = digits("zip-test.csv.gz", 600 * trial.number, 600 * (trial.number + 1));
        MixtureFit fit = models(trial).clusterer().fit(data);
        trial.add("clusters", Measure.AGREEMENT, adjustedRand(data.labels(), fit.clusters()::best));
        trial.finish(fit, "");
    }

    /** Every other set has a single cluster. */
    private static void clusters(ClusterKind kind, Trial trial) {
        int size = trial.number % 2 == 0 ? 3 + 4 * trial.number : 1;
        Surfaces data = kind.draw(size, trial.random);
        MixtureFit fit = models(trial).clusterer().fit(data);
        Assignment clusters = fit.clusters();
        if (size == 1) {
            trial.add("clusters", Measure.FALSE, clusters.names().size() > 1);
        } else {
            trial.add("clusters", Measure.AGREEMENT, adjustedRand(data.labels(), clusters::best));
        }
        trial.finish(fit, "");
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
        return IntStream.range(0, count)
                .boxed()
                .collect(Collectors.groupingBy(group::apply, Collectors.counting()))
                .values()
                .stream()
                .mapToDouble(size -> size * (size - 1) / 2.0)
                .sum();
    }
}
