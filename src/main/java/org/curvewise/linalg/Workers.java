package org.curvewise.linalg;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A fixed allowance of threads, shared by chains and by the kernels inside them.
 *
 * <p>A loop runs on its caller and on whichever threads are idle when it starts an item. A caller that waits for its
 * helpers counts as idle. So loops can nest without deadlock, and without ever exceeding the allowance.
 */
public final class Workers implements AutoCloseable {
    private final int threads;
    private final Semaphore idle;
    private final ExecutorService pool = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "curvewise-worker");
        thread.setDaemon(true);
        return thread;
    });

    /** An allowance of {@code threads}, counting the caller's. */
    public Workers(int threads) {
        this.threads = threads;
        this.idle = new Semaphore(threads - 1);
    }

    /** The allowance. */
    public int threads() {
        return threads;
    }

    /** Whether a loop started now would get help. */
    public boolean hasIdle() {
        return idle.availablePermits() > 0;
    }

    /**
     * Runs {@code body} for 0 to {@code count - 1}, in no fixed order, and returns when no item is running. The first
     * failure stops further items, interrupts the other threads that are helping, and is thrown here.
     *
     * @throws CancellationException if the calling thread is interrupted
     */
    public void forEach(int count, IntConsumer body) {
        Loop loop = new Loop(count, body);
        loop.run(count);
        loop.leave();
        loop.await();
        loop.rethrow();
    }

    /** Runs some tasks as {@link #forEach} runs its items. */
    public void all(Runnable... tasks) {
        forEach(tasks.length, task -> tasks[task].run());
    }

    /** Throws {@link CancellationException} if this thread has been interrupted, and leaves it interrupted. */
    public static void checkInterrupt() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("interrupted");
        }
    }

    @Override
    public void close() {
        pool.shutdown();
    }

    /** Items handed out one at a time to whoever asks. */
    private final class Loop {
        private final int count;
        private final IntConsumer body;
        private final AtomicInteger next = new AtomicInteger();
        private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

        /** The threads that have not left, with the caller. */
        private final AtomicInteger present = new AtomicInteger(1);

        private final Semaphore over = new Semaphore(0);
        private final List<Thread> helpers = new ArrayList<>();

        Loop(int count, IntConsumer body) {
            this.count = count;
            this.body = body;
        }

        /** Takes items until none is left. Before the first it calls so many helpers, and then one before each. */
        void run(int wanted) {
            try {
                for (int item = next.getAndIncrement(); item < count; item = next.getAndIncrement(), wanted = 1) {
                    checkInterrupt();
                    recruit(Math.min(wanted, count - item - 1));
                    body.accept(item);
                }
            } catch (RuntimeException | Error e) {
                fail(e);
            }
        }

        private void recruit(int wanted) {
            for (int called = 0; called < wanted && idle.tryAcquire(); called++) {
                present.incrementAndGet();
                try {
                    pool.execute(this::help);
                } catch (RuntimeException | Error e) {
                    leave();
                    throw e;
                }
            }
        }

        /** The last to leave passes its place in the allowance on to the caller. */
        void leave() {
            (present.decrementAndGet() == 0 ? over : idle).release();
        }

        void await() {
            try {
                if (!over.tryAcquire()) {
                    over.acquire();
                }
            } catch (InterruptedException e) {
                fail(new CancellationException("interrupted"));
                over.acquireUninterruptibly();
                Thread.currentThread().interrupt();
            }
        }

        private void help() {
            synchronized (this) {
                helpers.add(Thread.currentThread());
            }
            run(0);
            synchronized (this) {
                helpers.remove(Thread.currentThread());
            }
            leave();
        }

        synchronized void fail(Throwable cause) {
            failure.compareAndSet(null, cause);
            next.set(count);
            helpers.forEach(Thread::interrupt);
        }

        void rethrow() {
            Throwable thrown = failure.get();
            if (thrown instanceof RuntimeException exception) {
                throw exception;
            }
            if (thrown instanceof Error error) {
                throw error;
            }
        }
    }

    /** Like {@link #forEach}, and collects the results in order. */
    public <T> List<T> map(int count, IntFunction<T> body) {
        Map<Integer, T> results = new ConcurrentHashMap<>();
        forEach(count, item -> results.put(item, body.apply(item)));
        return List.copyOf(new TreeMap<>(results).values());
    }
}
