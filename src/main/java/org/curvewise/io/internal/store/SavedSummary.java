package org.curvewise.io.internal.store;

import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.curvewise.Convergence;
import org.curvewise.Estimate;
import org.curvewise.FitState;
import org.curvewise.FitSummary;
import org.curvewise.Parameter;
import org.curvewise.Warning;
import org.curvewise.WarningCode;

/** A fit's summary as named arrays, which keep every number exactly, even NaN. */
public final class SavedSummary {
    private static final int PARAMETER_VALUES = 6;

    private SavedSummary() {}

    public static FitState encode(FitSummary summary, FitState state) {
        Convergence convergence = summary.convergence();
        List<String> data = new ArrayList<>();
        for (Map.Entry<String, Long> count : summary.data().entrySet()) {
            Collections.addAll(data, count.getKey(), count.getValue().toString());
        }
        List<String> settings = new ArrayList<>();
        for (Map.Entry<String, Object> setting : summary.settings().entrySet()) {
            Collections.addAll(
                    settings,
                    setting.getKey(),
                    type(setting.getValue()),
                    setting.getValue().toString());
        }
        double[] parameters = summary.parameters().values().stream()
                .flatMapToDouble(p -> Arrays.stream(new double[] {
                    p.estimate().mean(),
                    p.estimate().sd(),
                    p.estimate().lower(),
                    p.estimate().upper(),
                    p.rhat(),
                    p.ess()
                }))
                .toArray();
        return new FitState()
                .put("origin", new String[] {
                    summary.method(), summary.version(), summary.backend(), Long.toString(summary.seed())
                })
                .put("data_sha256", new String[] {dataHash(state)})
                .put("measures", new double[] {summary.seconds(), convergence.maxRhat(), convergence.minEss()})
                .put("sampling", new int[] {
                    convergence.converged() ? 1 : 0, convergence.chains(), convergence.warmup(), convergence.draws()
                })
                .put("data", data.toArray(new String[0]))
                .put("settings", settings.toArray(new String[0]))
                .put("warnings", summary.warnings().toArray(new String[0]))
                .put(
                        "warning_codes",
                        summary.codedWarnings().stream()
                                .map(warning -> warning.code().label())
                                .toArray(String[]::new))
                .put(
                        "warning_flags",
                        summary.codedWarnings().stream()
                                .map(Warning::textWithFlags)
                                .toArray(String[]::new))
                .put("parameter_names", summary.parameters().keySet().toArray(new String[0]))
                .put("parameters", parameters)
                .put("fit_measure_names", summary.measures().keySet().toArray(new String[0]))
                .put(
                        "fit_measures",
                        summary.measures().values().stream()
                                .mapToDouble(value -> value)
                                .toArray());
    }

    /** The summary again. Arrays of the wrong length or content throw unchecked exceptions. */
    public static FitSummary decode(FitState saved) {
        Map<String, Long> data = new LinkedHashMap<>();
        String[] counts = saved.strings("data");
        for (int i = 0; i < counts.length; i += 2) {
            data.put(counts[i], Long.valueOf(counts[i + 1]));
        }
        Map<String, Object> settings = new LinkedHashMap<>();
        String[] typed = saved.strings("settings");
        for (int i = 0; i < typed.length; i += 3) {
            settings.put(typed[i], setting(typed[i + 1], typed[i + 2]));
        }
        Map<String, Parameter> parameters = new LinkedHashMap<>();
        double[] values = saved.doubles("parameters");
        int at = 0;
        for (String name : saved.strings("parameter_names")) {
            Estimate estimate = new Estimate(values[at], values[at + 1], values[at + 2], values[at + 3]);
            parameters.put(name, new Parameter(estimate, values[at + 4], values[at + 5]));
            at += PARAMETER_VALUES;
        }
        Map<String, Double> fitMeasures = new LinkedHashMap<>();
        for (String name : saved.strings("fit_measure_names")) {
            fitMeasures.put(name, saved.doubles("fit_measures")[fitMeasures.size()]);
        }
        String[] origin = saved.strings("origin");
        double[] measures = saved.doubles("measures");
        int[] sampling = saved.ints("sampling");
        Convergence convergence =
                new Convergence(sampling[0] == 1, measures[1], measures[2], sampling[1], sampling[2], sampling[3]);
        return new FitSummary(
                        origin[0],
                        origin[1],
                        origin[2],
                        Long.parseLong(origin[3]),
                        measures[0],
                        convergence,
                        data,
                        settings,
                        List.of(),
                        parameters,
                        fitMeasures)
                .withWarnings(warnings(saved));
    }

    /** Releases up to 0.2.0 saved only the texts. */
    private static List<Warning> warnings(FitState saved) {
        String[] texts = saved.strings("warnings");
        return IntStream.range(0, texts.length)
                .mapToObj(i -> saved.has("warning_codes")
                        ? new Warning(
                                WarningCode.labelled(saved.strings("warning_codes")[i]),
                                texts[i],
                                saved.strings("warning_flags")[i])
                        : new Warning(WarningCode.UNKNOWN, texts[i]))
                .toList();
    }

    /** The hash of the arrays whose names start with "data.", as a section of the file would hold them. */
    public static String dataHash(FitState state) {
        FitState data = new FitState();
        for (Map.Entry<String, Object> entry : state.entries().entrySet()) {
            if (entry.getKey().startsWith("data.")) {
                data.put(entry.getKey(), entry.getValue());
            }
        }
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            ArraySections.write(
                    data, new DataOutputStream(new DigestOutputStream(OutputStream.nullOutputStream(), digest)));
            return HexFormat.of().formatHex(digest.digest());
        } catch (IOException | NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java platform has SHA-256", e);
        }
    }

    private static String type(Object setting) {
        if (setting instanceof Boolean) {
            return "boolean";
        } else if (setting instanceof Long || setting instanceof Integer) {
            return "integer";
        }
        return setting instanceof Double ? "number" : "text";
    }

    private static Object setting(String type, String text) {
        return switch (type) {
            case "boolean" -> Boolean.valueOf(text);
            case "integer" -> Long.valueOf(text);
            case "number" -> Double.valueOf(text);
            default -> text;
        };
    }
}
