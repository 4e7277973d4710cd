package org.curvewise.benchmarks;

import org.curvewise.random.Randoms;

/** Random fields on large grids, as sums of plane waves whose frequencies give them a Matérn covariance. */
public final class WaveField {
    private static final int WAVES = 1000;

    private WaveField() {}

    /** A field, row by row. The range is a share of the grid's width. */
    public static double[] of(int rows, int columns, double sd, double range, double order, Randoms random) {
        double[] field = new double[rows * columns];
        double[] cosines = new double[columns];
        double[] sines = new double[columns];
        for (int wave = 0; wave < WAVES; wave++) {
            double scale = Math.sqrt(order / random.gamma(order).sample()) / (range * columns);
            double across = scale * random.normal();
            double down = scale * random.normal();
            double phase = 2 * Math.PI * random.uniform();
            for (int x = 0; x < columns; x++) {
                cosines[x] = sd * Math.sqrt(2.0 / WAVES) * Math.cos(across * x + phase);
                sines[x] = sd * Math.sqrt(2.0 / WAVES) * Math.sin(across * x + phase);
            }
            for (int y = 0; y < rows; y++) {
                double cosine = Math.cos(down * y);
                double sine = Math.sin(down * y);
                for (int x = 0; x < columns; x++) {
                    field[y * columns + x] += cosines[x] * cosine - sines[x] * sine;
                }
            }
        }
        return field;
    }
}
