package org.curvewise.linalg.cuda;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import jcuda.nvrtc.JNvrtc;
import jcuda.nvrtc.nvrtcProgram;
import org.curvewise.linalg.DeviceException;

/**
 * Compiles the kernels with NVRTC, and caches the result on disk.
 *
 * <p>A driver refuses PTX from an NVRTC that is newer than itself. So the image is machine code for the device, and is
 * PTX only for a device that NVRTC does not know.
 */
final class KernelImage {
    private static final int DIGEST_LENGTH = 32;

    private KernelImage() {}

    /** The image for a compute capability, such as 86 for sm_86. */
    static byte[] forCapability(int capability) {
        int[] count = {0};
        NativeCalls.compiler(JNvrtc.nvrtcGetNumSupportedArchs(count), "ask NVRTC for its targets");
        int[] known = new int[count[0]];
        NativeCalls.compiler(JNvrtc.nvrtcGetSupportedArchs(known), "ask NVRTC for its targets");
        int nearest = Arrays.stream(known)
                .filter(each -> each <= capability)
                .max()
                .orElseThrow(() -> new DeviceException("this GPU (sm_" + capability + ") is too old for CUDA 12"));
        String target = (nearest == capability ? "sm_" : "compute_") + nearest;
        Path file = CacheFolder.path().resolve(target + "-" + fingerprint());
        return cached(file).orElseGet(() -> cache(compile(target), file));
    }

    static String compilerVersion() {
        int[] major = {0};
        int[] minor = {0};
        NativeCalls.compiler(JNvrtc.nvrtcVersion(major, minor), "read NVRTC's version");
        return major[0] + "." + minor[0];
    }

    /** A short name that changes with the kernels' source and with the compiler. */
    static String fingerprint() {
        String all = compilerVersion() + KernelSources.text(KernelSources.MAIN) + String.join("", headers());
        return HexFormat.of().formatHex(digest(all.getBytes(StandardCharsets.UTF_8)), 0, 12);
    }

    private static String[] headers() {
        return KernelSources.INCLUDED.stream().map(KernelSources::text).toArray(String[]::new);
    }

    private static byte[] compile(String target) {
        String main = KernelSources.text(KernelSources.MAIN);
        String[] names = KernelSources.INCLUDED.toArray(String[]::new);
        nvrtcProgram program = new nvrtcProgram();
        NativeCalls.compiler(
                JNvrtc.nvrtcCreateProgram(program, main, KernelSources.MAIN, names.length, headers(), names),
                "start NVRTC");
        try {
            String[] options = {"--gpu-architecture=" + target, "--std=c++17"};
            String[] text = {""};
            int status = JNvrtc.nvrtcCompileProgram(program, options.length, options);
            if (status != 0) {
                JNvrtc.nvrtcGetProgramLog(program, text);
                NativeCalls.compiler(status, "compile the kernels (" + text[0].strip() + ")");
            }
            if (target.startsWith("compute_")) {
                NativeCalls.compiler(JNvrtc.nvrtcGetPTX(program, text), "fetch the compiled kernels");
                return (text[0] + '\0').getBytes(StandardCharsets.UTF_8);
            }
            long[] size = {0};
            NativeCalls.compiler(JNvrtc.nvrtcGetCUBINSize(program, size), "fetch the compiled kernels");
            byte[] image = new byte[Math.toIntExact(size[0])];
            NativeCalls.compiler(JNvrtc.nvrtcGetCUBIN(program, image), "fetch the compiled kernels");
            return image;
        } finally {
            JNvrtc.nvrtcDestroyProgram(program);
        }
    }

    /** A cached image starts with its digest, since the driver does not check what it is given. */
    private static Optional<byte[]> cached(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] expected = in.readNBytes(DIGEST_LENGTH);
            return Optional.of(in.readAllBytes()).filter(image -> Arrays.equals(expected, digest(image)));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private static byte[] cache(byte[] image, Path file) {
        try {
            Files.createDirectories(CacheFolder.path());
            Path partial = Files.write(Files.createTempFile(CacheFolder.path(), "partial", ""), digest(image));
            Files.move(Files.write(partial, image, StandardOpenOption.APPEND), file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            // With no cache, the next run compiles again.
        }
        return image;
    }

    private static byte[] digest(byte[] bytes) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(bytes);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
