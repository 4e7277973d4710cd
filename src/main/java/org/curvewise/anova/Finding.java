package org.curvewise.anova;

import org.curvewise.Estimate;

/**
 * A stretch of time in which the simultaneous band of a contrast, a simple effect or a slope excludes zero. On a map,
 * it is all the points at which the band does so on one side.
 *
 * @param within for a simple effect, the level of the other factors that it is taken in; and otherwise empty
 * @param other the level that is subtracted, which is empty for a slope
 * @param from the first time of the stretch, and NaN on a map
 * @param difference the average of the level less the other over the stretch, on the scale of the fit. The stretch was
 *     chosen for being large, so this tends to overstate the effect.
 * @param alpha the least α at which the band of level 1 − α excludes zero somewhere in the stretch
 * @param familyAlpha the same for a band that holds all the term's contrasts at once
 * @param sentence all this in words
 */
public record Finding(
        String term,
        String within,
        String level,
        String other,
        double from,
        double to,
        Estimate difference,
        double alpha,
        double familyAlpha,
        String sentence) {
    @Override
    public String toString() {
        return sentence;
    }
}
