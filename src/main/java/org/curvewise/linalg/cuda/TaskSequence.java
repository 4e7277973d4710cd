package org.curvewise.linalg.cuda;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** Small tasks and transfers that one workspace has recorded. One block of one launch runs them in order. */
final class TaskSequence {
    private final List<Step> steps = new ArrayList<>();
    private int moved;

    private sealed interface Step {}

    private record Work(DeviceTask task) implements Step {}

    private record Upload(double[] values, long address) implements Step {}

    private record Download(long address, int length, double[] values) implements Step {}

    void add(DeviceTask task) {
        steps.add(new Work(task));
    }

    void upload(double[] values, int length, DeviceMatrices target) {
        steps.add(new Upload(Arrays.copyOf(values, length), target.address()));
        moved += length;
    }

    void download(DeviceMatrices source, int length, double[] values) {
        steps.add(new Download(source.address(), length, values));
        moved += length;
    }

    int steps() {
        return steps.size();
    }

    /** The values that go up or down. */
    int moved() {
        return moved;
    }

    /**
     * Appends a task for each step to the buffer's words. A transfer is a task that copies from the buffer or to it.
     *
     * @param first where the values that it moves start in the buffer
     * @param afterwards takes what must be done once the launch has ended
     */
    void writeTo(TransferBuffer buffer, int first, Consumer<Runnable> afterwards) {
        int next = first;
        for (Step step : steps) {
            int place = next;
            if (step instanceof Work work) {
                work.task().writeTo(buffer.words);
            } else if (step instanceof Upload up) {
                buffer.values.put(place, up.values());
                copy(buffer.deviceAddress(place), up.address(), up.values().length)
                        .writeTo(buffer.words);
                next += up.values().length;
            } else if (step instanceof Download down) {
                copy(down.address(), buffer.deviceAddress(place), down.length()).writeTo(buffer.words);
                afterwards.accept(() -> buffer.values.get(place, down.values(), 0, down.length()));
                next += down.length();
            }
        }
    }

    private static DeviceTask copy(long from, long to, int length) {
        DeviceMatrices row = new DeviceMatrices(from, 0, 1, length, false, false);
        return DeviceTask.copy(1, row, row.at(to));
    }
}
