package org.curvewise.anova.internal.data;

import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.TimeScale;
import org.curvewise.gp.Domain;
import org.curvewise.gp.Points;
import org.curvewise.numeric.Grids;
import org.curvewise.text.Wording;

/**
 * Points of the domain in the coordinates that the user gave.
 *
 * @param coordinates times, or x and y in turn
 */
public record Locations(Domain domain, TimeScale timeScale, double[] coordinates) {
    /** The steps of x and y are unlike if one is so many times the other. */
    private static final double UNLIKE = 10;

    public int size() {
        return coordinates.length / domain.coordinates();
    }

    public Points points() {
        return domain.points(coordinates);
    }

    /** Whether a point has the coordinates of the one before it. */
    boolean repeatsLast(int point) {
        int each = domain.coordinates();
        return Arrays.equals(
                coordinates, (point - 1) * each, point * each, coordinates, point * each, (point + 1) * each);
    }

    /** On a plane, the average step between distinct values of x over that of y; and otherwise one. */
    public double stepRatio() {
        double ratio = domain.shape() == Domain.Shape.PLANE ? step(0) / step(1) : 1;
        return Double.isFinite(ratio) ? ratio : 1;
    }

    private double step(int axis) {
        double[] distinct = Grids.union(IntStream.range(0, size())
                .mapToDouble(i -> coordinates[2 * i + axis])
                .toArray());
        return (distinct[distinct.length - 1] - distinct[0]) / (distinct.length - 1);
    }

    /** Whether the steps of x and y are so unlike that their units probably differ. */
    public boolean hasUnlikeSteps() {
        return Math.abs(Math.log(stepRatio())) > Math.log(UNLIKE);
    }

    /** Other points of the same domain. */
    public Locations with(double[] others) {
        InputException.require(
                others.length % domain.coordinates() == 0
                        && Arrays.stream(others).allMatch(Double::isFinite),
                "each point needs " + (domain.coordinates() == 1 ? "a finite time" : "a finite x and y"));
        for (int i = 1; i < others.length && domain.shape() == Domain.Shape.GLOBE; i += 2) {
            InputException.require(
                    Math.abs(others[i]) <= 90,
                    "a latitude must be from -90 to 90, not " + others[i] + "; x is the longitude and y the latitude");
            InputException.require(
                    Math.abs(others[i - 1]) <= 720,
                    "a longitude must be within two turns of zero, not " + others[i - 1]
                            + "; if it is a code for a missing place, leave out its rows");
        }
        return new Locations(domain, timeScale, others);
    }

    Locations select(int[] chosen) {
        int each = domain.coordinates();
        return with(IntStream.range(0, chosen.length * each)
                .mapToDouble(i -> coordinates[chosen[i / each] * each + i % each])
                .toArray());
    }

    /**
     * Carries values from these points to others, and never beyond their range: along straight lines for times, and by
     * inverse distance on a map (Shepard, 1968).
     */
    public double[] interpolate(double[] values, Locations targets) {
        if (Arrays.equals(coordinates, targets.coordinates)) {
            return values;
        }
        if (domain.coordinates() == 2) {
            Points own = points();
            Points others = targets.points();
            double tiny = 1e-12 * own.extent();
            return IntStream.range(0, others.size())
                    .mapToDouble(i -> {
                        double sum = 0;
                        double total = 0;
                        for (int k = 0; k < values.length; k++) {
                            double ratio = tiny / Math.max(tiny, others.distance(i, own, k));
                            sum += ratio * ratio * ratio * ratio * values[k];
                            total += ratio * ratio * ratio * ratio;
                        }
                        return total > 0 ? sum / total : values[0];
                    })
                    .toArray();
        }
        NavigableMap<Double, Double> known = new TreeMap<>();
        for (int k = 0; k < values.length; k++) {
            for (int turn = -1; turn <= 1; turn++) {
                known.put(domain.fold(coordinates[k]) + turn * domain.period(), values[k]);
            }
        }
        return Arrays.stream(targets.coordinates)
                .map(time -> {
                    int same = Arrays.binarySearch(coordinates, time);
                    return same >= 0 ? values[same] : between(known, domain.fold(time));
                })
                .toArray();
    }

    private static double between(NavigableMap<Double, Double> known, double time) {
        Map.Entry<Double, Double> left = Objects.requireNonNullElse(known.floorEntry(time), known.firstEntry());
        Map.Entry<Double, Double> right = Objects.requireNonNullElse(known.ceilingEntry(time), known.lastEntry());
        double span = right.getKey() - left.getKey();
        return left.getValue() + (span > 0 ? (time - left.getKey()) / span * (right.getValue() - left.getValue()) : 0);
    }

    /** Where a value of a curve or map is, for a message. */
    public String place(String id, int point) {
        return domain.coordinates() == 1
                ? Wording.place(id, coordinates[point], timeScale)
                : "in the map '" + id + "' at " + place(point);
    }

    /** Where a point is, for a message. */
    public String place(int point) {
        return domain.coordinates() == 1
                ? "time " + Wording.time(coordinates[point], timeScale)
                : "x = " + Wording.number(coordinates[2 * point]) + ", y = "
                        + Wording.number(coordinates[2 * point + 1]);
    }

    /** The table with the column {@code time}, or the columns {@code x} and {@code y}. */
    public Table label(Table table, IntUnaryOperator position) {
        return domain.coordinates() == 1
                ? table.time("time", timeScale, row -> coordinates[position.applyAsInt(row)])
                : table.time("x", timeScale, row -> coordinates[2 * position.applyAsInt(row)])
                        .time("y", timeScale, row -> coordinates[2 * position.applyAsInt(row) + 1]);
    }
}
