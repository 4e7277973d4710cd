package org.curvewise.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.curvewise.InputException;
import org.curvewise.io.DataTable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** One session with the settings that clusters often have: the strictest Kryo, and a zone with summer time. */
class LocalModeTest {
    private static final List<String> SMOOTH = List.of("smooth", "--chains", "2", "--warmup", "20", "--draws", "20");

    /** Two hours later, Berlin's clocks go back. */
    private static final Instant START = Instant.parse("2024-10-26T23:00:00Z");

    @TempDir
    static Path folder;

    private static SparkSession spark;

    @BeforeAll
    static void start() throws IOException, InterruptedException {
        Random random = new Random(1);
        StringBuilder text = new StringBuilder("site,id,time,value\n");
        for (int row = 0; row < 48; row++) {
            text.append(row / 24 + "," + row / 6 + "," + START.plusSeconds(row % 6 * 3600) + ","
                    + (row == 7 ? "" : row % 6 + random.nextGaussian()) + "\n");
        }
        Files.writeString(folder.resolve("in.csv"), text);
        Jvm.run(0, Jvm.CURVEWISE, SMOOTH, List.of(folder + "/in.csv", "--by", "site", "--out", folder + "/local"));
        spark = SparkSession.builder()
                .config(new SparkConf()
                        .setMaster("local[1]")
                        .setAppName("test")
                        .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
                        .set("spark.kryo.registrationRequired", "true")
                        .set("spark.sql.session.timeZone", "Europe/Berlin"))
                .getOrCreate();
    }

    @AfterAll
    static void stop() {
        spark.stop();
    }

    private static Dataset<Row> read(String timeType) {
        return spark.read()
                .schema("site string, id int, time " + timeType + ", value double")
                .option("header", true)
                .csv(folder + "/in.csv");
    }

    private static String[] smooth(String... options) {
        return Stream.concat(SMOOTH.stream(), Stream.of(options)).toArray(String[]::new);
    }

    private static void assertSameAsOnOneMachine(Dataset<Row> data, String... options) {
        DataTable local = DataTable.read(folder.resolve("local/mean.csv"));
        try (SparkFits fits = SparkFits.of(data, "site", smooth(options))) {
            List<Row> rows = fits.table("mean").orderBy("group", "time").collectAsList();
            assertEquals(12, rows.size());
            for (int i = 0; i < rows.size(); i++) {
                assertEquals(
                        LocalDateTime.parse(local.column("time").text(i)),
                        rows.get(i).getAs("time"));
                assertEquals(local.column("mean").number(i), rows.get(i).<Double>getAs("mean"), 1e-6);
            }
        }
    }

    private static void assertRefused(Executable action, String cause) {
        String message = assertThrows(InputException.class, action).getMessage();
        assertTrue(message.contains(cause), message);
    }

    @Test
    void resultsSurviveKryo() {
        assertSameAsOnOneMachine(read("string"));
    }

    @Test
    void timestampsDoNotDependOnTheSessionsZone() {
        assertSameAsOnOneMachine(read("timestamp"));
    }

    @Test
    void columnsAreDroppedAndCodesAreMissingValues() {
        Dataset<Row> data = read("string").na().fill(-999.0).selectExpr("*", "value * 2 as temperature");
        assertSameAsOnOneMachine(data, "--drop", "temperature", "--na", "-999");
        assertRefused(() -> SparkFits.of(data, "site", smooth("--drop", "temperatur")), "'temperature'");
    }

    @Test
    void badInputOnAnExecutorIsAnInputException() {
        assertRefused(() -> SparkFits.of(read("string"), "site", smooth("--backend", "cuda")), "needs a GPU");
        assertEquals(Optional.empty(), BadInput.behind(new SparkException("lost", new IOException("no disk"))));
    }

    @Test
    void aRowOfTheWrongLengthIsBadInput() throws IOException {
        Path file = Files.writeString(folder.resolve("ragged.csv"), "site,id,time,value\na,1,1,1\na,1,2,3,4\n");
        assertRefused(
                () -> Submit.run(spark, "csv", file.toString(), folder + "/ragged", "site", smooth()), "a,1,2,3,4");
    }

    @Test
    void aRunInWhichEveryGroupFailsIsBadInput() throws IOException {
        Path file = Files.writeString(folder.resolve("few.csv"), "site,id,time,value\na,1,1,1\nb,1,1,2\n");
        String[] command = smooth("--id", "id", "--time", "time", "--value", "value");
        assertRefused(
                () -> Submit.run(spark, "csv", file.toString(), folder + "/few", "site", command),
                "every group failed");
    }

    @Test
    void sparkSubmitExitsWith2WhenAnExecutorFindsBadInput() throws IOException, InterruptedException {
        String output = Jvm.run(2, Jvm.SUBMIT, List.of("parquet", folder + "/in.csv", folder + "/out", "site"), SMOOTH);
        assertTrue(output.contains("error: Spark cannot read the input"), output);
    }
}
