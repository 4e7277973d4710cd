package org.curvewise.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.curvewise.linalg.DeviceException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The search, on empty files that are laid out as each installer lays them out. */
class LibrarySearchTest {
    private static final List<String> WHEELS =
            List.of("cublas", "cublas", "nvjitlink", "cusparse", "cusolver", "cusolver");

    @TempDir
    Path top;

    private final Map<String, String> environment = new HashMap<>();

    private LibrarySearch search(boolean windows) {
        return new LibrarySearch(windows, environment, top, top.resolve("home"), top.resolve("own"));
    }

    private Path create(String file) throws IOException {
        Files.createDirectories(top.resolve(file).getParent());
        return Files.createFile(top.resolve(file));
    }

    /** A {@code %} in the folder stands for the name of each library's wheel. */
    private List<Path> install(boolean windows, String folder) throws IOException {
        List<Path> files = new ArrayList<>();
        for (CudaLibrary library : CudaLibrary.values()) {
            files.add(create(folder.replace("%", WHEELS.get(files.size())) + "/" + library.fileName(windows)));
        }
        return files;
    }

    private void assertRefused(boolean windows, String part) {
        String message =
                assertThrows(DeviceException.class, search(windows)::find).getMessage();
        assertTrue(message.contains(part), message);
    }

    @ParameterizedTest
    @CsvSource({
        "false,UNUSED,own/nvidia/%/lib",
        "false,UNUSED,usr/local/cuda-12.6/lib64",
        "false,UNUSED,usr/local/lib/python3.11/dist-packages/nvidia/%/lib",
        "false,UNUSED,home/.local/lib/python3.12/site-packages/nvidia/%/lib",
        "false,UNUSED,home/miniforge3/lib",
        "false,CUDA_HOME,x/targets/x86_64-linux/lib",
        "false,VIRTUAL_ENV,x/lib/python3.12/site-packages/nvidia/%/lib",
        "false,CONDA_PREFIX,x/lib",
        "false,CURVEWISE_CUDA,x",
        "true,UNUSED,own/nvidia/%/bin",
        "true,CUDA_PATH,x/bin",
        "true,ProgramFiles,x/NVIDIA GPU Computing Toolkit/CUDA/v12.6/bin",
        "true,CONDA_PREFIX,x/Library/bin",
        "true,VIRTUAL_ENV,x/Lib/site-packages/torch/lib",
        "true,LOCALAPPDATA,x/Programs/Python/Python312/Lib/site-packages/nvidia/%/bin",
        "true,APPDATA,x/Python/Python312/site-packages/nvidia/%/bin"
    })
    void findsEachUsualLayout(boolean windows, String variable, String folder) throws IOException {
        environment.put(variable, top.resolve("x").toString());
        assertEquals(install(windows, folder), search(windows).find());
    }

    @Test
    void neverMixesInstallations() throws IOException {
        Files.delete(install(true, "own/nvidia/%/bin").get(5));
        create("home/miniconda3/Library/bin/cusolverMg64_11.dll");
        assertRefused(true, "own' lacks cusolverMg64_11.dll");
        assertEquals(install(true, "home/anaconda3/Library/bin"), search(true).find());
    }

    @Test
    void recognisesCuda13AndTakesCuda12BesideIt() throws IOException {
        assertRefused(false, "none of the usual folders");
        create("usr/local/cuda-13.0/lib64/libcublas.so.13");
        create("usr/local/cuda-13.0/lib64/libcusparse.so.12");
        assertRefused(false, "cuda-13.0' holds CUDA 13");
        environment.put("CUDA_PATH", top.resolve("x").toString());
        create("x/bin/x64/cublas64_13.dll");
        assertRefused(true, "x' holds CUDA 13");
        assertEquals(install(false, "own/nvidia/%/lib"), search(false).find());
    }

    @Test
    void looksNowhereElseThanInTheFolderThatIsNamed() throws IOException {
        install(false, "usr/local/cuda/lib64");
        environment.put(LibrarySearch.VARIABLE, top.resolve("mistyped").toString());
        assertRefused(false, "mistyped', which CURVEWISE_CUDA names");
    }
}
