package org.curvewise.linalg.cpu;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ThreadCountTest {
    /** Each shape is large enough for every operation to be shared out, by tiles or by matrices. */
    @ParameterizedTest
    @CsvSource({"true, 1, 611", "true, 3, 270", "true, 500, 33", "false, 1, 611", "false, 500, 33"})
    void largeOperationsGiveTheSameBitsOnOneThreadAndTwo(boolean vector, int count, int order) {
        assertArrayEquals(results(vector, 1, count, order), results(vector, 2, count, order));
    }

    private static double[][] results(boolean vector, int threads, int count, int order) {
        try (Workers workers = new Workers(threads);
                Workspace w = (vector ? CpuBackend.best(workers) : CpuBackend.scalar(workers)).open()) {
            Batch values = w.allocate(count, order, order);
            w.upload(new SplittableRandom(1).doubles(values.size()).toArray(), values);
            Batch covariance = w.allocate(count, order, order);
            w.covariance(Correlation.matern(1.5), 0.3, 2, values, covariance);
            Batch gram = w.allocate(count, order, order);
            w.product(values, values.t(), gram);
            Batch factors = w.allocate(count, order, order);
            w.factor(gram, 1, factors);
            w.solveLeft(factors.t(), values);
            w.solveLeft(factors, values);
            w.solveFactored(values, factors);
            return Stream.of(covariance, gram, factors, values).map(w::download).toArray(double[][]::new);
        }
    }
}
