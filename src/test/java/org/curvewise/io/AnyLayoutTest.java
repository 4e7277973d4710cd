package org.curvewise.io;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.curvewise.InputException;
import org.curvewise.data.Curves;

/** One table of curves is read the same, however it is laid out, spelt, surrounded and saved. */
class AnyLayoutTest {
    enum Layout {
        LONG,
        WIDE,
        SERIES,
        PLATE_COLUMNS,
        PLATE_ROWS,
        PLATE_CONTENTS
    }

    enum Spelling {
        HOURS,
        COLONS,
        DAYS_AND_COLONS,
        WORDS
    }

    enum Format {
        COMMAS,
        TABS_IN_UTF16,
        SEMICOLONS,
        GZIP,
        WORKBOOK
    }

    @Property(seed = "17", tries = 1000)
    void readsBackWhatWasWritten(
            @ForAll Layout layout, @ForAll Spelling spelling, @ForAll Format format, @ForAll long seed)
            throws IOException {
        Random random = new Random(seed);
        Plate plate = Plate.draw(random, spelling);
        List<String> lines = new ArrayList<>();
        if (random.nextBoolean()) {
            IntStream.range(0, random.nextInt(layout == Layout.WIDE ? 2 : 150))
                    .forEach(i -> lines.add("Setting " + i + ":," + (i % 2 == 0 ? "on" : "25")));
            lines.add("");
        }
        lines.addAll(plate.lines(layout, random.nextBoolean()));
        if (random.nextBoolean()) {
            lines.addAll(List.of("", "End Time:,2024-03-01 10:15", "Exported by the reader"));
        }
        String text = String.join("\n", lines);
        ReadOptions options = ReadOptions.defaults().withNa("OVRFLW", "-999");
        Curves read =
                CurveReader.read(Samples.table(save(text, format), options)).curves();
        assertEquals(plate.wells, read.ids(), text);
        for (int well = 0; well < read.size(); well++) {
            assertArrayEquals(plate.hours, read.times(well), 1e-12, text);
            assertArrayEquals(plate.values[well], read.values(well), text);
        }
    }

    @Property(seed = "18", tries = 3000)
    void aMangledExportGivesCurvesOrARefusal(@ForAll Layout layout, @ForAll Spelling spelling, @ForAll long seed) {
        Random random = new Random(seed);
        List<String> lines = Plate.draw(random, spelling).lines(layout, random.nextBoolean());
        List<String> strays = List.of("", "Time", "A1", "1", "0:00:00", "Well Row", "T° 600", "Temperature(¡C)", "x:");
        for (int left = 1 + random.nextInt(4); left > 0; left--) {
            int at = random.nextInt(Math.min(lines.size(), 4));
            List<String> cells = new ArrayList<>(List.of(lines.get(at).split(",", -1)));
            int cell = random.nextInt(Math.min(cells.size(), 4));
            cells.set(cell, strays.get(random.nextInt(strays.size())));
            String line = String.join(",", random.nextInt(4) == 0 ? cells.subList(0, cell + 1) : cells);
            if (random.nextBoolean()) {
                lines.set(at, line);
            } else {
                lines.add(random.nextInt(lines.size() + 1), line);
            }
        }
        try {
            DataTable table = Samples.table(String.join("\n", lines));
            assertTrue(CurveReader.read(table).curves().size() > 0);
            assertFalse(SeriesReader.read(table).series().ids().isEmpty());
        } catch (InputException e) {
            assertEquals(1, e.getMessage().lines().count(), e.getMessage());
        }
    }

    private static byte[] save(String text, Format format) throws IOException {
        return switch (format) {
            case COMMAS -> Samples.utf8(text.replace("\n", "\r\n"));
            case TABS_IN_UTF16 -> text.replace(',', '\t').getBytes(StandardCharsets.UTF_16);
            case SEMICOLONS -> Samples.utf8(text.replace(',', ';').replaceAll("(?<=\\d)\\.(?=\\d+(?![\\d:]))", ","));
            case GZIP -> Samples.gzip(Samples.utf8(text));
            case WORKBOOK -> Samples.workbook(text);
        };
    }

