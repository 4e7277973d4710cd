package org.curvewise.spark;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.min;
import static org.apache.spark.sql.functions.monotonically_increasing_id;
import static org.apache.spark.sql.functions.udf;
import static org.apache.spark.sql.functions.unix_micros;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.StorageLevel;
import org.curvewise.InputException;
import org.curvewise.cli.GroupCommand;
import org.curvewise.io.ReadOptions;
import org.curvewise.io.SpellingSample;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * The fits of each group of a DataFrame, as the tables of {@code --by}. They stay cached until this is closed.
 *
 * <pre>{@code
 * try (SparkFits fits = SparkFits.of(readings, "sensor", "smooth", "--id", "day", "--time", "hour")) {
 *     fits.table("mean").show();
 * }
 * }</pre>
 */
public final class SparkFits implements AutoCloseable {
    private static final String JVM_OPTIONS = "spark.executor.extraJavaOptions";
    private static final int GROUPS_PER_TASK = 256;
    private static final int TASKS_PER_SLOT = 3;

    private final SparkSession spark;

    /** Each {@link GroupTable}, packed, under the name of its table. */
    private final JavaPairRDD<String, byte[]> tables;

    private final Map<String, TableSchema> schemas = new TreeMap<>();

    private SparkFits(SparkSession spark, JavaRDD<GroupTable> fitted) {
        this.spark = spark;
        this.tables = fitted.mapToPair(table -> new Tuple2<>(table.schema().table(), Packing.pack(table)))
                .persist(StorageLevel.MEMORY_AND_DISK_SER());
        try {
            tables.values().mapPartitions(SparkFits::distinctSchemas).collect().stream()
                    .map(bytes -> Packing.unpack(bytes, TableSchema.class))
                    .sorted(Comparator.comparing(TableSchema::toString))
                    .forEach(schema -> schemas.merge(schema.table(), schema, TableSchema::union));
        } catch (Exception e) {
            tables.unpersist(false);
            throw e;
        }
    }

    private static Iterator<byte[]> distinctSchemas(Iterator<byte[]> tables) {
        Set<TableSchema> distinct = new HashSet<>();
        tables.forEachRemaining(
                bytes -> distinct.add(Packing.unpack(bytes, GroupTable.class).schema()));
        return distinct.stream().map(Packing::pack).iterator();
    }

    /** Adds the options that turn on the Vector API in executors. Call it before the session starts. */
    public static SparkConf configure(SparkConf conf) {
        return conf.set(
                JVM_OPTIONS,
                "--add-modules=jdk.incubator.vector -Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0 "
                        + conf.get(JVM_OPTIONS, ""));
    }

    /**
     * Fits every group, and returns when all have ended.
     *
     * @param by the column of the groups' keys
     * @param command the words of a command, such as {@code "smooth", "--period", "12"}, without a file or a folder
     * @throws InputException if the words, the columns or the file behind the data are wrong, wherever that is found
     */
    public static SparkFits of(Dataset<Row> data, String by, String... command) {
        try {
            return fit(data, by, command);
        } catch (Exception e) {
            // Scala throws the checked SparkException without declaring it.
            Optional<InputException> badInput = BadInput.behind(e);
            if (badInput.isPresent()) {
                throw badInput.get();
            }
            throw e;
        }
    }

    private static SparkFits fit(Dataset<Row> data, String by, String[] command) {
        GroupCommand checked = new GroupCommand(List.of(command));
        List<String> names = List.of(data.columns());
        String key = names.stream()
                .filter(name -> SpellingSample.cleaned(name).equalsIgnoreCase(SpellingSample.cleaned(by)))
                .findFirst()
                .orElseThrow(() -> new InputException("there is no column '" + by + "' among " + names));
        Dataset<Row> rows = numbered(data, key, names);
        Dataset<Row> sizes = rows.groupBy("key")
                .agg(count(lit(1)).as("size"), min("place").as("first"))
                .cache();
        long groups;
        SpellingSample spelling;
        List<List<String>> sample;
        try {
            groups = sizes.count();
            InputException.require(groups > 0, "the table has no rows");
            InputException.require(
                    sizes.where(col("key").equalTo("")).isEmpty(),
                    "a row has nothing in the column '" + key + "', but each needs a group");
            spelling = spelling(rows, names, List.of(command));
            sample = sample(checked, spelling, key, rows, sizes);
        } finally {
            sizes.unpersist();
        }
        long tasks = Math.max(
                groups / GROUPS_PER_TASK,
                Math.min(
                        groups,
                        (long) TASKS_PER_SLOT
                                * data.sparkSession().sparkContext().defaultParallelism()));
        return new SparkFits(
                data.sparkSession(),
                rows.repartition((int) tasks, col("key"))
                        .sortWithinPartitions("key", "place")
                        .javaRDD()
                        .mapPartitions(new PartitionFitter(List.of(command), key, Packing.pack(spelling), sample)));
    }

