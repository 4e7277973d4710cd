package org.curvewise.testing;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;

/**
 * A small experiment with a known truth, for Java or as a file. Subjects alternate between the groups a and b, and
 * each one's trials between the conditions pre and post. Raters take turns, and group b is the faster.
 */
public final class Trials {
    /** The SD of a trial's own smooth error. */
    public static final double ERROR = 0.2;

    private static final double NOISE = 0.05;

    /** How the points are laid out. Times run from 0 to 7, and maps are 4 wide and 2 high. */
    public enum Layout {
        GRID,
        GAPS,
        OWN_TIMES,
        MAPS
    }

    /** One curve or map. */
    public record Trial(int id, int subject, int group, int condition, int rater, double speed) {
        Map<String, String> levels() {
            return Map.of(
                    "group",
                    group == 0 ? "a" : "b",
                    "subject",
                    "s" + subject,
                    "condition",
                    condition == 0 ? "pre" : "post",
                    "rater",
                    "r" + rater);
        }
    }

    /** A value, from the trial, the time or x, and the trial's own error there. */
    public interface Truth {
        double at(Trial trial, double time, double error);
    }

    private record Row(Trial trial, double time, int y, double value) {}

    private final List<Row> rows;
    private final Layout layout;

    private Trials(List<Row> rows, Layout layout) {
        this.rows = rows;
        this.layout = layout;
    }

    /** So many trials of each subject, with eight values in each. */
    public static Trials of(int subjects, int trials, Layout layout, Truth truth) {
        Random random = new Random(1);
        List<Row> rows = IntStream.range(0, subjects * trials)
                .mapToObj(id -> {
                    int subject = id / trials;
                    double speed = subject % 2 + 0.5 * random.nextGaussian();
                    return new Trial(id, subject, subject % 2, id % trials % 2, id % 7, speed);
                })
                .flatMap(trial -> IntStream.range(0, 8).mapToObj(j -> {
                    double time =
                            switch (layout) {
                                case MAPS -> j % 4;
                                case OWN_TIMES -> j + 0.25 * random.nextInt(3);
                                default -> j;
                            };
                    int y = layout == Layout.MAPS ? j / 4 : 0;
                    double error = ERROR * wave("trial", trial.id, time + y) + NOISE * random.nextGaussian();
                    boolean gap = layout == Layout.GAPS && random.nextInt(5) == 0;
                    return new Row(trial, time, y, gap ? Double.NaN : truth.at(trial, time, error));
                }))
                .toList();
        return new Trials(rows, layout);
    }

    /** The smooth function of one level of a source. Its SD over levels is 1 at every time. */
    public static double wave(String source, int level, double time) {
        Random random = new Random(new Random(31L * source.hashCode() + 1_000_003L * level).nextLong());
        return IntStream.rangeClosed(1, 3)
                .mapToDouble(k -> new double[] {0.8, 0.52, 0.3}[k - 1]
                        * (random.nextGaussian() * Math.cos(0.3 * k * time)
                                + random.nextGaussian() * Math.sin(0.3 * k * time)))
                .sum();
    }

    /** Without the trials of some ids. */
    public Trials without(IntPredicate ids) {
        return new Trials(rows.stream().filter(row -> !ids.test(row.trial.id)).toList(), layout);
    }

    /** The data, with every factor and the covariate {@code speed}. */
    public Experiment experiment() {
        Traits.Builder traits = Traits.builder();
        Curves.Builder curves = Curves.builder();
        Surfaces.Builder maps = Surfaces.builder();
        Map<String, Trial> trials = new HashMap<>();
        for (Row row : rows) {
            String id = "t" + row.trial.id;
            trials.put(id, row.trial);
            if (layout == Layout.MAPS) {
                maps.add(id, row.time, row.y, row.value);
            } else {
                curves.add(id, row.time, row.value);
            }
        }
        trials.forEach((id, trial) -> {
            trial.levels().forEach((factor, level) -> traits.level(id, factor, level));
            traits.covariate(id, "speed", trial.speed);
        });
        return layout == Layout.MAPS
                ? Experiment.of(maps.build(), traits.build())
                : Experiment.of(curves.build(), traits.build());
    }

    /** A long table with some of the factors, or {@code speed}. */
    public String csv(String... columns) {
        boolean maps = layout == Layout.MAPS;
        StringBuilder text =
                new StringBuilder("id," + String.join(",", columns) + (maps ? ",x,y" : ",time") + ",value\n");
        for (Row row : rows) {
            text.append("t" + row.trial.id);
            for (String column : columns) {
                text.append(","
                        + (column.equals("speed")
                                ? row.trial.speed
                                : row.trial.levels().get(column)));
            }
            text.append("," + row.time + (maps ? "," + row.y : "") + ",")
                    .append(Double.isNaN(row.value) ? "" : row.value)
                    .append('\n');
        }
        return text.toString();
    }
}
