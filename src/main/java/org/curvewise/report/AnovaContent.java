package org.curvewise.report;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.FitState;
import org.curvewise.Table;
import org.curvewise.anova.AnovaFit;
import org.curvewise.anova.Finding;

/** What the report of {@code anova} draws: the functions in its tables, as many as there is room for. */
final class AnovaContent {
    /** With more points, maps are drawn as images and curves are thinned. */
    private static final int MOST_DRAWN_POINTS = 2500;

    /** The room of each section of a small fit, in numbers. Those of slopes and random terms have half as much. */
    private static final int SECTION_ROOM = 220_000;

    /** The room of all the sections of a large fit, in numbers, which take 6 MB. */
    private static final int LARGE_ROOM = 2_250_000;

    /** Images grow coarser to make room for every function, down to this many cells. Then functions are left out. */
    private static final int FEWEST_CELLS = 12_000;

    private static final int MOST_CELLS = 250_000;
    private static final int MOST_RANDOM_LEVELS = 50;
    private static final int MOST_LISTED_PAIRS = 1000;
    private static final int MOST_LISTED_OUTLIERS = 50;
    private static final int MOST_LISTED_FINDINGS = 200;
    private static final List<String> LISTED = List.of("window", "features", "unusual");
    private static final List<String> MEAN = List.of("mean");
    private static final double UNMARKED = Double.NaN;

    /**
     * The functions of one section of the page.
     *
     * @param reference the value that is marked where a simultaneous band excludes it
     * @param room its room in the report of a small fit
     */
    private record Section(String name, TableFunctions functions, List<String> columns, double reference, int room) {}

    private AnovaContent() {}

    static JsonObject of(AnovaFit fit) {
        List<Table> tables = fit.tables();
        double[] points = fit.effects().points();
        int size = points.length / fit.coordinates();
        boolean maps = fit.coordinates() == 2;
        boolean large = size > MOST_DRAWN_POINTS;
        boolean single = fit.state().strings("data.ids").length == 1;
        Table terms = Table.find(tables, "terms");
        Table pairs = Table.find(tables, "pairs");
        Table outliers = Table.find(tables, "outliers");
        JsonObject content = new JsonObject()
                .put("timeScale", fit.timeScale().name())
                .put("transform", fit.transform().name())
                .put("maps", maps)
                .put("terms", rows(terms, terms.rows()))
                .put("pairCount", pairs.rows())
                .put("contrastAlphas", rows(pairs, MOST_LISTED_PAIRS))
                .put("outlierCount", outliers.rows())
                .put("outliers", rows(outliers, MOST_LISTED_OUTLIERS));
        for (Table table : tables) {
            if (table.name().endsWith("findings")) {
                content.put(table.name(), TableRows.least(table, "family_alpha", MOST_LISTED_FINDINGS));
            } else if (table.name().equals("feature_contrasts")) {
                content.put(table.name(), TableRows.least(table, "alpha", MOST_LISTED_PAIRS));
            } else if (LISTED.contains(table.name())) {
                content.put(table.name(), TableRows.first(table, MOST_LISTED_PAIRS));
            }
        }
        content.put(
                "ofCells",
                fit.state().has("questions.controlled")
                        ? List.of(fit.state().strings("questions.controlled"))
                        : List.of());
        content.put(
                "chief",
                fit.effects().chiefFindings().stream().map(Finding::sentence).toList());
        if (!single && !maps) {
            content.put("curves", DataCurves.of(fit));
        }
        List<Section> sections = single ? List.of(filled(tables, size)) : sections(tables, size, maps && large);
        boolean globe = "globe".equals(fit.summary().settings().get("domain"));
        Display display = !large
                ? new EveryPoint(points, size)
                : maps ? Raster.of(points, globe, cells(sections)) : new Stretches(points);
        display.describe(content);
        int share = share(sections, display);
        for (Section section : sections) {
            int room = large ? share : section.room();
            content.put(
                    section.name(), section.functions().json(display, section.columns(), section.reference(), room));
        }
        if (single) {
            double[] observed = observed(fit.state(), size);
            content.plot("observed", display.reduce(point -> observed[point]));
        } else if (maps && large) {
            BitSet seen = seen(fit.state(), points);
            double[] shares = display.reduce(point -> seen.get(point) ? 1 : 0);
            content.positions("masked", shares.length, cell -> shares[cell] == 0);
        }
        fit.checks().ifPresent(checks -> content.put("checks", ChecksContent.of(checks)));
        return content;
    }

