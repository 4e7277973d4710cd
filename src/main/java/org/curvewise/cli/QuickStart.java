package org.curvewise.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.Charset;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * Writes the Java options that suit one machine and one installation, for a launcher to pass on from then on. They name
 * an archive of the classes that a fit loads, already parsed, and ask Linux for large pages. No result depends on them,
 * and a JVM passes over an archive that is missing or does not match.
 */
final class QuickStart {
    private static final Path LARGE_PAGES = Path.of("/sys/kernel/mm/transparent_hugepage/enabled");
    private static final Duration KEPT = Duration.ofDays(90);
    private static final Duration LONGEST_START = Duration.ofHours(1);

    private QuickStart() {}

    /**
     * Takes the file of every machine's options, and the file to write. The archive goes beside that. With one
     * argument, a folder, it makes the small fit whose classes are archived.
     */
    public static void main(String[] args) throws IOException, InterruptedException {
        if (args.length == 1) {
            rehearse(Path.of(args[0]));
            return;
        }
        Path file = Path.of(args[1]).toAbsolutePath();
        Path archive = file.resolveSibling(file.getFileName() + ".jsa");
        Path folder = Files.createDirectories(file.resolveSibling("."));
        removeOld(folder);
        Path work = Files.createTempDirectory(folder, "starting");
        try {
            List<String> options = new ArrayList<>();
            if (archive(args[0], work, archive)) {
                options.add(quoted("-XX:SharedArchiveFile=" + archive));
                options.add("-Xlog:disable");
            }
            if (Files.isReadable(LARGE_PAGES) && Files.readString(LARGE_PAGES).contains("[madvise]")) {
                options.add("-XX:+UseTransparentHugePages");
            }
            Charset launchers = Charset.forName(System.getProperty("native.encoding"));
            Files.move(Files.write(work.resolve("options"), options, launchers), file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            remove(work);
        }
    }

    /**
     * Each installation of a package leaves an archive, and a start that is killed leaves its folder. An archive that
     * is still in use is simply made again.
     */
    private static void removeOld(Path folder) throws IOException {
        try (DirectoryStream<Path> files =
                Files.newDirectoryStream(folder, "{start-*.options,start-*.options.jsa,starting[0-9]*}")) {
            for (Path file : files) {
                Instant expiry = Instant.ofEpochMilli(file.toFile().lastModified())
                        .plus(Files.isDirectory(file) ? LONGEST_START : KEPT);
                if (expiry.isBefore(Instant.now()) && Files.exists(file)) {
                    remove(file);
                }
            }
        }
    }

    private static void remove(Path tree) throws IOException {
        try (Stream<Path> paths = Files.walk(tree)) {
            paths.sorted(Comparator.reverseOrder())
                    .forEach(each -> each.toFile().delete());
        }
    }

    private static void rehearse(Path folder) {
        PrintWriter silent = new PrintWriter(Writer.nullWriter());
        String data = folder.resolve("data.csv").toString();
        String fit = folder.resolve("fit").toString();
        Main.run(new String[] {"simulate", "smooth", "--curves=8", "--points=8", "--out=" + folder}, silent, silent);
        Main.run(
                new String[] {"smooth", data, "--warmup=8", "--draws=8", "--backend=cpu", "--out=" + fit},
                silent,
                silent);
    }

    private static boolean archive(String common, Path work, Path archive) throws IOException, InterruptedException {
        Path list = work.resolve("classes");
        Path dump = work.resolve("archive");
        String rehearsal = work.resolve("rehearsal").toString();
        if (!java(common, "-XX:DumpLoadedClassList=" + list, QuickStart.class.getName(), rehearsal)
                || !java(common, "-Xshare:dump", "-XX:SharedClassListFile=" + list, "-XX:SharedArchiveFile=" + dump)) {
            return false;
        }
        Files.move(dump, archive, StandardCopyOption.ATOMIC_MOVE);
        return true;
    }

    /** Runs this JVM's program on this class path, and says whether it succeeded. */
    private static boolean java(String common, String... words) throws IOException, InterruptedException {
        String program = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command = new ArrayList<>(
                List.of(program, "@" + common, "-XX:+UseSerialGC", "-cp", System.getProperty("java.class.path")));
        command.addAll(List.of(words));
        Process child = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        return child.waitFor() == 0;
    }

    private static String quoted(String option) {
        return '"' + option.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }
}
