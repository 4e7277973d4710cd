package org.curvewise.io;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.curvewise.InputException;
import org.curvewise.data.Traits;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Ids that several columns make, and the traits that go with them. */
class JoinedIdsTest {
    private static final List<String> IDS = List.of("1:x", "1:y", "2:x");

    private static DataTable table(String lines) {
        byte[] bytes = lines.replace('/', '\n').getBytes(StandardCharsets.UTF_8);
        return DataTable.read(new ByteArrayInputStream(bytes), ReadOptions.defaults());
    }

    private static void assertRefused(Executable step, String part) {
        String message = assertThrows(InputException.class, step).getMessage();
        assertTrue(message.contains(part), message);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a,b,day,mass/1,x,1,5/1,y,1,6/2,x,1,7/1,x,2,8",
                "a,b,a:b,time,value/1,x,q,1,5/1,y,q,1,6/2,x,q,1,7",
                "a,b,0,2,1/1,x,1,2,3/1,y,4,5,6/2,x,7,8,9",
                ",b,0,1,2,a/1,x,1,2,3,1/2,y,4,5,6,1/3,x,7,8,9,2"
            })
    void curvesAreNamedTogetherInEveryLayout(String lines) {
        assertEquals(
                IDS, CurveReader.read(table(lines).withId("A", "b")).curves().ids());
    }

    @Test
    void surfacesAndSeriesAreNamedTogether() {
        DataTable points = table("a,b,x,y,value/1,x,1,1,5/1,y,1,2,6/2,x,2,1,7").withId("a", "b");
        assertEquals(IDS, SurfaceReader.points(points).ids());
        DataTable images = table("a,b,p1,p2/1,x,1,1/1,y,1,2/2,x,2,1").withId("a", "b");
        assertEquals(IDS, SurfaceReader.images(images, 1, 2).surfaces().ids());
        DataTable series = table("a,b,day,mass/1,x,1,5/1,y,1,6/2,x,1,7/1,x,2,8").withId("a", "b");
        assertEquals(IDS, SeriesReader.read(series).series().ids());
    }

    @Test
    void differentCellsNeverMakeOneCurve() {
        String lines = "a,b,time,value/p:q,r,1,5/p:q,r,2,5/p,q:s,1,6";
        assertEquals(
                List.of("p:q:r", "p:q:s"),
                CurveReader.read(table(lines).withId("a", "b")).curves().ids());
        assertRefused(
                () -> CurveReader.read(table(lines + "/p,q:r,3,1").withId("a", "b")),
                "line 5, column 'a': 'p' with 'q:r' and the earlier 'p:q' with 'r' both join");
        assertRefused(() -> CurveReader.read(table(lines + "/p,,3,1").withId("a", "b")), "line 5, column 'b'");
        assertRefused(
                () -> CurveReader.read(
                        table(lines).withId("a", "time"), CurveColumns.guessed().withTime("time")),
                "cannot also hold");
    }

    @Test
    void factorsNameTheCurvesOnlyIfNothingElseDoes() {
        String lines = "a,b,sex,time,value/1,x,f,1,5/1,y,f,1,6/2,x,m,1,7";
        ExperimentReader.Result read = ExperimentReader.read(table(lines), "a", "b");
        assertEquals(IDS, read.experiment().ids());
        assertEquals(
                "guessed `id` 'a' `id` 'b' from the model's factors",
                read.notes().get(0));
        assertRefused(() -> ExperimentReader.read(table("a,time,value/x,1,5/x,1,6/y,1,7"), "a"), "which rows belong");
        assertRefused(() -> ExperimentReader.read(table("a,time,value/x,1,5/x,2,6/,1,7"), "a"), "line 4");
        // No time repeats within a level, and yet each level has two animals.
        assertRefused(
                () -> ExperimentReader.read(table("rat,b,time,value/p,x,1,5/p,y,2,6/q,x,3,7/q,y,4,8"), "b"),
                "DataTable.withId('rat', 'b')");
    }

    @Test
    void mapsNeedNoIdIfTheFactorsNameThemOrThereIsOne() {
        DataTable table = table("a,b,x,y,value/1,x,1,1,5/1,y,1,1,6/2,x,1,1,7");
        assertEquals(IDS, maps(table, "a", "b").experiment().ids());
        assertRefused(() -> maps(table, "a"), "which rows belong to each map");
        assertRefused(() -> maps(table), "which rows belong to each map");
        assertEquals(
                List.of("1"), maps(table("x,y,value/1,1,5/1,2,6")).experiment().ids());
    }

    private static ExperimentReader.Result maps(DataTable table, String... factors) {
        return ExperimentReader.maps(table, null, "x", "y", "value", List.of(factors), List.of());
    }

    @Test
    void constantColumnsAreFurtherFactors() {
        StringBuilder lines = new StringBuilder("site,a,b,dose,sex,sex,late,gap,time,value");
        for (int row = 0; row < 200; row++) {
            lines.append("/s" + row / 100 + "," + row / 50 + "," + "xy".charAt(row / 5 % 2) + ",2,f,m,"
                    + (row == 199 ? "q" : "p") + "," + (row < 150 ? "g" : "") + "," + row + ",1");
        }
        DataTable table = table(lines.toString()).withId("a", "b");
        Traits traits = TraitReader.readAll(table, null, List.of("B"), List.of("dose"), List.of("time", "value"));
        assertEquals(List.of("B", "a", "sex", "site"), traits.factors());
        assertEquals(List.of("dose"), traits.covariates());
        assertEquals("s1", traits.level("3:y", "site"));
        assertTrue(traits.isComplete("site", List.of("0:x", "3:y")));
        assertFalse(traits.isComplete("site", List.of("0:x", "4:y")));
        assertFalse(traits.isComplete("dose", List.of("0:x")));
        assertEquals(
                List.of("a", "b", "dose", "gap", "late", "sex"),
                ExperimentReader.read(table.groups("site").get("s0"), "b")
                        .experiment()
                        .traits()
                        .factors());
    }

    @Test
    void theTimesOfAWideTableAreNoFactors() {
        DataTable table = table("id,rat,b,0,1,2/c1,p,x,1,2,3/c2,p,y,4,5,6");
        assertEquals(
                List.of("b", "rat"),
                ExperimentReader.read(table, "b").experiment().traits().factors());
    }
}
