package org.curvewise.report;

import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Table;
import org.curvewise.anova.AnovaFit;
import org.curvewise.anova.Effects;

/** What the report of {@code anova} draws: the functions in its tables, as many as there is room for. */
final class AnovaContent {
    /** The room of each section, in numbers. Those of slopes and random terms have half as much. */
    private static final int MOST_VALUES = 220_000;

    private static final int MOST_RANDOM_LEVELS = 50;
    private static final int MOST_LISTED_PAIRS = 1000;
    private static final int MOST_LISTED_OUTLIERS = 50;
    private static final List<String> BANDS = List.of("mean", "lower", "upper", "band_lower", "band_upper");

    private AnovaContent() {}

    static JsonObject of(AnovaFit fit) {
        List<Table> tables = fit.tables();
        Effects effects = fit.effects();
        int size = effects.points().length / fit.coordinates();
        Table terms = Table.find(tables, "terms");
        Table pairs = Table.find(tables, "pairs");
        Table outliers = Table.find(tables, "outliers");
        TableFunctions levels = TableFunctions.of(Table.find(tables, "effects"), size);
        JsonObject content = new JsonObject()
                .put("timeScale", fit.timeScale().name())
                .put("transform", fit.transform().name())
                .put("maps", fit.coordinates() == 2)
                .put("points", effects.points())
                .put("terms", rows(terms, terms.rows()))
                .put("pairCount", pairs.rows())
                .put("contrastAlphas", rows(pairs, MOST_LISTED_PAIRS))
                .put("outlierCount", outliers.rows())
                .put("outliers", rows(outliers, MOST_LISTED_OUTLIERS))
                .put("effects", levels.ofTerms(named(terms, "factor")).json(BANDS, MOST_VALUES))
                .put("slopes", levels.ofTerms(named(terms, "slope")).json(BANDS, MOST_VALUES / 2))
                .put(
                        "randomLevels",
                        levels.ofTerms(named(terms, "random"))
                                .spread(MOST_RANDOM_LEVELS)
                                .json(List.of("mean"), MOST_VALUES / 2));
        for (String name : List.of("mean", "contrasts", "variability", "dominance")) {
            List<String> columns = name.equals("dominance") ? List.of("probability") : BANDS;
            content.put(name, TableFunctions.of(Table.find(tables, name), size).json(columns, MOST_VALUES));
        }
        fit.checks().ifPresent(checks -> content.put("checks", ChecksContent.of(checks)));
        return content;
    }

    /** The names of the terms of one kind. */
    private static List<String> named(Table terms, String kind) {
        List<String> names = terms.texts("term");
        List<String> kinds = terms.texts("kind");
        return IntStream.range(0, terms.rows())
                .filter(row -> kinds.get(row).equals(kind))
                .mapToObj(names::get)
                .toList();
    }

    /** The first rows of a table, each with its cells by name. */
    private static List<JsonObject> rows(Table table, int most) {
        Table head = new Table(table.name(), Math.min(most, table.rows()), table.columns());
        List<JsonObject> rows = IntStream.range(0, head.rows())
                .mapToObj(row -> new JsonObject())
                .toList();
        for (Table.Column column : head.columns()) {
            if (column instanceof Table.TextColumn text) {
                IntStream.range(0, head.rows())
                        .forEach(row ->
                                rows.get(row).put(text.name(), text.cells().apply(row)));
            } else {
                double[] cells = head.numbers(column.name());
                IntStream.range(0, head.rows()).forEach(row -> rows.get(row).put(column.name(), cells[row]));
            }
        }
        return rows;
    }
}
