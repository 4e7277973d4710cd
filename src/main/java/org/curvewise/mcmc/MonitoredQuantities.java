package org.curvewise.mcmc;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.curvewise.numeric.Grids;

/**
 * The quantities that convergence is judged on, which are the columns of {@code draws.csv}: every sampled scalar
 * parameter, and a spread of the values of each reported function. A model adds them, in the user's units, before any
 * chain starts. Chains may then read them at once.
 *
 * @param <S> a chain's current state, as the host sees it
 */
public final class MonitoredQuantities<S> {
    /** The values of a function that are monitored, where it has as many. */
    public static final int VALUES_PER_FUNCTION = 20;

    private final Map<String, ToDoubleFunction<S>> quantities = new LinkedHashMap<>();
    private final List<String> parameters = new ArrayList<>();

    /** The points at which to monitor a function of so many, evenly spread from the first to the last. */
    public static int[] spread(int points) {
        return Grids.spread(points, VALUES_PER_FUNCTION);
    }

    /** Adds a scalar parameter, which {@code summary.json} reports too. */
    public void addParameter(String name, ToDoubleFunction<S> value) {
        add(name, value);
        parameters.add(name);
    }

    /** Adds one value of a function. A name that is added again keeps its place, and takes the new definition. */
    public void add(String name, ToDoubleFunction<S> value) {
        quantities.put(name, value);
    }

    /** The names of all the quantities, in the order added. */
    public List<String> names() {
        return List.copyOf(quantities.keySet());
    }

    /** The names of the scalar parameters. */
    public List<String> parameters() {
        return List.copyOf(parameters);
    }

    /** Writes each quantity's value in a state, in the order of {@link #names}. */
    public void read(S state, double[] values) {
        int i = 0;
        for (ToDoubleFunction<S> quantity : quantities.values()) {
            values[i++] = quantity.applyAsDouble(state);
        }
    }
}
