package org.curvewise.linalg;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class WorkersTest {
    private static void meet(CyclicBarrier barrier) {
        try {
            barrier.await(30, TimeUnit.SECONDS);
        } catch (InterruptedException | BrokenBarrierException | TimeoutException e) {
            throw new AssertionError("no other thread came", e);
        }
    }

    private static void awaitIdle(Workers workers) {
        while (!workers.hasIdle()) {
            LockSupport.parkNanos(100_000);
        }
    }

    @Test
    void aCallerThatWaitsLeavesItsPlaceToItsHelpersLoops() {
        CyclicBarrier both = new CyclicBarrier(2);
        AtomicInteger met = new AtomicInteger();
        try (Workers workers = new Workers(2)) {
            workers.all(() -> meet(both), () -> {
                meet(both);
                awaitIdle(workers);
                workers.forEach(2, item -> {
                    meet(both);
                    met.incrementAndGet();
                });
            });
        }
        assertEquals(2, met.get());
    }

    @Test
    void aThreadThatFallsIdleJoinsALoopThatHasBegun() {
        CyclicBarrier both = new CyclicBarrier(2);
        AtomicInteger met = new AtomicInteger();
        try (Workers workers = new Workers(2)) {
            workers.all(
                    () -> workers.forEach(3, item -> {
                        meet(both);
                        met.incrementAndGet();
                        if (item == 0) {
                            awaitIdle(workers);
                        }
                    }),
                    () -> meet(both));
        }
        assertEquals(3, met.get());
    }

    @Test
    void nestedLoopsKeepToTheAllowanceAndGiveItAllBack() {
        AtomicInteger running = new AtomicInteger();
        AtomicInteger most = new AtomicInteger();
        AtomicInteger done = new AtomicInteger();
        try (Workers workers = new Workers(3)) {
            for (int round = 0; round < 30; round++) {
                assertThrows(
                        ArithmeticException.class,
                        () -> workers.forEach(4, outer -> workers.forEach(4, inner -> Math.floorDiv(1, outer - 2))));
                workers.forEach(
                        5,
                        outer -> workers.forEach(outer, inner -> {
                            most.accumulateAndGet(running.incrementAndGet(), Math::max);
                            LockSupport.parkNanos(50_000);
                            running.decrementAndGet();
                            done.incrementAndGet();
                        }));
            }
            CyclicBarrier all = new CyclicBarrier(3);
            awaitIdle(workers);
            LockSupport.parkNanos(100_000_000);
            workers.forEach(3, item -> meet(all));
        }
        assertEquals(300, done.get());
        assertTrue(most.get() <= 3, most + " ran at once");
    }
}
