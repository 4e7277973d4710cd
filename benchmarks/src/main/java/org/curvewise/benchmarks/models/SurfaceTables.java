package org.curvewise.benchmarks.models;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Preset;
import org.curvewise.benchmarks.Places;
import org.curvewise.benchmarks.Sheet;
import org.curvewise.data.Surfaces;
import org.curvewise.io.SurfaceReader;
import org.curvewise.random.Randoms;
import org.curvewise.surfaces.Assignment;
import org.curvewise.surfaces.MixtureFit;
import org.curvewise.surfaces.Restored;
import org.curvewise.surfaces.SurfaceModels;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The three tables of Nguyen, McLachlan and Wood, on the ZIP digits. */
@Command(name = "surface-tables", description = "Compression, recovery and classification of the ZIP digits.")
public final class SurfaceTables implements Runnable {
    private static final int SIDE = 16;
    private static final int BINS = 10;
    private static final double[] MISSING = {0, 0.5, 0.75, 0.9, 0.95};

    /** The best of all the paper's methods in its Table 3, by the share missing in training and then in the test. */
    private static final double[][] BEST = {
        {0.056, 0.066, 0.146, 0.261, 0.408},
        {0.057, 0.071, 0.148, 0.284, 0.414},
        {0.076, 0.112, 0.168, 0.276, 0.414},
        {0.136, 0.148, 0.183, 0.288, 0.426},
        {0.153, 0.162, 0.190, 0.310, 0.435}
    };

    /** Its own classifier, likewise. */
    private static final double[][] MSSRDA = {
        {0.111, 0.120, 0.146, 0.261, 0.408},
        {0.135, 0.142, 0.175, 0.284, 0.414},
        {0.132, 0.142, 0.168, 0.276, 0.414},
        {0.141, 0.148, 0.183, 0.288, 0.426},
        {0.159, 0.162, 0.190, 0.310, 0.435}
    };

    @Option(names = "--preset", split = ",", description = "default, paper, or both (both).")
    private List<String> presets = List.of("paper", "default");

    @Option(names = "--seed", description = "The seed of the hidden pixels (1).")
    private long seed = 1;

    @Option(names = "--missing", split = ",", description = "The shares missing in training (0,0.5,0.75,0.9,0.95).")
    private List<Double> shares = DoubleStream.of(MISSING).boxed().toList();

    @Override
    public void run() {
        Surfaces train = digits("zip-train.csv.gz");
        Surfaces test = digits("zip-test.csv.gz");
        Map<String, Double> errors = SurfaceModels.builder()
                .preset(Preset.PAPER)
                .build()
                .compressor()
                .fit(train)
                .summary()
                .measures();
        new Sheet("Table 1", "MSE", "MAD").row("8x8 basis", errors.get("mse"), errors.get("mad"));
        for (String name : presets) {
            Preset preset = Preset.valueOf(name.toUpperCase(Locale.ROOT));
            Sheet sheet = new Sheet(
                    "Tables 2 and 3, " + name + ": missing in training",
                    "Seconds",
                    "MSE",
                    "MAD",
                    "Coverage",
                    "Error, 0",
                    "0.5",
                    "0.75",
                    "0.9",
                    "0.95",
                    "Calibration error, likewise");
            for (int row = 0; row < MISSING.length; row++) {
                if (!shares.contains(MISSING[row])) {
                    continue;
                }
                Surfaces given = hide(train, MISSING[row], Randoms.keyed(seed, row));
                MixtureFit fit = SurfaceModels.builder()
                        .preset(preset)
                        .build()
                        .classifier()
                        .fit(given);
                List<Object> cells =
                        new ArrayList<>(List.of(MISSING[row], fit.summary().seconds()));
                cells.addAll(recovery(train, given, fit.restored()));
                cells.addAll(classification(fit, test, (preset == Preset.PAPER ? MSSRDA : BEST)[row]));
                sheet.row(cells.toArray());
            }
        }
        System.out.println(
                "\nIn brackets: the paper's MSSRDA beside its preset, and its best method beside the default.");
    }

    /** The error at each share missing in the test, beside the published one, and last the calibration errors. */
    private List<Object> classification(MixtureFit fit, Surfaces test, double[] published) {
        List<Object> cells = new ArrayList<>();
        List<String> calibration = new ArrayList<>();
        for (int column = 0; column < MISSING.length; column++) {
            Assignment classes = fit.predict(hide(test, MISSING[column], Randoms.keyed(seed, MISSING.length + column)));
            cells.add(String.format(
                    Locale.ROOT, "%.3f (%.3f)", classes.errorRate().orElseThrow(), published[column]));
            calibration.add(String.format(Locale.ROOT, "%.3f", calibrationError(classes, test.labels())));
        }
        cells.add(String.join(" ", calibration));
        return cells;
    }

    /** The mean gap between the best class's probability and how often it is right, in ten bins of equal width. */
    private static double calibrationError(Assignment classes, List<String> labels) {
        double[] gaps = new double[BINS];
        for (int i = 0; i < labels.size(); i++) {
            double probability = DoubleStream.of(classes.probabilities(i)).max().orElseThrow();
            gaps[Math.min(BINS - 1, (int) (BINS * probability))] +=
                    probability - (classes.best(i).equals(labels.get(i)) ? 1 : 0);
        }
        return DoubleStream.of(gaps).map(Math::abs).sum() / labels.size();
    }

    private static Surfaces digits(String name) {
        return SurfaceReader.images(Places.table(name), SIDE, SIDE, null, "digit")
                .surfaces();
    }

    /** Each image keeps the same number of pixels, rounded down. */
    private static Surfaces hide(Surfaces images, double share, Randoms random) {
        double[][] pixels =
                IntStream.range(0, images.size()).mapToObj(images::values).toArray(double[][]::new);
        for (double[] image : pixels) {
            int wanted = (int) ((1 - share) * image.length);
            for (int k = 0; k < image.length; k++) {
                if (random.index(image.length - k) < wanted) {
                    wanted--;
                } else {
                    image[k] = Double.NaN;
                }
            }
        }
        return Surfaces.images(SIDE, SIDE, pixels).withLabels(images.labels());
    }

    /** Errors over all pixels, as in the paper, and the coverage of the hidden ones. */
    private static List<Object> recovery(Surfaces truth, Surfaces given, Restored restored) {
        if (given.missing() == 0) {
            return List.of("-", "-", "-");
        }
        double squares = 0;
        double absolutes = 0;
        double covered = 0;
        for (int i = 0; i < truth.size(); i++) {
            double[] values = truth.values(i);
            double[] seen = given.values(i);
            Iterator<Estimate> estimates = restored.imputed(i).iterator();
            for (int k = 0; k < values.length; k++) {
                if (Double.isNaN(seen[k])) {
                    Estimate estimate = estimates.next();
                    squares += Math.pow(estimate.mean() - values[k], 2);
                    absolutes += Math.abs(estimate.mean() - values[k]);
                    covered += estimate.lower() <= values[k] && values[k] <= estimate.upper() ? 1 : 0;
                }
            }
        }
        return List.of(squares / truth.observations(), absolutes / truth.observations(), covered / given.missing());
    }
}