    private record Plate(List<String> wells, double[] hours, double[][] values, List<String> times, String missing) {
        static Plate draw(Random random, Spelling spelling) {
            String prefix = List.of("A", "G0", "strain ").get(random.nextInt(3));
            List<String> wells = IntStream.rangeClosed(1, 2 + random.nextInt(7))
                    .mapToObj(i -> prefix + i)
                    .toList();
            int[] quarters = new int[4 + random.nextInt(12)];
            for (int i = 1; i < quarters.length; i++) {
                quarters[i] = quarters[i - 1] + 1 + random.nextInt(i == 1 ? 3 : 20);
            }
            double[][] values = new double[wells.size()][];
            for (int well = 0; well < values.length; well++) {
                values[well] = IntStream.range(0, quarters.length)
                        .mapToDouble(i -> i > 0 && i < quarters.length - 1 && random.nextInt(8) == 0
                                ? Double.NaN
                                : (10 * random.nextInt(40) + 5) / 100.0)
                        .toArray();
            }
            return new Plate(
                    wells,
                    IntStream.of(quarters).mapToDouble(quarter -> quarter / 4.0).toArray(),
                    values,
                    IntStream.of(quarters)
                            .mapToObj(quarter -> spell(quarter / 4, 15 * (quarter % 4), spelling))
                            .toList(),
                    List.of("", "NA", "OVRFLW", "-999.0").get(random.nextInt(4)));
        }

        private static String spell(int hours, int minutes, Spelling spelling) {
            String rest = String.format(Locale.ROOT, ":%02d:00", minutes);
            return switch (spelling) {
                case HOURS -> Double.toString(hours + minutes / 60.0);
                case COLONS -> hours + rest;
                case DAYS_AND_COLONS -> (hours < 24 ? "" : hours / 24 + ".") + hours % 24 + rest;
                case WORDS -> hours + " h" + (minutes == 0 ? "" : " " + minutes + " min");
            };
        }

        List<String> lines(Layout layout, boolean units) {
            List<String> lines = new ArrayList<>(head(layout, units));
            switch (layout) {
                case LONG ->
                    IntStream.range(0, wells.size())
                            .forEach(well -> IntStream.range(0, hours.length)
                                    .forEach(i ->
                                            lines.add(wells.get(well) + "," + times.get(i) + "," + cell(well, i))));
                case SERIES, PLATE_COLUMNS ->
                    IntStream.range(0, hours.length)
                            .forEach(i -> lines.add(
                                    (layout == Layout.SERIES ? times.get(i) : (i + 1) + "," + times.get(i) + ",37.1")
                                            + perWell(well -> cell(well, i))));
                default ->
                    IntStream.range(0, wells.size())
                            .forEach(well -> lines.add(wells.get(well)
                                    + (layout == Layout.PLATE_CONTENTS ? ",Sample" : "")
                                    + perTime(i -> cell(well, i))));
            }
            return lines;
        }

        private List<String> head(Layout layout, boolean units) {
            return switch (layout) {
                case LONG -> List.of("well,time,od", units ? ",h,OD" : "");
                case WIDE -> List.of("id" + perTime(times::get));
                case SERIES -> List.of("Elapsed" + perWell(wells::get), units ? "h" + perWell(well -> "OD") : "");
                case PLATE_COLUMNS -> List.of("Cycle Nr.,Time [h],Temp. [°C]" + perWell(wells::get));
                case PLATE_ROWS ->
                    List.of(
                            "Cycle Nr." + perTime(i -> "" + (i + 1)),
                            "Time [h]" + perTime(times::get),
                            "Temp. [°C]" + perTime(i -> "37.1"));
                case PLATE_CONTENTS ->
                    List.of("Well,Content" + perTime(i -> "Raw Data"), ",Time" + perTime(times::get));
            };
        }

        private String cell(int well, int time) {
            return Double.isNaN(values[well][time]) ? missing : Double.toString(values[well][time]);
        }

        private String perWell(IntFunction<String> cells) {
            return IntStream.range(0, wells.size()).mapToObj(cells).collect(Collectors.joining(",", ",", ""));
        }

        private String perTime(IntFunction<String> cells) {
            return IntStream.range(0, hours.length).mapToObj(cells).collect(Collectors.joining(",", ",", ""));
        }
    }
}
