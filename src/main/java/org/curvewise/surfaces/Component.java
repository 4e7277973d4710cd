package org.curvewise.surfaces;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One component of a mixture, in standardised units: coefficients ~ N(mean, covariance), with white noise on top.
 *
 * @param covariance the whole matrix, row by row
 */
record Component(double weight, double[] mean, double[] covariance, double noise) {
    /** Components with their weights multiplied by a share. */
    static List<Component> scaled(List<Component> components, double share) {
        return components.stream()
                .map(each -> new Component(share * each.weight, each.mean, each.covariance, each.noise))
                .toList();
    }

    /** The numbers that it takes when packed: the weight, the noise, the mean and the covariance. */
    static int length(int nodes) {
        return 2 + nodes + nodes * nodes;
    }

    static double[] pack(List<Component> components) {
        int nodes = components.get(0).mean.length;
        DoubleBuffer packed = DoubleBuffer.allocate(Math.multiplyExact(components.size(), length(nodes)));
        components.forEach(
                each -> packed.put(each.weight).put(each.noise).put(each.mean).put(each.covariance));
        return packed.array();
    }

    static List<Component> unpack(double[] packed, int nodes) {
        return IntStream.range(0, packed.length / length(nodes))
                .map(i -> i * length(nodes))
                .mapToObj(at -> new Component(
                        packed[at],
                        Arrays.copyOfRange(packed, at + 2, at + 2 + nodes),
                        Arrays.copyOfRange(packed, at + 2 + nodes, at + length(nodes)),
                        packed[at + 1]))
                .toList();
    }
}
