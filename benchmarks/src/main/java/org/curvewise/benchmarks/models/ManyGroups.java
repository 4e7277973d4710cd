package org.curvewise.benchmarks.models;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.curvewise.benchmarks.Places;
import org.curvewise.benchmarks.Sheet;
import org.curvewise.data.Curves;
import org.curvewise.io.DataTable;
import org.curvewise.io.ReadOptions;
import org.curvewise.smooth.SmoothSimulation;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Times whole processes that fit many groups, on one thread and on two. */
@Command(name = "groups", description = "Time --by on groups of 20 curves at 30 points, in a heap of 1 GB.")
public final class ManyGroups implements Callable<Integer> {
    @Option(names = "--groups", description = "The number of groups (1000).")
    private int groups = 1000;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Path file = Places.scratch("groups.csv");
        try (Writer writer = Files.newBufferedWriter(file)) {
            writer.write("site,id,time,value\n");
            for (int group = 1; group <= groups; group++) {
                Curves curves = new SmoothSimulation(1, 20, 30, 0, group).data();
                for (int i = 0; i < curves.size(); i++) {
                    double[] times = curves.times(i);
                    double[] values = curves.values(i);
                    for (int k = 0; k < times.length; k++) {
                        writer.write(group + "," + i + "," + (float) times[k] + "," + (float) values[k] + "\n");
                    }
                }
            }
        }
        Sheet sheet = new Sheet("Threads", "Seconds", "Converged", "MB read", "MB written");
        WholeRuns.prepareLauncher();
        for (int threads = 2; threads > 0; threads--) {
            Path out = Places.scratch("groups");
            double seconds = WholeRuns.launch(
                    "smooth FILE --by site --out OUT --force --quiet --threads " + threads, "1g", file, out);
            List<String> statuses =
                    DataTable.read(out.resolve("groups.csv"), ReadOptions.defaults())
                            .groups("status")
                            .entrySet()
                            .stream()
                            .map(status -> status.getValue().rows() + " " + status.getKey())
                            .toList();
            try (Stream<Path> files = Files.list(out)) {
                sheet.row(
                        threads,
                        seconds,
                        String.join(", ", statuses),
                        Files.size(file) / 1e6,
                        files.mapToLong(each -> each.toFile().length()).sum() / 1e6);
            }
        }
        return 0;
    }
}
