package org.curvewise.surfaces.internal.posterior;

import static org.curvewise.fitting.SavedSizes.require;
import static org.curvewise.fitting.SavedSizes.requireLength;

import java.util.Set;
import org.curvewise.FitState;
import org.curvewise.data.Surfaces;
import org.curvewise.surfaces.internal.data.Mesh;
import org.curvewise.surfaces.internal.em.FittedMixture;

/** Refuses a saved fit whose arrays do not have the sizes that its data and its model call for. */
public final class SavedShapes {
    private SavedShapes() {}

    /** Checks the state from which a compression was restored. */
    public static void check(FitState state, Surfaces data, Mesh mesh) {
        checkShared(state, data, mesh);
        requireLength(state, "coefficients", (long) data.size() * mesh.size());
    }

    /** Checks the state from which mixtures were restored. */
    public static void check(FitState state, Surfaces data, MixturePredictor predictor) {
        checkShared(state, data, predictor.mesh());
        boolean clustered = predictor.classes().isEmpty();
        requireLength(state, "shares", Math.max(1, predictor.classes().size()));
        require(clustered || Set.copyOf(predictor.classes()).equals(Set.copyOf(data.labels())), "data.labels");
        for (int c = 0; c < predictor.mixtures().size(); c++) {
            FittedMixture mixture = predictor.mixtures().get(c);
            require(!mixture.components().isEmpty(), "family." + c);
            requireLength(state, "family." + c, mixture.pack().length);
        }
        requireLength(
                state,
                "memberships",
                clustered ? (long) data.size() * predictor.names().size() : 0);
    }

    private static void checkShared(FitState state, Surfaces data, Mesh mesh) {
        require(
                mesh.columns() > 1 && mesh.rows() > 1 && (long) mesh.columns() * mesh.rows() <= Integer.MAX_VALUE,
                "mesh");
        requireLength(state, "data.lengths", data.size());
        require(data.labels().isEmpty() || data.labels().size() == data.size(), "data.labels");
        requireLength(state, "data.values", data.observations() + data.missing());
        requireLength(state, "restored", 2 * data.missing());
    }
}
