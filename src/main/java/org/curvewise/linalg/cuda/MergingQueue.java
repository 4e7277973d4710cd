package org.curvewise.linalg.cuda;

import java.util.List;
import java.util.function.Supplier;
import org.curvewise.linalg.cuda.Task.Kind;
import org.jspecify.annotations.Nullable;

/** Collects a workspace's small work into programs for a {@link Convoy}. Large work goes on a stream of its own. */
final class MergingQueue implements TaskQueue {
    /** The multiply-adds, and the values in a transfer, beyond which one block is too little. */
    private static final long MOST_WORK = 1 << 21;

    private static final int MOST_VALUES = 1 << 15;
    private static final int MOST_STEPS = 256;

    private final Convoy convoy;
    private final Supplier<TaskQueue> streams;
    private @Nullable TaskQueue stream;
    private Program program = new Program();

    MergingQueue(Convoy convoy, Supplier<TaskQueue> streams) {
        this.convoy = convoy;
        this.streams = streams;
    }

    @Override
    public void run(Task task, Arena arena) {
        if (task.work() > MOST_WORK || task.views().stream().anyMatch(View::spilled)) {
            alone().run(task, arena);
            return;
        }
        switch (task.kind()) {
            case CHOLESKY -> {
                merged().add(task.step(Kind.PREPARE, task.out(), task.a()));
                merged().add(task.step(Kind.FACTOR, task.out()));
                merged().add(task.step(Kind.JUDGE, task.out(), View.NONE, task.b()));
                merged().add(task.step(Kind.TIDY, task.out(), View.NONE, task.b()));
            }
            case EIGEN -> {
                View copy = arena.scratch(task.count(), task.rows(), task.rows());
                View vectors = arena.scratch(task.count(), task.rows(), task.rows());
                View values = arena.scratch(task.count(), 1, task.rows());
                merged().add(task.step(Kind.PREPARE, copy, task.a()));
                merged().add(task.step(Kind.JACOBI, vectors, copy, values));
                merged().add(task.step(Kind.ARRANGE, task.out(), vectors, values, task.b()));
            }
            default -> merged().add(task);
        }
    }

    @Override
    public void zero(Block block, long length) {
        if (length > MOST_VALUES || block.spilled()) {
            alone().zero(block, length);
        } else {
            merged().add(new Task(
                    Kind.ZERO, 1, 1, (int) length, 0, false, 0, 0, List.of(View.of(block, 1, 1, (int) length))));
        }
    }

    @Override
    public void write(double[] values, int length, View target) {
        if (length > MOST_VALUES || target.spilled()) {
            alone().write(values, length, target);
        } else {
            merged().upload(values, length, target);
        }
    }

    @Override
    public void read(View source, int length, double[] values) {
        if (length > MOST_VALUES || source.spilled()) {
            alone().read(source, length, values);
        } else {
            merged().download(source, length, values);
            flush();
        }
    }

    /** The program, once it has room and the stream is idle. */
    private Program merged() {
        if (stream != null) {
            stream.finish();
        }
        if (program.steps() >= MOST_STEPS || program.uploaded() >= MOST_VALUES) {
            flush();
        }
        return program;
    }

    /** The stream, once the program has run. */
    private TaskQueue alone() {
        flush();
        stream = stream == null ? streams.get() : stream;
        return stream;
    }

    private void flush() {
        Program due = program;
        if (due.steps() > 0) {
            program = new Program();
            convoy.run(due);
        }
    }

    @Override
    public void finish() {
        flush();
        if (stream != null) {
            stream.finish();
        }
    }

    @Override
    public void close() {
        if (stream != null) {
            stream.close();
        }
    }
}