    /** The one section of a single map or curve. */
    private static Section filled(List<Table> tables, int size) {
        List<String> columns =
                Stream.concat(Display.BANDS.stream(), Stream.of("sd")).toList();
        return new Section("mean", functions(tables, "mean", size), columns, UNMARKED, SECTION_ROOM);
    }

    private static List<Section> sections(List<Table> tables, int size, boolean images) {
        Table terms = Table.find(tables, "terms");
        TableFunctions levels = functions(tables, "effects", size);
        TableFunctions random = levels.ofTerms(named(terms, "random")).spread(MOST_RANDOM_LEVELS);
        List<String> bandsOfCurves = images ? MEAN : Display.BANDS;
        return List.of(
                new Section("effects", levels.ofTerms(named(terms, "factor")), Display.BANDS, 0, SECTION_ROOM),
                new Section("slopes", levels.ofTerms(named(terms, "slope")), Display.BANDS, 0, SECTION_ROOM / 2),
                new Section("randomLevels", random, MEAN, UNMARKED, SECTION_ROOM / 2),
                new Section("mean", functions(tables, "mean", size), bandsOfCurves, UNMARKED, SECTION_ROOM),
                new Section("means", functions(tables, "means", size), bandsOfCurves, UNMARKED, SECTION_ROOM / 2),
                new Section("contrasts", functions(tables, "contrasts", size), Display.BANDS, 0, SECTION_ROOM),
                new Section("simple", functions(tables, "simple", size), Display.BANDS, 0, SECTION_ROOM / 2),
                new Section("variability", functions(tables, "variability", size), bandsOfCurves, 1, SECTION_ROOM),
                new Section(
                        "dominance",
                        functions(tables, "dominance", size),
                        List.of("probability"),
                        UNMARKED,
                        SECTION_ROOM));
    }

    private static TableFunctions functions(List<Table> tables, String name, int size) {
        return TableFunctions.of(Table.find(tables, name), size);
    }

    /** The most cells of an image. */
    private static int cells(List<Section> sections) {
        int images = sections.stream()
                .mapToInt(section -> section.functions().total() * Raster.layers(section.columns()))
                .sum();
        return Math.max(FEWEST_CELLS, Math.min(MOST_CELLS, LARGE_ROOM / images));
    }

    /** The room of each section of a large fit. What one does not need is shared among the others. */
    private static int share(List<Section> sections, Display display) {
        long[] needs = sections.stream()
                .mapToLong(section -> (long) section.functions().total() * display.cost(section.columns()))
                .sorted()
                .toArray();
        long left = LARGE_ROOM;
        for (int i = 0; i < needs.length; i++) {
            long even = left / (needs.length - i);
            if (needs[i] > even) {
                return (int) even;
            }
            left -= needs[i];
        }
        return LARGE_ROOM;
    }

    /** The points at which any map has a value. All count if the fit's points are not those of the data. */
    private static BitSet seen(FitState state, double[] points) {
        BitSet seen = new BitSet();
        if (Arrays.equals(points, state.doubles("data.points"))) {
            Arrays.stream(state.ints("data.indices")).forEach(seen::set);
        } else {
            seen.set(0, points.length / 2);
        }
        return seen;
    }

    /** A single map's or curve's value at each point, or NaN where it is empty or was set aside. */
    private static double[] observed(FitState state, int size) {
        double[] observed = new double[size];
        Arrays.fill(observed, Double.NaN);
        int[] points = state.ints("data.indices");
        double[] values = state.doubles("data.values");
        for (int i = 0; i < points.length; i++) {
            observed[points[i]] = values[i];
        }
        for (int point : state.ints("outliers.points")) {
            observed[point] = Double.NaN;
        }
        return observed;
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
        return IntStream.range(0, Math.min(most, table.rows()))
                .mapToObj(row -> TableRows.row(table, row))
                .toList();
    }
}
