package org.curvewise.io.internal.store;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;
import org.curvewise.Convergence;
import org.curvewise.FitSummary;
import org.curvewise.Parameter;
import org.curvewise.Warning;
import org.curvewise.io.internal.cells.NumberText;

/** Writes summary.json. JSON has no NaN or infinity, so those are null. */
public final class SummaryJson {
    private static final int FORMAT = 1;

    private SummaryJson() {}

    public static void write(FitSummary summary, OutputStream out) throws IOException {
        try (JsonGenerator json = new JsonFactory().createGenerator(out)) {
            json.disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);
            Separators separators = Separators.createDefaultInstance()
                    .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                    .withArrayEmptySeparator("")
                    .withObjectEmptySeparator("");
            DefaultIndenter indenter = new DefaultIndenter("  ", "\n");
            json.setPrettyPrinter(new DefaultPrettyPrinter(separators)
                    .withObjectIndenter(indenter)
                    .withArrayIndenter(indenter));
            json.writeStartObject();
            json.writeNumberField("format", FORMAT);
            json.writeStringField("method", summary.method());
            json.writeStringField("version", summary.version());
            json.writeStringField("backend", summary.backend());
            json.writeNumberField("seed", summary.seed());
            field(json, "seconds", summary.seconds());
            convergence(json, summary.convergence());
            if (!summary.measures().containsKey(FitSummary.DIVERGENCES)) {
                json.writeNumberField(FitSummary.DIVERGENCES, 0);
            }
            for (Map.Entry<String, Double> measure : summary.measures().entrySet()) {
                field(json, measure.getKey(), measure.getValue());
            }
            object(json, "data", summary.data());
            object(json, "settings", summary.settings());
            json.writeArrayFieldStart("warnings");
            for (String warning : summary.warnings()) {
                json.writeString(warning);
            }
            json.writeEndArray();
            json.writeArrayFieldStart("warning_codes");
            for (Warning warning : summary.codedWarnings()) {
                json.writeString(warning.code().label());
            }
            json.writeEndArray();
            object(json, "parameters", summary.parameters());
            json.writeEndObject();
            json.writeRaw('\n');
        }
    }

    private static void convergence(JsonGenerator json, Convergence convergence) throws IOException {
        json.writeBooleanField("converged", convergence.converged());
        field(json, "max_rhat", convergence.maxRhat());
        field(json, "min_ess", convergence.minEss());
        json.writeNumberField("chains", convergence.chains());
        json.writeNumberField("warmup", convergence.warmup());
        json.writeNumberField("draws", convergence.draws());
    }

    private static void object(JsonGenerator json, String name, Map<String, ?> fields) throws IOException {
        json.writeObjectFieldStart(name);
        for (Map.Entry<String, ?> entry : fields.entrySet()) {
            field(json, entry.getKey(), entry.getValue());
        }
        json.writeEndObject();
    }

    private static void field(JsonGenerator json, String name, Object value) throws IOException {
        json.writeFieldName(name);
        if (value instanceof Parameter parameter) {
            json.writeStartObject();
            field(json, "mean", parameter.estimate().mean());
            field(json, "sd", parameter.estimate().sd());
            field(json, "lower", parameter.estimate().lower());
            field(json, "upper", parameter.estimate().upper());
            field(json, "rhat", parameter.rhat());
            field(json, "ess", parameter.ess());
            json.writeEndObject();
        } else if (!(value instanceof Double number)) {
            json.writeObject(value);
        } else if (Double.isFinite(number)) {
            json.writeNumber(NumberText.format(number));
        } else {
            json.writeNull();
        }
    }
}
