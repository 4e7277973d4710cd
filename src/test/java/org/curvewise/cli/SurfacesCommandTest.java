package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.data.Surfaces;
import org.curvewise.io.DataTable;
import org.curvewise.io.FitFile;
import org.curvewise.io.ReadOptions;
import org.curvewise.io.SurfaceReader;
import org.curvewise.surfaces.SurfaceSimulation;
import org.curvewise.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SurfacesCommandTest {
    @TempDir
    Path folder;

    private Path images(String name, String header, IntFunction<String> start) throws IOException {
        Surfaces data = new SurfaceSimulation(20, 2, 2, 3, 0, 1).data();
        return Files.writeString(
                folder.resolve(name),
                header
                        + IntStream.range(0, 20)
                                .mapToObj(i -> start.apply(i)
                                        + Arrays.stream(data.values(i))
                                                .mapToObj(Double::toString)
                                                .collect(Collectors.joining(","))
                                        + "\n")
                                .collect(Collectors.joining()));
    }

    @Test
    void trainsOnImagesAndPredictsWithOrWithoutAHeader() throws IOException {
        Path labelled = images("train.csv", "kind,p1,p2,p3,p4,p5,p6\n", i -> i % 2 == 0 ? "007," : "7,");
        assertTrue(Outcome.of("surfaces train % --shape 2x3 --out %", labelled, folder.resolve("fit"))
                .succeeded()
                .err()
                .contains("guessed --label 'kind'"));
        assertTrue(Outcome.of("predict % % --out %", folder.resolve("fit"), labelled, folder.resolve("a"))
                .succeeded()
                .out()
                .startsWith("error rate: 0"));
        Outcome.of("predict % % --out %", folder.resolve("fit"), images("bare.csv", "", i -> ""), folder.resolve("b"))
                .succeeded();
        assertEquals(
                Example.tables(folder.resolve("a")).get("classes.csv"),
                Example.tables(folder.resolve("b")).get("classes.csv"));
        Outcome.assertHeaders(
                folder.resolve("a"),
                Map.of(
                        "classes",
                        "id,class,probability,probability_007,probability_7",
                        "confusion",
                        "label,class,count"));
    }

    @Test
    void writesTheFilesOfTheContract() throws IOException {
        Path file = images("in.csv", "id,0,1,2,3,4,5\n", i -> "n" + i + ",");
        Outcome.of("surfaces cluster % --shape 2x3 --components 2 --out %", file, folder.resolve("a"))
                .succeeded();
        Outcome.assertHeaders(
                folder.resolve("a"),
                Map.of(
                        "clusters",
                        "id,cluster,probability",
                        "templates",
                        "cluster,x,y,value",
                        "imputed",
                        "id,x,y,mean,sd,lower,upper"));
        Outcome.of("surfaces compress % --shape 2x3 --basis 3x2 --out %", file, folder.resolve("b"))
                .succeeded();
        assertTrue(Example.tables(folder.resolve("b"))
                .get("coefficients.csv")
                .startsWith("id,x,y,value\nn0,1,2,"
                        + Files.readAllLines(file).get(1).substring(3, 9)));
    }

    @Test
    void namesWhatIsWrong() throws IOException {
        Path file = images("in.csv", "p1,p2,p3,p4,p5,p6\n", i -> "");
        Path out = folder.resolve("out");
        Outcome.of("surfaces cluster % --shape 2x2 --out %", file, out).refused("line 2 has 6 pixels", "needs 4");
        Outcome.of("surfaces cluster % --out %", file, out).refused("--shape");
        Outcome.of("surfaces train % --shape 2x3 --out %", file, out).refused("--label");
        Outcome.of(
                        "surfaces cluster % --shape 2x3 --out %",
                        images("long.csv", "p1,p2,p3,p4,p5,p6\n", i -> i == 7 ? "1," : ""), out)
                .refused("line 9 has 7 cells");
    }

    @Test
    void reproducesTableOne() {
        Outcome.of("surfaces compress % --shape 16x16 --preset paper --out %", Tools.data("zip-train.csv.gz"), folder)
                .succeeded();
        Map<String, Double> measures = FitFile.read(folder).summary().measures();
        assertArrayEquals(new double[] {0.106, 0.228}, new double[] {measures.get("mse"), measures.get("mad")}, 0.0006);
    }

    @Test
    void pixelsGoWhereTheirHeadersSayAndATotalIsSuspect() {
        SurfaceReader.Images images = SurfaceReader.images(
                DataTable.read(
                        new ByteArrayInputStream(
                                "id,p10,p11,p8,p9\na,3,4,1,2\nTotal,3,4,1,2\n".getBytes(StandardCharsets.UTF_8)),
                        ReadOptions.defaults()),
                2,
                2,
                null,
                null);
        assertArrayEquals(new double[] {1, 2, 3, 4}, images.surfaces().values(0));
        assertEquals(1, SurfaceReader.suspects(images.surfaces()).size());
    }
}
