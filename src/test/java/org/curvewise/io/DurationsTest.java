package org.curvewise.io;

import static org.curvewise.io.Samples.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DurationsTest {
    private static final ReadOptions DEFAULTS = ReadOptions.defaults();

    private static CurveReader.Result read(String lines, ReadOptions options) {
        return CurveReader.read(Samples.table(Samples.utf8(lines.replace('|', '\n')), options));
    }

    private static String curves(String lines, ReadOptions options) {
        return Samples.describe(read(lines, options).curves());
    }

    private static String notes(String lines) {
        return read(lines, DEFAULTS).notes().toString();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0:00,0:30,1:00                 | 0,0.5,1      | true
            0,0:30:00,26:30:00             | 0,0.5,26.5   | false
            -0:30:00,23:00:00,1.02:30:00   | -0.5,23,26.5 | false
            0:00:01.8,0:00:36,0:06:00      | 0.0005,0.01,0.1 | false
            0:00,30:00,1:30:00             | 0,0.5,1.5    | false
            0:30,23:30,24:30:00            | 0.5,23.5,24.5 | false
            00:36.0,06:00.0,30:00.0        | 0.01,0.1,0.5 | false
            12:30 AM,9:00 am,12:30 PM      | 0.5,9,12.5   | false
            30min,1 h 15 min,1d 2h         | 0.5,1.25,26  | false
            0 days 00:30:00,1 days 02:30:00 | 0.5,26.5    | false
            """)
    void becomeHoursInCellsAndHeaders(String times, String hours, boolean doubtful) {
        List<String> cells = List.of(times.split(","));
        for (String lines : List.of(
                "id," + times + "|a" + ",5".repeat(cells.size()),
                cells.stream().map(time -> "|a," + time + ",5").collect(Collectors.joining("", "rat,when,y", "")),
                cells.stream().map(time -> "|" + time + ",5,6").collect(Collectors.joining("", "Elapsed,a,b", "")))) {
            assertArrayEquals(
                    Stream.of(hours.split(",")).mapToDouble(Double::parseDouble).toArray(),
                    read(lines, DEFAULTS).curves().times(0),
                    1e-12,
                    lines);
            assertTrue(notes(lines).contains("read the times as hours"), lines);
            assertEquals(doubtful, notes(lines).contains("withClock(MINUTES)"), lines);
        }
    }

    @Test
    void theOptionOrTheNameSettlesPairs() {
        assertEquals("a: 0.1=1 0.5=2", curves("id,6:00,30:00|a,1,2", DEFAULTS.withClock(Clock.MINUTES)));
        assertEquals("1: 0.1=1 0.5=2", curves("Time (mm:ss),y|6:00,1|30:00,2", DEFAULTS));
        assertFalse(notes("Time (hh:mm),y|6:00,1|30:00,2").contains("warning"));
        assertTrue(notes("Time (hh:mm:ss),y|6:00,1|30:00,2").contains("warning"));
        assertRefused(() -> read("time,y|0:30,1|45,2", DEFAULTS), "line 3", "'45' is not a duration");
    }

    @Test
    void midnightIsRefusedUntilItIsSettled() {
        for (String lines : List.of(
                "id,23:00,23:30,0:30|a,1,2,3",
                "id,X23.00,X23.30,X00.30|a,1,2,3",
                "id,time,value|a,23:00,1|a,23:30,2|a,0:30,3")) {
            assertRefused(() -> read(lines, DEFAULTS), "withClock(OVERNIGHT)", "withClock(HOURS)");
            assertEquals("a: 23=1 23.5=2 24.5=3", curves(lines, DEFAULTS.withClock(Clock.OVERNIGHT)));
            assertEquals("a: 0.5=3 23=1 23.5=2", curves(lines, DEFAULTS.withClock(Clock.HOURS)));
        }
        assertEquals(
                "a: 23=1 25=3 | b: 24.5=2",
                curves("id,time,value|a,23:00,1|b,0:30,2|a,1:00,3", DEFAULTS.withClock(Clock.OVERNIGHT)));
        assertFalse(notes("id,time,value|a,1:00:00,1|a,23:00:00,2|b,1:00:00,3").contains("warning"));
        assertTrue(notes("time,y|9:00:00,1|12:00:00,2|8:00:00,3").contains("warning: on line 4"));
    }

    @Test
    void aColumnOfDatesGivesTheDay() {
        assertEquals(
                "a: 2024-03-01T23:30:00=1 2024-03-02T00:30:00=3 | b: 2024-03-01T23:30:00=2 2024-03-02T00:30:00=4",
                curves("Date,Time,a,b|2024-03-01,23:30,1,2|2024-03-02,0:30,3,4", DEFAULTS));
        assertEquals(
                "2024-03-01: 1=5 2=6 | 2024-03-02: 1=7 2=8",
                curves(
                        "date,time,kw|2024-03-01,1:00,5|2024-03-01,2:00,6|2024-03-02,1:00,7|2024-03-02,2:00,8",
                        DEFAULTS));
        assertEquals("2024-03-01: 0=5 0.5=6", curves("date,0:00,0:30|2024-03-01,5,6", DEFAULTS));
    }

    @Test
    void tellsClocksFromDecimalsInNamesThatRMade() {
        String clock = "id,X00.00,X00.30,X01.00|a,1,2,3";
        assertEquals("a: 0=1 0.5=2 1=3", curves(clock, DEFAULTS));
        assertTrue(notes(clock).contains("the time 00:30; if it is the number 0.3, give ReadOptions.withClock(NONE)"));
        assertEquals("a: 0=1 0.3=2 1=3", curves(clock, DEFAULTS.withClock(Clock.NONE)));
        assertEquals("a: 0=1 0.5=2 1=3", curves("id,X0.00.00,X0.30.00,X1.00.00|a,1,2,3", DEFAULTS));
        assertEquals("a: 0=1 0.5=2 1=3", curves("id,X0.00,X0.50,X1.00|a,1,2,3", DEFAULTS));
        assertFalse(notes("id,X0.00,X0.50,X1.00|a,1,2,3").contains("warning"));
        assertTrue(notes("id,X0.15,X0.30,X2.00|a,1,2,3").contains("the number 0.15; if it is the time 0:15"));
    }

    @Test
    void ratiosAndNamesWithOneUnitAreNotDurations() {
        assertEquals("1:10: 1=5 2=7 | 1:20: 1=6 2=8", curves("day,1:10,1:20|1,5,6|2,7,8", DEFAULTS));
        assertEquals("1:10: 1=5 2=6", curves("dilution,day,y|1:10,1,5|1:10,2,6", DEFAULTS));
        assertEquals("a: 5=1 10=2 15=3", curves("id,5min,10min,15min|a,1,2,3", DEFAULTS));
    }

    @Test
    void warnsOfDatesSavedAsSerialNumbers() {
        assertTrue(notes("id,VisitDate,y|a,45352,1|a,45353,2").contains("45352 is 2024-03-01"));
        assertTrue(SeriesReader.read(Samples.table("Date,a,b\n45352.5,1,2\n45353,2,3"))
                .notes()
                .toString()
                .contains("serial"));
        assertFalse(notes("id,time,y|a,45352,1|a,45353,2").contains("serial"));
        assertFalse(notes("id,date,y|a,2019.5,1|a,2020,2").contains("serial"));
    }
}
