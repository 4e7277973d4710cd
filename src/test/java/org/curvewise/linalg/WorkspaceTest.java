package org.curvewise.linalg;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.stream.Stream;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class WorkspaceTest {
    @ParameterizedTest
    @MethodSource(Backends.ALL)
    void refusesShapesThatDoNotFit(Backend backend) {
        try (Workspace w = backend.open()) {
            Batch square = w.identity(3);
            Batch wide = w.matrix(3, 4);
            Batch two = w.allocate(2, 3, 3);
            Batch three = w.allocate(3, 3, 3);
            Indices beyond = w.indices(1, new int[] {0, 1, 3});
            allThrow(
                    IllegalArgumentException.class,
                    () -> w.allocate(0, 1, 1),
                    () -> w.upload(new double[8], square),
                    () -> w.download(square, new double[8]),
                    () -> w.download(square.t()),
                    () -> w.indices(2, new int[3]),
                    () -> w.indices(1, new int[] {-2}),
                    () -> w.covariance(Correlation.matern(0.5), 1, 1, wide, square),
                    () -> w.copy(wide, square),
                    () -> w.copy(two, three),
                    () -> w.copy(square.t(), two),
                    () -> w.multiplyEntries(1, square, wide, 0, two),
                    () -> w.product(wide, square, two),
                    () -> w.product(square, wide, two),
                    () -> w.product(two, square, three),
                    () -> w.product(square, square, two.t()),
                    () -> w.cholesky(wide, 0, wide, null),
                    () -> w.cholesky(two, 0, two, new int[1]),
                    () -> w.factor(square, 0, square),
                    () -> w.solveLeft(wide, square),
                    () -> w.solveRight(wide, square),
                    () -> w.solveLeft(two, three),
                    () -> w.gather(square, beyond, null, two),
                    () -> w.gather(wide, null, null, two),
                    () -> w.dotSelected(square, square, beyond, two.slice(0, 1)),
                    () -> w.sumSelected(square, square, beyond, two.slice(0, 1)),
                    () -> w.logDeterminant(wide),
                    () -> w.squaredNorms(two, new double[1]));
        }
    }

    @ParameterizedTest
    @MethodSource(Backends.ALL)
    void refusesViewsThatDoNotExist(Backend backend) {
        try (Workspace w = backend.open()) {
            Batch batch = w.allocate(2, 3, 3);
            allThrow(
                    IllegalArgumentException.class,
                    () -> batch.slice(1, 2),
                    () -> batch.slice(1, Integer.MAX_VALUE),
                    () -> batch.rowRange(-1, 2),
                    () -> batch.rowRange(0, 0),
                    () -> batch.regroup(4),
                    () -> batch.rowRange(0, 2).stacked(),
                    () -> batch.t().upper());
        }
    }

    @ParameterizedTest
    @MethodSource(Backends.ALL)
    void closingAViewClosesItsBatch(Backend backend) {
        try (Workspace w = backend.open()) {
            Batch batch = w.allocate(2, 3, 3);
            Batch other = w.allocate(2, 3, 3);
            batch.slice(1, 1).close();
            batch.close();
            allThrow(
                    IllegalStateException.class,
                    () -> w.download(batch),
                    () -> w.copy(other, batch),
                    () -> w.product(batch.t(), other.slice(0, 1), w.allocate(2, 3, 3)));
        }
    }

    @ParameterizedTest
    @MethodSource(Backends.ALL)
    void closingAWorkspaceEndsAllThatItMade(Backend backend) {
        Workspace closed = backend.open();
        Batch batch = closed.identity(2);
        Indices indices = closed.indices(1, new int[] {1, 0});
        closed.close();
        closed.close();
        try (Workspace w = backend.open()) {
            allThrow(
                    IllegalStateException.class,
                    () -> closed.matrix(1, 1),
                    () -> closed.indices(1, new int[1]),
                    () -> w.download(batch),
                    () -> w.gather(w.identity(2), indices, null, w.matrix(2, 2)),
                    () -> w.gather(w.identity(2), null, indices, w.matrix(2, 2)));
        }
    }

    private static void allThrow(Class<? extends Throwable> type, Executable... calls) {
        assertAll(Stream.of(calls).map(call -> () -> assertThrows(type, call)));
    }
}
