package org.curvewise.io;

import static org.curvewise.io.Samples.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import org.curvewise.InputException;
import org.curvewise.data.Surfaces;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DropAndNaTest {
    private static final ReadOptions DEFAULTS = ReadOptions.defaults();

    private static DataTable table(String lines, ReadOptions options) {
        return Samples.table(Samples.utf8(lines.replace('|', '\n')), options);
    }

    private static String curves(String lines, ReadOptions options) {
        return Samples.describe(CurveReader.read(table(lines, options)).curves());
    }

    @Test
    void dropsColumnsBeforeAnythingIsGuessed() {
        assertEquals(
                "a: 1=3 2=4",
                curves(
                        "id,time,h,w,x,x|a,1,2,3,,|a,2,3,4,,",
                        DEFAULTS.withDrop("H").withDrop("x")));
        assertEquals("a: 0=1 10=3", curves("id,0,5,10|a,1,2,3", DEFAULTS.withDrop("5")));
        assertRefused(() -> table("id,weight|a,1", DEFAULTS.withDrop("wieght")), "did you mean 'weight'");
        assertRefused(() -> table("a,b|1,2", DEFAULTS.withDrop("a", "b")), "leaves no column");
        assertRefused(() -> table("a,b|1,2", DEFAULTS.withDrop("a")).column("A"), "withDrop() leaves it out");
    }

    @Test
    void dropsColumnsByNumberFromImagesWithNoHeader() {
        Surfaces images = SurfaceReader.images(
                        table("9,7,1,5,1,3|8,6,2,2,0,4", DEFAULTS.withDrop("1")), 2, 2, null, "2")
                .surfaces();
        assertEquals(List.of("7", "6"), images.labels());
        assertArrayEquals(Surfaces.images(2, 2, new double[][] {{1, 5, 1, 3}}).values(0), images.values(0));
    }

    @Test
    void codesMatchInAnyCaseAndAsNumbersButLeaveLabelsAlone() {
        assertEquals(
                "over: 1=NaN 2=NaN 3=2.5",
                curves("id;time;value|over;1;OVER|over;2;-999,0|over;3;2,5", DEFAULTS.withNa("Over", "-999")));
    }

    @Test
    void aCodeIsATimeOrCoordinateOnlyAmongTheOthers() {
        assertEquals("a: 0=NaN 1=5 2=6", curves("id,time,value|a,0,0|a,1,5|a,2,6", DEFAULTS.withNa("0")));
        assertRefused(() -> curves("id,time,value|a,-999,1|a,1,5|a,2,6", DEFAULTS.withNa("-999")), "line 2", "missing");
        assertArrayEquals(
                new double[] {1, 1, 0, 0},
                SurfaceReader.points(table("id,x,y,value|a,0,0,0|a,1,1,2", DEFAULTS.withNa("0")))
                        .points(0));
        assertRefused(
                () -> table("id,age|a,0|b,1", DEFAULTS.withNa("0"))
                        .column("age")
                        .requiredNumber(0),
                "missing");
    }

    @ParameterizedTest
    @ValueSource(strings = {"OVRFLW", "#DIV/0!", "<LOD", "> max", "BLQ", "n.d."})
    void marksOfFailureAreRefusedUntilTheyAreNamed(String mark) {
        String lines = "day,a,b|1,1,2|2,3,X|3,4,X".replace("X", mark);
        assertRefused(() -> curves(lines, DEFAULTS), "line 3, column 'b'", mark, "withNa()");
        String message = assertThrows(InputException.class, () -> curves(lines, DEFAULTS))
                .getMessage();
        assertEquals(mark.matches("[<>Bn].*"), message.contains("biases the fit"));
        assertEquals("a: 1=1 2=3 3=4 | b: 1=2 2=NaN 3=NaN", curves(lines, DEFAULTS.withNa(mark)));
    }

    @Test
    void aBadTimeIsNotToldToBeMissing() {
        String message = assertThrows(InputException.class, () -> curves("id,time,value|a,1,2|a,x,3", DEFAULTS))
                .getMessage();
        assertFalse(message.contains("withNa"), message);
    }
}
