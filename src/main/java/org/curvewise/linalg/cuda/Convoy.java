package org.curvewise.linalg.cuda;

import java.nio.DoubleBuffer;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.curvewise.linalg.DeviceException;
import org.curvewise.linalg.Traffic;
import org.jspecify.annotations.Nullable;

/**
 * Runs the programs of many threads in one launch, with one transfer each way. A thread that needs a result waits until
 * most of the others need one too. A program's arithmetic never depends on its company.
 */
final class Convoy implements Traffic, AutoCloseable {
    /** The share of threads to wait for. The rest may be busy with long work on the host. */
    private static final double QUORUM = 0.8;

    /** How long nobody may arrive before a launch goes without them. */
    private static final long PATIENCE_NANOS = 200_000_000;

    private final Device device;
    private final Semaphore processors;
    private final DeviceStream stream = new DeviceStream();
    private final Arena arena;
    private Round boarding = new Round();
    private int threads;

    /** The programs of one launch. */
    private static final class Round {
        private final List<Program> programs = new ArrayList<>();
        private final CountDownLatch done = new CountDownLatch(1);
        private long lastArrival;
        private @Nullable Throwable failure;
    }

    /** A thread holds one of the processors while it computes, and gives it up while it waits. */
    Convoy(Device device, Pool pool, Semaphore processors) {
        this.device = device;
        this.processors = processors;
        arena = new Arena(pool, stream::finish);
    }

    @Override
    public synchronized void expect() {
        threads++;
    }

    @Override
    public void enter() {
        processors.acquireUninterruptibly();
    }

    @Override
    public void leave() {
        processors.release();
        synchronized (this) {
            threads--;
        }
        departIfDue();
    }

    /** Runs a program, and returns when its download has arrived. */
    void run(Program program) {
        Round round = board(program);
        processors.release();
        boolean interrupted = false;
        for (departIfDue(); round.done.getCount() > 0; ) {
            try {
                if (!round.done.await(PATIENCE_NANOS, TimeUnit.NANOSECONDS)) {
                    departIfDue();
                }
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        enter();
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        if (round.failure instanceof Error error) {
            throw error;
        } else if (round.failure != null) {
            throw new DeviceException(String.valueOf(round.failure.getMessage()));
        }
    }

    private synchronized Round board(Program program) {
        boarding.programs.add(program);
        boarding.lastArrival = System.nanoTime();
        return boarding;
    }

    private synchronized void departIfDue() {
        Round round = boarding;
        if (round.programs.isEmpty()
                || (round.programs.size() < QUORUM * threads
                        && System.nanoTime() - round.lastArrival < PATIENCE_NANOS)) {
            return;
        }
        boarding = new Round();
        try {
            device.bind();
            launch(round.programs);
        } catch (RuntimeException | Error e) {
            round.failure = e;
        } finally {
            arena.releaseScratch(0);
            round.done.countDown();
        }
    }

    /** The upload holds where each program starts, then the values, and then the tasks. */
    private void launch(List<Program> programs) {
        int firstTask = programs.size()
                + 1
                + programs.stream().mapToInt(Program::uploaded).sum();
        LongBuffer words = LongBuffer.allocate(
                Task.WORDS * programs.stream().mapToInt(Program::steps).sum());
        DoubleBuffer values =
                DoubleBuffer.allocate(firstTask + words.capacity()).position(programs.size() + 1);
        double[] results =
                new double[programs.stream().mapToInt(Program::downloaded).sum()];
        long start = arena.scratch(1, 1, values.capacity() + results.length).address();
        long firstResult = start + (long) values.capacity() * Double.BYTES;
        long result = firstResult;
        for (int i = 0; i < programs.size(); i++) {
            programs.get(i).writeTo(words, values, start, result);
            values.put(i + 1, Math.floorDiv(words.position(), Task.WORDS));
            result += (long) programs.get(i).downloaded() * Double.BYTES;
        }
        Arrays.stream(words.array()).forEach(word -> values.put(Double.longBitsToDouble(word)));
        try {
            stream.write(values.array(), values.capacity(), start);
            stream.launch(
                    device.programKernel(), programs.size(), new long[] {start, start + (long) firstTask * Double.BYTES
                    });
            stream.read(firstResult, results.length, results);
        } finally {
            stream.finish();
        }
        DoubleBuffer arrived = DoubleBuffer.wrap(results);
        programs.forEach(program -> program.receive(arrived));
    }

    @Override
    public synchronized void close() {
        try (stream) {
            arena.giveBack();
        }
    }
}
