package org.curvewise.spark;

import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.curvewise.InputException;
import org.curvewise.io.CsvOutput;
import org.jspecify.annotations.Nullable;

/** The entry point for {@code spark-submit}. Results have the format of the input, with a folder for each table. */
public final class Submit {
    private static final String USAGE = "usage: csv|parquet INPUT OUTPUT BY_COLUMN COMMAND [OPTION...]";

    private Submit() {}

    /** Exits with 2 on bad input or usage, or if every group fails. */
    public static void main(String[] args) {
        try {
            InputException.require(args.length >= 5 && List.of("csv", "parquet").contains(args[0]), USAGE);
            SparkSession spark = SparkSession.builder()
                    .config(SparkFits.configure(new SparkConf().setAppName("curvewise")))
                    .getOrCreate();
            try {
                run(spark, args[0], args[1], args[2], args[3], Arrays.copyOfRange(args, 4, args.length));
            } finally {
                spark.stop();
            }
        } catch (AnalysisException e) {
            refuse(e);
        } catch (Exception e) {
            // Spark reads a file's columns on an executor, before there is anything to fit.
            BadInput.behind(e).ifPresent(Submit::refuse);
            throw e;
        }
    }

    private static void refuse(Exception badInput) {
        System.err.println("error: " + badInput.getMessage());
        System.exit(2);
    }

    /** The table {@code groups} is written last, so it marks the results as whole. */
    static void run(SparkSession spark, String format, String input, String output, String by, String[] command)
            throws AnalysisException {
        InputException.require(!exists(spark, output), "the folder " + output + " exists; choose another");
        Map<String, String> options = Map.of(
                "header",
                "true",
                "escape",
                "\"",
                "mode",
                "FAILFAST",
                "multiLine",
                "true",
                "timestampNTZFormat",
                "yyyy-MM-dd'T'HH:mm:ss.SSSSSS");
        Dataset<Row> data = spark.read().format(format).options(options).load(input);
        try (SparkFits fits = SparkFits.of(data, by, command)) {
            for (String name : fits.names().stream()
                    .sorted(Comparator.comparing("groups"::equals))
                    .toList()) {
                Dataset<Row> table = fits.table(name);
                (format.equals("csv") ? withoutFormulas(table) : table)
                        .write()
                        .format(format)
                        .options(options)
                        .save(output + "/" + name);
            }
            summarise(fits.table("groups"));
        }
    }

    private static void summarise(Dataset<Row> groups) {
        List<Row> counts = groups.groupBy("status").count().orderBy("status").collectAsList();
        counts.forEach(row -> System.out.println(row.getString(0) + ": " + row.getLong(1)));
        if (counts.stream().allMatch(row -> row.getString(0).equals("failed"))) {
            Row first = groups.orderBy("group").select("group", "message").first();
            throw new InputException("every group failed; '" + first.getString(0) + "' because " + first.getString(1));
        }
    }

    /** As in the command line's files, an apostrophe goes before text that a spreadsheet would run. */
    private static Dataset<Row> withoutFormulas(Dataset<Row> table) {
        UDF1<@Nullable String, @Nullable String> guarded = text -> text == null ? null : CsvOutput.guarded(text);
        return table.select(Stream.of(table.schema().fields())
                .map(field -> {
                    Column column = functions.col(TableSchema.quoted(field.name()));
                    return (field.dataType().equals(DataTypes.StringType)
                                    ? functions
                                            .udf(guarded, DataTypes.StringType)
                                            .apply(column)
                                    : column)
                            .as(CsvOutput.guarded(field.name()));
                })
                .toArray(Column[]::new));
    }

    private static boolean exists(SparkSession spark, String folder) {
        Path path = new Path(folder);
        try {
            return path.getFileSystem(spark.sparkContext().hadoopConfiguration())
                    .exists(path);
        } catch (IOException e) {
            throw new InputException("cannot use " + folder + ": " + e.getMessage(), e);
        }
    }
}
