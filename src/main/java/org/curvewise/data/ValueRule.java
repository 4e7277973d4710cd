package org.curvewise.data;

import java.util.Optional;
import org.curvewise.Family;
import org.curvewise.Transform;

/** Says which values a fit can take, so that a reader can refuse another by its line. */
public interface ValueRule {
    /** That of a fit of Gaussian values with a transform. */
    static ValueRule of(Transform transform) {
        return new ValueRule() {
            @Override
            public Optional<String> refusal(double value, Censoring side) {
                return transform.accepts(value) ? Optional.empty() : Optional.of(transform.refusal());
            }

            @Override
            public Transform transform() {
                return transform;
            }
        };
    }

    /** Why a value is impossible, as the end of a sentence; or nothing if it is possible. */
    Optional<String> refusal(double value, Censoring side);

    /** The transform of the fit. */
    Transform transform();

    /** The family of its values. */
    default Family family() {
        return Family.GAUSSIAN;
    }
}
