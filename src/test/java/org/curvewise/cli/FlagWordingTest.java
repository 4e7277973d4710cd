package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.io.FitFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Java callers hear of methods and arguments, and users of the command line hear of flags. */
class FlagWordingTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            use fewer chains(), dictionary() or factors() | use fewer --chains, --dictionary or --factors
            leave out nugget(false) and preset(PAPER)     | leave out --no-nugget and --preset paper
            try transform(LOG), or keepOutliers(true).    | try --transform log, or --keep-outliers.
            predict() gives any other                     | predict --at gives any other
            (see ReadOptions.withDateOrder())             | (see --date-order)
            give ReadOptions.withDecimal(',')             | give --decimal ,
            the arguments `id` and `x` must differ        | --id and --x must differ
            guessed `id` 'a' `time` 'b'                   | guessed --id 'a' --time 'b'
            'grid()' has none; use grid()                 | 'grid()' has none; use --grid
            each surface's class: give it with withLabels() | each surface's class: give it with --label
            one step needs 3 MB more; use backend(CPU)    | one step needs 3 MB more; use --backend cpu
            each surface's class needs basis()            | each surface's class needs --basis
            in 'O'Hara', use basis() for a curve's sake   | in 'O'Hara', use --basis for a curve's sake
            """)
    void settingsBecomeFlags(String library, String commandLine) {
        assertEquals(commandLine, FlagWording.in(library));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "the curve 'a draws() b' is empty",
                "the curve 'O'Hara log(true) $1' is empty",
                "the curve 'the twins' draws() here' is empty",
                "the columns are 'a', 'the `id` one', 'two\n grid() lines'",
                "left out the value(s) of slope(AGE)",
                "cannot read data/draws() or draws().csv"
            })
    void theUsersOwnTextStays(String message) {
        assertEquals(message, FlagWording.in(message));
    }

    @Test
    void aWarningNamesFlagsEverywhereButInTheSavedFit() throws IOException {
        Path out = folder.resolve("fit");
        Outcome outcome =
                Example.SMOOTH.fit(Example.SMOOTH.data(folder, 1), out, "").succeeded();
        assertNamesTheFlag(outcome.err());
        assertNamesTheFlag(Files.readString(out.resolve("summary.json")));
        assertNamesTheFlag(Files.readString(out.resolve("report.html")));
        assertTrue(Files.readString(out.resolve("summary.json")).contains("\"not_converged\""));
        Warning saved = FitFile.read(out).summary().codedWarnings().get(0);
        assertEquals(WarningCode.NOT_CONVERGED, saved.code());
        assertTrue(saved.text().contains("draws()"));
        assertNamesTheFlag(saved.textWithFlags());
    }

    @Test
    void theMessagesOfGroupsNameFlags() throws IOException {
        Path out = folder.resolve("fit");
        Example.SMOOTH
                .fit(Example.SMOOTH.grouped(folder, "a draws() b"), out, "--by site")
                .succeeded();
        for (String name : List.of("groups.csv", "report.html")) {
            assertNamesTheFlag(Files.readString(out.resolve(name)));
            assertTrue(Files.readString(out.resolve(name)).contains("a draws() b"));
        }
    }

    @Test
    void sparkHearsOfFlags() throws IOException {
        GroupCommand command = new GroupCommand(List.of("smooth", "--warmup", "20", "--draws", "20"));
        OneGroup unclear = new OneGroup(command, "id,time,height,weight\na,1,2,3\na,2,3,4\n");
        String message =
                assertThrows(InputException.class, unclear::settleColumns).getMessage();
        assertTrue(message.contains("name it with --value. The columns"), message);
        List<Table> tables = new OneGroup(command, Example.SMOOTH.data(folder, 1)).fit();
        assertNamesTheFlag(Table.find(tables, "groups").texts("message").get(0));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            smooth           | id:time:value/a:1:2             | unusual character, give --delimiter
            smooth --sheet 1 | id,time,value/a,1,2             | error: --sheet is for .xlsx
            smooth           | id;time;value/a;1;1.234/a;2;5   | with --decimal . or --decimal ,
            smooth           | id,time,value/a,03-04-2020,2    | give --date-order dmy or --date-order mdy
            smooth           | date,s1,s2,s3/2020-01-01,1,2,3  | give --id 'date' for one curve per row, or --time
            smooth           | id,time,value/a,1,OVER          | a missing value, give it to --na
            smooth --drop x  | id,time,value/a,1,2             | there is no column 'x'
            smooth           | id,23:00,0:30/a,1,2             | give --clock overnight if the clock passes midnight
            smooth --read 2  | Time,A1,A2/0,1,2/1,2,3          | no read '2'; choose one with --read, by its name
            covreg           | a,b/1,2                         | name it with --time. The columns
            surfaces compress --shape 2x2 | p1,p2/1,2          | --shape 2x2 needs 4; check the shape, and name any
            """)
    void theErrorsOfReadersNameFlags(String command, String lines, String expected) throws IOException {
        Path file = Files.writeString(folder.resolve("data.csv"), lines.replace('/', '\n'));
        Outcome.of(command + " % --out %", file, folder.resolve("fit")).refused(expected);
        Outcome.of(command + " % --out %", file, folder)
                .refused("give --force to replace the results in it, or choose another --out");
    }

    private static void assertNamesTheFlag(String text) {
        assertTrue(text.contains("raise --draws"));
        assertFalse(text.contains("raise draws()"));
    }
}
