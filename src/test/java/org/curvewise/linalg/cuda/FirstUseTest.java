package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.curvewise.BackendChoice;
import org.curvewise.Execution;
import org.curvewise.InputException;
import org.curvewise.Progress;
import org.curvewise.cli.Outcome;
import org.curvewise.linalg.ConcurrentFits;
import org.curvewise.linalg.Engine;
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
    void eachKindOfLaunchIsCheckedOnceForACardAndDriver() {
        HostDouble.withCache(cache, () -> {
            for (Runnable start : new Runnable[] {ONE_FIT, MANY_FITS}) {
                assertTrue(HostDouble.count("launches", start) > 0);
                assertEquals(0, HostDouble.count("launches", start));
            }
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
    void aFaultInSharedLaunchesStopsOnlyFitsThatShare() {
        HostDouble.withCache(cache, () -> {
            record(0).recordPass();
            HostDouble.set("failing launch", 3);
            String message = assertThrows(InputException.class, MANY_FITS::run).getMessage();
            assertTrue(message.contains("in shared launches"), message);
            assertEquals(0, HostDouble.count("launches", ONE_FIT));
        });
    }

    @Test
    void withoutACacheAPassLastsAsLongAsTheJvm() throws IOException {
        HostDouble.withCache(Files.createFile(cache.resolve("not a folder")), () -> {
            record(0).recordPass();
            assertEquals(0, HostDouble.count("launches", ONE_FIT));
        });
    }
}
