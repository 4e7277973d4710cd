package org.curvewise.mcmc;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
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

    /** Set when any thread leaves, which calls the others back, so that the caller stays free to report. */
    private volatile boolean recalled;

    /** A stage that ends at iteration {@code end}, and counts its progress from iteration {@code start}. */
    Stage(String name, List<RunningChain> chains, long start, long end) {
        this.name = name;
        this.end = end;
        this.total = chains.size() * (end - start);
        for (RunningChain chain : chains) {
            done.addAndGet(Math.max(start, Math.min(end, chain.iterations())) - start);
            requeue(chain);
        }
    }

    /**
     * Runs to the end and returns true, or to a pause in which no chain is moving. Progress is reported, and a pause is
     * asked about, on the calling thread only.
     */
    boolean run(Workers workers, Progress progress, BooleanSupplier pause) {
        Thread caller = Thread.currentThread();
        AtomicBoolean paused = new AtomicBoolean();
        Runnable afterSlice = () -> {
            if (Thread.currentThread().equals(caller)) {
                progress.update(name, done.get(), total);
                if (pause.getAsBoolean()) {
                    paused.set(true);
                    recalled = true;
                }
            }
        };
        while (!waiting.isEmpty() && !paused.get()) {
            recalled = false;
            workers.forEach(Math.min(workers.threads(), waiting.size()), lane -> serve(afterSlice));
            afterSlice.run();
            Workers.checkInterrupt();
        }
        return !paused.get();
    }

    private void serve(Runnable afterSlice) {
        try {
            while (!recalled) {
                Workers.checkInterrupt();
                RunningChain chain = waiting.poll();
                if (chain == null) {
                    return;
                }
                runSlice(chain);
                requeue(chain);
                afterSlice.run();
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
