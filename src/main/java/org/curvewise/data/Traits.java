package org.curvewise.data;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.curvewise.InputException;

/** What is known of each curve or surface as a whole, by id: its level of each factor, and its covariates. */
public final class Traits {
    /** The order in which results list levels and classes: numbers by value, and then text. */
    public static final Comparator<String> LEVEL_ORDER = Comparator.<String>comparingDouble(
                    level -> level.matches("-?\\d{1,15}(\\.\\d+)?") ? Double.parseDouble(level) : Double.MAX_VALUE)
            .thenComparing(Comparator.naturalOrder());

    private final Map<String, Map<String, String>> levels;
    private final Map<String, Map<String, Double>> covariates;

    private Traits(Builder builder) {
        levels = copy(builder.levels);
        covariates = copy(builder.covariates);
    }

    private static <V> Map<String, Map<String, V>> copy(Map<String, Map<String, V>> traits) {
        Map<String, Map<String, V>> copy = new TreeMap<>();
        traits.forEach((name, values) -> copy.put(name, Map.copyOf(values)));
        return copy;
    }

    /** Starts with no traits. */
    public static Builder builder() {
        return new Builder();
    }

    /** The names of the factors, sorted. */
    public List<String> factors() {
        return List.copyOf(levels.keySet());
    }

    /** The names of the covariates, sorted. */
    public List<String> covariates() {
        return List.copyOf(covariates.keySet());
    }

    /** Whether there is such a factor, and each of these ids has a level of it. */
    public boolean isComplete(String factor, List<String> ids) {
        Map<String, String> known = levels.get(factor);
        return known != null && ids.stream().allMatch(known::containsKey);
    }

    /** One id's level of a factor. */
    public String level(String id, String factor) {
        return find(levels, "factor", factor, id);
    }

    /** One id's value of a covariate. */
    public double covariate(String id, String covariate) {
        return find(covariates, "covariate", covariate, id);
    }

    private static <V> V find(Map<String, Map<String, V>> traits, String kind, String name, String id) {
        Map<String, V> values = traits.get(name);
        if (values == null) {
            throw new InputException("there is no " + kind + " '" + name + "' among " + traits.keySet());
        }
        V value = values.get(id);
        if (value == null) {
            throw new InputException("'" + id + "' has no value of the " + kind + " '" + name + "'");
        }
        return value;
    }

    @Override
    public String toString() {
        return "factors " + levels.keySet() + " and covariates " + covariates.keySet();
    }

    /** Collects traits. One may be given again, as on every row of a long table, but may not change. */
    public static final class Builder {
        private final Map<String, Map<String, String>> levels = new HashMap<>();
        private final Map<String, Map<String, Double>> covariates = new HashMap<>();

        private Builder() {}

        /** Gives an id its level of a factor. */
        public Builder level(String id, String factor, String level) {
            return put(levels, "factor", factor, id, level);
        }

        /** Gives an id its value of a covariate. */
        public Builder covariate(String id, String covariate, double value) {
            if (!Double.isFinite(value)) {
                throw new InputException("the covariate '" + covariate + "' of '" + id + "' is not a finite number");
            }
            return put(covariates, "covariate", covariate, id, value + 0.0);
        }

        private <V> Builder put(Map<String, Map<String, V>> traits, String kind, String name, String id, V value) {
            V earlier = traits.computeIfAbsent(name, key -> new HashMap<>()).putIfAbsent(id, value);
            if (earlier != null && !earlier.equals(value)) {
                throw new InputException("the " + kind + " '" + name + "' changes within '" + id + "', from '" + earlier
                        + "' to '" + value + "'; it must be the same at every point of a curve");
            }
            return this;
        }

        /** The traits so far. */
        public Traits build() {
            return new Traits(this);
        }
    }
}
