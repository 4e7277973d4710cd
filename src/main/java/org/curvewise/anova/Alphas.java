package org.curvewise.anova;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.curvewise.InputException;

/** Allows for the number of fits among which alphas are looked at, as when each of many groups has its own. */
public final class Alphas {
    private Alphas() {}

    /** Holm's (1979) alphas. If you take those under α as findings, the chance that any is false is at most α. */
    public static double[] holm(double... alphas) {
        int[] order = order(alphas);
        double[] adjusted = new double[alphas.length];
        double floor = 0;
        for (int rank = 0; rank < order.length; rank++) {
            floor = Math.min(1, Math.max(floor, (order.length - rank) * alphas[order[rank]]));
            adjusted[order[rank]] = floor;
        }
        return adjusted;
    }

    /**
     * Those of Benjamini and Hochberg (1995). If you take those under α, the expected share of false ones is at most α.
     */
    public static double[] falseDiscoveryRates(double... alphas) {
        int[] order = order(alphas);
        double[] adjusted = new double[alphas.length];
        double ceiling = 1;
        for (int rank = order.length - 1; rank >= 0; rank--) {
            ceiling = Math.min(ceiling, alphas[order[rank]] * order.length / (rank + 1));
            adjusted[order[rank]] = ceiling;
        }
        return adjusted;
    }

    private static int[] order(double[] alphas) {
        InputException.require(
                Arrays.stream(alphas).allMatch(alpha -> alpha >= 0 && alpha <= 1), "every alpha must be from 0 to 1");
        return IntStream.range(0, alphas.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> alphas[i]))
                .mapToInt(i -> i)
                .toArray();
    }
}
