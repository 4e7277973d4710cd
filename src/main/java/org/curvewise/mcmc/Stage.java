package org.curvewise.mcmc;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.curvewise.Progress;
import org.curvewise.linalg.Workers;

/**
 * Brings every chain to the same iteration. Chains wait in a queue, and each thread runs the first for a short slice,
 * so four chains keep three threads busy. The clock decides only who runs when, never what is computed.
 */
final class Stage {
    private static final long SLICE_NANOS = 5_000_000;

    private final String name;
    private final long end;
    private final long total;
    private final Queue<RunningChain> waiting = new ConcurrentLinkedQueue<>();
    private final AtomicLong done = new AtomicLong();

    /**
     * Set when any thread leaves, which calls the others back. The caller cannot hear an interruption while it waits
     * for them, and a failure should stop them too.
     */
    private volatile boolean recalled;

    /** A stage that ends at iteration {@code end}, and counts its progress from iteration {@code start}. */
    Stage(String name, List<RunningChain> chains, long start, long end) {
        this.name = name;
        this.end = end;
        this.total = chains.size() * (end - start);
        for (RunningChain chain : chains) {
            done.addAndGet(chain.iterations() - start);
            requeue(chain);
        }
    }

    /** Runs to the end. Progress is reported on the calling thread only. */
    void run(Workers workers, Progress progress) {
        Thread caller = Thread.currentThread();
        while (!waiting.isEmpty()) {
            recalled = false;
            workers.forEach(
                    Math.min(workers.threads(), waiting.size()),
                    lane -> serve(Thread.currentThread().equals(caller) ? progress : Progress.NONE));
            progress.update(name, done.get(), total);
            Workers.checkInterrupt();
        }
    }

    private void serve(Progress progress) {
        try {
            while (!recalled) {
                Workers.checkInterrupt();
                RunningChain chain = waiting.poll();
                if (chain == null) {
                    return;
                }
                runSlice(chain);
                requeue(chain);
                progress.update(name, done.get(), total);
            }
        } finally {
            recalled = true;
        }
    }

    private void runSlice(RunningChain chain) {
        long before = chain.iterations();
        long began = System.nanoTime();
        do {
            chain.advance();
        } while (chain.iterations() < end && System.nanoTime() - began < SLICE_NANOS);
        done.addAndGet(chain.iterations() - before);
    }

    private void requeue(RunningChain chain) {
        if (chain.iterations() < end) {
            waiting.add(chain);
        }
    }
}
