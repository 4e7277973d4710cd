package org.curvewise.surfaces;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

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

    double[] pack() {
        return Flat.of(new double[][] {
            {strength, steps, converged ? 1 : 0, criteria.length}, criteria, Component.pack(components)
        });
    }

    static Family unpack(double[] packed, int nodes) {
        int end = 4 + (int) packed[3];
        return new Family(
                Component.unpack(Arrays.copyOfRange(packed, end, packed.length), nodes),
                packed[0],
                (int) packed[1],
                packed[2] > 0,
                Arrays.copyOfRange(packed, 4, end));
    }
}
