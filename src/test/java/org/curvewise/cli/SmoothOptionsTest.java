package org.curvewise.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.Table;
import org.curvewise.io.DataTable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Transforms, outliers, derivatives and features on the command line. */
class SmoothOptionsTest {
    private static final String ALL = "--transform log --derivatives --features";
    private static final Path RELEASED = Path.of("src/test/resources/released/0.1.0");

    @TempDir
    Path folder;

    private Outcome smooth(String data, String options) throws IOException {
        return Example.SMOOTH.fit(data, folder.resolve("fit"), options);
    }

    private Outcome predict(String data) throws IOException {
        return Outcome.of(
                "predict % % --force --out %",
                folder.resolve("fit"), Files.writeString(folder.resolve("new.csv"), data), folder.resolve("new"));
    }

    private DataTable table(String name) {
        return DataTable.read(folder.resolve(name + ".csv"));
    }

    private static String group(String key, String data) {
        return data.lines().skip(1).map(line -> key + "," + line + "\n").collect(Collectors.joining());
    }

    @Test
    void resultsAreInTheDatasUnitsAndPredictAddsTheSameShapesLater() throws IOException {
        smooth(Example.growth(1, ""), ALL).succeeded();
        Outcome.assertHeaders(
                folder.resolve("fit"),
                Map.of(
                        "derivatives", "id,order,time,mean,sd,lower,upper",
                        "mean_derivatives", "order,time,mean,sd,lower,upper,band_lower,band_upper",
                        "features", "id,feature,mean,sd,lower,upper",
                        "mean_features", "feature,mean,sd,lower,upper"));
        assertEquals(10 * Math.exp(0.5), table("fit/mean").column("mean").number(5), 0.6);
        assertEquals(Math.exp(0.5), table("fit/mean_derivatives").column("mean").number(5), 0.25);
        assertEquals(100 * Math.expm1(0.9), table("fit/features").column("mean").number(0), 3);
        assertEquals(0.02, table("fit/noise").column("mean").number(5), 0.01);
        Map<String, String> asked = Example.tables(folder.resolve("fit"));

        smooth(Example.growth(1, ""), "--transform log --force").succeeded();
        assertFalse(Files.exists(folder.resolve("fit/features.csv")));
        Outcome.of("predict % --derivatives --features --out %", folder.resolve("fit"), folder.resolve("later"))
                .succeeded();
        Map<String, String> later = Example.tables(folder.resolve("later"));
        assertTrue(later.containsKey("derivatives.csv") && later.containsKey("features.csv"));
        later.forEach((name, text) -> assertEquals(asked.get(name), text, name));
    }

    @ParameterizedTest
    @ValueSource(strings = {"smooth", "smooth-paper", "periodic", "irregular", "dates"})
    void theFirstReleasesFitsGiveDerivativesAndFeatures(String name) {
        Outcome.of("predict % --derivatives --features --out %", RELEASED.resolve("saved/" + name), folder)
                .succeeded();
        assertEquals(2 * table("curves").rows(), table("derivatives").rows());
        DataTable features = table("features");
        assertEquals("maximum", features.column("feature").text(1));
        double[] curves = table("curves").column("mean").numbers();
        double highest = IntStream.range(0, table("mean").rows())
                .mapToDouble(i -> curves[i])
                .max()
                .orElseThrow();
        assertEquals(
                highest,
                features.column("mean").number(1),
                3 * features.column("sd").number(1));
    }

    @ParameterizedTest
    @ValueSource(strings = {"anova", "covreg", "compress", "train"})
    void otherModelsHaveNoDerivativesAndOnlyAnovaHasFeatures(String name) {
        for (String flag : name.equals("anova") ? List.of("--derivatives") : List.of("--derivatives", "--features")) {
            Outcome.of("predict % % --out %", RELEASED.resolve("saved/" + name), flag, folder.resolve("out"))
                    .refused(flag, "for fits of smooth");
        }
        assertFalse(Files.exists(folder.resolve("out")));
    }

