package org.curvewise.linalg.cuda;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.DeviceException;
import org.curvewise.linalg.Traffic;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/** The backend on one NVIDIA GPU. Each workspace has a stream of its own, and all share a pool of memory. */
public final class CudaBackend implements Backend {
    /** The share of the budget that one part of a spilled batch may take. */
    private static final int PART_SHARES = 32;

    private final Device device;
    private final Pool pool;
    private final Queue<Lane> idle = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean closed = new AtomicBoolean();

    private @Nullable Convoy convoy;

    private CudaBackend(Device device) {
        this.device = device;
        this.pool = new Pool(device.freeBytes());
    }

    /**
     * Opens a GPU by its number, from 0.
     *
     * @throws DeviceException if it cannot be used; the message names what is missing
     */
    public static CudaBackend open(int number) {
        Natives.require();
        return new CudaBackend(new Device(number));
    }

    /**
     * Opens a GPU on which the small work of many threads goes in shared launches. Every thread that uses it must be
     * known to its {@link #traffic}.
     *
     * @param processors a permit for each thread that may compute at once
     */
    public static CudaBackend merging(int number, Semaphore processors) {
        CudaBackend backend = open(number);
        try {
            backend.convoy = new Convoy(backend.device, backend.pool, processors);
        } catch (DeviceException e) {
            backend.close();
            throw e;
        }
        return backend;
    }

    /** Who must hear of the threads that use this backend. */
    public Traffic traffic() {
        return convoy == null ? Traffic.NONE : convoy;
    }

    /** The number of GPUs. If there is none, it throws as {@link #open(int)} does. */
    public static int count() {
        Natives.require();
        return Device.count();
    }

    @Override
    public String name() {
        return "cuda";
    }

    @Override
    public String description() {
        return device.description();
    }

    @Override
    public Workspace open() {
        return new Workspace(
                new CudaOperations(device, pool, convoy == null ? stream() : new MergingQueue(convoy, this::stream)));
    }

    private TaskQueue stream() {
        device.bind();
        Lane lane = idle.poll();
        return new StreamQueue(lane == null ? new Lane(device) : lane, pool.budget() / PART_SHARES, idle::add);
    }

    @Override
    public void close() {
        if (!closed.getAndSet(true)) {
            try (device;
                    pool) {
                device.bind();
                idle.forEach(Lane::close);
                if (convoy != null) {
                    convoy.close();
                }
            }
        }
    }
}
