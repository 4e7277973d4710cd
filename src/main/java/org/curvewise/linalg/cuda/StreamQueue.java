package org.curvewise.linalg.cuda;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A workspace's own stream. A task with spilled operands is done in parts, each copied to the device and back. */
final class StreamQueue implements TaskQueue {
    private static final int ZEROS = 1 << 16;

    private final DeviceStream stream;
    private final DenseAlgebra algebra;
    private final long partValues;
    private final Consumer<DeviceStream> owner;

    /**
     * A queue on a borrowed stream.
     *
     * @param partValues the doubles that one part should take on the device
     * @param owner who gets the stream back
     */
    StreamQueue(DeviceStream stream, DenseAlgebra algebra, long partValues, Consumer<DeviceStream> owner) {
        this.stream = stream;
        this.algebra = algebra;
        this.partValues = partValues;
        this.owner = owner;
    }

    @Override
    public void run(DeviceTask task, WorkspaceMemory memory) {
        if (task.views().stream().noneMatch(DeviceMatrices::spilled)) {
            runOnDevice(task, memory);
            return;
        }
        long perMatrix = task.views().stream()
                .filter(DeviceMatrices::spilled)
                .mapToLong(DeviceMatrices::stride)
                .sum();
        int most = (int) Math.max(1, Math.min(task.count(), partValues / Math.max(1, perMatrix)));
        for (int first = 0; first < task.count(); first += most) {
            int mark = memory.mark();
            runPart(task, first, Math.min(most, task.count() - first), memory);
            memory.releaseScratch(mark);
        }
    }

    private void runPart(DeviceTask task, int first, int count, WorkspaceMemory memory) {
        List<DeviceMatrices> homes =
                task.views().stream().map(view -> view.from(first)).toList();
        List<DeviceMatrices> staged = new ArrayList<>();
        for (DeviceMatrices home : homes) {
            DeviceMatrices view = home;
            if (home.spilled()) {
                // An output goes over as well: it may be read, and it may have gaps that belong to other views.
                view = home.at(memory.scratch(1, 1, Math.toIntExact(home.extent(count)))
                        .address());
                stream.copy(home.address(), view.address(), home.extent(count));
            }
            staged.add(view);
        }
        runOnDevice(task.part(first, count, staged), memory);
        for (int i = 0; i < homes.size(); i++) {
            if (homes.get(i).spilled() && task.routine().outputs().contains(i)) {
                stream.copy(
                        staged.get(i).address(),
                        homes.get(i).address(),
                        homes.get(i).extent(count));
            }
        }
    }

    private void runOnDevice(DeviceTask task, WorkspaceMemory memory) {
        DeviceRoutine routine = task.routine();
        if (routine.is(Routines.PRODUCT)) {
            algebra.product(task, memory);
        } else if (routine.is(Routines.SOLVE)) {
            algebra.solve(task, memory);
        } else if (routine.is(Routines.CHOLESKY)) {
            algebra.cholesky(task, memory);
        } else if (routine.is(Routines.EIGEN)) {
            algebra.eigen(task, memory);
        } else {
            routine.launches().apply(task).forEach(stream::launch);
        }
    }

    /** Queues a sequence as one launch. */
    void launch(TaskSequence sequence) {
        stream.launch(sequence);
    }

    @Override
    public void zero(MemoryBlock block, long length) {
        if (!block.spilled()) {
            stream.zero(block.address(), length);
            return;
        }
        double[] zeros = new double[ZEROS];
        for (long from = 0; from < length; from += ZEROS) {
            stream.write(zeros, (int) Math.min(ZEROS, length - from), block.address() + from * Double.BYTES);
        }
    }

    @Override
    public void write(double[] values, int length, DeviceMatrices target) {
        stream.write(values, length, target.address());
    }

    @Override
    public void write(int[] words, MemoryBlock target) {
        stream.write(words, target.address());
    }

    @Override
    public void read(DeviceMatrices source, int length, double[] values) {
        stream.read(source.address(), length, values);
    }

    @Override
    public void finish() {
        stream.finish();
    }

    @Override
    public void close() {
        owner.accept(stream);
    }
}
