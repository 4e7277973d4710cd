package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.curvewise.BackendChoice;
import org.curvewise.Execution;
import org.curvewise.Progress;
import org.curvewise.cli.Outcome;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Workload;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@OnDouble
class ChoiceTest {
    private static final Workload LARGE = new Workload(64, 100);

    private static String choose(Workload workload) {
        List<String> notes = new ArrayList<>();
        Progress listener = new Progress() {
            @Override
            public void update(String stage, long done, long total) {}

            @Override
            public void note(String text) {
                notes.add(text);
            }
        };
        try (Engine engine = new Engine(new Execution(BackendChoice.AUTO, 0, 1, listener))) {
            String name = engine.backend(workload).name();
            assertTrue(notes.get(0).startsWith("computing on " + name));
            return notes.get(0);
        }
    }

    @Test
    void autoSaysWhyItChose() {
        assertTrue(choose(new Workload(10, 50)).contains("cpu-vector: these matrices are too few"));
        assertTrue(choose(LARGE).contains("the GPU measured"));
        HostDouble.set("wrong products", 1);
        assertTrue(choose(LARGE).contains("cpu-vector: cuda failed the check"));
        HostDouble.set("devices", 0);
        assertTrue(choose(LARGE).contains("cpu-vector: the NVIDIA driver finds no GPU"));
    }

    @Test
    void anUnusableGpuIsRefusedByName(@TempDir Path out) {
        String command = "smooth examples/nottingham.csv --backend cuda --out % --device %";
        Outcome.of(command, out, 2).refused("no GPU 2");
        HostDouble.set("driver", 11_080);
        Outcome.of(command, out, 0).refused("525");
    }

    @Test
    void aFailedLaunchEndsAFitWithAMessage(@TempDir Path out) {
        HostDouble.set("failing launch", 9000);
        Outcome outcome = Outcome.of("smooth examples/nottingham.csv --backend cuda --out %", out);
        assertEquals(1, outcome.status());
        assertTrue(outcome.err().contains("error: CUDA could not"), outcome.err());
    }

    @Test
    void devicesListsEachCard() {
        assertTrue(Outcome.of("devices").succeeded().out().contains("cuda 1: usable (Host test double, sm_120"));
    }
}
