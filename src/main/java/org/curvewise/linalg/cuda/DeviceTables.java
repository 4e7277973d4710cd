package org.curvewise.linalg.cuda;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.CorrelationTable;
import org.curvewise.linalg.CountedNormals;
import org.jspecify.annotations.Nullable;

/** The constant tables that one workspace's kernels read. Each is uploaded when it is first needed. */
final class DeviceTables {
    private static final int MOST_CORRELATIONS = 8;

    private final Function<double[], DeviceRows> store;
    private final Map<CorrelationTable, DeviceRows> correlations = new HashMap<>();
    private @Nullable DeviceRows ziggurat;

    DeviceTables(Function<double[], DeviceRows> store) {
        this.store = store;
    }

    /** A correlation's first key, its number of pieces and their coefficients. */
    DeviceMatrices correlation(Correlation shape) {
        CorrelationTable table = shape.table();
        if (correlations.size() == MOST_CORRELATIONS && !correlations.containsKey(table)) {
            release();
        }
        return correlations
                .computeIfAbsent(
                        table,
                        unseen -> store.apply(DoubleStream.concat(
                                        DoubleStream.of(table.firstKey(), table.pieces()),
                                        Arrays.stream(table.coefficients()))
                                .toArray()))
                .asRow();
    }

    DeviceMatrices ziggurat() {
        ziggurat = ziggurat == null ? store.apply(CountedNormals.table()) : ziggurat;
        return ziggurat.asRow();
    }

    void release() {
        correlations.values().forEach(DeviceRows::release);
        correlations.clear();
        if (ziggurat != null) {
            ziggurat.release();
            ziggurat = null;
        }
    }
}
