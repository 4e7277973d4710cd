package org.curvewise.io;

import static org.curvewise.io.Samples.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.curvewise.InputException;
import org.curvewise.data.Series;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables as plate readers and loggers write them. A bar ends a line. */
class InstrumentExportTest {
    private static final ReadOptions DEFAULTS = ReadOptions.defaults();
    private static final String WELLS = "A1: 0=0.1 0.5=0.2 1=0.3 | A2: 0=0.4 0.5=0.5 1=0.6";
    private static final String ROWS = "0,0.1,0.4|0.5,0.2,0.5|1,0.3,0.6";
    private static final String TECAN_COLUMNS =
            "Cycle Nr.,Time [h],Temp. [°C],A1,A2|1,0,37,0.1,0.4|2,0.5,37,0.2,0.5|3,1,37.1,0.3,0.6";
    private static final String TECAN_ROWS =
            "Cycle Nr.,1,2,3|Time [h],0,0.5,1|Temp. [°C],37,37,37.1|A1,0.1,0.2,0.3|A2,0.4,0.5,0.6";
    private static final String BIOTEK = "Time,T° 600,A1,A2|0:00:00,37,0.1,0.4|0:30:00,37,0.2,0.5|1:00:00,37,0.3,0.6";
    private static final String SETTINGS = "Application: reader|Date:,2024-03-01|Time:,9:14:22 AM|Time,9:14:22 AM||"
            + "Mode,,,,Absorbance|Wavelength,,,,600,nm|Flashes,,,,25||";
    private static final String RESULTS = "||Results|,1,2|A,4.1,4.2,Max V [600]|,0:30:00,0:45:00,Lagtime [600]";

    private static DataTable table(String lines, ReadOptions options) {
        return Samples.table(Samples.utf8(lines.replace('|', '\n')), options);
    }

    private static String curves(String lines, ReadOptions options) {
        return Samples.describe(CurveReader.read(table(lines, options)).curves());
    }

