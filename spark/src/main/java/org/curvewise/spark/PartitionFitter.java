package org.curvewise.spark;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.resource.ResourceInformation;
import org.apache.spark.sql.Row;
import org.curvewise.BackendChoice;
import org.curvewise.Execution;
import org.curvewise.InputException;
import org.curvewise.Progress;
import org.curvewise.cli.GroupCommand;
import org.curvewise.io.SpellingSample;
import org.jspecify.annotations.Nullable;

/**
 * One task: it fits the groups of a partition, some at a time, with the processors and the GPU that Spark gave it.
 *
 * @param by the column of the keys
 * @param spelling the packed {@link SpellingSample} of the whole table
 * @param sample the group from which columns are guessed
 */
record PartitionFitter(List<String> words, String by, byte[] spelling, List<List<String>> sample)
        implements FlatMapFunction<Iterator<Row>, GroupTable> {
    /** Enough to keep all of a task's threads busy. */
    private static final int GROUPS_AT_ONCE = 64;

    @Override
    public Iterator<GroupTable> call(Iterator<Row> rows) {
        GroupCommand command = new GroupCommand(words);
        SpellingSample whole = Packing.unpack(spelling, SpellingSample.class);
        command.settleColumns(whole, by, sample);
        TaskContext task = TaskContext.get();
        Execution execution = execution(command.execution().backend(), task.cpus(), task.resourcesJMap());
        return new Iterator<>() {
            private final Queue<GroupTable> ready = new ConcurrentLinkedQueue<>();
            private @Nullable Row next = rows.hasNext() ? rows.next() : null;

            @Override
            public boolean hasNext() {
                if (ready.isEmpty() && next != null) {
                    command.fit(
                            whole,
                            by,
                            take(),
                            execution,
                            tables -> tables.stream().map(GroupTable::of).forEach(ready::add));
                }
                return !ready.isEmpty();
            }

            private Map<String, List<List<String>>> take() {
                Map<String, List<List<String>>> groups = new LinkedHashMap<>();
                while (next != null && groups.size() < GROUPS_AT_ONCE) {
                    String key = next.getString(0);
                    List<List<String>> own = new ArrayList<>();
                    for (; next != null && next.getString(0).equals(key); next = rows.hasNext() ? rows.next() : null) {
                        own.add(cells(next));
                    }
                    groups.put(key, own);
                }
                return groups;
            }

            @Override
            public GroupTable next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                return ready.remove();
            }
        };
    }

    /** A task touches no GPU but its own. */
    static Execution execution(BackendChoice backend, int processors, Map<String, ResourceInformation> resources) {
        String[] gpus = Optional.ofNullable(resources.get("gpu"))
                .map(ResourceInformation::addresses)
                .orElse(new String[0]);
        if (gpus.length == 0) {
            InputException.require(
                    backend != BackendChoice.CUDA,
                    "--backend cuda needs a GPU for each task: set spark.task.resource.gpu.amount");
            return new Execution(BackendChoice.CPU, 0, processors, Progress.NONE);
        }
        InputException.require(gpus[0].matches("\\d{1,4}"), "the GPU's address must be its number, not " + gpus[0]);
        return new Execution(backend, Integer.parseInt(gpus[0]), processors, Progress.NONE);
    }

    /** The cells of a row, which follow its key and its place. */
    static List<String> cells(Row row) {
        return IntStream.range(2, row.size())
                .mapToObj(i -> row.isNullAt(i) ? "" : row.getString(i))
                .toList();
    }
}
