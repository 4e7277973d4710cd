package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.io.DataTable;
import org.curvewise.io.FitFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Codes, zeros, calendars and places written twice, from the file to the results. */
class MisreadNothingTest {
    private static final String MAP = "anova % --model 1 --draws 256 --chains 2 --out %";

    @TempDir
    Path folder;

    private final Random random = new Random(1);

    private Path file(String header, int rows, IntFunction<String> row) throws IOException {
        return Files.writeString(
                Files.createTempFile(folder, "in", ".csv"),
                IntStream.range(0, rows).mapToObj(row).collect(Collectors.joining("\n", header + "\n", "\n")));
    }

    private double[] column(String out, String table, String name) {
        return DataTable.read(folder.resolve(out).resolve(table + ".csv"))
                .column(name)
                .numbers();
    }

    private double nugget(String out) {
        return FitFile.read(folder.resolve(out))
                .summary()
                .parameters()
                .get("nugget")
                .estimate()
                .mean();
    }

    /** Every third value, in the last column, becomes a given cell. */
    private static String masked(String data, String cell) {
        String[] lines = data.split("\n");
        IntStream.range(1, lines.length)
                .filter(i -> i % 3 == 0)
                .forEach(i -> lines[i] = lines[i].replaceFirst("[^,]*$", cell));
        return String.join("\n", lines) + "\n";
    }

    @ParameterizedTest
    @EnumSource
    void aCodeGivesTheFitThatAnEmptyCellDoes(Example example) throws IOException {
        String data = example.data(folder, 1);
        example.fit(masked(data, ""), folder.resolve("empty"), "").succeeded();
        String err = example.fit(masked(data, "1e+20"), folder.resolve("coded"), "")
                .succeeded()
                .err();
        assertEquals(
                1,
                err.lines()
                        .filter(line -> line.contains("1e20 looks like a code") && line.contains("--na"))
                        .count(),
                err);
        String table =
                switch (example) {
                    case SMOOTH, COVREG -> "mean.csv";
                    case ANOVA -> "effects.csv";
                    default -> "imputed.csv";
                };
        assertEquals(
                Example.tables(folder.resolve("empty")).get(table),
                Example.tables(folder.resolve("coded")).get(table));
        String kept = example.fit(masked(data, "9999"), folder.resolve("kept"), "--keep-outliers")
                .succeeded()
                .err();
        assertTrue(kept.contains("--keep-outliers has kept values that can swamp"), kept);
    }

    @ParameterizedTest
    @EnumSource(names = {"SMOOTH", "COMPRESS", "TRAIN"})
    void newDataAreScreenedToo(Example example) throws IOException {
        example.fit(example.data(folder, 1), folder.resolve("fit"), "").succeeded();
        Path coded = Files.writeString(folder.resolve("new.csv"), masked(example.data(folder, 2), "-99.99"));
        String err = Outcome.of("predict % % --out %", folder.resolve("fit"), coded, folder.resolve("out"))
                .succeeded()
                .err();
        assertTrue(err.contains("-99.99 looks like a code"), err);
        double[] means = column("out", example == Example.SMOOTH ? "curves" : "imputed", "mean");
        assertTrue(Arrays.stream(means).allMatch(mean -> Math.abs(mean) < 30));
    }

    @Test
    void aCodeIsSetAsideBeforeATransform() throws IOException {
        Example.SMOOTH
                .fit(Example.growth(1, "-999"), folder.resolve("out"), "--transform log")
                .succeeded();
        assertArrayEquals(new double[] {-999}, column("out", "outliers", "value"));
        assertArrayEquals(
                new double[] {10 * Math.exp(0.5 + 0.1 * Math.sin(2))}, column("out", "outliers", "expected"), 1);
    }

    @Test
    void zerosBeforeASeriesBeginsAreNamedBeforeSampling() throws IOException {
        Path file =
                file("time,a,c", 60, i -> i + "," + random.nextGaussian() + "," + (i < 20 ? 0 : random.nextGaussian()));
        String err = Outcome.of("covreg % --kappa 3 --warmup 10 --draws 20 --out %", file, folder.resolve("out"))
                .succeeded()
                .err();
        int named = err.indexOf("the series 'c' starts with 20 zeros");
        assertTrue(named >= 0 && named < err.indexOf("warm-up") && !err.contains("trend"), err);
    }

    @Test
    void onlyCurvesThatJumpFromZeroAreWarnedOf() throws IOException {
        for (boolean jumps : new boolean[] {true, false}) {
            Path file = file(
                    "id,time,value",
                    180,
                    i -> i / 30 + "," + i % 30 + ","
                            + (i < 8 ? 0 : (jumps ? 20 : 0) + Math.max(0, i % 30 - 7) + 0.1 * random.nextGaussian()));
            Outcome fit = Outcome.of(Example.SMOOTH.words("--force"), file, folder.resolve("out"));
            assertEquals(jumps, fit.succeeded().err().contains("the curve '0' starts with 8 zeros"));
        }
    }

