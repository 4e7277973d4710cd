package org.curvewise.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.curvewise.InputException;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.check.Conformance;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "devices", description = "Show each backend, and why it is or is not usable.")
final class DevicesCommand implements Callable<Integer> {
    private static final String USUAL_REPORT = "curvewise-devices.txt";
    private static final List<Workload> SIZES = List.of(
            new Workload(10, 1000),
            new Workload(32, 1000),
            new Workload(80, 1000),
            new Workload(512, 1),
            new Workload(2048, 1));

    @Spec
    private @Nullable CommandSpec spec;

    @Option(
            names = "--check",
            description = "Run the conformance checks, fit each model on both backends, and time a few sizes.")
    private boolean check;

    @Option(names = "--device", paramLabel = "N", description = "Only this GPU, from 0 (all).")
    private @Nullable Integer device;

    @Option(
            names = "--out",
            paramLabel = "FILE",
            description = "With --check, the file to send with a bug report (" + USUAL_REPORT + ").")
    private @Nullable Path report;

    @Override
    public Integer call() {
        InputException.require(device == null || device >= 0, "the device number must be 0 or more, not " + device);
        InputException.require(check || report == null, "--out needs --check");
        PrintWriter out = Objects.requireNonNull(spec).commandLine().getOut();
        boolean passed = check ? checkFully(out) : checkQuickly(out);
        out.println(
                "--backend auto takes a GPU that passes the quick checks and is measured faster at the fit's sizes.");
        return passed ? 0 : 1;
    }

    private boolean checkQuickly(PrintWriter out) {
        DeviceSurvey.Plan plan = new DeviceSurvey.Plan("quick", Conformance.quick(), List.of(), List.of());
        return new DeviceSurvey(plan, out, new PrintWriter(Writer.nullWriter())).run(device);
    }

    private boolean checkFully(PrintWriter out) {
        DeviceSurvey.Plan plan = new DeviceSurvey.Plan("full", Conformance.checks(), TrialFit.ALL, SIZES);
        Path file = report == null ? Path.of(USUAL_REPORT) : report;
        try (PrintWriter writer = new PrintWriter(openReport(file))) {
            boolean passed = new DeviceSurvey(plan, out, writer).run(device);
            out.println(
                    writer.checkError()
                            ? "The report could not be written to " + file + "; name another file with --out."
                            : "To report a fault, send " + file + ".");
            return passed;
        }
    }

    /** Only an earlier report is replaced. The checks still run where the usual file cannot be written. */
    private Writer openReport(Path file) {
        try {
            InputException.require(
                    !Files.isRegularFile(file) || isReplaceable(file),
                    "'" + file + "' exists and is not a report; name another file with --out");
            return Files.newBufferedWriter(file);
        } catch (IOException e) {
            InputException.require(report == null, "cannot write the file '" + file + "'");
            PrintWriter closed = new PrintWriter(Writer.nullWriter());
            closed.close();
            return closed;
        }
    }

    private static boolean isReplaceable(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            String start = new String(in.readNBytes(DeviceSurvey.TITLE.length()), StandardCharsets.UTF_8);
            return start.isEmpty() || start.equals(DeviceSurvey.TITLE);
        }
    }
}
