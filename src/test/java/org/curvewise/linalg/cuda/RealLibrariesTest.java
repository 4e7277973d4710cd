package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import jcuda.jcublas.JCublas2;
import jcuda.jcusolver.JCusolver;
import jcuda.libraryPropertyType;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Checks against NVIDIA's own CUDA 12.6 libraries, which need no GPU. The profile {@code real-cuda} fetches them. */
@EnabledIfSystemProperty(named = "curvewise.realCuda", matches = ".+")
class RealLibrariesTest {
    private static final Pattern CALL = Pattern.compile("\\b(?:JCudaDriver|JCublas2|JCusolverDn)\\.(\\w+)\\(");

    private static Path library(String name) throws IOException {
        try (Stream<Path> files = Files.walk(Path.of(System.getProperty("curvewise.realCuda")))) {
            return files.filter(file -> file.getFileName().toString().startsWith(name))
                    .findFirst()
                    .orElseThrow()
                    .toAbsolutePath();
        }
    }

    /** The libraries are off the library path, so they load only if they are found and taken in the right order. */
    @BeforeAll
    static void load() throws IOException {
        System.setProperty(
                "curvewise.cuda", library("libcublas.so.12").getParent().toString());
        NativeLibraries.loadToolkit(LibrarySearch.onThisMachine(), new UnpackingFolder());
    }

    @Test
    void theBindingsReachCublasAndCusolver() {
        int[] major = {0};
        assertEquals(0, JCublas2.cublasGetProperty(libraryPropertyType.MAJOR_VERSION, major));
        assertEquals(12, major[0]);
        assertEquals(0, JCusolver.cusolverGetProperty(libraryPropertyType.MAJOR_VERSION, major));
        assertEquals(11, major[0]);
    }

    /** The driver is not redistributed, so its functions are looked up in the header that comes with nvcc. */
    @Test
    void everyFunctionThatWeCallExists() throws IOException {
        Path probe = Files.writeString(Path.of("target/driver.cu"), "#include <cuda.h>\n");
        StringBuilder names =
                new StringBuilder(Tools.run(Tools.require("nvcc"), "-E", probe).replace('(', '@'));
        for (String name : List.of("libcublas.so.12", "libcusolver.so.11")) {
            names.append(Tools.run(Tools.require("nm"), "-D", "--defined-only", library(name)));
        }
        Set<String> called = new TreeSet<>();
        try (Stream<Path> sources = Files.list(Path.of("src/main/java/org/curvewise/linalg/cuda"))) {
            for (Path source : sources.toList()) {
                CALL.matcher(Files.readString(source)).results().forEach(call -> called.add(call.group(1)));
            }
        }
        assertTrue(called.contains("cusolverDnDpotrfBatched"));
        called.removeIf(name -> names.indexOf(" " + name + "@") >= 0 || names.indexOf(" " + name + "_v2@") >= 0);
        assertEquals(Set.of(), called);
    }
}
