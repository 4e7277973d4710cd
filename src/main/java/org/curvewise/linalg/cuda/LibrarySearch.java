package org.curvewise.linalg.cuda;

import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.curvewise.linalg.DeviceException;

/**
 * Finds CUDA 12 where the toolkit, pip and conda put it. All the files come from one installation, because those of
 * different minor versions need not work together.
 *
 * @param environment the environment variables
 * @param top the root of the file system
 * @param home the user's home
 * @param own the folder that the advice tells pip to fill
 */
record LibrarySearch(boolean windows, Map<String, String> environment, Path top, Path home, Path own) {
    /** The variable by which the user names the one folder to look in. */
    static final String VARIABLE = "CURVEWISE_CUDA";

    /** Its value for no libraries at all. */
    static final String NONE = "none";

    /** Where a toolkit or a conda environment has its libraries. */
    private static final List<String> LIBRARY_FOLDERS = List.of(
            "", "lib64", "lib", "lib/x86_64-linux-gnu", "targets/x86_64-linux/lib", "bin", "bin/x64", "Library/bin");

    /** Where an installation of Python has its packages, and where those have their libraries. */
    private static final List<String> PACKAGE_FOLDERS =
            List.of("", "site-packages", "Lib/site-packages", "lib/python3*/*-packages");

    private static final List<String> WHEEL_FOLDERS =
            List.of("nvidia/*/lib", "nvidia/*/bin", "nvidia/*/bin/x86_64", "torch/lib");

    /** The folders that hold one copy of CUDA, if they hold any. */
    private record Installation(Path place, List<Path> folders) {
        Optional<Path> file(String name) {
            return expand(folders.stream(), List.of(name))
                    .filter(Files::isRegularFile)
                    .findFirst();
        }
    }

    static LibrarySearch onThisMachine() {
        Map<String, String> environment = new HashMap<>(System.getenv());
        Optional.ofNullable(System.getProperty("curvewise.cuda")).ifPresent(named -> environment.put(VARIABLE, named));
        return new LibrarySearch(
                System.getProperty("os.name").startsWith("Windows"),
                environment,
                Path.of(File.separator),
                Path.of(System.getProperty("user.home")),
                CacheFolder.path().resolve("cuda").toAbsolutePath());
    }

    /** Whether the user wants only our own kernels. */
    boolean isDeclined() {
        return environment.getOrDefault(VARIABLE, "").strip().equalsIgnoreCase(NONE);
    }

    /** Whether the user has said where CUDA is. */
    boolean isDirected() {
        return !environment.getOrDefault(VARIABLE, "").isBlank();
    }

    /**
     * The files of the first complete installation, in the order in which to load them.
     *
     * @throws DeviceException if there is none; the message says what was found instead
     */
    List<Path> find() {
        List<Installation> all =
                roots().distinct().flatMap(LibrarySearch::installationsIn).toList();
        Optional<Installation> best = all.stream()
                .min(Comparator.comparingInt(each -> missingFrom(each).size()));
        if (best.isPresent() && missingFrom(best.get()).isEmpty()) {
            return fileNames()
                    .map(name -> best.get().file(name).orElseThrow().toAbsolutePath())
                    .toList();
        }
        // CUDA 11 and 13 share a few names with CUDA 12, but never that of cuBLAS.
        Optional<String> partial = best.filter(
                        each -> each.file(CudaLibrary.CUBLAS.fileName(windows)).isPresent())
                .map(each -> "the CUDA 12 in '" + each.place() + "' lacks " + String.join(", ", missingFrom(each)));
        Optional<String> newer = all.stream()
                .filter(each -> each.file(windows ? "cublas64_13.dll" : "libcublas.so.13")
                        .isPresent())
                .findFirst()
                .map(each -> "'" + each.place() + "' holds CUDA 13, but JCuda loads only the libraries of CUDA 12,"
                        + " which can be installed beside it and run on the same driver");
        String found = Stream.concat(newer.stream(), partial.stream()).collect(Collectors.joining(", and "));
        String nothing = isDirected()
                ? "there is no CUDA 12 in '" + environment.get(VARIABLE) + "', which " + VARIABLE + " names"
                : "CUDA 12 is in none of the usual folders";
        throw new DeviceException(found.isEmpty() ? nothing : found);
    }

