package org.curvewise.surfaces.internal.em;

import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;

/**
 * Conditions one Gaussian component on the observed values of surfaces. That gives their deviances, the sums that the M
 * step needs, or predictions of their gaps. It lives for one pass, in one workspace.
 */
public interface Conditioner {
    /**
     * Works on surfaces in batches of a kind. Each has an observed value.
     *
     * @param weights for {@link Goal#SUMS}, the surfaces' weights τ
     */
    void visit(
            List<StandardisedSurfaces.Surface> surfaces,
            ToDoubleFunction<StandardisedSurfaces.Surface> weights,
            Goal goal,
            Results results);

    /**
     * After a visit for {@link Goal#SUMS}: h = Σᵢ τ·Sᵀα, 1 x d, where α = C⁻¹(y − Sβ).
     * Equation 10 of docs/methods/surfaces.md.
     */
    Batch pull();

    /** Likewise H = Σᵢ τ·Sᵀ(ααᵀ − C⁻¹)S, the whole d x d matrix. Equation 10 of docs/methods/surfaces.md. */
    Batch curvature();

    /** Likewise adds ΣHΣ to the upper triangle of a d x d matrix. Equation 11 of docs/methods/surfaces.md. */
    default void addSandwich(Workspace workspace, Batch covariance, Batch out) {
        try (Batch half = workspace.matrix(out.rows(), out.rows())) {
            workspace.product(curvature(), covariance, half);
            workspace.product(1, covariance, half, 1, out.upper());
        }
    }

    /** What to work out. */
    enum Goal {
        DEVIANCES,
        SUMS,
        GAPS
    }

    /** Where the results on single surfaces go. */
    interface Results {
        /** −2 times the log density, without its 2π. */
        default void deviance(StandardisedSurfaces.Surface surface, double value) {}

        /**
         * The predictive mean and variance, noise included, at one of a surface's gaps.
         * Equation 28 of docs/methods/surfaces.md.
         */
        default void gap(StandardisedSurfaces.Surface surface, int gap, double mean, double variance) {}
    }

    /** Cuts a list into batches, in each of which all items have the same key. */
    static <T> List<List<T>> batches(List<T> items, ToIntFunction<T> key, ToIntFunction<T> limit) {
        List<List<T>> batches = new ArrayList<>();
        for (List<T> alike : items.stream()
                .collect(Collectors.groupingBy(key::applyAsInt, TreeMap::new, Collectors.toList()))
                .values()) {
            int most = limit.applyAsInt(alike.get(0));
            for (int from = 0; from < alike.size(); from += most) {
                batches.add(alike.subList(from, Math.min(alike.size(), from + most)));
            }
        }
        return batches;
    }
}
