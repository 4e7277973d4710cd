package org.curvewise.benchmarks.trial;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.curvewise.benchmarks.Sheet;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Trial;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.linalg.cuda.CudaBackend;

/** Prints the time of each of the {@link TimedSteps} on all cores, and on a card in each way that it can take. */
public final class KernelTimes {
    private KernelTimes() {}

    /** Takes {@code large} or {@code small}, and then {@code cuda} or {@code cpu}. */
    public static void main(String[] arguments) {
        boolean large = arguments[0].equals("large");
        try (Workers workers = new Workers(Runtime.getRuntime().availableProcessors());
                CudaBackend card = arguments[1].equals("cuda") ? CudaBackend.open(0) : null) {
            Map<String, Backend> backends = new LinkedHashMap<>();
            backends.put("All cores", CpuBackend.best(workers));
            if (card != null) {
                backends.put("The card, by our own kernels", card.ownKernels());
                backends.put("The card, as a fit uses it", card);
            }
            List<String> head = new ArrayList<>(List.of("Step"));
            head.addAll(backends.keySet());
            Sheet sheet = new Sheet(head.toArray(String[]::new));
            new TimedSteps(large, workers).all().forEach((name, step) -> {
                List<Object> cells = new ArrayList<>(List.of(name));
                backends.values().forEach(backend -> cells.add(milliseconds(backend, step, large)));
                sheet.row(cells.toArray());
            });
        }
    }

    /** A small step is only run, since its time says nothing. */
    private static Object milliseconds(Backend backend, TimedSteps.Step step, boolean large) {
        try (Workspace workspace = backend.open()) {
            Runnable work = step.in(workspace);
            Runnable whole = () -> {
                work.run();
                workspace.finish();
            };
            whole.run();
            return large ? 1e3 * Trial.time(whole) : "ran";
        }
    }
}