    /** How to get a complete installation that {@link #find} will take. */
    String advice() {
        return (isDirected()
                        ? "Correct or unset " + VARIABLE
                        : "If you have CUDA 12, set " + VARIABLE + " to its folder")
                + ". To get it, run: pip install --upgrade --target \"" + own
                + "\" nvidia-cusolver-cu12";
    }

    private Stream<String> fileNames() {
        return Stream.of(CudaLibrary.values()).map(library -> library.fileName(windows));
    }

    private List<String> missingFrom(Installation installation) {
        return fileNames().filter(name -> installation.file(name).isEmpty()).toList();
    }

    private Stream<Path> roots() {
        if (isDirected()) {
            return named(VARIABLE);
        }
        return Stream.of(
                        Stream.of(own),
                        named("CUDA_HOME", "CUDA_PATH", "VIRTUAL_ENV", "CONDA_PREFIX"),
                        windows ? windowsRoots() : linuxRoots(),
                        expand(Stream.of(home), List.of("{miniconda3,anaconda3,miniforge3}")))
                .flatMap(paths -> paths);
    }

    private Stream<Path> linuxRoots() {
        return Stream.concat(
                expand(Stream.of(top), List.of("usr/local/cuda*", "opt/cuda*", "opt/conda", "usr/local", "usr")),
                Stream.of(home.resolve(".local")));
    }

    private Stream<Path> windowsRoots() {
        return Stream.of(
                        expand(named("ProgramFiles"), List.of("NVIDIA GPU Computing Toolkit/CUDA/v*", "Python3*")),
                        expand(named("LOCALAPPDATA"), List.of("Programs/Python/Python3*")),
                        expand(named("APPDATA"), List.of("Python/Python3*")))
                .flatMap(paths -> paths);
    }

    private Stream<Path> named(String... variables) {
        List<Path> folders = new ArrayList<>();
        for (String variable : variables) {
            String value = environment.getOrDefault(variable, "");
            try {
                if (!value.isBlank()) {
                    folders.add(Path.of(value));
                }
            } catch (InvalidPathException e) {
                // What is no path holds no CUDA.
            }
        }
        return folders.stream();
    }

    private static Stream<Installation> installationsIn(Path root) {
        return Stream.concat(
                Stream.of(new Installation(
                        root, expand(Stream.of(root), LIBRARY_FOLDERS).toList())),
                expand(Stream.of(root), PACKAGE_FOLDERS)
                        .map(packages -> new Installation(
                                packages,
                                expand(Stream.of(packages), WHEEL_FOLDERS).toList())));
    }

    /** What exists under some folders at the given relative paths, whose parts may be globs. */
    private static Stream<Path> expand(Stream<Path> folders, List<String> patterns) {
        return folders.flatMap(folder -> patterns.stream().flatMap(pattern -> {
            Stream<Path> reached = Stream.of(folder);
            for (String part : pattern.split("/", -1)) {
                reached = reached.flatMap(parent -> children(parent, part));
            }
            return reached;
        }));
    }

    private static Stream<Path> children(Path folder, String glob) {
        if (!glob.contains("*") && !glob.contains("{")) {
            return Stream.of(folder.resolve(glob)).filter(Files::exists);
        }
        List<Path> children = new ArrayList<>();
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder, glob)) {
            entries.forEach(children::add);
        } catch (IOException | DirectoryIteratorException e) {
            // A folder that cannot be read offers nothing to load.
        }
        return children.stream().sorted(Comparator.reverseOrder());
    }
}