    @Test
    void placesThatAreMeasuredSeveralTimesShowTheNoise() throws IOException {
        Path file = file(
                "x,y,value",
                505,
                i -> i % 10 + "," + i / 10 % 10 + ","
                        + (i < 500 ? Double.toString(Math.sin(i % 10 / 3.0) + 0.3 * random.nextGaussian()) : ""));
        Outcome.of(MAP, file, folder.resolve("out")).succeeded();
        assertEquals(0.09, nugget("out"), 0.015);
        double[] xs = column("out", "effects", "x");
        assertArrayEquals(Arrays.stream(xs).map(x -> Math.sin(x / 3)).toArray(), column("out", "effects", "mean"), 0.2);
        assertEquals(100, xs.length);
        assertArrayEquals(new double[] {0, 1, 2, 3, 4}, column("out", "imputed", "x"));
        assertArrayEquals(new double[] {0.3, 0.3, 0.3, 0.3, 0.3}, column("out", "imputed", "sd"), 0.06);
        Outcome.of("predict % --at 4.5:4.5 --out %", folder.resolve("out"), folder.resolve("at"))
                .succeeded();
        assertArrayEquals(new double[] {Math.sin(1.5)}, column("at", "effects", "mean"), 0.15);
    }

    @Test
    void oneCurveMayHaveManyReplicates() throws IOException {
        Path file = file("time,value", 600, i -> i % 12 + "," + (Math.sin(i % 12 / 2.0) + 0.5 * random.nextGaussian()));
        Outcome.of(MAP, file, folder.resolve("out")).succeeded();
        assertEquals(0.25, nugget("out"), 0.04);
        assertArrayEquals(
                IntStream.range(0, 12).mapToDouble(i -> Math.sin(i / 2.0)).toArray(),
                column("out", "effects", "mean"),
                0.2);
    }

    @Test
    void rowsThatAreGivenTwiceAreNoProofOfNoNoise() throws IOException {
        double[] noise = random.doubles(144, -0.52, 0.52).toArray();
        Path file = file(
                "x,y,value", 288, i -> i % 12 + "," + i / 12 % 12 + "," + (Math.sin(i % 12 / 3.0) + noise[i % 144]));
        Outcome.of(MAP, file, folder.resolve("out")).succeeded();
        assertEquals(0.09, nugget("out"), 0.03);
    }

    @Test
    void stackedMapsWithAColumnThatNamesThemStillNeedTheirId() throws IOException {
        Path file = file(
                "year,x,y,value", 50, i -> 2000 + i / 25 + "," + i % 5 + "," + i / 5 % 5 + "," + random.nextGaussian());
        Outcome.of(MAP, file, folder.resolve("out")).refused("--id", "--drop");
    }

    @Test
    void aModelsCalendarHoldsInResultsAndPredictions() throws IOException {
        IntFunction<String> row = i -> String.format(
                Locale.ROOT,
                "c%d,2031-%02d-%02d,%f",
                i / 8,
                2 + (i % 8 + 26) / 30,
                (i % 8 + 26) % 30 + 1,
                i % 8 + random.nextGaussian());
        Path fit = folder.resolve("fit");
        Outcome.of(Example.SMOOTH.words(""), file("id,date,value", 48, row), fit)
                .succeeded();
        assertTrue(Example.tables(fit).get("mean.csv").contains("\n2031-02-30,"));
        assertEquals("360_day", FitFile.read(fit).summary().settings().get("calendar"));
        Outcome.of("predict % % --at 2031-02-29 --out %", fit, file("id,date,value", 2, row), folder.resolve("out"))
                .succeeded();
        assertTrue(Example.tables(folder.resolve("out")).get("curves.csv").contains("c0,2031-02-29,"));
    }

    @Test
    void theSummaryOfGroupsNamesTheScaleOfTheirResults() throws IOException {
        String grouped = Example.growth(1, "").replaceAll("(?m)^c", "a,c").replace("id,", "site,id,");
        Example.SMOOTH
                .fit(grouped, folder.resolve("out"), "--by site --transform log")
                .succeeded();
        assertTrue(Files.readString(folder.resolve("out/summary.json"))
                .replace(" ", "")
                .contains("\"transform\":\"log\""));
    }

    /** Release 0.2.0 read such months as numbers, and its fits must still take them. */
    @Test
    void aFitOfNumbersReadsNewTimesAsNumbers() throws IOException {
        Path file =
                file("id,time,value", 48, i -> i / 8 + "," + (200_101 + i % 8) + "," + (i % 8 + random.nextGaussian()));
        Outcome.of(Example.SMOOTH.words("--calendar none"), file, folder.resolve("fit"))
                .succeeded();
        Outcome.of("predict % % --out %", folder.resolve("fit"), file, folder.resolve("out"))
                .succeeded();
        assertFalse(Example.tables(folder.resolve("out")).get("curves.csv").contains("2001-"));
    }
}
