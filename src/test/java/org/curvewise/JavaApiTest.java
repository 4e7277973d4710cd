package org.curvewise;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.curvewise.data.Experiment;
import org.curvewise.data.Surfaces;
import org.curvewise.io.CurveColumns;
import org.curvewise.io.CurveReader;
import org.curvewise.io.DataTable;
import org.curvewise.io.ExperimentReader;
import org.curvewise.io.FitFile;
import org.curvewise.io.ReadOptions;
import org.curvewise.io.SeriesReader;
import org.curvewise.io.SurfaceReader;
import org.curvewise.surfaces.Compression;
import org.curvewise.surfaces.MixtureFit;
import org.curvewise.surfaces.SurfaceModels;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** The short ways to read data, open fits and look at results. */
class JavaApiTest {
    private static final Path CHICKS = Path.of("examples/chick-weight.csv");

    @Test
    void curvesAreReadWithAnyOfTheirColumnsGuessed() {
        CurveReader.Result read = CurveReader.read(Path.of("examples/theophylline.csv"));
        assertEquals(new CurveColumns("subject", "hour", "concentration"), read.columns());
        assertEquals(
                "12 curves with 132 observed and 0 missing values",
                read.curves().toString());
        DataTable unclear = table("id,time,height,weight\na,1,2,3\na,2,4,NA\na,3,5,6\n");
        assertTrue(refusal(() -> CurveReader.read(unclear)).contains("name it with the argument `value`"));
        assertEquals(
                "1 curve with 2 observed and 1 missing value",
                CurveReader.read(unclear, CurveColumns.guessed().withValue("weight"))
                        .curves()
                        .toString());
        assertEquals(
                new CurveColumns("a", "b", "c"),
                CurveColumns.guessed().withValue("c").withId("a").withTime("b"));
    }

    @Test
    void anExperimentsTraitsAreLeftOutOfTheGuess() {
        Experiment chicks =
                ExperimentReader.read(DataTable.read(CHICKS), "diet").experiment();
        assertEquals("50 curves with factors [diet] and covariates []", chicks.toString());
        assertEquals("diet1", chicks.traits().level("1", "diet"));
        ExperimentReader.Result read = ExperimentReader.read(
                table("id,time,dose,y\na,1,5,0.1\nb,1,7,0.2\n"),
                CurveColumns.guessed().withId("id"),
                List.of("id"),
                List.of("dose"));
        assertEquals(new CurveColumns("id", "time", "y"), read.columns());
        assertEquals(7, read.experiment().traits().covariate("b", "dose"));
        assertEquals("b", read.experiment().traits().level("b", "id"));
    }

    @Test
    void seriesAndSurfacesAreReadWithoutNulls() {
        DataTable wide = table("day,a,b\n1,2,3\n2,4,5\n");
        assertEquals("2 rows of 'day', 'a', 'b'", wide.toString());
        assertEquals("column 'a' of 2 rows", wide.column("a").toString());
        assertEquals(
                "2 series in 2 rows, over [day]",
                SeriesReader.read(wide).series().toString());
        assertEquals(List.of("day", "b"), SeriesReader.read(wide, "a").series().ids());
        assertEquals(
                "2 surfaces with 7 observed and 1 missing value, in 2 classes",
                SurfaceReader.images(table("label,p1,p2,p3,p4\nu,1,2,3,4\nv,5,6,7,\n"), 2, 2)
                        .surfaces()
                        .toString());
        assertArrayEquals(
                new double[] {1, 2},
                SurfaceReader.points(table("value,y,x,id\n3,2,1,a\n")).points(0));
    }

    @Test
    void aFitIsLoadedByItsClassAndGivesItsTablesByName(@TempDir Path folder) {
        Compression fit = SurfaceModels.builder()
                .basis(2, 2)
                .build()
                .compressor()
                .fit(Surfaces.images(3, 3, new double[][] {{1, 2, 3, 2, 4, 5, 3, 5, 8}}));
        FitFile.write(fit, folder.resolve(FitFile.NAME));
        Compression again = FitFile.load(folder, Compression.class);
        assertEquals(4, again.table("coefficients").rows());
        assertArrayEquals(
                fit.table("coefficients").numbers("value"),
                again.table("coefficients").numbers("value"),
                1e-6);
        assertInstanceOf(Compression.class, FitFile.load(folder, Fit.class));
        assertEquals(
                "the saved fit is of the class Compression, not MixtureFit",
                refusal(() -> FitFile.load(folder, MixtureFit.class)));
        assertTrue(refusal(() -> fit.table("mean")).matches("there is no table 'mean'; .*coefficients.*"));
        assertTrue(FitFile.read(folder).toString().startsWith("saved surfaces fit of "));
    }

    @Test
    void longListsOfEstimatesPrintShort() {
        Estimates many = Estimates.of(1000, i -> new Estimate(i, 0.5, i - 1, i + 1));
        assertEquals("2.000 (SD 0.5000, 1.000 to 3.000)", many.get(2).toString());
        assertEquals("1000 estimates: [" + many.get(0) + ", ..., " + many.get(999) + "]", many.toString());
        assertEquals("0 estimates: []", Estimates.copyOf(List.of()).toString());
        assertEquals(
                "a simultaneous band around " + many, new Band(many, new double[1000], new double[1000]).toString());
    }

    private static DataTable table(String text) {
        return DataTable.read(new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), ReadOptions.defaults());
    }

    private static String refusal(Executable action) {
        return assertThrows(InputException.class, action).getMessage();
    }
}
