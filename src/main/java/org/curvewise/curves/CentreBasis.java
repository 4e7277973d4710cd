package org.curvewise.curves;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Eigen;

/**
 * The coordinates in which the covariance at the centre of a prior is the identity, at some points. They are in the
 * order of their signal's share, so the first are the slow shapes that make up most of a curve's spread.
 *
 * <p>Equation 1 of docs/methods/curves.md.
 *
 * @param whitening p x p, which takes a row of values to its coordinates
 * @param colouring p x p, which takes them back
 * @param information γ, each coordinate's signal over its noise, in variance
 * @param weights each coordinate's share of the variance at a point, on average
 * @param sds the whole SD at each point
 */
public record CentreBasis(Batch whitening, Batch colouring, double[] information, double[] weights, double[] sds) {
    /**
     * The coordinates of a signal plus white noise.
     *
     * @param signal its covariance, of which the upper triangle is read. It is overwritten.
     * @param noise the variance of the noise at each point, which must be positive
     */
    public static CentreBasis of(Workspace workspace, Batch signal, double[] noise) {
        int size = noise.length;
        double[] sds = Arrays.stream(noise).map(Math::sqrt).toArray();
        double[] ratios = workspace.download(signal);
        Arrays.setAll(ratios, at -> at / size <= at % size ? ratios[at] / sds[at / size] / sds[at % size] : 0);
        workspace.upload(ratios, signal);
        Eigen eigen = Eigen.of(workspace, signal);
        double[] information =
                Arrays.stream(eigen.values()).map(value -> Math.max(0, value)).toArray();
        double[] whitening = new double[size * size];
        double[] colouring = new double[size * size];
        double[] weights = new double[size];
        for (int point = 0; point < size; point++) {
            for (int j = 0; j < size; j++) {
                double direction = eigen.vectors()[point * size + j];
                double length = Math.sqrt(information[j] + 1);
                whitening[point * size + j] = direction / sds[point] / length;
                colouring[j * size + point] = direction * sds[point] * length;
                weights[j] += Math.pow(direction * length, 2) / (ratios[point * (size + 1)] + 1) / size;
            }
        }
        return new CentreBasis(
                workspace.matrix(size, size, whitening),
                workspace.matrix(size, size, colouring),
                information,
                weights,
                IntStream.range(0, size)
                        .mapToDouble(point -> sds[point] * Math.sqrt(ratios[point * (size + 1)] + 1))
                        .toArray());
    }

    /** p. */
    public int size() {
        return information.length;
    }
}
