package org.curvewise.report;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.Table;
import org.curvewise.data.Surfaces;
import org.curvewise.numeric.Grids;
import org.curvewise.surfaces.Assignment;
import org.curvewise.surfaces.Compression;
import org.curvewise.surfaces.MixtureFit;
import org.curvewise.surfaces.Restored;

/** What the reports of {@code surfaces} draw. */
final class SurfaceContent {
    private static final int MOST_EXAMPLES = 40;
    private static final int MOST_POINTS = 4096;
    private static final int MOST_TEMPLATES = 120;
    private static final int MOST_CONFUSED = 10_000;

    private SurfaceContent() {}

    static JsonObject of(Compression fit) {
        Table table = fit.tables().get(0);
        int nodes = table.rows() / fit.restored().data().size();
        return examples(fit.restored(), (surface, example) -> example.plot("coefficients", fit.coefficients(surface)))
                .put("nodes", nodes(table, nodes));
    }

    static JsonObject of(MixtureFit fit) {
        Map<String, Table> tables = fit.tables().stream().collect(Collectors.toMap(Table::name, table -> table));
        Table table = Objects.requireNonNull(tables.get("templates"));
        double[] clusters = table.numbers("cluster");
        double[] values = table.numbers("value");
        double[] weights = table.numbers("weight");
        List<String> classes = classes(fit, table);
        int nodes = (int) IntStream.range(0, table.rows())
                .takeWhile(row -> clusters[row] == 1 && classes.get(row).equals(classes.get(0)))
                .count();
        List<JsonObject> templates = IntStream.range(0, Math.min(MOST_TEMPLATES, table.rows() / nodes))
                .map(i -> i * nodes)
                .mapToObj(row -> new JsonObject()
                        .put("class", classes.get(row))
                        .put("cluster", clusters[row])
                        .put("weight", weights[row])
                        .plot("values", Arrays.copyOfRange(values, row, row + nodes)))
                .toList();
        Table bic = Objects.requireNonNull(tables.get("bic"));
        return examples(fit.restored(), (surface, example) -> {})
                .put("nodes", nodes(table, nodes))
                .put("templates", templates)
                .put(
                        "bic",
                        new JsonObject()
                                .put("classes", classes(fit, bic))
                                .put("components", bic.numbers("components"))
                                .put("values", bic.numbers("bic")));
    }

    private static List<String> classes(MixtureFit fit, Table table) {
        return fit.classes().isEmpty() ? Collections.nCopies(table.rows(), "") : table.texts("class");
    }

    static JsonObject of(Assignment assignment) {
        JsonObject content = examples(
                        assignment.restored(), (surface, example) -> example.put("best", assignment.best(surface)))
                .put("count", assignment.restored().data().size());
        assignment.errorRate().ifPresent(rate -> content.put("error", rate));
        assignment.tables().stream()
                .filter(table -> table.name().equals("confusion") && table.rows() <= MOST_CONFUSED)
                .forEach(table -> content.put(
                        "confusion",
                        new JsonObject()
                                .put(
                                        "labels",
                                        table.texts("label").stream().distinct().toList())
                                .put("classes", assignment.names())
                                .put("counts", table.numbers("count"))));
        return content;
    }

    private static JsonObject nodes(Table table, int count) {
        Table head = new Table(table.name(), count, table.columns());
        return new JsonObject().put("x", head.numbers("x")).put("y", head.numbers("y"));
    }

    /** A spread of the surfaces with gaps, or of all if none has any. */
    private static JsonObject examples(Restored restored, BiConsumer<Integer, JsonObject> more) {
        Surfaces data = restored.data();
        int[] gappy = IntStream.range(0, data.size())
                .filter(i -> !restored.imputed(i).isEmpty())
                .toArray();
        int[] candidates =
                gappy.length > 0 ? gappy : IntStream.range(0, data.size()).toArray();
        return new JsonObject()
                .put(
                        "examples",
                        Arrays.stream(Grids.spread(candidates.length, MOST_EXAMPLES))
                                .map(i -> candidates[i])
                                .mapToObj(surface -> {
                                    double[] points = data.points(surface);
                                    double[] observed = data.values(surface);
                                    double[] filled = restored.values(surface);
                                    int[] shown = Grids.spread(observed.length, MOST_POINTS);
                                    JsonObject example = new JsonObject()
                                            .put("name", data.ids().get(surface))
                                            .plot("x", JsonObject.pick(k -> points[2 * k], shown))
                                            .plot("y", JsonObject.pick(k -> points[2 * k + 1], shown))
                                            .plot("observed", JsonObject.pick(k -> observed[k], shown))
                                            .plot("restored", JsonObject.pick(k -> filled[k], shown));
                                    more.accept(surface, example);
                                    return example;
                                })
                                .toList());
    }
}
