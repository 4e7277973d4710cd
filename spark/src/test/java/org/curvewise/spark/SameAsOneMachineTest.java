package org.curvewise.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.SparkSession;
import org.curvewise.io.DataColumn;
import org.curvewise.io.DataTable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Spark writes what {@code --by} does, from generated tables with awkward keys, labels, numbers and times. */
class SameAsOneMachineTest {
    private static final List<String> SMOOTH = List.of("smooth", "--chains", "1", "--warmup", "5", "--draws", "8");

    /** The spellings of each group's key. */
    private static final List<List<String>> KEYS = List.of(
            List.of("a", " a", "a "),
            List.of("'=1+1"),
            List.of("-x", "\t-x"),
            List.of("\"two\nlines\""),
            List.of("caf\u00e9", "cafe\u0301"));

    private static final List<String> IDS = List.of("=A1", "\"b,\"\"c\"\"\"", "\"d\ne\"", " 007");

    @TempDir
    static Path folder;

    private static SparkSession spark;

    /** Only the first group shows how each is to be read. */
    enum Times {
        MICROSECONDS,
        DAY_FIRST,
        DAYS_360;

        String of(int group, int step) {
            return switch (this) {
                case MICROSECONDS -> String.format(Locale.ROOT, "2024-05-01T10:00:00.%06d", 250 * step);
                case DAY_FIRST -> (step + (group == 0 ? 10 : 1)) + "/03/2024";
                case DAYS_360 -> "2031-02-" + (step + (group == 0 ? 23 : 10));
            };
        }
    }

    @BeforeAll
    static void start() {
        spark = SparkSession.builder()
                .config(new SparkConf()
                        .setMaster("local[2]")
                        .setAppName("test")
                        .set("spark.sql.shuffle.partitions", "2"))
                .getOrCreate();
    }

    @AfterAll
    static void stop() {
        spark.stop();
    }

    @ParameterizedTest
    @EnumSource
    void fromCsv(Times times) throws IOException, InterruptedException, AnalysisException {
        Path file = Files.writeString(folder.resolve(times + ".csv"), table(times));
        Path local = folder.resolve(times + "-local");
        Path cluster = folder.resolve(times + "-spark");
        Jvm.run(0, Jvm.CURVEWISE, SMOOTH, List.of(file.toString(), "--by", "site", "--out", local.toString()));
        Submit.run(spark, "csv", file.toString(), cluster.toString(), "site", SMOOTH.toArray(String[]::new));
        assertFalse(Files.readString(local.resolve("groups.csv")).contains(",failed,"));
        for (String table : List.of("mean", "curves", "imputed")) {
            try (Stream<Path> parts = Files.list(cluster.resolve(table))) {
                assertEquals(
                        rows(Stream.of(local.resolve(table + ".csv"))),
                        rows(parts.filter(part -> part.toString().endsWith(".csv"))),
                        table);
            }
        }
    }

    /** Values such as 1,250 have a decimal comma, which only the first group's 1,25 shows. */
    private static String table(Times times) {
        Random random = new Random(times.ordinal());
        List<String> lines = new ArrayList<>(List.of(",,,"));
        for (int group = 0; group < KEYS.size(); group++) {
            List<String> keys = KEYS.get(group);
            for (int row = 0; row < 8 * IDS.size(); row++) {
                double value = 5 + row % 8 / 4.0 + 0.3 * random.nextGaussian();
                lines.add(String.join(
                        ",",
                        keys.get(random.nextInt(keys.size())),
                        IDS.get(row / 8),
                        times.of(group, row % 8),
                        row == 3 ? "" : String.format(Locale.GERMANY, group == 0 ? "\"%.2f\"" : "\"%.3f\"", value)));
            }
        }
        Collections.shuffle(lines, random);
        return "site,id, time,value\n" + String.join("\n", lines) + "\n";
    }

    /** The rows of some files, sorted. Estimates have six digits, since the two need not run the same kernels. */
    private static List<String> rows(Stream<Path> files) {
        return files.map(DataTable::read)
                .flatMap(table -> IntStream.range(0, table.rows())
                        .mapToObj(row -> table.columns().stream()
                                .map(column -> cell(column, row))
                                .toList()
                                .toString()))
                .sorted()
                .toList();
    }

    private static String cell(DataColumn column, int row) {
        return switch (column.name()) {
            case "group", "id" -> column.text(row);
            case "time" -> column.text(row).replaceFirst("(?<=:\\d\\d)(\\.\\d*?[1-9])?\\.?0*$", "$1");
            default -> String.format(Locale.ROOT, "%.6g", column.number(row));
        };
    }
}
