package org.curvewise.benchmarks.trial;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.curvewise.Curvewise;
import org.curvewise.benchmarks.CloudedMap;

/** Tries a machine's first GPU beside all its cores, and writes what it finds to one file as it goes. */
public final class GpuTrial {
    /** The parts get this long, which leaves time to compare the last and to tidy up within eight minutes. */
    private static final int SECONDS = 455;

    private static final int CHECK_SECONDS = 120;

    /** So many of the last lines of a fit that went wrong are kept. */
    private static final int LAST_LINES = 30;

    private final Path kit;
    private final Path work;
    private final PrintWriter report;
    private final Children children;
    private boolean hasCard;
    private boolean failed;

    private GpuTrial(Path kit, Path work, PrintWriter report) {
        this.kit = kit;
        this.work = work;
        this.report = report;
        children = new Children(work, SECONDS);
    }

    /** Takes the kit's folder, and then the user's arguments. Exits with status 1 if anything failed. */
    public static void main(String[] arguments) throws IOException, InterruptedException {
        List<String> words = new ArrayList<>(List.of(arguments).subList(1, arguments.length));
        boolean quick = words.remove("--quick");
        if (words.size() != 1 || words.get(0).startsWith("-")) {
            System.err.println("usage: trial [--quick] FOLDER\nIt writes FOLDER/trial.txt within eight minutes.");
            System.exit(2);
        }
        Path file = Path.of(words.get(0), "trial.txt");
        Path work = Files.createTempDirectory("curvewise-trial");
        int status;
        try (PrintWriter report = open(file)) {
            GpuTrial trial = new GpuTrial(Path.of(arguments[0]), work, report);
            trial.run(quick);
            status = trial.failed ? 1 : 0;
        } catch (IOException e) {
            System.err.println("error: the trial could not go on: " + e);
            status = 2;
        }
        remove(work);
        System.exit(status);
    }

    private static PrintWriter open(Path file) throws IOException {
        Files.createDirectories(file.resolveSibling(""));
        return new PrintWriter(Files.newBufferedWriter(file));
    }

    private void run(boolean quick) throws IOException, InterruptedException {
        Runtime runtime = Runtime.getRuntime();
        say("# A trial of Curvewise " + Curvewise.version() + ", on " + runtime.availableProcessors()
                + " processors and " + (runtime.maxMemory() >> 20) + " MB of heap");
        hasCard = show("Devices, and the quick checks", Children.CURVEWISE, "devices", "--device", "0").stream()
                .anyMatch(line -> line.startsWith("cuda 0: usable"));
        if (!hasCard) {
            say("There is no usable card, so only the CPU is tried.");
        }
        List<FitCase> cases = quick ? FitCase.QUICK : FitCase.FULL;
        fit(cases.get(0));
        show(
                "Kernels, in milliseconds",
                KernelTimes.class.getName(),
                quick ? "small" : "large",
                hasCard ? "cuda" : "cpu");
        if (!quick) {
            checkFully();
        }
        for (FitCase each : cases.subList(1, cases.size())) {
            fit(each);
        }
        say("\n" + (failed ? "Something FAILED" : "Nothing failed") + ", in "
                + Math.round(SECONDS - children.secondsLeft()) + " s.");
    }

    private void checkFully() throws IOException, InterruptedException {
        Path details = work.resolve("devices.txt");
        List<String> arguments = List.of("devices", "--check", "--device", "0", "--out", details.toString());
        say("\n## The conformance checks, and brief fits that must agree\n");
        Children.Ending ending = children.run(CHECK_SECONDS, Children.CURVEWISE, arguments);
        // The file has the stack traces too, which without a card say only that there is none.
        ((hasCard || ending.failed()) && Files.exists(details) ? Files.readAllLines(details) : ending.lines())
                .stream().filter(line -> !line.startsWith("To report")).forEach(this::say);
        conclude(ending);
    }

