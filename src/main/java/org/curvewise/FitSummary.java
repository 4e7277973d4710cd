package org.curvewise;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What was fitted and how it went: the content of {@code summary.json}. Maps keep their order.
 *
 * @param method the model, such as {@code smooth}
 * @param version the release that made the fit
 * @param backend {@code cpu-vector}, {@code cpu-scalar} or {@code cuda}
 * @param seconds the time that the fit took
 * @param data counts that describe the data, such as {@code curves}
 * @param settings the settings in force, given or chosen; each is a String, Boolean, Long or Double
 * @param parameters the sampled scalars, in the units of the data
 * @param measures how well the model fits, such as {@code mse}, where it has such figures
 */
public record FitSummary(
        String method,
        String version,
        String backend,
        long seed,
        double seconds,
        Convergence convergence,
        Map<String, Long> data,
        Map<String, Object> settings,
        List<String> warnings,
        Map<String, Parameter> parameters,
        Map<String, Double> measures) {
    /** The name of the measure that counts {@link #divergences}, where there are any. */
    public static final String DIVERGENCES = "divergences";

    /** Copies the collections. */
    public FitSummary {
        data = Collections.unmodifiableMap(new LinkedHashMap<>(data));
        settings = Collections.unmodifiableMap(new LinkedHashMap<>(settings));
        warnings = WarningTexts.of(warnings);
        measures = Collections.unmodifiableMap(new LinkedHashMap<>(measures));
        parameters = Collections.unmodifiableMap(new LinkedHashMap<>(parameters));
    }

    /** The warnings, with their codes. */
    public List<Warning> codedWarnings() {
        return WarningTexts.of(warnings).warnings;
    }

    /** This summary with other warnings. */
    public FitSummary withWarnings(List<Warning> others) {
        return new FitSummary(
                method,
                version,
                backend,
                seed,
                seconds,
                convergence,
                data,
                settings,
                new WarningTexts(others),
                parameters,
                measures);
    }

    /** The transitions after warm-up, in all chains, in which a Hamiltonian trajectory diverged. */
    public long divergences() {
        return measures.getOrDefault(DIVERGENCES, 0.0).longValue();
    }

    /** Whether there is a warning of some kind. */
    public boolean warns(WarningCode code) {
        return codedWarnings().stream().anyMatch(warning -> warning.code() == code);
    }

    /** Throws unless this is a fit of the given model. */
    public void requireMethod(String expected) {
        InputException.require(method.equals(expected), "this is a fit of " + method + ", not of " + expected);
    }

    /** A few lines for a person: the data, whether the fit converged, and its warnings. */
    public String describe() {
        StringBuilder text = new StringBuilder(method + " fit of " + data + ", ");
        text.append(convergence.converged() ? "converged" : "NOT converged");
        if (convergence.chains() > 0) {
            text.append(String.format(
                    Locale.ROOT, " (largest R-hat %.3f, least ESS %.0f)", convergence.maxRhat(), convergence.minEss()));
        }
        warnings().forEach(warning -> text.append("\nwarning: ").append(warning));
        return text.toString();
    }

    /** The table {@code parameters}: the sampled scalars, and then the measures, which have only a mean. */
    public Table table() {
        Map<String, Parameter> all = new LinkedHashMap<>(parameters);
        measures.forEach((name, value) -> all.put(
                name, new Parameter(new Estimate(value, Double.NaN, Double.NaN, Double.NaN), Double.NaN, Double.NaN)));
        List<Parameter> rows = List.copyOf(all.values());
        return Table.named("parameters", rows.size())
                .text("parameter", List.copyOf(all.keySet())::get)
                .estimates(row -> rows.get(row).estimate())
                .number("rhat", row -> rows.get(row).rhat())
                .number("ess", row -> rows.get(row).ess());
    }
}
