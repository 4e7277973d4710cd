package org.curvewise.surfaces.internal.em;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.curvewise.surfaces.internal.data.DoubleArrays;
import org.curvewise.surfaces.internal.prior.MixtureComponent;

/**
 * The fitted mixture of one class, or of all surfaces.
 *
 * @param components the components, from the heaviest
 * @param strength κ, what the prior covariance is worth in surfaces; zero in the paper's model
 * @param steps the steps of the last run of EM
 * @param criteria the BIC or the like of each size from 1, if the size was chosen by it
 */
public record FittedMixture(
        List<MixtureComponent> components, double strength, int steps, boolean converged, double[] criteria) {
    FittedMixture(List<MixtureComponent> components, double strength, EmRun run, double[] criteria) {
        this(
                components.stream()
                        .sorted(Comparator.comparingDouble(component -> -component.weight()))
                        .toList(),
                strength,
                run.history().size() - 1,
                run.converged(),
                criteria);
    }

    FittedMixture withCriteria(double[] values) {
        return new FittedMixture(components, strength, steps, converged, values);
    }

    /** Whether the size was chosen by a criterion, and is the largest that was tried. */
    public boolean atLimit() {
        return criteria.length > 1 && criteria.length == components.size();
    }

    /** This as one array, for checkpoints and saved fits. */
    public double[] pack() {
        return DoubleArrays.concatenate(new double[][] {
            {strength, steps, converged ? 1 : 0, criteria.length}, criteria, MixtureComponent.pack(components)
        });
    }

    /** The inverse of {@link #pack}. */
    public static FittedMixture unpack(double[] packed, int nodes) {
        int end = 4 + (int) packed[3];
        return new FittedMixture(
                MixtureComponent.unpack(Arrays.copyOfRange(packed, end, packed.length), nodes),
                packed[0],
                (int) packed[1],
                packed[2] > 0,
                Arrays.copyOfRange(packed, 4, end));
    }
}
