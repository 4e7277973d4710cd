package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.check.Check;
import org.curvewise.linalg.check.Conformance;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Takes out each barrier of the kernels in turn. The checks that a new card gets must then fail on the double. */
@OnDouble
@Tag("slow")
class BarriersTest {
    private static final String RACE = "a race between two threads";
    private static final String MISSED_BARRIER = "some threads of a block missed a barrier";

    /** Only to save time, the checks with these words in their names go first. */
    private static final Map<String, String> LIKELIEST = Map.of(
            "eigen.cuh", "eigen",
            "reductions.cuh", "norm",
            "products.cuh", "product",
            "solves.cuh", "solves",
            "cholesky.cuh", "Cholesky",
            "neighbours.cuh", "conditioning",
            "sparse.cuh", "sparse solves");

    private static List<String> lines(String file) {
        return PtxTest.text(PtxTest.KERNELS.resolve(file)).lines().toList();
    }

    static Stream<Arguments> barriers() {
        return PtxTest.sources().stream()
                .map(file -> file.getFileName().toString())
                .flatMap(file -> {
                    List<String> lines = lines(file);
                    return IntStream.range(0, lines.size())
                            .filter(i -> lines.get(i).contains("__syncthreads"))
                            .mapToObj(i -> Arguments.of(file, i + 1));
                });
    }

    @ParameterizedTest(name = "{0}:{1}")
    @MethodSource("barriers")
    void theLossOfABarrierIsARace(String file, int line) {
        List<Check> checks = Conformance.middling().stream()
                .sorted(Comparator.comparing(check -> !check.name().contains(LIKELIEST.getOrDefault(file, ""))))
                .toList();
        HostDouble.set("without " + file, line);
        try (CudaBackend backend = CudaBackend.open(0)) {
            List<Backend> ways = backend.everyWay().subList(0, 2);
            assertThrows(IllegalStateException.class, () -> checks.forEach(check -> ways.forEach(check::run)));
        } finally {
            HostDouble.set("without " + file, 0);
        }
        String breaches = HostDouble.takeBreaches();
        assertTrue(symptoms(file, line).stream().anyMatch(breaches::contains), breaches);
    }

    /**
     * Two barriers tell threads what to do next. Without those, a thread can go astray before it meets another. One
     * that does not wait for its task runs what an earlier launch left, so its fault depends on that launch.
     */
    private static List<String> symptoms(String file, int line) {
        List<String> lines = lines(file);
        if (lines.get(line - 1).contains("__syncthreads_or(failed)")) {
            return List.of(RACE, MISSED_BARRIER);
        }
        boolean fetchesTasks = file.equals("curvewise.cu") && lines.get(line).contains("for (");
        return fetchesTasks ? List.of(RACE, MISSED_BARRIER, "a kernel touched", "a kernel trapped") : List.of(RACE);
    }
}
