package org.curvewise.linalg.cuda;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.DeviceException;
import org.curvewise.linalg.Workspace;

/** The backend on one NVIDIA GPU. Each workspace has a stream of its own, and all share a pool of memory. */
public final class CudaBackend implements Backend {
    /** The share of the budget that one part of a spilled batch may take. */
    private static final int PART_SHARES = 32;

    private final Device device;
    private final Pool pool;
    private final Queue<Lane> idle = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean closed = new AtomicBoolean();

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
        device.bind();
        Lane lane = idle.poll();
        return new Workspace(new CudaOperations(
                device,
                pool,
                new StreamQueue(lane == null ? new Lane(device) : lane, pool.budget() / PART_SHARES, idle::add)));
    }

    @Override
    public void close() {
        if (!closed.getAndSet(true)) {
            try (device;
                    pool) {
                device.bind();
                idle.forEach(Lane::close);
            }
        }
    }
}
