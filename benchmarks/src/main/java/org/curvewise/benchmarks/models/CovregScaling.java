package org.curvewise.benchmarks.models;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.curvewise.Preset;
import org.curvewise.benchmarks.Sheet;
import org.curvewise.covreg.Covreg;
import org.curvewise.covreg.CovregSimulation;
import picocli.CommandLine.Command;

/** How the cost of an iteration grows, and how well κ is chosen when it is known to be 10. */
@Command(name = "covreg-scaling", description = "The time of a covreg iteration by size, and the kappa chosen.")
public final class CovregScaling implements Runnable {
    private static final int WARMUP = 60;
    private static final int DRAWS = 40;

    @Override
    public void run() {
        Sheet sheet = new Sheet("Series", "Times", "Milliseconds an iteration");
        milliseconds(30, 200);
        for (int[] size : new int[][] {{30, 200}, {300, 200}, {30, 2000}}) {
            sheet.row(size[0], size[1], milliseconds(size[0], size[1]));
        }
        Sheet kappas = new Sheet("Preset", "Times", "Lower quartile of kappa", "Median", "Upper quartile");
        for (Preset preset : Preset.values()) {
            for (int times : new int[] {100, 500}) {
                double[] chosen = IntStream.rangeClosed(1, 21)
                        .mapToDouble(seed -> (Double) Covreg.builder()
                                .preset(preset)
                                .chains(1)
                                .warmup(0)
                                .draws(2)
                                .build()
                                .fit(new CovregSimulation(1, 10, times, 0, seed).data())
                                .summary()
                                .settings()
                                .get("kappa"))
                        .sorted()
                        .toArray();
                kappas.row(preset, times, chosen[5], chosen[10], chosen[15]);
            }
        }
    }

    private static double milliseconds(int series, int times) {
        Map<String, Long> ends = new HashMap<>();
        Covreg.builder()
                .kappa(10)
                .chains(1)
                .threads(1)
                .warmup(WARMUP)
                .draws(DRAWS)
                .progress((stage, done, total) -> ends.put(stage, System.nanoTime()))
                .build()
                .fit(new CovregSimulation(1, series, times, 0, 1).data());
        return (ends.get("sampling") - ends.get("warm-up")) / 1e6 / DRAWS;
    }
}
