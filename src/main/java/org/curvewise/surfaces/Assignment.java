package org.curvewise.surfaces;

import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.curvewise.Table;
import org.curvewise.Warning;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;
import org.curvewise.numeric.LogDensities;
import org.curvewise.surfaces.internal.posterior.MixturePredictor;
import org.curvewise.text.Counted;

/** Surfaces with their probabilities of each class, or of each cluster. It is immutable. */
public final class Assignment {
    private final boolean classified;
    private final List<String> names;
    private final double[][] probabilities;
    private final Restored restored;
    private final List<Warning> warnings;

    Assignment(MixturePredictor predictor, double[][] probabilities, Restored restored, List<Warning> warnings) {
        this.warnings = warnings;
        classified = !predictor.classes().isEmpty();
        names = predictor.names();
        this.probabilities = probabilities;
        this.restored = restored;
    }

    /** What the user should look into, such as codes among the values of new surfaces. */
    public List<String> warnings() {
        return warnings.stream().map(Warning::text).toList();
    }

    /** The same warnings, with their codes. */
    public List<Warning> codedWarnings() {
        return warnings;
    }

    /** The classes, or the clusters' numbers from 1. */
    public List<String> names() {
        return names;
    }

    /** The most probable of them for a surface, counted from 0. */
    public String best(int surface) {
        return names.get(LogDensities.largest(probabilities[surface]));
    }

    /** A surface's probability of each. */
    public double[] probabilities(int surface) {
        return probabilities[surface].clone();
    }

    /** The surfaces, with their missing values predicted. */
    public Restored restored() {
        return restored;
    }

    /**
     * The share of surfaces whose label is not their most probable class, if they have labels and these are classes.
     */
    public OptionalDouble errorRate() {
        List<String> labels = restored.data().labels();
        return IntStream.range(0, classified ? labels.size() : 0)
                .map(i -> labels.get(i).equals(best(i)) ? 0 : 1)
                .average();
    }

    /**
     * The tables {@code classes} or {@code clusters}, {@code imputed}, and where there is an error rate {@code
     * confusion}.
     */
    public List<Table> tables() {
        Surfaces data = restored.data();
        Table table = Table.named(classified ? "classes" : "clusters", data.size())
                .text("id", data.ids()::get)
                .text(classified ? "class" : "cluster", this::best)
                .number("probability", row -> probabilities[row][LogDensities.largest(probabilities[row])]);
        for (int c = 0; c < names.size() && classified; c++) {
            int column = c;
            table = table.number("probability_" + names.get(c), row -> probabilities[row][column]);
        }
        return errorRate().isPresent()
                ? List.of(table, restored.table(), confusion())
                : List.of(table, restored.table());
    }

    private Table confusion() {
        List<String> given = restored.data().labels();
        List<String> labels =
                given.stream().distinct().sorted(Traits.LEVEL_ORDER).toList();
        int[] counts = new int[Math.multiplyExact(labels.size(), names.size())];
        IntStream.range(0, given.size())
                .forEach(i -> counts[
                        Collections.binarySearch(labels, given.get(i), Traits.LEVEL_ORDER) * names.size()
                                + LogDensities.largest(probabilities[i])]++);
        return Table.named("confusion", counts.length)
                .text("label", row -> labels.get(row / names.size()))
                .text("class", row -> names.get(row % names.size()))
                .number("count", row -> counts[row]);
    }

    @Override
    public String toString() {
        return Counted.of(probabilities.length, "surface") + " assigned to the "
                + (classified ? "classes " : "clusters ") + names;
    }
}
