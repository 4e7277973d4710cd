package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaFit;
import org.curvewise.anova.AnovaPath;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.curvewise.io.DataTable;
import org.curvewise.io.FitFile;
import org.curvewise.io.SeriesReader;
import org.curvewise.observation.FillCodes;
import org.curvewise.observation.ZeroRuns;
import org.curvewise.observation.places.SamePlaces;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Input that looks like a fault and is none, and the other way round. */
class DoubtfulInputTest {
    @TempDir
    Path folder;

    private Path file(String lines) throws IOException {
        return Files.writeString(folder.resolve("in.csv"), lines.replace('|', '\n') + "\n");
    }

    @ParameterizedTest
    @CsvSource({"-9, 3, true", "-200, 3, true", "-1, 0, false", "-9, -8, false"})
    void aRepeatedNegativeNumberAmongSizesIsACode(double value, int least, boolean code) {
        DoubleStream values = DoubleStream.concat(
                DoubleStream.of(value, value), IntStream.range(least, 170).asDoubleStream());
        assertArrayEquals(
                code ? new double[] {value} : new double[0],
                FillCodes.among(values).codes());
    }

    @Test
    void dilutionsAndHugeSizesAreNoCodes() {
        assertTrue(FillCodes.among(IntStream.range(0, 40).mapToDouble(i -> Math.pow(10, i % 10)))
                .isEmpty());
        assertTrue(FillCodes.among(IntStream.range(0, 40).mapToDouble(i -> 1e18 * Math.pow(2.5, i)))
                .isEmpty());
    }

    @Test
    void oneOutlierDoesNotHideACode() {
        DoubleStream values = DoubleStream.concat(DoubleStream.of(-999, -999, -700), new Random(1).doubles(50));
        assertArrayEquals(new double[] {-999}, FillCodes.among(values).codes());
    }

    @ParameterizedTest
    @ValueSource(strings = {"# study 12,,|time,1,2|0,5,7|1,6,9", "# a b c|time 1 2|0 5 7|1 6 9"})
    void aTitleIsNoHeader(String lines) throws IOException {
        assertEquals(List.of("time", "1", "2"), DataTable.read(file(lines)).names());
    }

    @ParameterizedTest
    @EnumSource(names = {"DENSE", "VECCHIA"})
    void replicatesInSeveralCurvesShowTheirNoise(AnovaPath path) {
        Random random = new Random(1);
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (int i = 0; i < 6; i++) {
            double level = random.nextGaussian();
            traits.level("c" + i, "g", i < 3 ? "a" : "b");
            for (int j = 0; j < 160; j++) {
                curves.add("c" + i, j % 40, level * Math.sin(j % 40 / 9.0) + 0.5 * random.nextGaussian());
            }
        }
        AnovaFit fit = Anova.builder()
                .model("g")
                .path(path)
                .chains(2)
                .warmup(50)
                .draws(100)
                .build()
                .fit(Experiment.of(curves.build(), traits.build()));
        assertEquals(0.25, fit.summary().parameters().get("nugget").estimate().mean(), 0.035);
    }

    @Test
    void oneRealReplicateDoesNotMakeMeasurementsOfCopies() throws IOException {
        double[] noise = new Random(1).doubles(145, -0.52, 0.52).toArray();
        Path map = file("x,y,value|"
                + IntStream.range(0, 289)
                        .mapToObj(i -> i % 12 + "," + i / 12 % 12 + ","
                                + (Math.sin(i % 12 / 3.0) + noise[i < 288 ? i % 144 : 144]))
                        .collect(Collectors.joining("|")));
        Outcome.of("anova % --model 1 --draws 256 --chains 2 --out %", map, folder.resolve("out"))
                .succeeded();
        assertEquals(
                0.09,
                FitFile.read(folder.resolve("out"))
                        .summary()
                        .parameters()
                        .get("nugget")
                        .estimate()
                        .mean(),
                0.03);
    }

    @Test
    void largeTimesThatAreCloseAreNotMerged() {
        Curves.Builder curves = Curves.builder();
        IntStream.range(0, 24).forEach(j -> curves.add("c" + j % 2, 2_459_000.125 + 60 * (j / 2) + 1.1 * (j % 2), j));
        assertEquals(24, SamePlaces.merged(curves.build(), note -> {}).pooledTimes().length);
    }

    @Test
    void zerosOfCountsAndIndicatorsAreValues() {
        Random random = new Random(1);
        double[][] counts = IntStream.range(0, 40)
                .mapToObj(i -> IntStream.range(0, 30)
                        .mapToDouble(j -> i < 5 && j < 8 ? 0 : j == 8 ? 15 : random.nextInt(16))
                        .toArray())
                .toArray(double[][]::new);
        assertEquals(List.of(), ZeroRuns.ofCurves(counts.length, i -> counts[i]));
        assertEquals(
                List.of(),
                ZeroRuns.of(
                        1, i -> IntStream.range(0, 60).mapToDouble(j -> j / 30).toArray()));
    }

    @Test
    void aSeriesWithoutANameIsNotLeftOutInSilence() throws IOException {
        List<String> notes = SeriesReader.read(DataTable.read(file("time,a,,b|1,5,7,2|2,4,9,3|3,6,8,1")))
                .notes();
        assertTrue(notes.stream().anyMatch(note -> note.startsWith("warning: left out column 3")), notes::toString);
    }

    @ParameterizedTest
    @CsvSource({"month, false", "quarter, true"})
    void quartersAreNotTakenForMonthsInSilence(String name, boolean warned) throws IOException {
        DataTable table = DataTable.read(file(name + ",a,b|196903,5,2|196904,4,3|197001,6,1"));
        assertEquals(
                warned, SeriesReader.read(table, name).notes().stream().anyMatch(note -> note.startsWith("warning: ")));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {"'# lon lat value|# Colorado spring temperatures'", "'# lon lat value|# Source: weather stations'"
            })
    void aSentenceIsNoHeader(String comments) throws IOException {
        assertEquals(
                List.of("lon", "lat", "value"),
                DataTable.read(file(comments + "|-109.1 36.9 4.7|-103.1 40.1 0.7|-104.2 38.5 2.2"))
                        .names());
    }

    @Test
    void aCodeIsNoLongitude() throws IOException {
        Path map = file("x,y,value|10,5,1|-999,6,2|12,7,4|13,5,3");
        Outcome.of("anova % --model 1 --lonlat --out %", map, folder.resolve("out"))
                .refused("longitude", "-999");
    }
}
