package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.curvewise.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SeveralIdsTest {
    private static final String SHORT = " --warmup 10 --draws 20 --no-report";

    @TempDir
    Path folder;

    private Path file;
    private Path out;

    /** Six subjects at two sites, each before and after. The one missing value is of s0, after. */
    @BeforeEach
    void write() throws IOException {
        Random random = new Random(1);
        StringBuilder text = new StringBuilder("site,subject,condition,time,y,value\n");
        for (int row = 0; row < 72; row++) {
            text.append("p" + row / 36 + ",s" + row / 12 + (row / 6 % 2 == 0 ? ",before," : ",after,") + row % 6 + ","
                    + row % 2 + "," + (row == 8 ? "" : random.nextGaussian()) + "\n");
        }
        file = Files.writeString(folder.resolve("data.csv"), text);
        out = folder.resolve("out");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            anova --model condition+subject --id subject --id condition           | s0:after,2,
            anova --model condition+subject                                       | s0:after,2,
            anova --model subject+condition --by site                             | p0,s0:after,2,
            anova --model subject+condition --x time --y y                        | s0:after,2,0,
            anova --model condition --id site --id subject --id condition --by site | p0,p0:s0:after,2,
            covreg --id subject --id condition --kappa 3 --dictionary 2           | s0:after,2,
            """)
    void resultsHaveJoinedIds(String command, String start) throws IOException {
        Outcome outcome = Outcome.of(command + " % --out %" + SHORT, file, out).succeeded();
        String row = Files.readAllLines(out.resolve("imputed.csv")).get(1);
        assertTrue(row.startsWith(start), row);
        assertEquals(!command.contains("--id"), outcome.err().contains("guessed --id 'subject' --id 'condition'"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            smooth --warmup 10 --draws 20 | --id subject --id condition                | curves.csv
            surfaces compress --basis 2x2 | --id subject --id condition --x time --y y | coefficients.csv
            """)
    void newDataHaveJoinedIds(String command, String columns, String table) throws IOException {
        Outcome.of(command + " % --no-report --out % " + columns, file, out).succeeded();
        Outcome.of("predict % % --out % " + columns, out, file, folder.resolve("new"))
                .succeeded();
        assertTrue(Files.readString(folder.resolve("new").resolve(table)).contains("\ns5:after,"));
    }

    @Test
    void aFactorThatChangesWithinAnIdIsOfferedAsPartOfIt() {
        Outcome.of("anova % --model site+condition --out %", file, out)
                .refused("'condition' changes within 's0'", "give --id subject --id condition");
        assertEquals("give --id a --id 'b c'", FlagWording.in("give DataTable.withId('a', 'b c')"));
    }

    @Test
    void sparksGroupsHaveJoinedIds() throws IOException {
        GroupCommand command = new GroupCommand(List.of(("smooth --id subject --id condition" + SHORT).split(" ")));
        OneGroup group = new OneGroup(command, Files.readString(file));
        group.settleColumns();
        List<Table> tables = group.fit();
        assertEquals(List.of("s0:after"), Table.find(tables, "imputed").texts("id"));
    }
}