    @Test
    void aValueOutsideTheTransformIsRefusedByLine() throws IOException {
        smooth(Example.growth(1, "0"), "--transform log")
                .refused("line 27, column 'value'", "use --transform sqrt", "leave out --transform,");
        smooth(Example.growth(1, "-1"), "--transform sqrt").refused("line 27", "no square root");
        assertFalse(Files.exists(folder.resolve("fit")));
        smooth(Example.growth(1, ""), "--transform log").succeeded();
        predict("id,1,2,3\na,11,12,13\nb,11,0,13\n").refused("line 3, column '2'", "was made with --transform log,");
    }

    @Test
    void anOutlierIsNamedInAFitAndInNewCurvesUnlessItIsKept() throws IOException {
        String data = Example.growth(1, "-9999");
        for (Outcome outcome : List.of(smooth(data, ""), predict(Example.growth(2, "-9999")))) {
            assertTrue(
                    outcome.succeeded().err().contains("warning: 1 outlier was set aside: -9999 in the curve 'c2'"),
                    outcome.err());
            assertTrue(outcome.err().contains("fit with --keep-outliers"), outcome.err());
        }
        assertEquals(-9999, table("fit/outliers").column("value").number(0));
        assertEquals(18, table("new/outliers").column("expected").number(0), 1);

        assertFalse(smooth(data, "--keep-outliers --force").succeeded().err().contains("set aside"));
        assertEquals(0, table("fit/outliers").rows());
        assertFalse(predict(data).succeeded().err().contains("set aside"));
    }

    @Test
    void groupsStackTheirTablesAndOneOutsideTheTransformFailsAlone() throws IOException {
        String clean = "site,id,time,value\n" + group("clean", Example.growth(1, ""));
        String sparse = IntStream.range(0, 32)
                .mapToObj(i -> "sparse,c" + i / 4 + "," + (2 * (i % 4) + i / 17.0) + "," + (10 + i % 4 + i % 3) + "\n")
                .collect(Collectors.joining());
        smooth(
                        clean
                                + group("zero", Example.growth(2, "0"))
                                + group("wild", Example.growth(3, "9999999"))
                                + sparse,
                        ALL + " --by site")
                .succeeded();
        DataTable groups = table("fit/groups");
        assertEquals("failed", groups.column("status").text(1));
        assertTrue(groups.column("message").text(1).startsWith("line 107, column 'value'"));
        assertTrue(groups.column("message").text(2).contains("--keep-outliers"));
        for (String name : List.of("noise", "checks", "derivatives", "features", "parameters")) {
            assertEquals(
                    List.of("clean", "wild", "sparse"),
                    table("fit/" + name).column("group").labels().levels(),
                    name);
        }
        assertEquals(
                List.of("wild"), table("fit/outliers").column("group").labels().levels());

        smooth(clean, "--by site --force").succeeded();
        assertEquals("group,id,time,value,expected\n", Files.readString(folder.resolve("fit/outliers.csv")));
        assertFalse(Files.exists(folder.resolve("fit/derivatives.csv")));
    }

    @Test
    void theWarningsOfGroupsThatConvergedAreHeard() throws IOException {
        Path file = Files.writeString(
                folder.resolve("in.csv"), "site,id,time,value\n" + group("a", Example.growth(1, "-9999")));
        String err = Outcome.of("smooth % --by site --quiet --out %", file, folder.resolve("fit"))
                .succeeded()
                .err();
        assertTrue(err.contains("1 of 1 group converged with warnings") && err.contains("-9999"), err);
    }

    /** Spark tries only a few groups for their columns, and all of those may hold a zero. */
    @Test
    void sparkTakesTheOptionsAndSettlesColumnsOnAnyValues() {
        GroupCommand command = new GroupCommand(List.of(("smooth --warmup 20 --draws 20 " + ALL).split(" ")));
        OneGroup zero = new OneGroup(command, Example.growth(1, "0"));
        zero.settleColumns();
        assertTrue(Table.find(zero.fit(), "groups").texts("message").get(0).startsWith("line 27"));
        List<Table> tables = new OneGroup(command, Example.growth(1, "")).fit();
        assertEquals(0, Table.find(tables, "outliers").rows());
        assertEquals(8 * 9, Table.find(tables, "features").rows());
    }
}
