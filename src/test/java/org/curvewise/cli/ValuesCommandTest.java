package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.curvewise.data.Censoring;
import org.curvewise.data.Curves;
import org.curvewise.io.CurveReader;
import org.curvewise.testing.Values;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Families, limits and persistent noise, from a table to its results. */
class ValuesCommandTest {
    private static final String BRIEF = " --chains 1 --warmup 10 --draws 10 --quiet --force --out %";

    @TempDir
    private Path folder;

    private Path file(Values kind, UnaryOperator<String> change) throws IOException {
        Curves curves = kind.sample(8, 10, 0, 0, 9).curves();
        StringBuilder text = new StringBuilder("id,group,time,value\n");
        for (int i = 0; i < curves.size(); i++) {
            for (int j = 0; j < 10; j++) {
                text.append("c" + i + ",g" + i % 2 + "," + j + ","
                        + (curves.censoring(i, j) == Censoring.NONE ? "" : "<") + curves.values(i)[j] + "\n");
            }
        }
        return Files.writeString(folder.resolve("data.csv"), change.apply(text.toString()));
    }

    @ParameterizedTest
    @CsvSource({
        "BINARY,--family binary,probit",
        "POISSON,--family count,power",
        "CENSORED,--upper-limit 1,censored",
        "PERSISTENT,--noise persistent,persistent"
    })
    void bothCommandsFitGroupsAndPredict(Values kind, String option, String named) throws IOException {
        Path data = file(kind, text -> text);
        Path fit = folder.resolve("fit");
        Outcome.of("anova % --model group " + option + BRIEF, data, fit).succeeded();
        assertTrue(Files.readString(fit.resolve("report.html")).contains(named));
        Outcome.of("predict % --at 2.5 --force --out %", fit, folder.resolve("at"))
                .succeeded();
        Outcome.of("smooth % --by group " + option + BRIEF, data, fit).succeeded();
        assertFalse(Files.readString(fit.resolve("groups.csv")).contains("failed"));
        Outcome.of("smooth % --id id " + option + BRIEF, data, fit).succeeded();
        Outcome.of("predict % % --id id --out %", fit, data, folder.resolve("new"))
                .succeeded();
        assertEquals(81, Files.readAllLines(folder.resolve("new/curves.csv")).size());
    }

    @ParameterizedTest
    @CsvSource({
        "BINARY,binary,2,only 0 and 1",
        "BINARY,binary,<1,only 0 and 1",
        "POISSON,count,-1,whole numbers",
        "POISSON,count,2.5,whole numbers"
    })
    void anImpossibleValueIsRefusedByItsLine(Values kind, String family, String cell, String cause) throws IOException {
        Path data = file(kind, text -> text.replaceFirst("c0,g0,3,.*", "c0,g0,3," + cell));
        for (String command : List.of("smooth % --id id", "anova % --model group")) {
            Outcome.of(command + " --family " + family + BRIEF, data, folder.resolve("fit"))
                    .refused("line 5, column 'value'", cell, "--family " + family, cause);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "id,time,value|a,1,<0.15|a,2,0.5|a,3,>= 3",
                "time;a|1;≤0,15|2;0,5|3;>3",
                "id,1,2,3|a,< 0.15,0.5,≥3"
            })
    void limitsAreReadInEveryLayout(String lines) throws IOException {
        Curves curves = CurveReader.read(Files.writeString(folder.resolve("data.csv"), lines.replace('|', '\n')))
                .curves();
        assertArrayEquals(new double[] {0.15, 0.5, 3}, curves.values(0));
        assertEquals(
                List.of(Censoring.BELOW, Censoring.NONE, Censoring.ABOVE),
                IntStream.range(0, 3).mapToObj(j -> curves.censoring(0, j)).toList());
    }
}
