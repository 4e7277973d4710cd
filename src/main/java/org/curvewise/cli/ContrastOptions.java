package org.curvewise.cli;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.curvewise.InputException;
import picocli.CommandLine.Option;

/** The contrasts that the user asks of {@code anova}, when it fits or afterwards. */
final class ContrastOptions {
    private static final Pattern WEIGHTED = Pattern.compile("([^\\[]+)\\[(.+)]");

    /** One level and its weight, which may be a fraction. A level may hold commas and equals signs of its own. */
    private static final Pattern WEIGHT =
            Pattern.compile("\\G(.+?)=\\s*([-+]?[\\d.]+(?:[eE][-+]?\\d+)?)(?:/([\\d.]+))?\\s*(?:,|$)");

    @Option(
            names = "--control",
            paramLabel = "TERM=LEVEL",
            description = "Compare a term's levels with this one alone. It may be repeated.")
    private List<String> controls = List.of();

    @Option(
            names = "--contrast",
            paramLabel = "WEIGHTS",
            description = "Add a contrast, as in 'dose[low=1/2,high=1/2,none=-1]'. It may be repeated.")
    private List<String> contrasts = List.of();

    /** Something that takes a term and what is asked of it, and gives itself or a changed copy. */
    interface Asking<T, V> {
        T ask(T before, String term, V asked);
    }

    boolean isGiven() {
        return !controls.isEmpty() || !contrasts.isEmpty();
    }

    /** Passes the options on to a builder or a fit. */
    <T> T apply(T plain, Asking<T, String> control, Asking<T, Map<String, Double>> contrast) {
        T asked = plain;
        Set<String> controlled = new HashSet<>();
        for (String text : controls) {
            String[] parts = text.split("=", 2);
            InputException.require(
                    parts.length == 2, "--control takes a term and its level, as in dose=0, not '" + text + "'");
            InputException.require(
                    controlled.add(parts[0].strip()), "--control names the term '" + parts[0].strip() + "' twice");
            asked = control.ask(asked, parts[0].strip(), parts[1].strip());
        }
        for (String text : contrasts) {
            Matcher whole = WEIGHTED.matcher(text.strip());
            require(whole.matches(), text);
            asked = contrast.ask(asked, whole.group(1).strip(), weights(whole.group(2), text));
        }
        return asked;
    }

    private static Map<String, Double> weights(String list, String text) {
        Map<String, Double> weights = new HashMap<>();
        Matcher each = WEIGHT.matcher(list);
        int end = 0;
        for (; each.find(); end = each.end()) {
            double weight = number(each.group(2), text) / (each.group(3) == null ? 1 : number(each.group(3), text));
            InputException.require(
                    weights.put(each.group(1).strip(), weight) == null,
                    "--contrast names the level '" + each.group(1).strip() + "' twice");
        }
        require(end == list.length(), text);
        return weights;
    }

    private static double number(String digits, String text) {
        require(digits.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE].*)?"), text);
        return Double.parseDouble(digits);
    }

    private static void require(boolean holds, String text) {
        InputException.require(
                holds,
                "--contrast takes a term with weights for its levels, as in dose[low=1/2,high=1/2,none=-1], not '"
                        + text + "'");
    }
}
