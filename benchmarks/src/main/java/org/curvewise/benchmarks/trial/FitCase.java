package org.curvewise.benchmarks.trial;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.io.DataTable;

/**
 * One whole run of the command line, to be made on the card and on the cores.
 *
 * @param data {@link #SATELLITE}, {@link #CLOUDED} and the side of such a map, or the arguments of {@code simulate}
 * @param command the arguments, with {@code FILE} for the data
 * @param table the result whose means are compared
 * @param mostSeconds the time that one run may take
 */
record FitCase(String name, String data, String command, String table, int mostSeconds) {
    static final String SATELLITE = "satellite";
    static final String CLOUDED = "clouded ";

    /**
     * The largest root mean square of the gaps between two fits' means, in posterior SDs. Rounding can send two chains
     * their own ways, and the means of brief runs then differ by about a third of an SD.
     */
    static final double TOLERANCE = 0.5;

    private static final String SATELLITE_FIT = "anova FILE --model 1 --x lon --y lat --lonlat --value temperature";

    /** Samplers make a fixed number of iterations, so that both backends do the same work. */
    static final List<FitCase> FULL = List.of(
            new FitCase("The satellite map", SATELLITE, SATELLITE_FIT, "imputed", 120),
            new FitCase(
                    "Dense anova, 40 maps of 1,000 points",
                    "anova --years 10 --shape 25x40",
                    "anova FILE --model rcm*gcm --path dense --warmup 20 --draws 30",
                    "effects",
                    100),
            new FitCase("A map of a million points", CLOUDED + 1000, "anova FILE --model 1", "imputed", 150),
            new FitCase(
                    "smooth, 10,000 curves with gaps",
                    "smooth --curves 10000 --missing 0.2",
                    "smooth FILE --warmup 100 --draws 100",
                    "mean",
                    60),
            new FitCase(
                    "anova, 4,000 curves of 100 points with gaps",
                    "anova --years 1000 --shape 1x100 --missing 0.1",
                    "anova FILE --id id --time x --model rcm*gcm --warmup 100 --draws 100",
                    "effects",
                    60),
            new FitCase(
                    "covreg, 10 series at 3,000 times",
                    "covreg --times 3000",
                    "covreg FILE --warmup 50 --draws 50",
                    "mean",
                    60),
            new FitCase(
                    "surfaces, 4,000 images",
                    "surfaces --surfaces 4000 --missing 0.3",
                    "surfaces train FILE --label label",
                    "imputed",
                    60));

    /** Cases that only show that the kit works. */
    static final List<FitCase> QUICK = List.of(new FitCase(
            "A map of 400 points",
            CLOUDED + 20,
            "anova FILE --model 1 --neighbours 8 --chains 1 --draws 32",
            "imputed",
            120));

    /** The root mean square of the gaps between the means in two folders of results, in SDs, and the largest gap. */
    double[] gaps(Path first, Path second) {
        DataTable one = DataTable.read(first.resolve(table + ".csv"));
        DataTable other = DataTable.read(second.resolve(table + ".csv"));
        if (one.rows() != other.rows()) {
            return new double[] {Double.NaN, Double.NaN};
        }
        double[] gaps = IntStream.range(0, one.rows())
                .mapToDouble(row -> {
                    double gap = one.column("mean").number(row)
                            - other.column("mean").number(row);
                    return gap == 0 ? 0 : Math.abs(gap) / one.column("sd").number(row);
                })
                .toArray();
        return new double[] {
            Math.sqrt(Arrays.stream(gaps).map(gap -> gap * gap).average().orElse(Double.NaN)),
            Arrays.stream(gaps).max().orElse(Double.NaN)
        };
    }
}
