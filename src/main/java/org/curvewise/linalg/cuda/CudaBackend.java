package org.curvewise.linalg.cuda;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import org.curvewise.Progress;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.DeviceException;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/** The backend on one NVIDIA GPU. Each workspace has a stream of its own, and all share the device's memory. */
public final class CudaBackend implements Backend {
    /** The share of the budget that one part of a spilled batch may take. */
    private static final int PART_SHARES = 32;

    /** With panels so narrow, the small matrices of a check are cut up as large ones are. */
    private static final int NARROW_PANEL = 8;

    private static final String OWN_KERNELS = "Curvewise's own kernels";
    private static final String LIBRARIES = "cuBLAS and cuSOLVER";

    private final Device device;
    private final DeviceMemory deviceMemory;
    private final LibraryChoice choice;
    private final @Nullable LibraryPool libraries;
    private final Queue<DeviceStream> idle = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean closed = new AtomicBoolean();

    private CudaBackend(Device device) {
        this.device = device;
        deviceMemory = new DeviceMemory(device.freeBytes(), Runtime.getRuntime().maxMemory());
        choice = LibraryChoice.of(device);
        libraries = choice.usesLibraries() ? new LibraryPool(choice.pairs()) : null;
    }

    /**
     * Opens a GPU by its number, from 0.
     *
     * @param progress is told if the driver takes long to compile the kernels
     * @throws DeviceException if it cannot be used; the message names what is missing
     */
    public static CudaBackend open(int number, Progress progress) {
        NativeLibraries.requireDriver();
        return new CudaBackend(new Device(number, progress));
    }

    /** Opens a GPU without a word. */
    public static CudaBackend open(int number) {
        return open(number, Progress.NONE);
    }

    /** The record of whether this card has passed the checks. */
    public CheckRecord checkRecord() {
        return new CheckRecord(device, choice);
    }

    /** The number of GPUs. If there is none, it throws as {@link #open(int)} does. */
    public static int count() {
        NativeLibraries.requireDriver();
        return Device.count();
    }

    @Override
    public String name() {
        return "cuda";
    }

    @Override
    public String description() {
        return device.description() + ", with " + (libraries == null ? OWN_KERNELS : LIBRARIES);
    }

    @Override
    public long capacity() {
        return deviceMemory.budget();
    }

    /** Where cuBLAS came from, or why it is not in use. */
    public String libraryNote() {
        return choice.reason();
    }

    @Override
    public Workspace open() {
        return workspace(new RecordingQueue(() -> stream(this::preferredAlgebra)));
    }

    /**
     * This card with even small work launched task by task. Like the other views, it needs no closing of its own.
     */
    public Backend unrecorded() {
        return new View(description(), () -> stream(this::preferredAlgebra));
    }

    /** This card with every task launched by itself, and none given to the libraries. */
    public Backend ownKernels() {
        return new View(OWN_KERNELS, () -> stream(stream -> new OwnAlgebra(stream, OwnAlgebra.PANEL)));
    }

    /** The views under which checks on small matrices reach all the code that work of any size can take. */
    public List<Backend> everyWay() {
        List<Backend> ways = new ArrayList<>();
        ways.add(this);
        ways.add(new View(OWN_KERNELS, () -> stream(stream -> new OwnAlgebra(stream, NARROW_PANEL))));
        if (libraries != null) {
            ways.add(unrecorded());
        }
        return ways;
    }

    private final class View implements Backend {
        private final String description;
        private final Supplier<TaskQueue> queues;

        View(String description, Supplier<TaskQueue> queues) {
            this.description = description;
            this.queues = queues;
        }

        @Override
        public String name() {
            return CudaBackend.this.name();
        }

        @Override
        public String description() {
            return description;
        }

        @Override
        public Workspace open() {
            return workspace(queues.get());
        }

        @Override
        public void close() {
            // The card belongs to the backend that this is a view of.
        }
    }

    private Workspace workspace(TaskQueue queue) {
        return new CudaWorkspace(device, deviceMemory, queue);
    }

    private DenseAlgebra preferredAlgebra(DeviceStream stream) {
        return libraries == null ? new OwnAlgebra(stream, OwnAlgebra.PANEL) : new LibraryAlgebra(stream, libraries);
    }

    private StreamQueue stream(Function<DeviceStream, DenseAlgebra> algebra) {
        device.bind();
        DeviceStream spare = idle.poll();
        DeviceStream stream = spare == null ? new DeviceStream(device.kernels()) : spare;
        return new StreamQueue(stream, algebra.apply(stream), deviceMemory.budget() / PART_SHARES, idle::add);
    }

    @Override
    public void close() {
        if (!closed.getAndSet(true)) {
            try (device;
                    deviceMemory;
                    LibraryPool handles = libraries) {
                device.bind();
                idle.forEach(DeviceStream::close);
            }
        }
    }
}
