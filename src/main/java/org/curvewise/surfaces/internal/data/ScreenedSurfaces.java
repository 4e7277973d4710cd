package org.curvewise.surfaces.internal.data;

import java.util.Optional;
import org.curvewise.FitSummary;
import org.curvewise.Warning;
import org.curvewise.data.Surfaces;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.fitting.Standardisation;
import org.curvewise.observation.FillCodes;
import org.curvewise.observation.places.SamePlaces;

/**
 * Surfaces whose codes for a missing value are unobserved.
 *
 * @param warning about those codes, if there were any
 */
public record ScreenedSurfaces(Surfaces data, Optional<Warning> warning) {
    private static final String KEEP = "keep_outliers";

    /** The surfaces that a fit is to take. It is warned of any codes. */
    public static Surfaces forFit(Surfaces given, boolean keep, FitInProgress inProgress) {
        Surfaces merged = SamePlaces.merged(given, inProgress.engine().progress()::note);
        ScreenedSurfaces screened =
                of(merged, FillCodes.among(merged.size(), merged::values).unlessKept(keep, inProgress));
        screened.warning.ifPresent(inProgress::warnAtOnce);
        inProgress.setting(KEEP, keep);
        return screened.data;
    }

    /** New surfaces, screened as those of a fit were. No value within three SDs of that fit's centre is a code. */
    public static ScreenedSurfaces forPrediction(Surfaces given, FitSummary fit, Standardisation units) {
        return of(
                given,
                keeps(fit)
                        ? FillCodes.NONE
                        : FillCodes.among(given.size(), given::values).outside(units.original(-3), units.original(3)));
    }

    /** Whether a fit was told to keep every value. */
    public static boolean keeps(FitSummary fit) {
        return Boolean.TRUE.equals(fit.settings().get(KEEP));
    }

    private static ScreenedSurfaces of(Surfaces given, FillCodes codes) {
        Surfaces rest = codes.isEmpty() ? given : given.withMissing(codes::has);
        return new ScreenedSurfaces(rest, codes.setAside(rest.missing() - given.missing(), "the surfaces"));
    }
}
