package org.curvewise.linalg.cuda;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;

/**
 * What a {@link DeviceTask} does, with how much work and how many threads that takes.
 *
 * @param name that of its function in {@code cuda-kernels/}
 * @param terms about how many multiply-adds one entry of a task takes
 * @param threads how many threads a task can keep busy
 * @param recordable whether a task may be a step of a {@link TaskSequence}, however small it is
 * @param outputs the positions of the views that it writes
 * @param launches the tasks that do it, with a launch for each
 */
record DeviceRoutine(
        String name,
        ToLongFunction<DeviceTask> terms,
        ToLongFunction<DeviceTask> threads,
        Predicate<DeviceTask> recordable,
        Set<Integer> outputs,
        Function<DeviceTask, List<DeviceTask>> launches) {
    /** The routine of that name, with a thread and a few multiply-adds for each entry of its one output. */
    static DeviceRoutine named(String name) {
        return new DeviceRoutine(name, task -> 8, DeviceTask::entries, task -> true, Set.of(0), List::of);
    }

    /** Whether it is a given routine. */
    boolean is(DeviceRoutine other) {
        return name.equals(other.name);
    }

    DeviceRoutine withTerms(ToLongFunction<DeviceTask> perEntry) {
        return new DeviceRoutine(name, perEntry, threads, recordable, outputs, launches);
    }

    DeviceRoutine withThreads(ToLongFunction<DeviceTask> busy) {
        return new DeviceRoutine(name, terms, busy, recordable, outputs, launches);
    }

    DeviceRoutine recordableIf(Predicate<DeviceTask> condition) {
        return new DeviceRoutine(name, terms, threads, condition, outputs, launches);
    }

    /** The same routine, with more outputs than the first view. */
    DeviceRoutine writing(int... views) {
        Set<Integer> all = new HashSet<>(outputs);
        Arrays.stream(views).forEach(all::add);
        return new DeviceRoutine(name, terms, threads, recordable, Set.copyOf(all), launches);
    }

    /** A routine that takes several launches, and so is never recorded. */
    DeviceRoutine launchedAs(Function<DeviceTask, List<DeviceTask>> steps) {
        return new DeviceRoutine(name, terms, threads, task -> false, outputs, steps);
    }
}
