package org.curvewise.linalg.cuda;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import jcuda.Pointer;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import jcuda.driver.JCudaDriver;
import org.curvewise.Progress;

/** Our kernels, loaded in the current context. The driver compiles their PTX for its card, and caches the result. */
final class KernelModule implements AutoCloseable {
    /** What {@code cuda-kernels/make-ptx} wrote. Its first line names the sources by their digest. */
    static final String PTX = read();

    /** The routines that have kernels, and {@code sequence}. */
    static final List<String> NAMES = Pattern.compile("\\.entry run_(\\w+)")
            .matcher(PTX)
            .results()
            .map(match -> match.group(1))
            .toList();

    /** The driver does not say whether it will compile, but a load from its cache is over well within this time. */
    private static final long SILENT_MILLISECONDS = 500;

    private final CUmodule module = new CUmodule();
    private final Map<String, CUfunction> kernels = new HashMap<>();

    KernelModule(Progress progress) {
        CompletableFuture<Boolean> slow =
                new CompletableFuture<Boolean>().completeOnTimeout(true, SILENT_MILLISECONDS, TimeUnit.MILLISECONDS);
        CompletableFuture<Void> told = slow.thenAccept(isSlow -> {
            if (isSlow) {
                progress.note(
                        "the driver is compiling the kernels for this GPU, which takes some seconds the first time");
            }
        });
        try {
            load();
        } finally {
            slow.complete(false);
            told.exceptionally(failure -> null).join();
        }
    }

    private static String read() {
        try (InputStream in = Objects.requireNonNull(KernelModule.class.getResourceAsStream("curvewise.ptx"))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A driver that loads lazily compiles when it is first asked for a kernel, so all are asked for here. */
    private void load() {
        // Off the heap, since a pinned array would stop all garbage collection while the driver compiles.
        byte[] text = PTX.getBytes(StandardCharsets.UTF_8);
        Pointer image = Pointer.to(ByteBuffer.allocateDirect(text.length + 1).put(0, text));
        NativeCalls.driver(
                JCudaDriver.cuModuleLoadDataEx(module, image, 0, new int[0], Pointer.to(NativeCalls.offHeap(1))),
                "load the kernels");
        try {
            for (String name : NAMES) {
                CUfunction kernel = new CUfunction();
                NativeCalls.driver(JCudaDriver.cuModuleGetFunction(kernel, module, "run_" + name), "find " + name);
                kernels.put(name, kernel);
            }
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** A short text that changes with the kernels. */
    static String fingerprint() {
        return PTX.substring(0, PTX.indexOf('\n'));
    }

    CUfunction kernel(String name) {
        return Objects.requireNonNull(kernels.get(name), name);
    }

    @Override
    public void close() {
        JCudaDriver.cuModuleUnload(module);
    }
}
