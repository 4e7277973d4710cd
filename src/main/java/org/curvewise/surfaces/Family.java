package org.curvewise.surfaces;

import java.util.Comparator;
import java.util.List;
import org.curvewise.FitState;

/**
 * The fitted mixture of one class, or of all surfaces.
 *
 * @param strength what the prior covariance is worth, in surfaces; zero in the paper's model
 * @param steps the steps of the last run of EM
 * @param criteria the BIC of each size from 1, if the size was chosen by it
 */
record Family(List<Component> components, double strength, int steps, boolean converged, double[] criteria) {
    Family(List<Component> components, double strength, Climb climb, double[] criteria) {
        this(
                components.stream()
                        .sorted(Comparator.comparingDouble(component -> -component.weight()))
                        .toList(),
                strength,
                climb.history().size() - 1,
                climb.converged(),
                criteria);
    }

    void save(FitState state, String name) {
        state.put(name, Component.pack(components))
                .put(name + ".facts", new double[] {strength, steps, converged ? 1 : 0})
                .put(name + ".bic", criteria);
    }

    static Family restore(FitState state, String name, int nodes) {
        double[] facts = state.doubles(name + ".facts");
        return new Family(
                Component.unpack(state.doubles(name), nodes),
                facts[0],
                (int) facts[1],
                facts[2] > 0,
                state.doubles(name + ".bic"));
    }
}
