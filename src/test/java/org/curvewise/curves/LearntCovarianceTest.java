package org.curvewise.curves;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;
import org.junit.jupiter.api.Test;

class LearntCovarianceTest {
    private static final int POINTS = 12;

    private final Workspace workspace = CpuBackend.best(new Workers(1)).open();
    private final Normals normals = new Normals(workspace, Randoms.stream(3, 0));

    private static double signal(int i, int j) {
        return (1 + i) * (1 + j) * Math.exp(-Math.abs(i - j) / 4.0);
    }

    private static double[] entries(DoubleBinaryOperator entry) {
        return IntStream.range(0, POINTS * POINTS)
                .mapToDouble(at -> entry.applyAsDouble(at / POINTS, at % POINTS))
                .toArray();
    }

    private CentreBasis centre() {
        return CentreBasis.of(
                workspace,
                workspace.matrix(POINTS, POINTS, entries((i, j) -> signal((int) i, (int) j))),
                IntStream.range(0, POINTS).mapToDouble(i -> 0.1 * (1 + i)).toArray());
    }

    @Test
    void theCoordinatesOfTheCentreAreStandard() {
        CentreBasis centre = centre();
        Batch out = workspace.matrix(POINTS, POINTS);
        workspace.product(centre.whitening(), centre.colouring(), out);
        assertArrayEquals(entries((i, j) -> i == j ? 1 : 0), workspace.download(out), 1e-10);
        workspace.product(centre.colouring().t(), centre.colouring(), out);
        assertArrayEquals(
                entries((i, j) -> signal((int) i, (int) j) + (i == j ? 0.1 * (1 + i) : 0)),
                workspace.download(out),
                1e-9);
        assertEquals(1, Arrays.stream(centre.weights()).sum(), 1e-10);
    }

    /** The variance of a leading coordinate is inverse gamma, with the mean (δs + S)/(δ + n − 2). */
    @Test
    void theCentreIsWorthFourCurves() {
        int count = 10;
        double[] rows = new double[count * POINTS];
        normals.random().normals(rows, 0, rows.length);
        double squares = IntStream.range(0, count)
                .mapToDouble(i -> Math.pow(rows[i * POINTS], 2))
                .sum();
        double mean = meanCovariance(rows, new LearntCovariance.Scalars(3, -1.5, 0, 0), 20_000)[0];
        assertEquals((4 * 3 + squares) / (4 + count - 2), mean, 0.03);
    }

    /** The last coordinate follows the first, which is nothing like the centre. */
    @Test
    void manyFunctionsOutweighIt() {
        double[] rows = new double[4000 * POINTS];
        normals.random().normals(rows, 0, rows.length);
        for (int at = 0; at < rows.length; at += POINTS) {
            rows[at] *= 2;
            rows[at + POINTS - 1] += rows[at] / 2;
        }
        double[] mean = meanCovariance(rows, LearntCovariance.Scalars.CENTRE, 20);
        assertEquals(4, mean[0], 0.3);
        assertEquals(2, mean[POINTS - 1], 0.2);
        assertEquals(2, mean[mean.length - 1], 0.2);
    }

    /**
     * Functions are drawn from the covariance, and values from them (Geweke, 2004). Each leading variance must then
     * keep its prior, which is inverse gamma with the shape δ/2 and the scale δs/2.
     */
    @Test
    void movingTheFunctionsWithTheCovarianceKeepsItsPrior() {
        int count = 2;
        int values = 3;
        int draws = 40_000;
        LearntCovariance covariance = new LearntCovariance(
                workspace,
                normals,
                centre(),
                new LearntCovariance.Sample(
                        count,
                        count,
                        8,
                        false,
                        DoubleStream.generate(() -> 8).limit(POINTS).toArray(),
                        1),
                new LearntCovariance.Scalars(3, -1.5, 0, 0),
                all -> {});
        RowEvidence evidence = new RowEvidence(workspace, new int[] {1, 0}, covariance.measured());
        Batch regressors = workspace.allocate(count, values, covariance.measured());
        normals.fill(regressors);
        workspace.multiply(0.3, regressors, regressors);
        Batch noise = workspace.allocate(count, 1, values);
        Batch white = workspace.matrix(count, POINTS);
        Batch identity = workspace.identity(POINTS);
        Batch root = workspace.matrix(POINTS, POINTS);
        Batch drawn = workspace.matrix(POINTS, POINTS);
        double logVariance = 0;
        double change = 0;
        for (int draw = 0; draw < draws; draw++) {
            covariance.multiplyByRoot(identity, root);
            workspace.product(root.t(), root, drawn);
            double[] entries = workspace.download(drawn);
            logVariance += IntStream.range(0, 7)
                            .mapToDouble(a -> Math.log(entries[a * (POINTS + 1)]))
                            .sum()
                    / 7
                    / draws;
            normals.fill(white);
            workspace.product(white, root, covariance.coordinates());
            normals.fill(noise);
            evidence.set(0, regressors, noise);
            change += Math.log1p(workspace.squaredNorm(covariance.interweave(evidence))) / draws;
            covariance.draw();
        }
        assertEquals(Math.log(4 * 3 / 2.0) - Gamma.digamma(2), logVariance, 0.015);
        assertTrue(change > 1, "the functions hardly move: " + change);
    }

    private double[] meanCovariance(double[] rows, LearntCovariance.Scalars scalars, int draws) {
        int count = rows.length / POINTS;
        LearntCovariance covariance = new LearntCovariance(
                workspace,
                normals,
                centre(),
                new LearntCovariance.Sample(
                        count,
                        count,
                        count,
                        true,
                        DoubleStream.generate(() -> count).limit(POINTS).toArray(),
                        1),
                scalars,
                all -> {});
        Batch identity = workspace.identity(POINTS);
        Batch root = workspace.matrix(POINTS, POINTS);
        Batch sum = workspace.matrix(POINTS, POINTS);
        for (int draw = 0; draw < draws; draw++) {
            workspace.upload(rows, covariance.coordinates());
            covariance.draw();
            covariance.multiplyByRoot(identity, root);
            workspace.product(1.0 / draws, root.t(), root, 1, sum);
        }
        return workspace.download(sum);
    }
}
