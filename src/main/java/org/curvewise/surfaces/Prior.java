package org.curvewise.surfaces;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.curvewise.gp.Grids;
import org.curvewise.gp.Points;
import org.curvewise.gp.Search;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workspace;
import org.curvewise.surfaces.Sample.Surface;

/**
 * What a family's components are shrunk toward: its mean, and a Matérn covariance scaled by each node's SD.
 *
 * @param covariance the whole matrix
 * @param variance that of the family's values about the mean, averaged over the nodes
 */
record Prior(double[] mean, double[] covariance, double noise, double variance) {
    private static final double ORDER = 1.5;

    /** What the average over a node's neighbours is worth beside its own observations. */
    private static final double NEIGHBOUR_WEIGHT = 4;

    /** Every node gets this share of the average variance, so that one that never varied still can. */
    private static final double FLOOR = 0.05;

    private static final double LEAST_VARIANCE = 1e-6;
    private static final int SEARCH_SURFACES = 200;
    private static final int SEARCH_POINTS = 8000;

    /** Takes the mean and the SDs from moments, and the range, the scale and the noise by maximum likelihood. */
    static Prior of(Evaluator evaluator, List<Surface> family) {
        Sample sample = evaluator.sample();
        double[] mean = mean(sample, family);
        double[] variances =
                average(sample, family, (point, value) -> Math.pow(value - sample.evaluate(point, mean, 0), 2));
        double typical = LEAST_VARIANCE + Arrays.stream(variances).average().orElse(0);
        int nodes = mean.length;
        double each = family.stream()
                .mapToInt(surface -> surface.seen().length)
                .average()
                .orElse(1);
        List<Surface> some = Arrays.stream(Grids.spread(
                        family.size(), (int) Math.max(8, Math.min(SEARCH_SURFACES, SEARCH_POINTS / each))))
                .mapToObj(family::get)
                .toList();
        try (Workspace workspace = evaluator.backend().open()) {
            double[] sds = Arrays.stream(variances)
                    .map(variance -> Math.sqrt(variance + FLOOR * typical))
                    .toArray();
            Batch scales = workspace.matrix(nodes, nodes);
            workspace.product(workspace.matrix(nodes, 1, sds), workspace.matrix(1, nodes, sds), scales);
            Batch distances =
                    sample.mesh().nodes().distances(workspace, sample.mesh().nodes());
            Batch covariance = workspace.matrix(nodes, nodes);
            Function<double[], Prior> at = logs -> {
                workspace.covariance(
                        Correlation.matern(ORDER), Math.exp(logs[0]), Math.exp(logs[1]), distances, covariance);
                workspace.multiplyEntries(1, covariance, scales, 0, covariance);
                return new Prior(
                        mean, workspace.download(covariance), typical * (LEAST_VARIANCE + Math.exp(logs[2])), typical);
            };
            double[] start = {Math.log(Math.sqrt(nodes) / 5), 0, -3};
            return at.apply(Search.maximise(
                            logs -> evaluator.logLikelihood(
                                            List.of(at.apply(logs).component()), some)
                                    + Search.normalPrior(logs[0], start[0], 1)
                                    + Search.normalPrior(logs[1], 0, 1)
                                    + Search.normalPrior(logs[2], start[2], 2),
                            start,
                            0.7)
                    .getPoint());
        }
    }

    /** The local averages of a family's values. */
    static double[] mean(Sample sample, List<Surface> family) {
        return average(sample, family, (point, value) -> value);
    }

    private interface Statistic {
        double of(int point, double value);
    }

    /** Each node's average of a statistic, pulled toward an average that is weighted by nearness. */
    private static double[] average(Sample sample, List<Surface> family, Statistic statistic) {
        Points nodes = sample.mesh().nodes();
        double[] sums = new double[nodes.size()];
        double[] counts = new double[nodes.size()];
        for (Surface surface : family) {
            for (int k = 0; k < surface.seen().length; k++) {
                sample.spread(surface.seen()[k], statistic.of(surface.seen()[k], surface.values()[k]), sums, 0);
                sample.spread(surface.seen()[k], 1, counts, 0);
            }
        }
        return IntStream.range(0, sums.length)
                .mapToDouble(i -> {
                    double sum = 0;
                    double count = Double.MIN_NORMAL;
                    for (int j = 0; j < sums.length; j++) {
                        double near = 1 / (1 + nodes.distance(i, nodes, j) * nodes.distance(i, nodes, j));
                        sum += near * near * near * sums[j];
                        count += near * near * near * counts[j];
                    }
                    return (sums[i] + NEIGHBOUR_WEIGHT * sum / count) / (counts[i] + NEIGHBOUR_WEIGHT);
                })
                .toArray();
    }

    /** The prior as a mixture of one. */
    Component component() {
        return new Component(1, mean, covariance, noise);
    }

    Prior withNoise(double value) {
        return new Prior(mean, covariance, value, variance);
    }

    double[] pack() {
        return Flat.of(new double[][] {Component.pack(List.of(component())), {variance}});
    }

    /** The prior at the start of some packed numbers. */
    static Prior unpack(double[] packed, int nodes) {
        Component own = Component.unpack(Arrays.copyOf(packed, Component.length(nodes)), nodes)
                .get(0);
        return new Prior(own.mean(), own.covariance(), own.noise(), packed[Component.length(nodes)]);
    }
}
