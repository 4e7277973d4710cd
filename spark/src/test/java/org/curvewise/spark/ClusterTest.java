package org.curvewise.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.spark.SparkConf;
import org.apache.spark.resource.ResourceInformation;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.curvewise.BackendChoice;
import org.curvewise.Execution;
import org.curvewise.InputException;
import org.curvewise.Progress;
import org.curvewise.io.DataTable;
import org.curvewise.io.ReadOptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Executors in processes of their own, on loopback. */
class ClusterTest {
    private static final String CLUSTER = "local-cluster[2,1,1024]";
    private static final String[] COMMAND = {
        "smooth", "--draws", "200", "--seed", "5", "--transform", "sqrt", "--derivatives", "--features"
    };

    @TempDir
    static Path folder;

    @BeforeAll
    static void fitOnOneMachine() throws IOException, InterruptedException {
        Random random = new Random(1);
        StringBuilder text = new StringBuilder("site,id,time,value\n=lone,1,2020-01-01,1\n");
        for (int row = 0; row < 12 * 48; row++) {
            text.append("00" + row % 12 + "," + (9 - row / 96) + ","
                    + LocalDate.of(2020, 1, 1).plusDays(row / 12 % 8) + ","
                    + (row % 29 == 0 ? "" : 9 + Math.sin(row / 12 % 8) + random.nextGaussian()) + "\n");
        }
        Files.writeString(folder.resolve("in.csv"), text);
        Jvm.run(
                0,
                Jvm.CURVEWISE,
                List.of(COMMAND),
                List.of(folder + "/in.csv", "--by", "site", "--out", folder + "/local"));
    }

    private static SparkSession start(String master) {
        return SparkSession.builder()
                .config(SparkFits.configure(new SparkConf()
                        .setMaster(master)
                        .setAppName("test")
                        .set("spark.executor.extraClassPath", Jvm.CLASS_PATH)))
                .getOrCreate();
    }

    private static void assertSame(String name, Dataset<Row> table) {
        DataTable local = DataTable.read(folder.resolve("local/" + name + ".csv"), ReadOptions.defaults());
        List<Row> rows = new ArrayList<>(table.collectAsList());
        rows.sort(Comparator.comparingInt(
                row -> row.getString(0).endsWith("lone") ? -1 : Integer.parseInt(row.getString(0))));
        assertEquals(local.names(), List.of(table.columns()));
        assertEquals(local.rows(), rows.size(), name);
        for (int i = 0; i < rows.size(); i++) {
            for (int j = 0; j < local.names().size(); j++) {
                if (rows.get(i).get(j) instanceof Double value) {
                    assertEquals(local.columns().get(j).number(i), value, 1e-8 * Math.abs(value), name);
                } else {
                    assertEquals(
                            local.columns().get(j).text(i).replace("'=", "="),
                            Objects.toString(rows.get(i).get(j), ""),
                            name);
                }
            }
        }
    }

    @Test
    void resultsEqualThoseOfOneMachineEvenAfterAnExecutorIsKilled() {
        SparkSession spark = start(CLUSTER);
        try {
            Dataset<Row> data = spark.read().option("header", true).csv(folder + "/in.csv");
            assertThrows(InputException.class, () -> SparkFits.of(data, "site", "smooth", "--value", "absent"));
            AtomicBoolean killed = new AtomicBoolean();
            spark.sparkContext().addSparkListener(new SparkListener() {
                @Override
                public void onTaskEnd(SparkListenerTaskEnd end) {
                    // Only the stage that fits has a task that is this far along in its list.
                    if (end.taskInfo().index() == 2 && !killed.getAndSet(true)) {
                        ProcessHandle.current()
                                .children()
                                .findFirst()
                                .orElseThrow()
                                .destroyForcibly();
                    }
                }
            });
            try (SparkFits fits = SparkFits.of(data, "site", COMMAND)) {
                assertTrue(killed.get());
                assertEquals(
                        Set.of(
                                "groups",
                                "parameters",
                                "curves",
                                "mean",
                                "covariance",
                                "components",
                                "scores",
                                "imputed",
                                "outliers",
                                "noise",
                                "checks",
                                "derivatives",
                                "mean_derivatives",
                                "features",
                                "mean_features"),
                        fits.names());
                fits.names().forEach(name -> assertSame(name, fits.table(name)));
                assertEquals(
                        12, fits.table("groups").where("backend = 'cpu-vector'").count());
            }
        } finally {
            spark.stop();
        }
    }

    @Test
    void sparkSubmitReadsAndWritesCsvAndParquet() throws IOException, InterruptedException {
        SparkSession spark = start("local[1]");
        try {
            spark.read()
                    .schema("site string, id int, time date, value double")
                    .option("header", true)
                    .csv(folder + "/in.csv")
                    .write()
                    .parquet(folder + "/in.parquet");
            for (String format : List.of("csv", "parquet")) {
                Jvm.run(
                        0,
                        Jvm.SUBMIT,
                        List.of(format, folder + "/in." + format, folder + "/" + format, "site"),
                        List.of(COMMAND));
            }
            assertSame("curves", spark.read().parquet(folder + "/parquet/curves"));
            assertEquals(
                    "'=lone",
                    spark.read()
                            .option("header", true)
                            .csv(folder + "/csv/groups")
                            .where("status = 'failed'")
                            .first()
                            .getString(0));
        } finally {
            spark.stop();
        }
    }

    @Test
    void aTaskUsesOnlyTheGpuThatItWasGiven() {
        assertEquals(
                new Execution(BackendChoice.CUDA, 3, 2, Progress.NONE),
                PartitionFitter.execution(
                        BackendChoice.CUDA, 2, Map.of("gpu", new ResourceInformation("gpu", new String[] {"3"}))));
        assertEquals(
                BackendChoice.CPU,
                PartitionFitter.execution(BackendChoice.AUTO, 2, Map.of()).backend());
        assertThrows(InputException.class, () -> PartitionFitter.execution(BackendChoice.CUDA, 2, Map.of()));
    }
}
