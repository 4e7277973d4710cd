package org.curvewise.observation;

import java.util.Set;
import java.util.function.UnaryOperator;

/** A fit of functions to values with normal noise, which an {@link ObservationModel} may have made again and again. */
public interface FunctionFit {
    /** Fits stationary processes without some values. They cannot take a spike for a noisy stretch. */
    void fitStationary(Set<ObservedValue> aside);

    /** Goes on to all that the data support, without some values, and says whether that changed the fit. */
    boolean fitFully(Set<ObservedValue> aside);

    /**
     * The values that the present fit contradicts, among those that it saw and those that it was made without.
     *
     * @param easing what makes the rule that is applied, from the one that the errors of left-out values give
     */
    Set<ObservedValue> outliers(UnaryOperator<OutlierRule> easing);
}
