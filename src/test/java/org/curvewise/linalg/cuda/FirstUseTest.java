package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.curvewise.BackendChoice;
import org.curvewise.Execution;
import org.curvewise.Progress;
import org.curvewise.cli.Outcome;
import org.curvewise.linalg.ConcurrentFits;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Workload;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The checks that a card gets before its first fit. */
@OnDouble
@Tag("slow")
class FirstUseTest {
    private static final Execution CUDA = new Execution(BackendChoice.CUDA, 0, 2, Progress.NONE);
    private static final Runnable ONE_FIT = () -> new Engine(CUDA).close();
    private static final Runnable MANY_FITS = () -> ConcurrentFits.run(CUDA, engine -> {});

    @TempDir
    Path cache;

    private static CheckRecord record(int card) {
        try (CudaBackend backend = CudaBackend.open(card)) {
            return backend.checkRecord();
        }
    }

    @Test
    void aCardIsCheckedOnceForADriverAndItsLibraries() {
        HostDouble.withCache(cache, () -> {
            assertTrue(HostDouble.count("launches", MANY_FITS) > 0);
            assertEquals(0, HostDouble.count("launches", MANY_FITS));
            assertEquals(0, HostDouble.count("launches", ONE_FIT));
            HostDouble.withoutLibraries(() -> assertFalse(record(0).hasPassed()));
            assertTrue(record(0).hasPassed());
            assertFalse(record(1).hasPassed());
            HostDouble.set("driver", 12_080);
            assertFalse(record(0).hasPassed());
        });
    }

    @Test
    void aCardThatFailsLosesItsPassAndIsRefused(@TempDir Path out) {
        HostDouble.withCache(cache, () -> {
            record(0).recordPass();
            HostDouble.set("wrong products", 1);
            assertEquals(1, Outcome.of("devices --device 0").status());
            Outcome.of("smooth examples/nottingham.csv --backend cuda --out %", out)
                    .refused("cuda failed the check");
            assertFalse(record(0).hasPassed());
        });
    }

    @Test
    void aLongCompilationIsAnnouncedWhateverAsksForTheCard() {
        Workload huge = new Workload(4000, 2);
        for (BackendChoice choice : List.of(BackendChoice.CUDA, BackendChoice.AUTO)) {
            List<String> notes = new ArrayList<>();
            Execution execution = new Execution(choice, 0, 1, ChoiceTest.listener(notes));
            HostDouble.set("compiling milliseconds", 1500);
            try (Engine engine = new Engine(execution)) {
                engine.backend(huge);
            }
            ConcurrentFits.run(execution, engine -> engine.backend(huge));
            assertEquals(
                    2, notes.stream().filter(note -> note.contains("compiling")).count(), notes::toString);
        }
    }

    @Test
    void withoutACacheAPassLastsAsLongAsTheJvm() throws IOException {
        HostDouble.withCache(Files.createFile(cache.resolve("not a folder")), () -> {
            record(0).recordPass();
            assertEquals(0, HostDouble.count("launches", ONE_FIT));
        });
    }
}
