package org.curvewise.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.Convergence;
import org.curvewise.Estimate;
import org.curvewise.Fit;
import org.curvewise.FitSummary;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.anova.AnovaFit;
import org.curvewise.covreg.CovregFit;
import org.curvewise.data.Traits;
import org.curvewise.io.internal.store.FitKind;
import org.curvewise.mcmc.Trace;
import org.curvewise.smooth.SmoothFit;
import org.curvewise.surfaces.Assignment;
import org.curvewise.surfaces.Compression;
import org.curvewise.surfaces.MixtureFit;

/**
 * Writes one HTML file that opens offline. Large fits are thinned to keep it under 5 MB, or 10 MB for the large maps
 * and long curves of {@code anova}, and the page says where.
 */
public final class Report {
    /** The report's name in a folder of results. */
    public static final String NAME = "report.html";

    private static final int MOST_PARAMETERS = 200;
    private static final int MOST_GROUPS = 1000;

    private Report() {}

    /** Writes the report of a fit of any model, and leaves the stream open. */
    public static void write(Fit fit, Captions captions, OutputStream out) throws IOException {
        write(fit, fit.summary(), captions, out);
    }

    /** Writes the report of a fit with a summary in place of its own, such as one with further warnings. */
    public static void write(Fit fit, FitSummary summary, Captions captions, OutputStream out) throws IOException {
        write(fit, summary, captions, Traits.builder().build(), out);
    }

    /** The same, where the report of smoothed curves can colour them by their levels of some factors. */
    public static void write(Fit fit, FitSummary summary, Captions captions, Traits groups, OutputStream out)
            throws IOException {
        FitKind kind = FitKind.of(fit)
                .orElseThrow(() -> new InputException("there is no report for a fit of " + summary.method()));
        JsonObject content =
                switch (kind) {
                    case SMOOTH -> SmoothContent.of((SmoothFit) fit, groups);
                    case ANOVA -> AnovaContent.of((AnovaFit) fit);
                    case COVREG -> CovregContent.of((CovregFit) fit);
                    case COMPRESSION -> SurfaceContent.of((Compression) fit);
                    case MIXTURE -> SurfaceContent.of((MixtureFit) fit);
                };
        content.put("summary", summary(summary));
        if (fit.summary().convergence().chains() > 0) {
            content.put("traces", TraceContent.of(Trace.restore(fit.state())));
        }
        page(fit.summary().method(), captioned(content, captions), out);
    }

    /** Writes the report of surfaces that a fit has assigned and restored. */
    public static void write(Assignment assignment, Captions captions, OutputStream out) throws IOException {
        page(MixtureFit.METHOD, captioned(SurfaceContent.of(assignment), captions), out);
    }

    /** Writes a list of groups, worst first, from a table with the columns of {@code groups.csv}. */
    public static void writeGroups(FitSummary summary, Table groups, OutputStream out) throws IOException {
        writeGroups(summary, groups, Table.named("terms", 0), out);
    }

    /** The same, with the least of some alphas. Their table has the columns that {@code terms.csv} has for groups. */
    public static void writeGroups(FitSummary summary, Table groups, Table alphas, OutputStream out)
            throws IOException {
        List<String> keys = groups.texts("group");
        List<String> statuses = groups.texts("status");
        List<String> messages = groups.texts("message");
        double[] rhats = groups.numbers("max_rhat");
        double[] sizes = groups.numbers("min_ess");
        List<String> order = List.of("failed", "not_converged", "converged");
        List<JsonObject> worst = IntStream.range(0, groups.rows())
                .boxed()
                .sorted(Comparator.<Integer>comparingInt(row -> order.indexOf(statuses.get(row)))
                        .thenComparingDouble(row -> -rhats[row]))
                .limit(MOST_GROUPS)
                .map(row -> new JsonObject()
                        .put("name", keys.get(row))
                        .put("status", statuses.get(row))
                        .put("message", messages.get(row))
                        .put("rhat", rhats[row])
                        .put("ess", sizes[row]))
                .toList();
        page(
                "groups",
                new JsonObject()
                        .put("summary", summary(summary))
                        .put("groups", worst)
                        .put("alphas", TableRows.least(alphas, "alpha", MOST_GROUPS)),
                out);
    }

    private static JsonObject captioned(JsonObject content, Captions captions) {
        return content.put(
                "captions",
                new JsonObject().put("x", captions.x()).put("y", captions.y()).put("value", captions.value()));
    }

    private static JsonObject summary(FitSummary summary) {
        Convergence end = summary.convergence();
        return new JsonObject()
                .put("method", summary.method())
                .put("version", summary.version())
                .put("seed", Long.toString(summary.seed()))
                .put("converged", end.converged())
                .put("rhat", end.maxRhat())
                .put("ess", end.minEss())
                .put("chains", end.chains())
                .put("draws", end.draws())
                .put("warnings", summary.warnings())
                .put("data", node(summary.data()))
                .put("settings", node(summary.settings()))
                .put("measures", node(summary.measures()))
                .put(
                        "parameters",
                        summary.parameters().entrySet().stream()
                                .limit(MOST_PARAMETERS)
                                .map(entry -> {
                                    Estimate estimate = entry.getValue().estimate();
                                    return List.of(
                                            entry.getKey(),
                                            estimate.mean(),
                                            estimate.lower(),
                                            estimate.upper(),
                                            entry.getValue().rhat(),
                                            entry.getValue().ess());
                                })
                                .toList());
    }

    private static JsonObject node(Map<String, ?> map) {
        JsonObject node = new JsonObject();
        map.entrySet().stream().limit(MOST_PARAMETERS).forEach(entry -> node.put(entry.getKey(), entry.getValue()));
        return node;
    }

    private static void page(String script, JsonObject content, OutputStream out) throws IOException {
        copy("head.html", out);
        out.write("<script type=\"application/json\" id=\"content\">".getBytes(StandardCharsets.UTF_8));
        content.write(out);
        List<String> own = script.equals(AnovaFit.METHOD) ? List.of("comparisons", script) : List.of(script);
        for (String name : Stream.concat(
                        Stream.of("echarts/echarts.min", "page", "charts", "images", "samplers"), own.stream())
                .toList()) {
            out.write("</script>\n<script>".getBytes(StandardCharsets.UTF_8));
            copy(name + ".js", out);
        }
        out.write("</script>\n</html>\n".getBytes(StandardCharsets.UTF_8));
    }

    private static void copy(String resource, OutputStream out) throws IOException {
        try (InputStream in = Objects.requireNonNull(Report.class.getResourceAsStream(resource), resource)) {
            in.transferTo(out);
        }
    }
}
