package org.curvewise.gp;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.stream.IntStream;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DistancesTest {
    @ParameterizedTest
    @CsvSource({"1, 40", "1.1, 1600"})
    void aGridKeepsEachDistanceOnceAndGivesTheSameCovariances(double power, int stored) {
        Points points = Domain.LINE.points(
                IntStream.range(0, 40).mapToDouble(i -> Math.pow(i, power)).toArray());
        Correlation shape = Correlation.matern(2);
        try (Workers workers = new Workers(1);
                Backend backend = CpuBackend.best(workers);
                Workspace workspace = backend.open()) {
            Batch expected = workspace.matrix(40, 40);
            workspace.covariance(shape, 7, 3, points.distances(workspace, points), expected);
            Distances distances = Distances.among(workspace, points);
            Batch actual = workspace.matrix(40, 40);
            distances.covariance(workspace, shape, 7, 3, actual);

            assertEquals(stored, distances.values().size());
            assertArrayEquals(workspace.download(expected), workspace.download(actual));
        }
    }
}
