package org.curvewise.benchmarks;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.curvewise.random.Randoms;

/** A simulated square map with a fifth of it under clouds. */
public final class CloudedMap {
    private static final double NOISE = 0.15;

    /** The fields keep their ranges in cells, so that a larger map is more of the same. */
    private static final double RANGE = 10;

    private static final double UPPER_FIFTH = 0.84;

    private CloudedMap() {}

    /** Writes the columns x, y and value, and returns the hidden value at each x and y. */
    public static Map<List<Double>, Double> write(int side, Path file) throws IOException {
        Randoms random = Randoms.stream(1, 0);
        double[] values = WaveField.of(side, side, 1, RANGE / side, 1.5, random);
        double[] clouds = WaveField.of(side, side, 1, RANGE / side, 1.5, random);
        Map<List<Double>, Double> hidden = new HashMap<>();
        try (PrintWriter csv = new PrintWriter(Files.newBufferedWriter(file))) {
            csv.println("x,y,value");
            for (int point = 0; point < values.length; point++) {
                double value = values[point] + NOISE * random.normal();
                boolean clouded = clouds[point] > UPPER_FIFTH;
                csv.println(point % side + "," + point / side + "," + (clouded ? "" : (float) value));
                if (clouded) {
                    hidden.put(List.of((double) (point % side), (double) (point / side)), value);
                }
            }
        }
        return hidden;
    }
}
