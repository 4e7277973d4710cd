package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.curvewise.covreg.CovregSimulation;
import org.curvewise.data.Series;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CovregCommandTest {
    @TempDir
    Path folder;

    @Test
    void wideAndLongTablesWithDatesGiveTheSameFit() throws IOException {
        Series data = new CovregSimulation(1, 3, 20, 0.1, 1).data();
        StringBuilder wide = new StringBuilder("week,s1,s2,s3");
        StringBuilder tall = new StringBuilder("id,week,value");
        for (int row = 0; row < 20; row++) {
            LocalDate date = LocalDate.of(2020, 1, 6).plusWeeks(row);
            wide.append("\n" + date);
            for (int j = 0; j < 3; j++) {
                wide.append("," + data.value(row, j));
                tall.append("\ns" + (j + 1) + "," + date + "," + data.value(row, j));
            }
        }
        Outcome.of(
                        "covreg % --time week --draws 20 --out %",
                        Files.writeString(folder.resolve("wide.csv"), wide), folder.resolve("wide"))
                .succeeded();
        Outcome.of(
                        "covreg % --draws 20 --out %",
                        Files.writeString(folder.resolve("long.csv"), tall), folder.resolve("long"))
                .succeeded();
        assertEquals(
                Files.readString(folder.resolve("wide/variance.csv")),
                Files.readString(folder.resolve("long/variance.csv")));
        String columns = "id,time,mean,sd,lower,upper";
        Outcome.assertHeaders(folder.resolve("wide"), Map.of("mean", columns, "variance", columns, "imputed", columns));

        Outcome.of(
                        "predict % --at 2020-02-01,2021-01-01 --series s3,s1 --hpd --out %",
                        folder.resolve("wide"), folder.resolve("at"))
                .succeeded();
        List<String> lines = Files.readAllLines(folder.resolve("at/correlation.csv"));
        assertEquals(List.of("time,id1,id2,mean,sd,lower,upper", "2020-02-01,s3,s3,1,0,1,1"), lines.subList(0, 2));
        assertEquals(9, lines.size());
        Outcome.of("predict % --at 2020-02-01 --series s9 --out %", folder.resolve("wide"), folder.resolve("no"))
                .refused("'s9'");
        Outcome.of("covreg % --log --out %", folder.resolve("wide.csv"), folder.resolve("no"))
                .refused("'s1'", "--log");
    }

    /** The shared example has too few rows and too short a warm-up for pilot runs. */
    @Test
    void aKilledFitWithPilotRunsEndsAsAnUnbrokenOneDoes() throws IOException, InterruptedException {
        Outcome.of("simulate covreg --series 2 --times 24 --missing 0.1 --out %", folder.resolve("in"))
                .succeeded();
        Path file = folder.resolve("in/data.csv");
        String words = "covreg % --chains 2 --warmup 60 --draws 60 --out %";
        Outcome unbroken = Outcome.of(words, file, folder.resolve("whole")).succeeded();
        Path out = folder.resolve("out");
        Child.killAfterProgress(Child.of("1g", words + " --checkpoint-every 0", file, out), out, true);
        assertEquals(unbroken.out(), Outcome.of("resume %", out).succeeded().out());
        assertEquals(Example.tables(folder.resolve("whole")), Example.tables(out));
        assertTrue(Files.readString(out.resolve("summary.json")).contains("heldout_gain_over_constant"));
    }

    @Test
    void thePapersPresetRefusesAMeanOfItsOwnByItsFlags() throws IOException {
        Example.COVREG
                .fit(Example.COVREG.data(folder, 1), folder.resolve("no"), "--preset paper --mean-kappa 5")
                .refused("--preset paper", "--mean-kappa", "--constant");
    }

    @Test
    void aColumnOfRemarksIsLeftOutWithAWarning() throws IOException {
        String data = Example.COVREG.data(folder, 1);
        Example.COVREG.fit(data, folder.resolve("plain"), "").succeeded();
        Outcome outcome = Example.COVREG
                .fit(
                        data.replace("\n", ",checked\n").replaceFirst("checked", "Remarks"),
                        folder.resolve("out"),
                        "--quiet")
                .succeeded();
        assertTrue(outcome.err().contains("left out the column(s) of text 'Remarks'"), outcome.err());
        assertEquals(Example.tables(folder.resolve("plain")), Example.tables(folder.resolve("out")));
    }
}
