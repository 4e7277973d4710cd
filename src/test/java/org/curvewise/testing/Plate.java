package org.curvewise.testing;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.curvewise.random.Randoms;

/** Growth curves of two strains at three doses. Only the weak strain feels the high dose, which halves its rate. */
public record Plate(List<Well> wells) {
    public static final double[] TIMES =
            IntStream.rangeClosed(0, 20).asDoubleStream().toArray();
    private static final int REPEATS = 6;

    public record Well(String id, String strain, String dose, double[] values) {}

    /** The logarithm of a group's curve, which is logistic with the greatest slope {@link #rate} at time 10. */
    public static double logOf(String strain, String dose, double time) {
        return 3 / (1 + Math.exp(-4 * rate(strain, dose) / 3 * (time - 10)));
    }

    public static double rate(String strain, String dose) {
        return strain.equals("weak") && dose.equals("high") ? 0.25 : 0.5;
    }

    public static Plate of(long seed) {
        Randoms random = Randoms.stream(seed, 0);
        return new Plate(IntStream.range(0, 6 * REPEATS)
                .mapToObj(i -> {
                    String strain = i % 2 == 0 ? "hardy" : "weak";
                    String dose = List.of("none", "low", "high").get(i % 3);
                    double shift = 0.05 * random.normal();
                    double[] values = Arrays.stream(TIMES)
                            .map(time -> Math.exp(logOf(strain, dose, time) + shift + 0.02 * random.normal()))
                            .toArray();
                    return new Well("w" + i, strain, dose, values);
                })
                .toList());
    }

    /**
     * The plain average of the logarithms of the wells of a strain and a dose, either of which may be empty for all.
     */
    public double meanLog(String strain, String dose, int point) {
        return wells.stream()
                .filter(well -> well.strain.startsWith(strain) && well.dose.startsWith(dose))
                .mapToDouble(well -> Math.log(well.values[point]))
                .average()
                .orElseThrow();
    }

    public Experiment experiment() {
        Curves.Builder curves = Curves.builder();
        Traits.Builder traits = Traits.builder();
        for (Well well : wells) {
            curves.add(well.id, TIMES, well.values);
            traits.level(well.id, "strain", well.strain).level(well.id, "dose", well.dose);
        }
        return Experiment.of(curves.build(), traits.build());
    }

    public String csv() {
        StringBuilder text = new StringBuilder("id,strain,dose,time,value\n");
        for (Well well : wells) {
            for (int j = 0; j < TIMES.length; j++) {
                text.append(String.join(",", well.id, well.strain, well.dose, j + "", well.values[j] + "\n"));
            }
        }
        return text.toString();
    }
}
