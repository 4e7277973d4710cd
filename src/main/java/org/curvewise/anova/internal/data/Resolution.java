package org.curvewise.anova.internal.data;

import java.util.Optional;
import org.curvewise.curves.CurveProcess;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.observation.ObservedCurves;

/**
 * What {@code smooth} makes of curves with points of their own, as far as that settles where their terms are held. It
 * knows nothing of the design, so every effect is a part of its mean or of its curves.
 *
 * @param warp the time on which their mean changes evenly
 * @param functions how many it takes to hold the mean, and the curves' departures from it
 */
public record Resolution(Profiles warp, int functions) {
    /** That of some curves, unless all their values are at one time. */
    public static Optional<Resolution> of(CurveProcess.Fitter fitter, ObservedCurves curves) {
        ObservedCurves values = curves.withoutEmpty().withoutUnusedTimes();
        if (!(fitter.domain().points(values.times()).extent() > 0)) {
            return Optional.empty();
        }
        return Optional.of(of(fitter.varying(values, fitter.stationary(values)), values));
    }

    /** That of some curves whose process has been fitted. */
    public static Resolution of(CurveProcess fitted, ObservedCurves curves) {
        ObservedCurves values = curves.withoutEmpty().withoutUnusedTimes();
        int rank = fitted.basis(values, values.counts()).rank();
        return new Resolution(
                fitted.mean().warp(), Math.max(rank, fitted.mean().seen().rank()));
    }
}
