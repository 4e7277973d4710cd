package org.curvewise.linalg.cuda;

import java.lang.reflect.InvocationTargetException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.curvewise.linalg.DeviceException;
import org.jspecify.annotations.Nullable;

/** Loads NVIDIA's libraries and JCuda's bindings once. It names JCuda only in strings, so it works without its jars. */
final class NativeLibraries {
    private static final Binding DRIVER = new Binding("JCudaDriver", "jcuda.driver.JCudaDriver");

    /** cuBLAS precedes cuSOLVER, or the cuSOLVER of CUDA 11, which has the same name, could be taken for CUDA 12's. */
    private static final List<Binding> TOOLKIT = List.of(
            new Binding("JCublas2", "jcuda.jcublas.JCublas2"), new Binding("JCusolver", "jcuda.jcusolver.JCusolverDn"));

    /** JCuda's message is two stack traces. The second starts with the linker's words, after the binding's own path. */
    private static final Pattern CAUSE = Pattern.compile("as a resource:\\R[\\w.]+: (?:.*-x86_64\\.(?:so|dll): )?(.*)");

    private static final Once<UnpackingFolder> DRIVER_LOAD = new Once<>(NativeLibraries::loadDriver);
    private static final Once<String> TOOLKIT_LOAD =
            new Once<>(() -> loadToolkit(LibrarySearch.onThisMachine(), DRIVER_LOAD.get()));

    private NativeLibraries() {}

    /** One of JCuda's native libraries, and the class that calls it. */
    private record Binding(String library, String className) {
        /**
         * A class whose initialiser has failed is lost for good, so the library is loaded first, and may be retried.
         */
        void load() {
            try {
                ClassLoader loader = NativeLibraries.class.getClassLoader();
                Class.forName(className, false, loader);
                Class<?> utilities = Class.forName("jcuda.LibUtils");
                Object version =
                        Class.forName("jcuda.JCudaVersion").getMethod("get").invoke(null);
                Object name = utilities
                        .getMethod("createPlatformLibraryName", String.class)
                        .invoke(null, library + "-" + version);
                utilities.getMethod("loadLibrary", String.class, String[].class).invoke(null, name, new String[0]);
                Class.forName(className, true, loader);
            } catch (InvocationTargetException e) {
                throw explained(e.getCause() == null ? e : e.getCause());
            } catch (ReflectiveOperationException | LinkageError e) {
                throw new DeviceException("the optional JCuda jars are not all on the class path (" + e + ")", e);
            }
        }

        private RuntimeException explained(Throwable error) {
            Matcher matcher = CAUSE.matcher(String.valueOf(error.getMessage()));
            String cause = matcher.find() ? matcher.group(1) : error.toString();
            if (cause.startsWith("No resource found")) {
                return new DeviceException("JCuda's jar of natives is not on the class path (" + cause + ")", error);
            } else if (cause.contains("failed to map segment")) {
                return new DeviceException(
                        "JCuda cannot run from the temporary folder (" + cause
                                + "); name one that allows programs with -Djava.io.tmpdir",
                        error);
            }
            return new Unlinked(library + ": " + cause, error);
        }
    }

    /** The linker could not supply what a binding needs. */
    private static final class Unlinked extends RuntimeException {
        private static final long serialVersionUID = 1;

        Unlinked(String message, Throwable cause) {
            super(message, cause);
        }
    }

    /** A step that is tried once, and then gives its result or its failure again. */
    private static final class Once<T> {
        private final Supplier<T> step;
        private @Nullable T result;
        private @Nullable DeviceException failure;

        Once(Supplier<T> step) {
            this.step = step;
        }

        synchronized T get() {
            if (failure != null) {
                throw new DeviceException(String.valueOf(failure.getMessage()), failure);
            }
            try {
                result = result == null ? step.get() : result;
                return result;
            } catch (DeviceException e) {
                failure = e;
                throw e;
            }
        }
    }

    /** Throws a {@link DeviceException} that names what is missing and how to get it, unless the driver loads. */
    static void requireDriver() {
        DRIVER_LOAD.get();
    }

    /** Likewise for cuBLAS and cuSOLVER. Returns where they came from. */
    static String requireToolkit() {
        return TOOLKIT_LOAD.get();
    }

    private static UnpackingFolder loadDriver() {
        LibrarySearch search = LibrarySearch.onThisMachine();
        if (!System.getProperty("os.arch").equals("amd64")
                || !(System.getProperty("os.name").equals("Linux") || search.windows())) {
            throw new DeviceException("JCuda runs only on x86-64 Linux and Windows");
        }
        UnpackingFolder folder = new UnpackingFolder();
        try {
            folder.lend(DRIVER::load);
        } catch (Unlinked e) {
            throw new DeviceException(
                    "the NVIDIA driver (" + (search.windows() ? "nvcuda.dll" : "libcuda.so.1") + ") did not load ("
                            + e.getMessage() + "). If there is an NVIDIA GPU, install a driver of version 525 or later",
                    e);
        }
        return folder;
    }

    /** Loads the libraries: from the folder that the user names, or else the library path or the usual folders. */
    static String loadToolkit(LibrarySearch search, UnpackingFolder folder) {
        String firstCause = "";
        if (!search.isDirected()) {
            try {
                folder.lend(() -> TOOLKIT.forEach(Binding::load));
                return "the library path";
            } catch (Unlinked e) {
                firstCause = "CUDA 12 did not load from the library path (" + e.getMessage() + "), and ";
            }
        }
        List<Path> files;
        try {
            files = search.find();
        } catch (DeviceException e) {
            throw new DeviceException(firstCause + e.getMessage() + ". " + search.advice(), e);
        }
        String origin = "'" + files.get(files.size() - 1).getParent() + "'";
        try {
            // The linker takes a library that is already loaded for any later one of the same name.
            files.forEach(file -> System.load(file.toString()));
            folder.lend(() -> TOOLKIT.forEach(Binding::load));
            return origin;
        } catch (UnsatisfiedLinkError | Unlinked e) {
            throw new DeviceException(
                    "the CUDA 12 in " + origin + " did not load (" + e.getMessage() + "). " + search.advice(), e);
        }
    }
}