    /**
     * The clean key, the row's place, and all its cells as text. The place keeps a group's rows in their order. Blank
     * rows are passed over.
     */
    private static Dataset<Row> numbered(Dataset<Row> data, String key, List<String> names) {
        UDF1<@Nullable String, String> cleaned = cell -> cell == null ? "" : SpellingSample.cleaned(cell);
        return data.select(Stream.concat(
                                Stream.of(
                                        udf(cleaned, DataTypes.StringType)
                                                .apply(text(data, key))
                                                .as("key"),
                                        monotonically_increasing_id().as("place")),
                                IntStream.range(0, names.size())
                                        .mapToObj(i -> text(data, names.get(i)).as("cell" + i)))
                        .toArray(Column[]::new))
                .filter((FilterFunction<Row>) row -> PartitionFitter.cells(row).stream()
                        .anyMatch(cell -> !SpellingSample.cleaned(cell).isEmpty()));
    }

    /** What settles the decimal marks and the dates of all groups alike. */
    private static SpellingSample spelling(Dataset<Row> rows, List<String> names, List<String> words) {
        return rows
                .javaRDD()
                .mapPartitions(partition -> {
                    ReadOptions options = new GroupCommand(words).readOptions();
                    SpellingSample sample = new SpellingSample(names);
                    partition.forEachRemaining(row -> sample.add(row.getLong(1), PartitionFitter.cells(row), options));
                    return List.of(Packing.pack(sample)).iterator();
                })
                .collect()
                .stream()
                .map(bytes -> Packing.unpack(bytes, SpellingSample.class))
                .reduce(new SpellingSample(names), SpellingSample::addAll);
    }

    /** A column as text. A cast would put instants in the session's zone, whose clocks may jump, so they get UTC. */
    private static Column text(Dataset<Row> data, String name) {
        Column column = col(TableSchema.quoted(name));
        if (!data.schema().apply(name).dataType().equals(DataTypes.TimestampType)) {
            return column.cast("string");
        }
        UDF1<@Nullable Long, @Nullable LocalDateTime> inUtc = micros -> micros == null
                ? null
                : LocalDateTime.ofInstant(Instant.EPOCH.plus(micros, ChronoUnit.MICROS), ZoneOffset.UTC);
        return udf(inUtc, DataTypes.TimestampNTZType).apply(unix_micros(column)).cast("string");
    }

    /** The largest group that can be read, from which every task guesses the same columns. */
    private static List<List<String>> sample(
            GroupCommand command, SpellingSample whole, String by, Dataset<Row> rows, Dataset<Row> sizes) {
        InputException first = null;
        for (Row size : sizes.orderBy(col("size").desc(), col("first")).takeAsList(5)) {
            List<List<String>> own =
                    rows.where(col("key").equalTo(size.getString(0))).orderBy("place").collectAsList().stream()
                            .map(PartitionFitter::cells)
                            .toList();
            try {
                command.settleColumns(whole, by, own);
                return own;
            } catch (InputException e) {
                first = first == null ? e : first;
            }
        }
        throw Objects.requireNonNull(first);
    }

    /** The tables' names: {@code groups}, and those of the model's CSV files. */
    public Set<String> names() {
        return Set.copyOf(schemas.keySet());
    }

    /** One table, whose first column is {@code group}. Its rows are in no set order. */
    public Dataset<Row> table(String name) {
        TableSchema schema = Optional.ofNullable(schemas.get(name))
                .orElseThrow(() -> new InputException("there is no table '" + name + "' among " + schemas.keySet()));
        return schema.withDates(spark.createDataFrame(
                tables.filter(table -> table._1().equals(name))
                        .flatMap(table ->
                                Packing.unpack(table._2(), GroupTable.class).rows(schema)),
                schema.structType()));
    }

    @Override
    public void close() {
        tables.unpersist(false);
    }
}
