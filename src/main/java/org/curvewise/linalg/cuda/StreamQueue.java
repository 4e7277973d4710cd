package org.curvewise.linalg.cuda;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A workspace's own stream. A task with spilled operands is done in parts, each copied to the device and back. */
final class StreamQueue implements TaskQueue {
    private static final int ZEROS = 1 << 16;

    private final Lane lane;
    private final DeviceStream stream;
    private final long partValues;
    private final Consumer<Lane> owner;

    /**
     * A queue on a borrowed lane.
     *
     * @param partValues the doubles that one part should take on the device
     * @param owner who gets the lane back
     */
    StreamQueue(Lane lane, long partValues, Consumer<Lane> owner) {
        this.lane = lane;
        this.stream = lane.stream();
        this.partValues = partValues;
        this.owner = owner;
    }

    @Override
    public void run(Task task, Arena arena) {
        if (task.views().stream().noneMatch(View::spilled)) {
            lane.run(task, arena);
            return;
        }
        long perMatrix = task.views().stream()
                .filter(View::spilled)
                .mapToLong(View::stride)
                .sum();
        int most = (int) Math.max(1, Math.min(task.count(), partValues / Math.max(1, perMatrix)));
        for (int first = 0; first < task.count(); first += most) {
            int mark = arena.mark();
            runPart(task, first, Math.min(most, task.count() - first), arena);
            arena.releaseScratch(mark);
        }
    }

    private void runPart(Task task, int first, int count, Arena arena) {
        List<View> homes = task.views().stream().map(view -> view.from(first)).toList();
        List<View> staged = new ArrayList<>();
        for (View home : homes) {
            View view = home;
            if (home.spilled()) {
                // An output goes over as well: it may be read, and it may have gaps that belong to other views.
                view = home.at(
                        arena.scratch(1, 1, Math.toIntExact(home.extent(count))).address());
                stream.copy(home.address(), view.address(), home.extent(count));
            }
            staged.add(view);
        }
        lane.run(task.part(count, staged), arena);
        for (int i = 0; i < homes.size(); i++) {
            if (homes.get(i).spilled() && task.writes(i)) {
                stream.copy(
                        staged.get(i).address(),
                        homes.get(i).address(),
                        homes.get(i).extent(count));
            }
        }
    }

    @Override
    public void zero(Block block, long length) {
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
    public void write(double[] values, int length, View target) {
        stream.write(values, length, target.address());
    }

    @Override
    public void read(View source, int length, double[] values) {
        stream.read(source.address(), length, values);
    }

    @Override
    public void finish() {
        stream.finish();
    }

    @Override
    public void close() {
        owner.accept(lane);
    }
}
