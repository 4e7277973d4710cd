package org.curvewise.anova;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.TimeScale;
import org.curvewise.anova.internal.data.Knots;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.sampler.RandomStreams;
import org.curvewise.data.Experiment;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Domain;
import org.curvewise.gp.GaussianProcess;
import org.curvewise.random.Randoms;

/**
 * Data of the shape of Kaufman and Sain's Example II, with their truth: yearly maps of temperature from two regional
 * climate models ({@code rcm}) crossed with two global ones ({@code gcm}), and a trend in {@code year}.
 *
 * <p>Cells are 50 km apart. Every field is a Matérn process of order 2. The SDs in °C and ranges in km are 1.5 and 400
 * for the mean about 14, 0.3 and 150 for rcm, 0.6 and 500 for gcm, 0.1 and 200 for their interaction, and 0.7 and 300
 * for the error.
 */
public final class AnovaSimulation {
    /** The true trend, in °C a year. */
    public static final double TREND = 0.02;

    private static final List<String> TERMS = List.of(Term.MEAN, "rcm", "gcm", "rcm:gcm");
    private static final List<List<String>> LEVELS =
            List.of(List.of(""), List.of("r1", "r2"), List.of("g1", "g2"), List.of("r1:g1", "r1:g2", "r2:g1", "r2:g2"));
    private static final double[] SDS = {1.5, 0.3, 0.6, 0.1, 0.7};
    private static final double[] RANGES = {400, 150, 500, 200, 300};
    private static final double BASE = 14;
    private static final double SPACING = 50;
    private static final int FIRST_YEAR = 1961;

    private final Locations locations;
    private final double[][] fields = new double[SDS.length][];
    private final Experiment data;

    /**
     * Simulates a data set.
     *
     * @param years the paper has 30
     * @param rows the rows of the grid; the paper has 520 cells, such as 26 rows of 20
     * @param missing the share of each map's values to hide
     */
    public AnovaSimulation(int years, int rows, int columns, double missing, long seed) {
        InputException.require(
                years >= 1 && years <= 1000 && rows >= 1 && columns >= 1 && (long) rows * columns <= Knots.MOST_POINTS,
                "a simulation needs 1 to 1000 years, and 1 to " + Knots.MOST_POINTS + " cells");
        int cells = rows * columns;
        locations = new Locations(
                Domain.PLANE,
                TimeScale.NUMBER,
                IntStream.range(0, 2 * cells)
                        .mapToDouble(i -> SPACING * (i % 2 == 0 ? i / 2 % columns : rows - 1 - i / 2 / columns))
                        .toArray());
        Randoms random = Randoms.keyed(seed, RandomStreams.SIMULATION);
        for (int i = 0; i < fields.length; i++) {
            double sd = SDS[i];
            fields[i] = Arrays.stream(GaussianProcess.draw(
                            Covariance.matern(2, RANGES[i]),
                            locations.points(),
                            i < TERMS.size() ? 1 : 4 * years,
                            random))
                    .map(value -> sd * value)
                    .toArray();
        }
        Surfaces.Builder maps = Surfaces.builder();
        Traits.Builder traits = Traits.builder();
        for (int map = 0; map < 4 * years; map++) {
            int run = map / years;
            int year = map % years;
            List<String> levels = List.of(
                    "",
                    LEVELS.get(1).get(run / 2),
                    LEVELS.get(2).get(run % 2),
                    LEVELS.get(3).get(run));
            String id = levels.get(1) + levels.get(2) + "-" + (FIRST_YEAR + year);
            traits.level(id, "rcm", levels.get(1))
                    .level(id, "gcm", levels.get(2))
                    .covariate(id, "year", FIRST_YEAR + year);
            double[] values = Arrays.copyOfRange(fields[TERMS.size()], map * cells, (map + 1) * cells);
            Arrays.setAll(
                    values,
                    cell -> values[cell]
                            + TREND * (year - (years - 1) / 2.0)
                            + IntStream.range(0, TERMS.size())
                                    .mapToDouble(term -> effect(TERMS.get(term), levels.get(term), cell))
                                    .sum());
            random.hide(values, missing);
            for (int cell = 0; cell < cells; cell++) {
                maps.add(id, locations.coordinates()[2 * cell], locations.coordinates()[2 * cell + 1], values[cell]);
            }
        }
        data = Experiment.of(maps.build(), traits.build());
    }

    /** The maps, with their factors and years. */
    public Experiment data() {
        return data;
    }

    /** A true effect, named as in a fit's {@link Effects}, at a position among that fit's points. */
    public double effect(String term, String level, int point) {
        int index = TERMS.indexOf(term);
        InputException.require(
                index >= 0 && LEVELS.get(index).contains(level), "there is no level '" + level + "' of '" + term + "'");
        double sign = Integer.bitCount(LEVELS.get(index).indexOf(level)) == 1 ? -1 : 1;
        return (index == 0 ? BASE : 0) + sign * fields[index][point];
    }

    /** The tables {@code data} and {@code true_effects}. */
    public List<Table> tables() {
        int cells = locations.size();
        IntFunction<String> id = row -> data.ids().get(row / cells);
        double[][] values =
                IntStream.range(0, data.ids().size()).mapToObj(data::values).toArray(double[][]::new);
        Table maps = Table.named("data", values.length * cells)
                .text("id", id)
                .text("rcm", row -> data.traits().level(id.apply(row), "rcm"))
                .text("gcm", row -> data.traits().level(id.apply(row), "gcm"))
                .number("year", row -> data.traits().covariate(id.apply(row), "year"));
        List<String> terms = TERMS.stream()
                .flatMap(term -> LEVELS.get(TERMS.indexOf(term)).stream().map(level -> term))
                .toList();
        List<String> levels = LEVELS.stream().flatMap(List::stream).toList();
        Table truth = Table.named("true_effects", levels.size() * cells)
                .text("term", row -> terms.get(row / cells))
                .text("level", row -> levels.get(row / cells));
        return List.of(
                locations.label(maps, row -> row % cells).number("value", row -> values[row / cells][row % cells]),
                locations
                        .label(truth, row -> row % cells)
                        .number("value", row -> effect(terms.get(row / cells), levels.get(row / cells), row % cells)));
    }
}
