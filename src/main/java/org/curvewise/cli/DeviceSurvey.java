package org.curvewise.cli;

import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.curvewise.BackendChoice;
import org.curvewise.Curvewise;
import org.curvewise.Execution;
import org.curvewise.Progress;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.BackendTimer;
import org.curvewise.linalg.DeviceException;
import org.curvewise.linalg.GpuChecks;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.check.Check;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.linalg.cuda.CudaBackend;
import org.curvewise.text.Counted;
import org.jspecify.annotations.Nullable;

/** Tries each backend, and tells the console. A report gets the same lines, with the system and any stack traces. */
final class DeviceSurvey {
    /** How a report starts. */
    static final String TITLE = "Devices of Curvewise ";

    private static final int PROCESSORS = Runtime.getRuntime().availableProcessors();

    private final Plan plan;
    private final PrintWriter out;
    private final PrintWriter report;
    private boolean failed;

    /**
     * What to try.
     *
     * @param kind a word for the checks
     * @param sizes where to time a sampler's step
     */
    record Plan(String kind, List<Check> checks, List<TrialFit> fits, List<Workload> sizes) {}

    DeviceSurvey(Plan plan, PrintWriter out, PrintWriter report) {
        this.plan = plan;
        this.out = out;
        this.report = report;
    }

    /** Surveys the CPU, and one GPU or all. Returns whether every backend that could be opened passed. */
    boolean run(@Nullable Integer device) {
        report.println(TITLE + Curvewise.version() + ", on " + Counted.of(PROCESSORS, "processor"));
        for (String property : List.of("os.name", "os.version", "os.arch", "java.vm.name", "java.runtime.version")) {
            report.println(property + ": " + System.getProperty(property));
        }
        try (Workers workers = new Workers(PROCESSORS);
                Backend cpu = CpuBackend.best(workers)) {
            attempt(cpu.name() + ": not usable: ", () -> {
                plan.checks().forEach(check -> check.run(cpu));
                sayUsable(cpu.name(), cpu);
                time(cpu);
            });
        }
        try {
            (device != null ? IntStream.of(device) : IntStream.range(0, CudaBackend.count())).forEach(this::surveyGpu);
        } catch (DeviceException e) {
            complain("cuda: not usable: ", e);
        }
        return !failed;
    }

    private void surveyGpu(int number) {
        String name = "cuda " + number;
        try (CudaBackend gpu = CudaBackend.open(number, notes(name))) {
            report.println(
                    name + ": " + gpu.description() + "; " + gpu.checkRecord().setup());
            report.flush();
            attempt(name + ": not usable: ", () -> {
                GpuChecks.run(gpu, plan.checks());
                sayUsable(name, gpu);
                say("  libraries: " + gpu.libraryNote());
                plan.fits().forEach(fit -> attempt("  " + fit.name() + " FAILED: ", () -> compare(fit, number)));
                time(gpu);
            });
        } catch (DeviceException e) {
            complain(name + ": not usable: ", e);
        }
    }

    private void sayUsable(String name, Backend backend) {
        say(name + ": usable (" + backend.description() + "); passed "
                + plan.checks().size() + " " + plan.kind() + " checks");
    }

    private Progress notes(String name) {
        return new Progress() {
            @Override
            public void update(String stage, long done, long total) {
                // Opening a GPU has no stages.
            }

            @Override
            public void note(String text) {
                say(name + ": " + text);
            }
        };
    }

    private void compare(TrialFit fit, int number) {
        double difference = TrialFit.difference(
                fit.tables().apply(new Execution(BackendChoice.CPU, number, PROCESSORS, Progress.NONE)),
                fit.tables().apply(new Execution(BackendChoice.CUDA, number, PROCESSORS, Progress.NONE)));
        boolean agrees = difference <= TrialFit.TOLERANCE;
        failed |= !agrees;
        say(String.format(
                Locale.ROOT,
                agrees ? "  %s agrees with the CPU, to %.0e" : "  %s FAILED: it differs from the CPU by %.0e",
                fit.name(),
                difference));
    }

    private void time(Backend backend) {
        for (Workload size : plan.sizes()) {
            double milliseconds = 1e3 * BackendTimer.seconds(backend, size);
            say(String.format(
                    Locale.ROOT, "  %5d of order %4d: %9.3f ms a step", size.count(), size.order(), milliseconds));
        }
    }

    /** Any fault at all belongs in the report, and must not keep the rest out of it. */
    private void attempt(String complaint, Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            failed = true;
            complain(complaint, e);
        }
    }

    private void complain(String complaint, RuntimeException problem) {
        say(FlagWording.in(complaint + problem.getMessage()));
        problem.printStackTrace(report);
    }

    /** Each line is flushed, since a faulty driver can end the process. */
    private void say(String line) {
        for (PrintWriter writer : List.of(out, report)) {
            writer.println(line);
            writer.flush();
        }
    }
}
