package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Puts the double of {@code src/test/cuda-double} in the place of NVIDIA's libraries. After each test it requires that
 * no rule was broken and that nothing leaked. A JVM cannot unload it, so tests with its tag run in a JVM of their own.
 */
public final class HostDouble implements BeforeEachCallback, AfterEachCallback {
    public static final String TAG = "cuda-double";
    static final Path FOLDER = Path.of("target/cuda-double").toAbsolutePath();
    private static boolean loaded;

    /** A counter or a setting. */
    public static native long get(String name);

    public static native void set(String name, long value);

    static native String takeBreaches();

    /** How far a counter moves during some work. */
    public static long count(String name, Runnable work) {
        long before = get(name);
        work.run();
        return get(name) - before;
    }

    /** Does some work as if no card had been checked, and leaves the usual records as they are. */
    public static void withCache(Path folder, Runnable work) {
        String usual = System.setProperty("curvewise.cache", folder.toString());
        try {
            work.run();
        } finally {
            System.setProperty("curvewise.cache", usual);
        }
    }

    /** Does some work with cuBLAS and cuSOLVER declined. */
    public static void withoutLibraries(Runnable work) {
        System.setProperty("curvewise.cuda", LibrarySearch.NONE);
        try {
            work.run();
        } finally {
            System.clearProperty("curvewise.cuda");
        }
    }

    /** Builds the double, and loads the named libraries from it. The linker then finds them by those names. */
    static void load(String... libraries) {
        Tools.assume(
                System.getProperty("os.name").equals("Linux")
                        && System.getProperty("os.arch").equals("amd64"),
                "the CUDA double needs x86-64 Linux");
        Tools.require("g++");
        // Two JVMs run these tests. They take turns to build, and each keeps its own records of checked cards.
        Tools.run(
                "flock",
                FOLDER + ".lock",
                "bash",
                "src/test/cuda-double/build",
                FOLDER,
                System.getProperty("java.home"));
        Stream.of(libraries)
                .forEach(library -> System.load(FOLDER.resolve(library).toString()));
        System.setProperty(
                "curvewise.cache",
                FOLDER.resolve("cache-" + System.getProperty("fork", "1")).toString());
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        boolean first = !loaded;
        if (first) {
            load("libcuda.so.1", "libcublas.so.12", "libcusolver.so.11", "libcusolverMg.so.11");
            loaded = true;
        }
        Map.of(
                        "devices",
                        2L,
                        "driver",
                        12_060L,
                        "cublas",
                        8L,
                        "compiling milliseconds",
                        0L,
                        "memory",
                        4L << 30,
                        "failing launch",
                        0L,
                        "failing allocation",
                        0L,
                        "wrong products",
                        0L)
                .forEach(HostDouble::set);
        if (first) {
            trustBothCards();
            withoutLibraries(HostDouble::trustBothCards);
        }
    }

    /** Otherwise whichever test came first would count the launches of the checks with its own. */
    private static void trustBothCards() {
        for (int card = 0; card < 2; card++) {
            try (CudaBackend backend = CudaBackend.open(card)) {
                backend.checkRecord().recordPass();
            }
        }
    }

    @Override
    public void afterEach(ExtensionContext context) {
        if (loaded) {
            assertEquals("", takeBreaches());
            assertEquals(0, get("held"), "allocations, objects and contexts that leaked");
        }
    }
}
