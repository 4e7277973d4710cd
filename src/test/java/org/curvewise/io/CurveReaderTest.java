package org.curvewise.io;

import static org.curvewise.io.Samples.assertRefused;
import static org.curvewise.io.Samples.curves;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.curvewise.Transform;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CurveReaderTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            id,time,value/a,0,2/a,1,//a,2,X/b,-1,3 | line 5, column 'value'
            id,0,1,2/a,1,,3/b,4,X,6                | line 3, column '1'
            time,a,b/-1,1,/0,2,3/1,4,X             | line 4, column 'b'
            """)
    void refusesAValueOutsideATransformByItsLine(String lines, String place) throws IOException {
        for (String value : List.of("0", "-2")) {
            String text = lines.replace('/', '\n').replace("X", value);
            for (byte[] file : List.of(Samples.utf8(text), Samples.workbook(text))) {
                DataTable table = Samples.table(file, ReadOptions.defaults());
                String cause = place + ": the value is '" + value + "', which has no ";
                assertRefused(() -> CurveReader.read(table, Samples.GUESS, Transform.LOG), cause + "logarithm");
                if (value.equals("0")) {
                    assertEquals(
                            curves(text),
                            Samples.describe(CurveReader.read(table, Samples.GUESS, Transform.SQRT)
                                    .curves()));
                } else {
                    assertRefused(() -> CurveReader.read(table, Samples.GUESS, Transform.SQRT), cause + "square root");
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "examples/chick-weight.csv,chick,day,weight,50,578",
        "examples/theophylline.csv,subject,hour,concentration,12,132",
        "examples/nottingham.csv,year,,,20,240",
        "bone-density.csv,idnum,age,spnbmd,261,485",
        "canada-daily.csv,station,day,temperature,35,12775",
        "canada-monthly.csv,station,month,temperature,35,420",
        "cd4.csv,subject,month,cd4,366,1888",
        "gasoline-nir.csv,sample,,,60,24060",
        "flu-trends.csv,,date,,183,67710"
    })
    void guessesRealFiles(String name, String id, String time, String value, int curves, int points) {
        Path file = name.startsWith("examples/") ? Path.of(name) : Tools.data(name);
        CurveReader.Result result = CurveReader.read(DataTable.read(file, ReadOptions.defaults()), Samples.GUESS);
        assertEquals(new CurveColumns(id, time, value), result.columns());
        assertEquals(curves, result.curves().size());
        assertEquals(points, result.curves().observations() + result.curves().missing());
        assertEquals(1, result.notes().size());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "who,when,what/a,1,5/a,2,6/b,1,7",
                "value,time,id/5,1,a/6,2,a/7,1,b",
                "weight,day,rat/5,1,a/6,2,a/7,1,b",
                ",rat,day,y/1,a,1,5/2,a,2,6/3,b,1,7",
                "rat day y/1 a 1 5/2 a 2 6/3 b 1 7",
                "region,site,day,y/n,a,1,5/n,a,2,6/n,b,1,7",
                "rat,age,day,y/a,30,1,5/a,30,2,6/b,40,1,7",
                "id,day,y,comment/a,1,5,ok/a,2,6,/b,1,7,late"
            })
    void guessesLongTables(String text) {
        assertEquals("a: 1=5 2=6 | b: 1=7", curves(text.replace('/', '\n')));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "id,1,2,3/a,5,6,/b,7,8,9",
                ",X1,X2,X3/a,5,6,NA/b,7,8,9",
                "X1,X2,X3/a,5,6,NA/b,7,8,9",
                ",rat,1,2,3/1,a,5,6,/2,b,7,8,9",
                "diet,rat,3,2,1/x,a,,6,5/x,b,9,8,7",
                "rat,day1,day2,day3/a,5,6,/b,7,8,9",
                "time,a,b/1,5,7/2,6,8/3,,9",
                "Spectra/id,1nm,2nm,3nm/a,5,6,/b,7,8,9"
            })
    void readsWideTables(String text) {
        assertEquals("a: 1=5 2=6 3=NaN | b: 1=7 2=8 3=9", curves(text.replace('/', '\n')));
    }

    /** The file's columns are chick, diet, day and weight. Its rows are shuffled, or sorted by one of them. */
    @ParameterizedTest
    @ValueSource(strings = {"023", "032", "203", "230", "302", "320", "3210", "1320"})
    void tellsNumberedChicksFromTheirWholeWeights(String order) throws IOException {
        List<String[]> rows = new ArrayList<>(Files.readAllLines(Path.of("examples/chick-weight.csv")).stream()
                .map(line -> line.split(","))
                .toList());
        List<String[]> body = rows.subList(1, rows.size());
        Collections.shuffle(body, new Random(1));
        for (int sorting : new int[] {-1, 0, 2, 3}) {
            body.sort(Comparator.comparing(row -> sorting < 0 ? 0 : Integer.parseInt(row[sorting])));
            String text = rows.stream()
                    .map(row ->
                            order.chars().mapToObj(place -> row[place - '0']).collect(Collectors.joining(",")))
                    .collect(Collectors.joining("\n"));
            assertEquals(
                    new CurveColumns("chick", "day", "weight"),
                    CurveReader.read(Samples.table(text)).columns(),
                    "sorted by " + sorting);
        }
    }

    @Test
    void doesNotTakeRanksForIds() {
        String ranks = "song,week,rank/7,1,1/8,1,2/8,2,1/7,2,2/9,3,1/8,3,2/9,4,1/7,4,2".replace('/', '\n');
        assertEquals("7: 1=1 2=2 4=2 | 8: 1=2 2=1 3=2 | 9: 3=1 4=1", curves(ranks));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "id,time,value/a,2024-03-01T10:00@,1/a,2024-03-01T11:00@,2",
                "id,2024-03-01T10:00@,2024-03-01T11:00@/a,1,2",
                "time,a,b,c/2024-03-01T10:00@,1,2,3/2024-03-01T11:00@,4,5,6"
            })
    void saysWhenTimesAreGivenBackInUtc(String lines) {
        for (String zone : List.of("+02:00", "")) {
            List<String> notes = CurveReader.read(
                            Samples.table(lines.replace('/', '\n').replace("@", zone)))
                    .notes();
            assertEquals(!zone.isEmpty(), notes.stream().anyMatch(note -> note.contains("in UTC")), zone);
        }
    }

    @Test
    void readsTimesInAHeader() {
        assertEquals("1: 0.5=1 1=2 | 2: 0.5=3 1=4", curves("0.5,1\n1,2\n3,4\n"));
        assertEquals("a: -1=1 0.5=2.5", curves("id;X.1;X0.5\na;1;2,5\n"));
        assertEquals("a: 1.125=1 2=2.5", curves("id;1,125;2\na;1;2,5\n"));
        assertEquals("a: 2020-01-01=1 2020-01-02=2", curves("id,X2020.01.01,X2020.01.02\na,1,2\n"));
    }

    @Test
    void doesNotTakeNumberedIdsAtIrregularTimesForASeries() {
        assertEquals("1: 0.1=5 0.4=6 | 2: 0.2=7 0.3=8", curves("time,rat,y\n0.1,1,5\n0.2,2,7\n0.3,2,8\n0.4,1,6\n"));
    }

    @Test
    void refusesWhenThereIsNoOneReading() {
        assertRefused(() -> curves("id,time,height,weight\na,1,2,3\na,2,3,4\n"), "`value`", "'height', 'weight'");
        assertRefused(() -> curves("id,time,y1,y2,y3\na,1,2,3,4\na,2,3,4,5\nb,1,1,1,1\n"), "`value`");
        assertRefused(() -> curves("date,s1,s2,s3\n2020-01-01,1,2,3\n2020-01-02,4,5,6\n"), "`id`", "`time`");
        assertRefused(() -> curves("1,2,42\n1,4,51\n2,2,40\n"), "not a header");
        assertRefused(() -> curves("a,0,42\na,4,51\nb,2,40\n"), "not a header");
        assertRefused(() -> curves("id,1,2\na,1,2\na,3,4\n"), "line 3", "also on line 2");
        assertRefused(() -> curves("id,1,2O,3\na,1,2,3\n"), "'2O'");
        assertRefused(() -> curves("id,NA,2,3\na,1,2,3\n"), "'NA'");
        assertRefused(() -> curves("id,time,value\n"), "no rows");
        assertRefused(() -> curves("id,time,value\n,1,2\n"), "line 2", "empty");
        assertRefused(() -> curves("id:time:value\na:1:2\n"), "withDelimiter(");
    }

    @Test
    void pointsOutIdsThatMayBeSlips() {
        String notes = CurveReader.read(
                        Samples.table("id,1,2\nBay,1,2\nBAY.,1,2\n007,1,2\n7,1,2\nTotal,4,8\n"), Samples.GUESS)
                .notes()
                .toString();
        assertTrue(notes.contains("'Bay' and 'BAY.'") && notes.contains("'Total'") && !notes.contains("007"), notes);
    }

    @Test
    void usesTheColumnsThatAreNamed() {
        DataTable table = Samples.table("id,time,height,weight\na,1,2,3\na,2,3,4\n");
        CurveReader.Result result = CurveReader.read(table, new CurveColumns(null, "Height", "WEIGHT"));
        assertEquals("a: 2=3 3=4", Samples.describe(result.curves()));
        assertEquals(List.of("guessed `id` 'id'"), result.notes());
        assertRefused(() -> CurveReader.read(table, new CurveColumns("id", "time", "time")), "different columns");
    }
}
