package org.curvewise.anova;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.TimeScale;
import org.curvewise.gp.Domain;
import org.curvewise.gp.Points;

/**
 * Points of the domain as the user gives them.
 *
 * @param coordinates times, or x and y in turn
 */
record Sites(Domain domain, TimeScale timeScale, double[] coordinates) {
    int size() {
        return coordinates.length / domain.coordinates();
    }

    Points points() {
        return domain.points(coordinates);
    }

    /** Other points of the same domain. */
    Sites with(double[] others) {
        InputException.require(
                others.length % domain.coordinates() == 0
                        && Arrays.stream(others).allMatch(Double::isFinite),
                "each point needs " + (domain.coordinates() == 1 ? "a finite time" : "a finite x and y"));
        for (int i = 1; i < others.length && domain.shape() == Domain.Shape.GLOBE; i += 2) {
            InputException.require(
                    Math.abs(others[i]) <= 90,
                    "a latitude must be from -90 to 90, not " + others[i] + "; x is the longitude and y the latitude");
        }
        return new Sites(domain, timeScale, others);
    }

    Sites select(int[] chosen) {
        int each = domain.coordinates();
        return with(IntStream.range(0, chosen.length * each)
                .mapToDouble(i -> coordinates[chosen[i / each] * each + i % each])
                .toArray());
    }

    /** The table with the column {@code time}, or the columns {@code x} and {@code y}. */
    Table label(Table table, IntUnaryOperator site) {
        return domain.coordinates() == 1
                ? table.time("time", timeScale, row -> coordinates[site.applyAsInt(row)])
                : table.time("x", timeScale, row -> coordinates[2 * site.applyAsInt(row)])
                        .time("y", timeScale, row -> coordinates[2 * site.applyAsInt(row) + 1]);
    }
}
