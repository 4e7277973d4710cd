package org.curvewise.benchmarks;

import java.nio.file.Path;
import org.curvewise.io.DataTable;
import org.curvewise.io.ReadOptions;

/** Where studies find the checkout and the public data sets, and put their scratch files. */
public final class Places {
    /** The checkout. */
    public static final Path ROOT = Path.of(System.getProperty("curvewise.root", "."));

    private Places() {}

    /** A data set, in the folder that {@code CURVEWISE_DATA} names, or else in {@code ../shared/data}. */
    public static Path data(String name) {
        return ROOT.resolve(System.getenv().getOrDefault("CURVEWISE_DATA", "../shared/data"))
                .resolve(name);
    }

    /** A data set's table. */
    public static DataTable table(String name) {
        return DataTable.read(data(name), ReadOptions.defaults());
    }

    /** A path under {@code benchmarks/target}. */
    public static Path scratch(String name) {
        return ROOT.resolve("benchmarks/target").resolve(name);
    }
}
