package org.curvewise.linalg.cuda;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Records a workspace's small work, and runs it in one launch when a result is needed or large work must follow it. */
final class RecordingQueue implements TaskQueue {
    /**
     * A task is small if one block does no more than so many multiply-adds in turn. docs/gpu.md has what that costs.
     */
    private static final long LONGEST_SPAN = 1 << 12;

    /** The values in a small transfer. A sequence ends when it has moved as many, or has so many steps. */
    private static final int MOST_VALUES = 1 << 15;

    private static final int MOST_STEPS = 2048;

    private final Supplier<StreamQueue> streams;
    private @Nullable StreamQueue stream;
    private TaskSequence sequence = new TaskSequence();

    RecordingQueue(Supplier<StreamQueue> streams) {
        this.streams = streams;
    }

    @Override
    public void run(DeviceTask task, WorkspaceMemory memory) {
        boolean small =
                task.span() <= LONGEST_SPAN && task.routine().recordable().test(task);
        if (!small || task.views().stream().anyMatch(DeviceMatrices::spilled)) {
            afterSequence().run(task, memory);
        } else if (task.routine().is(Routines.EIGEN)) {
            new Eigenproblem(task, memory, step -> withRoom().add(step)).solveInBlocks();
        } else {
            withRoom().add(task);
        }
    }

    @Override
    public void zero(MemoryBlock block, long length) {
        if (length > MOST_VALUES || block.spilled()) {
            afterSequence().zero(block, length);
        } else {
            DeviceMatrices row = DeviceMatrices.of(block, 1, 1, (int) length);
            withRoom().add(new DeviceTask(Routines.IDENTITY, 1, 1, (int) length, 0, false, 0, 0, List.of(row)));
        }
    }

    @Override
    public void write(double[] values, int length, DeviceMatrices target) {
        if (length > MOST_VALUES || target.spilled()) {
            afterSequence().write(values, length, target);
        } else {
            withRoom().upload(values, length, target);
        }
    }

    @Override
    public void write(int[] words, MemoryBlock target) {
        afterSequence().write(words, target);
    }

    @Override
    public void read(DeviceMatrices source, int length, double[] values) {
        if (length > MOST_VALUES || source.spilled()) {
            afterSequence().read(source, length, values);
        } else {
            withRoom().download(source, length, values);
        }
    }

    private TaskSequence withRoom() {
        if (sequence.steps() >= MOST_STEPS || sequence.moved() >= MOST_VALUES) {
            afterSequence();
        }
        return sequence;
    }

    /** The workspace's own stream, on which all that was recorded has been queued. */
    private StreamQueue afterSequence() {
        StreamQueue own = stream == null ? streams.get() : stream;
        stream = own;
        if (sequence.steps() > 0) {
            own.launch(takeSequence());
        }
        return own;
    }

    private TaskSequence takeSequence() {
        TaskSequence due = sequence;
        sequence = new TaskSequence();
        return due;
    }

    @Override
    public void finish() {
        try {
            if (sequence.steps() > 0) {
                afterSequence();
            }
        } finally {
            if (stream != null) {
                stream.finish();
            }
        }
    }

    @Override
    public void close() {
        if (stream != null) {
            stream.close();
        }
    }
}
