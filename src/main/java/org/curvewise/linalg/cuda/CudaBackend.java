package org.curvewise.linalg.cuda;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.DeviceException;
import org.curvewise.linalg.ThreadListener;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/** The backend on one NVIDIA GPU. Each workspace has a stream of its own, and all share the device's memory. */
public final class CudaBackend implements Backend {
    /** The share of the budget that one part of a spilled batch may take. */
    private static final int PART_SHARES = 32;

    private final Device device;
    private final DeviceMemory deviceMemory;
    private final Queue<StreamExecutor> idle = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean closed = new AtomicBoolean();

    private @Nullable SharedLauncher launcher;

    private CudaBackend(Device device) {
        this.device = device;
        this.deviceMemory = new DeviceMemory(device.freeBytes());
    }

    /**
     * Opens a GPU by its number, from 0.
     *
     * @throws DeviceException if it cannot be used; the message names what is missing
     */
    public static CudaBackend open(int number) {
        NativeLibraries.require();
        return new CudaBackend(new Device(number));
    }

    /**
     * Opens a GPU on which the small work of many threads goes in shared launches. Every thread that uses it must be
     * known to its {@link #threadListener}.
     *
     * @param processors a permit for each thread that may compute at once
     */
    public static CudaBackend merging(int number, Semaphore processors) {
        CudaBackend backend = open(number);
        backend.launcher = new SharedLauncher(backend.device, processors);
        return backend;
    }

    /** Who must hear of the threads that use this backend. */
    public ThreadListener threadListener() {
        return launcher == null ? ThreadListener.NONE : launcher;
    }

    /** The record of whether this card has passed the checks, in the kind of launches that this backend makes. */
    public CheckRecord checkRecord() {
        return new CheckRecord(device, launcher != null);
    }

    /** The number of GPUs. If there is none, it throws as {@link #open(int)} does. */
    public static int count() {
        NativeLibraries.require();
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
        return new CudaWorkspace(device, deviceMemory, new RecordingQueue(launcher, this::stream));
    }

    /**
     * This card with even small work launched task by task, or given to cuBLAS and cuSOLVER, so that checks on small
     * matrices reach the code that large ones use. It needs no closing of its own.
     */
    public Backend unrecorded() {
        return new Backend() {
            @Override
            public String name() {
                return CudaBackend.this.name();
            }

            @Override
            public String description() {
                return device.description();
            }

            @Override
            public Workspace open() {
                return new CudaWorkspace(device, deviceMemory, stream());
            }

            @Override
            public void close() {
                // The card belongs to the backend that this is a view of.
            }
        };
    }

    private StreamQueue stream() {
        device.bind();
        StreamExecutor executor = idle.poll();
        return new StreamQueue(
                executor == null ? new StreamExecutor(device) : executor,
                deviceMemory.budget() / PART_SHARES,
                idle::add);
    }

    @Override
    public void close() {
        if (!closed.getAndSet(true)) {
            try (device;
                    deviceMemory) {
                device.bind();
                idle.forEach(StreamExecutor::close);
                if (launcher != null) {
                    launcher.close();
                }
            }
        }
    }
}