    private static String notes(String lines) {
        return CurveReader.read(table(lines, DEFAULTS)).notes().toString();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Time,A1,A2|" + ROWS,
                "A1,A2,Temp,Time|0.1,0.4,37,0|0.2,0.5,37,0.5|0.3,0.6,37,1",
                "Time,Temp,A1,A2,Remarks|0,37,0.1,0.4,lid on|0.5,37,0.2,0.5,|1,37,0.3,0.6,done",
                "Elapsed,A1,A2|h,OD,OD|" + ROWS + "|End of run",
                "Time (h),A1,A2|0,0.1,0.4|Time (h),A1,A2|0.5,0.2,0.5|Lid opened|1,0.3,0.6",
                TECAN_COLUMNS,
                SETTINGS + "OD|" + TECAN_COLUMNS + "|4,,,,|5,,,,|||End Time:,2024-03-01 10:15",
                TECAN_ROWS,
                SETTINGS + TECAN_ROWS + "|||End Time:,2024-03-01 10:15",
                SETTINGS + "600||" + BIOTEK + "|0:00:00,,,|0:00:00,,," + RESULTS,
                ",Time,T∞ 600,A1,A2,A3|,0:00:00,37,0.1,0.4,|,0:30:00,37,0.2,0.5,|"
                        + ",1:00:00,37,0.3,0.6,||Results|,,1,2|,A,4,5,Max V",
                "Time,0:00:00,0:30:00,1:00:00,0:00:00|T° 600,37,37,37,|A1,0.1,0.2,0.3,|A2,0.4,0.5,0.6,|A3,,,,"
                        + RESULTS,
                "##BLOCKS= 1|Plate:,P1,1.3,TimeFormat,Kinetic|Time(hh:mm:ss),Temperature(¡C),A1,A2,|0:00,37,0.1,0.4,|"
                        + "30:00,37,0.2,0.5,|1:00:00,37,0.3,0.6,|1:30:00,0,,,||~End|Original Filename: run",
                "Plate:,P1,1.3,PlateFormat|Time(hh:mm:ss),Temperature(¡C),1,2|0:00,37,0.1,0.4|,,,||"
                        + "30:00,37,0.2,0.5|,,,||"
                        + "1:00:00,37,0.3,0.6|,,,||~End",
                "User: U,Path: C|Absorbance||Well Row,Well Col,Content,Raw Data (600),Raw Data (600),Raw Data (600)||"
                        + ",,Time,0 h ,0 h 30 min,0 h 60 min||A,1,Sample X1,0.1,0.2,0.3||A,2,Sample X1,0.4,0.5,0.6",
                "Well,Content,Raw Data,Raw Data,Raw Data|,Time [h],0,0.5,1|A1,Blank B,0.1,0.2,0.3|"
                        + "A2,Sample X1,0.4,0.5,0.6",
                "Well,,A1,A2|Content,Time [h],Blank B,Sample X1|Raw Data,0,0.1,0.4|"
                        + "Raw Data,0.5,0.2,0.5|Raw Data,1,0.3,0.6",
                "id,1,2,3|Time,0,0.5,1|A1,0.1,0.2,0.3|A2,0.4,0.5,0.6"
            })
    void readsAnExportAsTextOrWorkbookForCurvesAndSeries(String lines) throws IOException {
        String text = lines.replace('|', '\n');
        for (byte[] file : List.of(Samples.utf8(text), Samples.utf8(text.replace(',', '\t')), Samples.workbook(text))) {
            DataTable table = Samples.table(file, DEFAULTS);
            CurveReader.Result read = CurveReader.read(table);
            assertEquals(WELLS, Samples.describe(read.curves()));
            assertFalse(read.notes().toString().contains("warning"), read.notes()::toString);
            assertEquals(List.of("A1", "A2"), SeriesReader.read(table).series().ids());
            assertEquals(
                    List.of("A1", "A2"),
                    ExperimentReader.read(table).experiment().ids());
        }
    }

    @Test
    void saysWhatItLeftOut() {
        assertTrue(notes(TECAN_COLUMNS).contains("left out the column(s) 'Cycle Nr.', 'Temp. [°C]'"));
        assertTrue(notes(TECAN_ROWS).contains("left out the row(s) 'Cycle Nr.', 'Temp. [°C]'"));
        assertTrue(notes(BIOTEK + RESULTS).contains("skipped 4 line(s) that are not part of the table, from line 6"));
        assertTrue(
                notes(BIOTEK + "|Paused,by,user|1:30:00,37,0.4,0.7").contains("warning: line 6 looks like more data"));
    }

    @Test
    void takesOptionsInEitherDirection() {
        for (String lines : List.of(TECAN_ROWS, TECAN_COLUMNS)) {
            assertEquals("A1: 0=0.1 0.5=0.2 1=0.3", curves(lines, DEFAULTS.withDrop("a2", "Temp. [°C]")));
            assertEquals(
                    WELLS,
                    Samples.describe(CurveReader.read(table(lines, DEFAULTS), Samples.GUESS.withTime("time [h]"))
                            .curves()));
            assertRefused(() -> curves(lines.replace("0.6", "OVER"), DEFAULTS), "'OVER'", "withNa()");
        }
        assertRefused(() -> curves(BIOTEK.replace("0:30:00", "0:3O:00"), DEFAULTS), "line 3", "'0:3O:00'");
        assertRefused(() -> curves(BIOTEK.replace("0:30:00", ""), DEFAULTS), "line 3", "the time is missing");
        assertRefused(() -> curves("id,1,2|a,1,2", DEFAULTS.withRead("1")), "withRead() is for");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "OD|Cycle Nr.,Time [h],A1,A2|1,0,9,9|2,1,9,9||GFP|" + TECAN_COLUMNS,
                "Label: OD|Cycle Nr.,1,2|Time [h],0,1|A1,9,9||Label: GFP|" + TECAN_ROWS,
                "Time,T° OD,A1,A2|0:00:00,37,9,9||Time,T° GFP,A1,A2|0:00:00,37,0.1,0.4|"
                        + "0:30:00,37,0.2,0.5|1:00:00,37,0.3,0.6",
                "Well,Content,OD,OD,OD,GFP,GFP,GFP|,Time [h],0,0.5,1,0,0.5,1|A1,X,9,9,9,0.1,0.2,0.3|"
                        + "A2,X,9,9,9,0.4,0.5,0.6",
                "Well,,A1,A2|Content,Time [h],X,X|OD,0,9,9|OD,1,9,9|GFP,0,0.1,0.4|GFP,0.5,0.2,0.5|GFP,1,0.3,0.6"
            })
    void namesSeveralReadsAndTakesTheOneChosen(String lines) {
        assertRefused(() -> table(lines, DEFAULTS), "2 reads", "withRead()", "'OD', 'GFP'");
        assertRefused(() -> table(lines, DEFAULTS.withRead("RFP")), "no read 'RFP'", "'OD', 'GFP'");
        assertEquals(WELLS, curves(lines, DEFAULTS.withRead("gfp")));
        assertEquals(WELLS, curves(lines, DEFAULTS.withRead("2")));
        assertTrue(curves(lines, DEFAULTS.withRead("OD")).matches("A1: 0=9(?!.*=0).*"));
    }

    @Test
    void readsThatShareAHeaderAreNotMerged() {
        assertRefused(() -> table("Time,A1,A2|" + ROWS + "||" + ROWS, DEFAULTS), "2 reads");
        assertRefused(() -> table("Time,A1,A2|" + ROWS + "|Time,A1,A2|" + ROWS, DEFAULTS), "2 reads");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Scan,Elapsed,Temp (C),a,b|1,0,21,0.1,0.4|2,0.5,21,0.2,0.5|3,1,22,0.3,0.6",
                "Serial,77|Rate,2|Gain,1|Range,5|Mode,fast|Time [h],a,b|" + ROWS + "||Stopped by user|Rows:,3",
                "time,a,b|(h),mV,mV|" + ROWS,
                "time,a,b|,-,-|" + ROWS + "|```",
                "rat,day,y|name,days,g|a,0,0.1|a,0.5,0.2|a,1,0.3|b,0,0.4|b,0.5,0.5|b,1,0.6|End of file,,",
                "id,0,0.5,1|,-,-,-|a,0.1,0.2,0.3|b,0.4,0.5,0.6",
                "Cycle,1,2,3|Time,0,0.5,1|a,0.1,0.2,0.3|Second rack|b,0.4,0.5,0.6",
                "id,time,value|,h,mg/l|a,0,0.1|a,0.5,0.2|a,1,0.3|b,0,0.4|b,0.5,0.5|b,1,0.6|Exported by the logger,,",
                "Cycle,Time [h],Temp,Well,OD|1,0,37,a,0.1|2,0.5,37,a,0.2|3,1,37,a,0.3|1,0,37,b,0.4|"
                        + "2,0.5,37,b,0.5|3,1,37,b,0.6",
                "Time,0,0.5,1|a,0.1,0.2,0.3|b,0.4,0.5,0.6"
            })
    void readsLoggers(String lines) {
        assertEquals(WELLS.replace("A1", "a").replace("A2", "b"), curves(lines, DEFAULTS));
    }

    @Test
    void aTimestampSettlesTheLayoutUnlessTheHeaderIsNumbers() {
        String rows = "|1,2024-03-01 09:00,1,2,3|2,2024-03-01 10:00,4,5,6";
        for (String head : List.of(
                "Plot Title: 7|#,Date Time,Ch1,Ch2,Ch3",
                "TOA5,hill,CR1000,7,os,prog,9,Table1|RECORD,TIMESTAMP,Ch1,Ch2,Ch3|RN,TS,mV,mV,mV|,,Avg,Avg,Avg")) {
            assertTrue(curves(head + rows, DEFAULTS).startsWith("Ch1: 2024-03-01T09:00:00=1 2024-03-01T10:00:00=4 |"));
        }
        assertEquals("2024-03-01: 900=1 902=2", curves("timestamp,900,902|2024-03-01,1,2", DEFAULTS));
    }

    @Test
    void keepsWhatOnlyLooksLikeAnExport() {
        assertEquals("a: 1=5 2=6 3=7", curves("id,D1,D2,D3|a,5,6,7", DEFAULTS));
        assertEquals("1: 0=5 2=6 | 2: 0=7 2=8", curves("Time (h),0,2|1,5,6|2,7,8", DEFAULTS));
        assertEquals("1: 0=5 9=7 | 2: 0=6 9=8", curves("Time (h),1,2|0,5,6|9,7,8", DEFAULTS));
        assertEquals("a: 1=5 2=6 | not seen: 1=NaN 2=NaN", curves("id,1,2|a,5,6|not seen,,", DEFAULTS));
        assertEquals("a: 1=9 2=7", curves("well,trial,elapsed|a,1,9|a,2,7", DEFAULTS));
        assertEquals("1: 0=5 1=6 | 2: 0=7", curves("cycle,time,A1|1,0,5|1,1,6|2,0,7", DEFAULTS));
        assertEquals("5 min: 1=5 2=7 | 2 h: 1=6 2=8", curves("day,5 min,2 h|1,5,6|2,7,8", DEFAULTS));
        Series weather = SeriesReader.read(table("time,temperature,wind,rain|1,2,3,4|2,3,4,5", DEFAULTS))
                .series();
        assertEquals(List.of("temperature", "wind", "rain"), weather.ids());
        assertRefused(() -> curves("id,A1,A2,A3|a,5,6,7|b,5,6,8", DEFAULTS), "`time`");
        assertRefused(() -> curves("id,time,value|a,1,2|stray words|a,2,3", DEFAULTS), "line 3 has 1 cell");
    }

    @Test
    void readsAWesternDegreeSignAfterTheMarkOfUtf8() {
        byte[] bytes = ("\u00ef\u00bb\u00bf" + TECAN_ROWS.replace('|', '\n')).getBytes(StandardCharsets.ISO_8859_1);
        assertEquals(WELLS, Samples.curves(bytes, DEFAULTS));
    }

    @Test
    void messagesNameTheTrueCause() {
        assertRefused(() -> curves("Zeit,A1,A2|" + ROWS, DEFAULTS), "named as wells", "`time`");
        assertRefused(() -> curves("day,a,b|1,2,OVRFLW|2,3,OVRFLW", DEFAULTS), "'OVRFLW'", "withNa()");
        assertRefused(() -> SurfaceReader.images(table("id,p1,p2,p3|7,1,2,3", DEFAULTS), 2, 2), "has 3 pixels");
        assertTrue(notes("id,about 0,1,2|a,5,6,7").contains("warning: the column 'about 0' holds numbers"));
    }

    @Test
    void theContentsOfWellsCanBeAFactor() {
        DataTable table = table("Well,Content,Raw,Raw|,Time [s],0,60|A01,wt,1,2|A02,ko,3,4", DEFAULTS);
        assertArrayEquals(
                new double[] {0, 60},
                ExperimentReader.read(table, "Content").experiment().points(1));
    }

    @Test
    void withNoTermsAndNoIdAllRowsAreOneCurve() {
        DataTable table = table("time,value,sd,depth|1,2,0.1,0.5|2,3,0.2,0.7", DEFAULTS);
        assertEquals(List.of("1"), ExperimentReader.read(table).experiment().ids());
    }

    @Test
    void warnsOfOneCurveOnAnotherScale() {
        String rest = "id,1,2,3|a,0.1,0.5,1|b,0.1,0.6,1.2|c,0.1,0.4,0.9|";
        assertTrue(notes(rest + "oven,37,37,37").contains("warning: the curve 'oven' is on a different scale"));
        assertTrue(notes(rest + "d,0.0001,0.0005,0.001").contains("the curve 'd'"));
        assertFalse(notes(rest + "blank,0.04,0.04,0.04|spike,0.1,0.5,999").contains("warning"));
    }

    @Test
    void aWorkbookIsNotToldOfDelimiters() throws IOException {
        for (String text : List.of("id,1,2\na,1,2\nb,1,2\nc,1,2,3", "value\n1\n2")) {
            byte[] book = Samples.workbook(text);
            String message = assertThrows(InputException.class, () -> Samples.curves(book, DEFAULTS))
                    .getMessage();
            assertFalse(message.contains("elimiter"), message);
        }
    }
}
