package org.curvewise.io;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.InputException;
import org.junit.jupiter.api.Test;

/** A group that is read apart, with a sample of its table, reads as it does within that table. */
class SpellingSampleTest {
    private static final List<String> NAMES = List.of("site", " time", "value");
    private static final List<List<String>> TIMES = List.of(
            List.of("03/04/2020", "05/04/2020", "06/05/2020", "01/02/2021", "13/04/2020", "04/14/2020"),
            List.of("200101", "200102", "200112", "200201", "200113"),
            List.of("2031-02-28", "2031-03-01", "2031-02-29", "2031-02-30", "2031-03-31", "2031-03-02T06:00"),
            List.of("0:30", "12:30", "59:00", "0", "1:00:00", "26:00:00"),
            List.of("0", "1", "2.5", "1,250", "4,5", "900"));
    private static final List<String> VALUES = List.of("1", "1,234", "", "0", "7", "0,5", "2,345.5", "1.234", "NA");

    @Test
    void onGeneratedTables() {
        Random random = new Random(1);
        for (int trial = 0; trial < 500; trial++) {
            ReadOptions options = trial % 3 == 0 ? ReadOptions.defaults().withNa("0") : ReadOptions.defaults();
            List<String> times = some(TIMES.get(trial % TIMES.size()), random);
            List<String> values = some(VALUES, random);
            List<List<String>> rows = Stream.generate(() -> List.of(
                            " ".repeat(random.nextInt(2)) + "g" + random.nextInt(4),
                            times.get(random.nextInt(times.size())),
                            values.get(random.nextInt(values.size()))))
                    .limit(12)
                    .toList();
            check(rows, options);
        }
    }

    private static List<String> some(List<String> cells, Random random) {
        return cells.stream()
                .filter(cell -> cell.equals(cells.get(0)) || random.nextBoolean())
                .toList();
    }

    private static void check(List<List<String>> rows, ReadOptions options) {
        String text = Stream.concat(Stream.of(NAMES), rows.stream())
                .map(row -> row.stream().collect(Collectors.joining("\",\"", "\"", "\"\n")))
                .collect(Collectors.joining());
        SpellingSample[] halves = {new SpellingSample(NAMES), new SpellingSample(NAMES)};
        IntStream.range(0, rows.size()).forEach(row -> halves[row % 2].add(row, rows.get(row), options));
        SpellingSample sample = halves[1].addAll(halves[0]);
        Samples.table(Samples.utf8(text), options).groups("site").forEach((key, within) -> {
            List<List<String>> own = rows.stream()
                    .filter(row -> SpellingSample.cleaned(row.get(0)).equals(key))
                    .toList();
            assertEquals(reading(within), reading(sample.part(own, options)), text);
        });
    }

    private static List<Object> reading(DataTable table) {
        List<Object> read = new ArrayList<>(List.of(table.column("time").timeScale()));
        for (IntFunction<Object> cells :
                List.<IntFunction<Object>>of(table.column("time")::time, table.column("value")::number)) {
            for (int row = 0; row < table.rows(); row++) {
                try {
                    read.add(cells.apply(row));
                } catch (InputException e) {
                    read.add(e.getMessage().replaceFirst("line \\d+", ""));
                }
            }
        }
        return read;
    }
}
