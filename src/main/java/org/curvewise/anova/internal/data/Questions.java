package org.curvewise.anova.internal.data;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.curves.Window;
import org.curvewise.data.Traits;
import org.curvewise.fitting.SavedSizes;
import org.curvewise.numeric.Grids;
import org.curvewise.text.Wording;

/**
 * What the user asks of a fit beyond its usual results. None of it changes the model.
 *
 * @param controls the level with which the others are compared, for the terms that have one
 * @param planned contrasts with weights of the user's
 */
public record Questions(
        Map<String, String> controls, List<Planned> planned, Optional<Window> window, boolean features) {
    public static final Questions NONE = new Questions(Map.of(), List.of(), Optional.empty(), false);

    /** A contrast among the levels of a term, whose weights sum to zero. */
    public record Planned(String term, Map<String, Double> weights) {
        /** Checks the weights, and puts those that are not zero in the order of their levels. */
        public Planned {
            double size = weights.values().stream().mapToDouble(Math::abs).sum();
            double sum = weights.values().stream().mapToDouble(weight -> weight).sum();
            InputException.require(
                    Double.isFinite(size) && size > 0 && Math.abs(sum) < 1e-6 * size,
                    "the weights of a contrast of '" + term
                            + "' must sum to zero, and not all be zero, but they sum to " + Wording.rounded(sum));
            Map<String, Double> sorted = new TreeMap<>(Traits.LEVEL_ORDER);
            sorted.putAll(weights);
            sorted.values().removeIf(weight -> weight == 0);
            weights = sorted;
        }

        /** The levels with weights of one sign, as in "0.5*a + 0.5*b". */
        public String side(int sign) {
            return weights.entrySet().stream()
                    .filter(level -> sign * level.getValue() > 0)
                    .map(level -> Wording.rounded(Math.abs(level.getValue())) + "*" + level.getKey())
                    .collect(Collectors.joining(" + "));
        }
    }

    public Questions withControl(String term, String level) {
        Map<String, String> more = new TreeMap<>(controls);
        more.put(term, level);
        return new Questions(more, planned, window, features);
    }

    public Questions withContrast(String term, Map<String, Double> weights) {
        return new Questions(
                controls,
                Stream.concat(planned.stream(), Stream.of(new Planned(term, weights)))
                        .distinct()
                        .toList(),
                window,
                features);
    }

    public Questions withWindow(double from, double to) {
        return new Questions(controls, planned, Optional.of(new Window(from, to)), features);
    }

    /** Predictions at other points have no averages, since those points need not span the window. */
    public Questions withoutWindow() {
        return new Questions(controls, planned, Optional.empty(), features);
    }

    /** Whether an array of a fit's state is one that {@link #save} writes. */
    public static boolean owns(String array) {
        return array.startsWith("questions.") || array.equals("window");
    }

    public Questions withFeatures(boolean wanted) {
        return new Questions(controls, planned, window, wanted);
    }

    /** Refuses questions that some terms at some points cannot answer. */
    public void requireAnswers(List<Term> terms, Locations points) {
        controls.forEach((term, level) -> compared(terms, term).indexOf(level));
        planned.forEach(contrast -> contrast.weights.keySet().forEach(compared(terms, contrast.term)::indexOf));
        InputException.require(
                points.domain().coordinates() == 1 || (window.isEmpty() && !features),
                "window() and features() are for curves, and these are maps");
        window.ifPresent(
                own -> own.requireOverlap(Grids.union(points.coordinates()), points.domain(), points.timeScale()));
    }

    private static Term compared(List<Term> terms, String name) {
        List<Term> fixed = terms.stream()
                .filter(term -> term.isFixedFunction() && term.levels().size() > 1)
                .toList();
        return fixed.stream()
                .filter(term -> term.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new InputException(
                        "there is no fixed term '" + name + "' whose levels could be compared; there are "
                                + fixed.stream().map(Term::name).toList()));
    }

    /** Adds those that were asked to a fit's state. */
    public void save(FitState state) {
        if (!controls.isEmpty()) {
            state.put("questions.controlled", controls.keySet().toArray(String[]::new))
                    .put("questions.controls", controls.values().toArray(String[]::new));
        }
        for (int i = 0; i < planned.size(); i++) {
            Planned own = planned.get(i);
            state.put(
                            "questions.planned." + i,
                            Stream.concat(Stream.of(own.term), own.weights.keySet().stream())
                                    .toArray(String[]::new))
                    .put(
                            "questions.weights." + i,
                            own.weights.values().stream()
                                    .mapToDouble(weight -> weight)
                                    .toArray());
        }
        window.ifPresent(own -> own.save(state));
        if (features) {
            state.put("questions.features", new int[0]);
        }
    }

    /** Those of a saved fit. */
    public static Questions restore(FitState state) {
        Questions asked = new Questions(Map.of(), List.of(), Window.restore(state), state.has("questions.features"));
        if (state.has("questions.controlled")) {
            String[] terms = state.strings("questions.controlled");
            SavedSizes.requireLength(state, "questions.controls", terms.length);
            for (int i = 0; i < terms.length; i++) {
                asked = asked.withControl(terms[i], state.strings("questions.controls")[i]);
            }
        }
        for (int i = 0; state.has("questions.planned." + i); i++) {
            String[] names = state.strings("questions.planned." + i);
            SavedSizes.requireLength(state, "questions.weights." + i, names.length - 1L);
            double[] weights = state.doubles("questions.weights." + i);
            Map<String, Double> byLevel = new HashMap<>();
            IntStream.range(0, weights.length).forEach(j -> byLevel.put(names[j + 1], weights[j]));
            asked = asked.withContrast(names[0], byLevel);
        }
        return asked;
    }
}
