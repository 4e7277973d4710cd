package org.curvewise.linalg.cuda;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.curvewise.linalg.DeviceException;
import org.curvewise.linalg.ThreadListener;
import org.jspecify.annotations.Nullable;

/**
 * Runs the task sequences of many threads in one launch. A thread that needs a result waits until about half of the
 * others need one too. So the threads fall into two rounds, and the host prepares one while the device runs the other.
 * A sequence's arithmetic never depends on which others share its launch.
 */
final class SharedLauncher implements ThreadListener, AutoCloseable {
    /** The share of threads to wait for. */
    private static final double QUORUM = 0.5;

    /** How long nobody may arrive before a launch goes without them. */
    private static final long PATIENCE_NANOS = 200_000_000;

    private final Device device;
    private final Semaphore processors;

    /** Each round in flight has a stream, and so a buffer, of its own. These are the ones that none is using. */
    private final Queue<DeviceStream> idle = new ConcurrentLinkedQueue<>();

    private Launch pending = new Launch();
    private int threads;

    /** The sequences of one launch. */
    private static final class Launch {
        private final List<TaskSequence> sequences = new ArrayList<>();
        private final CountDownLatch done = new CountDownLatch(1);
        private long lastArrival;
        private @Nullable Throwable failure;
    }

    /** A thread holds one of the processors while it computes, and gives it up while it waits. */
    SharedLauncher(Device device, Semaphore processors) {
        this.device = device;
        this.processors = processors;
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
        launch(takeIfDue());
    }

    /** Runs a sequence, and returns when its downloads have arrived. */
    void run(TaskSequence sequence) {
        Launch launch = submit(sequence);
        // A round closes before the processor is passed on. Else the next thread could join it, and leave the host
        // idle.
        Launch due = takeIfDue();
        processors.release();
        launch(due);
        boolean interrupted = false;
        while (launch.done.getCount() > 0) {
            try {
                if (!launch.done.await(PATIENCE_NANOS, TimeUnit.NANOSECONDS)) {
                    launch(takeIfDue());
                }
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        enter();
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        if (launch.failure instanceof Error error) {
            throw error;
        } else if (launch.failure != null) {
            throw new DeviceException(String.valueOf(launch.failure.getMessage()));
        }
    }

    private synchronized Launch submit(TaskSequence sequence) {
        pending.sequences.add(sequence);
        pending.lastArrival = System.nanoTime();
        return pending;
    }

    private synchronized @Nullable Launch takeIfDue() {
        Launch launch = pending;
        if (launch.sequences.isEmpty()
                || (launch.sequences.size() < QUORUM * threads
                        && System.nanoTime() - launch.lastArrival < PATIENCE_NANOS)) {
            return null;
        }
        pending = new Launch();
        return launch;
    }

    /** The thread that launches a round waits for it without the lock, so the next can be gathered and launched. */
    private void launch(@Nullable Launch launch) {
        if (launch == null) {
            return;
        }
        try {
            device.bind();
            launchTogether(launch.sequences);
        } catch (RuntimeException | Error e) {
            launch.failure = e;
        } finally {
            launch.done.countDown();
        }
    }

    private void launchTogether(List<TaskSequence> sequences) {
        DeviceStream spare = idle.poll();
        DeviceStream stream = spare == null ? new DeviceStream() : spare;
        try {
            stream.launch(device.sequenceKernel(), sequences);
            stream.finish();
        } catch (RuntimeException | Error e) {
            stream.close();
            throw e;
        }
        idle.add(stream);
    }

    @Override
    public void close() {
        idle.forEach(DeviceStream::close);
    }
}
