package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class NvccTest {
    @Test
    void theKernelsCompileForEveryGeneration(@TempDir Path folder) throws IOException {
        Path nvcc = Tools.require("nvcc");
        List<String> known = Tools.run(nvcc, "--list-gpu-code").lines().toList();
        List<String> targets = List.of("sm_75", "sm_80", "sm_86", "sm_89", "sm_90", "sm_100", "sm_120");
        Tools.assume(known.containsAll(targets), "nvcc is too old for " + targets);
        Files.writeString(folder.resolve(KernelSources.CASES), KernelSources.text(KernelSources.CASES));
        targets.parallelStream()
                .forEach(target -> Tools.run(
                        nvcc,
                        "-std=c++17",
                        "-cubin",
                        "-Werror=all-warnings",
                        "-arch=" + target,
                        "-I" + folder,
                        "-o",
                        folder.resolve(target),
                        "cuda-kernels/curvewise.cu"));
        for (String target : targets) {
            assertTrue(
                    Files.readString(folder.resolve(target), StandardCharsets.ISO_8859_1)
                            .contains(".text.run_task"),
                    target);
        }
    }
}
