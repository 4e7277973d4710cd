package org.curvewise.io;

import static org.curvewise.io.Samples.assertRefused;
import static org.curvewise.io.Samples.table;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.curvewise.TimeScale;
import org.curvewise.data.Series;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Headers and dates as pandas, NumPy, archives and climate models write them. */
class OrdinaryFilesTest {
    private static CurveReader.Result times(Calendar calendar, String... cells) {
        String text = Stream.of(cells).map(cell -> cell + ",1\n").collect(Collectors.joining("", "time,value\n", ""));
        ReadOptions options = ReadOptions.defaults();
        return CurveReader.read(table(Samples.utf8(text), calendar == null ? options : options.withCalendar(calendar)));
    }

    private static double span(CurveReader.Result read) {
        double[] times = read.curves().times(0);
        return times[times.length - 1] - times[0];
    }

    private static boolean says(CurveReader.Result read, String words) {
        return read.notes().stream().anyMatch(note -> note.contains(words));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            '#  lon lat value/ 0 30 9.5/ 0 31 9.8'                          | lon lat value         | 2
            '# made by me/# t a b/1 5 3/2 3 4'                              | t a b                 | 2
            '# time,a,b/# a remark/1,5,3/2,3,4'                             | time a b              | 2
            '# t a b/# s m m/1 5 3/2 3 4'                                   | t a b                 | 2
            '# one two three four/id 1 2 3/a 5 6 7/b 5 7 9'                 | id 1 2 3              | 2
            'Price,Close,Close/Ticker,A,B/Date,,/2024-05-01,1,2/2024-05-02,1,2' | Date A B          | 2
            'P,Lo,Lo,Hi,Hi/T,A,B,A,B/Date,,,,/2024-05-01,1,2,3,4/2024-05-02,1,2,3,4' | Date Lo:A Lo:B Hi:A Hi:B | 2
            ',,value,value,value/time,,1,2,3/id,diet,,,/a,x,1,2,3/b,y,1,2,4' | id diet 1 2 3        | 2
            'site,lon,lat,value/name,,,K/a,1,2,3/a,2,3,3'                   | site lon lat value    | 2
            'station,date,no2,pm25/code,,ppb,/a,2020-01-01,3,4/a,2020-01-02,3,4' | station date no2 pm25 | 2
            'time,site,lat,salt/UTC,,degrees,1e-3/2020-01-01,a,2,4/2020-01-02,a,2,5' | time site lat salt | 2
            'group,status,ess/lone,failed,/001,converged,500'               | group status ess      | 2
            'id,time,value/,,%/a,1,NA/a,2,NA/a,3,NA/a,4,NA/b,1,2'           | id time value         | 5
            """)
    void headersAreFound(String text, String names, int rows) {
        DataTable read = table(text.replace('/', '\n'));
        assertEquals(List.of(names.split(" ")), read.names());
        assertEquals(rows, read.rows());
    }

    @Test
    void aNameBehindAHashIsFoundWithOrWithoutIt() {
        DataTable read = table("#time,a\n1,5\n2,3\n");
        assertEquals(read.column("#time"), read.column("time"));
    }

    @Test
    void sixDigitsAreMonthsIfTheyAllCanBe() {
        CurveReader.Result months = times(null, "192611", "192612", "192701");
        assertEquals(61, span(months));
        assertTrue(says(months, "1926-11-01"));
        assertEquals(90, span(times(Calendar.NONE, "192611", "192612", "192701")));
        assertEquals(TimeScale.NUMBER, times(null, "200101", "200113").curves().timeScale());
        assertEquals(
                TimeScale.DATE,
                CurveReader.read(table("id,200111,200112,200201\na,1,2,3"))
                        .curves()
                        .timeScale());
        assertEquals(Times.parse("2001-05-01", TimeScale.DATE), Times.parse("200105", TimeScale.DATE));
    }

    @Test
    void aYearJoinedToAWeekOrADayIsWarnedOf() {
        assertTrue(says(times(null, "200151", "200152", "200201"), "long gap of each new year"));
        assertTrue(says(times(null, "2001353", "2002001"), "long gap of each new year"));
    }

    @Test
    void aCalendarOf360DaysIsSeenOrNamed() {
        CurveReader.Result seen = times(null, "2031-02-28", "2031-02-29", "2031-02-30", "2031-03-01");
        assertEquals(TimeScale.DATE_360, seen.curves().timeScale());
        assertEquals(3, span(seen));
        assertRefused(() -> times(null, "2031-01-30", "2031-02-30"), "line 3", "withCalendar(DAYS_360)");
        assertEquals(30, span(times(Calendar.DAYS_360, "30/01/2031", "30/02/2031")));
        assertRefused(() -> times(Calendar.DAYS_360, "2031-01-30", "2031-01-31"), "calendar 360_day");
    }

    @Test
    void daysThatOnlyAModelWouldSkipAreWarnedOf() {
        String[] noLeap = {"2032-02-27", "2032-02-28", "2032-03-01"};
        assertTrue(says(times(null, noLeap), "withCalendar(NOLEAP)"));
        assertEquals(2, span(times(Calendar.NOLEAP, noLeap)));
        assertTrue(says(times(null, "2031-07-29", "2031-07-30", "2031-08-01"), "withCalendar(DAYS_360)"));
        assertTrue(!says(times(null, "2031-01-01", "2031-02-01", "2031-03-01"), "warning"));
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "NUMBER")
    void everyDayOfEveryCalendarComesBackAsItWasRead(TimeScale scale) {
        for (double day = -800; day < 800; day += scale.isWholeDays() ? 1 : 0.25) {
            assertEquals(day, Times.parse(Times.format(day, scale), scale));
        }
    }

    @Test
    void seriesInSinglePrecisionShareTheirRows() {
        Series read = SeriesReader.read(table("id,time,value\na,0.1,1\na,0.2,2\nb,0.100000001,3\nb,0.200000003,4"))
                .series();
        assertArrayEquals(new double[] {0.1, 0.2}, read.points());
        assertEquals(4, read.value(1, 1));
    }
}
