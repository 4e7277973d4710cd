package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.curvewise.BackendChoice;
import org.curvewise.Table;
import org.curvewise.linalg.check.Conformance;
import org.curvewise.linalg.cuda.HostDouble;
import org.curvewise.linalg.cuda.OnDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code devices --check} does, with fewer checks and no timing. */
@OnDouble
class DeviceSurveyTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter report = new StringWriter();

    private boolean survey(List<TrialFit> fits) {
        DeviceSurvey.Plan plan =
                new DeviceSurvey.Plan("few", Conformance.quick().subList(0, 1), fits, List.of());
        return new DeviceSurvey(plan, new PrintWriter(out), new PrintWriter(report)).run(0);
    }

    private static TrialFit giving(String name, double onCuda) {
        return new TrialFit(
                name,
                execution -> List.of(Table.named("table", 1)
                        .number("x", row -> execution.backend() == BackendChoice.CUDA ? onCuda : 1)));
    }

    @Test
    void everyModelAgreesAndTheReportNamesTheSetup() {
        assertTrue(survey(TrialFit.ALL), report.toString());
        for (TrialFit fit : TrialFit.ALL) {
            assertTrue(out.toString().contains(fit.name() + " agrees with the CPU"), out.toString());
        }
        assertTrue(report.toString().contains("a driver for CUDA 12.6"), report.toString());
        assertTrue(out.toString().lines().allMatch(report.toString()::contains));
    }

    @Test
    void aFitThatDiffersFails() {
        assertFalse(survey(List.of(giving("near", 1 + 1e-9), giving("far", 1.01), giving("lost", Double.NaN))));
        for (String part : List.of("near agrees", "far FAILED", "lost FAILED")) {
            assertTrue(out.toString().contains(part), out.toString());
        }
    }

    @Test
    void aFitThatThrowsLeavesItsTraceInTheReportAlone() {
        TrialFit broken = new TrialFit("broken", execution -> {
            throw new ArithmeticException("no factor");
        });
        assertFalse(survey(List.of(broken, giving("next", 1))));
        assertTrue(out.toString().contains("broken FAILED: no factor"));
        assertTrue(out.toString().contains("next agrees"));
        assertFalse(out.toString().contains("\tat "));
        assertTrue(report.toString().contains("\tat "));
    }

    @Test
    void aFaultyCardIsNotUsable(@TempDir Path cache) {
        HostDouble.set("wrong products", 1);
        HostDouble.withCache(cache, () -> {
            Outcome outcome = Outcome.of("devices --device 0");
            assertEquals(1, outcome.status());
            assertTrue(outcome.out().contains("cuda 0: not usable: cuda failed the check"));
        });
    }

    @Test
    void theReportReplacesNoOtherFile(@TempDir Path folder) throws IOException {
        Path data = Files.writeString(folder.resolve("data.csv"), "time,value\n");
        Outcome.of("devices --check --out %", data).refused("is not a report");
        assertEquals("time,value\n", Files.readString(data));
        Outcome.of("devices --check --out %", folder).refused("cannot write");
        Outcome.of("devices --out %", data).refused("needs --check");
    }
}