    private List<String> show(String title, String mainClass, String... arguments)
            throws IOException, InterruptedException {
        say("\n## " + title + "\n");
        Children.Ending ending = children.run(CHECK_SECONDS, mainClass, List.of(arguments));
        ending.lines().forEach(this::say);
        conclude(ending);
        return ending.lines();
    }

    private void conclude(Children.Ending ending) {
        failed |= ending.failed();
        say(ending.succeeded() ? String.format(Locale.ROOT, "(%.1f s)", ending.seconds()) : "(" + ending.fault() + ")");
    }

    private void fit(FitCase each) throws IOException, InterruptedException {
        say("\n## " + each.name() + "\n\n" + each.command());
        Path data = data(each);
        if (!Files.exists(data)) {
            say("left out: "
                    + (each.data().equals(FitCase.SATELLITE) ? "the kit was built without it" : "no time or no data"));
            return;
        }
        double card = hasCard ? fit(each, data, "cuda") : Double.NaN;
        double cores = fit(each, data, "cpu");
        if (Double.isFinite(card / cores)) {
            double[] gaps = each.gaps(work.resolve("cpu"), work.resolve("cuda"));
            boolean agree = gaps[0] <= FitCase.TOLERANCE;
            failed |= !agree;
            say(String.format(
                    Locale.ROOT,
                    "The card is %.2f times as fast. The means %s: they differ by %.2g SD, and at most by %.2g.",
                    cores / card,
                    agree ? "agree" : "FAILED to agree",
                    gaps[0],
                    gaps[1]));
        }
    }

    /** Returns the seconds that a run took, or NaN if it gave no results. */
    private double fit(FitCase each, Path data, String backend) throws IOException, InterruptedException {
        Path out = work.resolve(backend);
        remove(out);
        List<String> arguments = new ArrayList<>(List.of(each.command().split(" ")));
        arguments.replaceAll(word -> word.equals("FILE") ? data.toString() : word);
        arguments.addAll(List.of("--backend", backend, "--out", out.toString()));
        Children.Ending ending = children.run(each.mostSeconds(), Children.CURVEWISE, arguments);
        failed |= ending.failed();
        List<String> lines = ending.lines();
        if (!ending.succeeded()) {
            say(backend + ": " + ending.fault());
            lines.subList(Math.max(0, lines.size() - (ending.failed() ? LAST_LINES : 1)), lines.size())
                    .forEach(line -> say("  " + line));
            return Double.NaN;
        }
        say(String.format(Locale.ROOT, "%s: %.1f s", backend, ending.seconds()));
        lines.stream()
                .filter(line -> line.startsWith("computing on") || line.contains("converged after"))
                .forEach(line -> say("  " + line));
        return ending.seconds();
    }

    private Path data(FitCase each) throws IOException, InterruptedException {
        if (each.data().equals(FitCase.SATELLITE)) {
            return kit.resolve("modis.csv.gz");
        }
        Path folder = work.resolve("data");
        remove(folder);
        if (each.data().startsWith(FitCase.CLOUDED)) {
            int side = Integer.parseInt(each.data().substring(FitCase.CLOUDED.length()));
            CloudedMap.write(side, Files.createDirectory(folder).resolve("data.csv"));
        } else {
            List<String> arguments = new ArrayList<>(List.of(("simulate " + each.data()).split(" ")));
            arguments.addAll(List.of("--out", folder.toString()));
            failed |= children.run(each.mostSeconds(), Children.CURVEWISE, arguments)
                    .failed();
        }
        return folder.resolve("data.csv");
    }

    private void say(String line) {
        System.out.println(line);
        report.println(line);
        report.flush();
    }

    private static void remove(Path tree) throws IOException {
        if (Files.exists(tree)) {
            try (Stream<Path> paths = Files.walk(tree)) {
                paths.sorted(Comparator.reverseOrder())
                        .forEach(path -> path.toFile().delete());
            }
        }
    }
}
