package org.curvewise.anova.internal;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.curvewise.FitBuilder;
import org.curvewise.Preset;
import org.curvewise.Sampling;
import org.curvewise.Transform;
import org.curvewise.anova.internal.data.Formula;
import org.curvewise.anova.internal.data.Questions;
import org.curvewise.gp.Domain;
import org.curvewise.observation.ObservationModel;
import org.curvewise.observation.ValueModel;

/**
 * What the builder of an analysis of variance was told.
 *
 * @param domain empty for the line or the plane, whichever the data are on
 * @param order ν, the Matérn order
 * @param varianceMax the bound of a uniform prior, in the squared units of the values
 * @param rangeMax the bound of a uniform prior, in the units of distance
 * @param stationary whether the error and the random terms must be the same everywhere
 * @param neighbours how many points each is conditioned on, under Vecchia's approximation
 * @param vecchia whether to use Vecchia's approximation, or empty if the data are to decide
 */
public record AnovaSettings(
        FitBuilder.Settings shared,
        Sampling sampling,
        Formula formula,
        List<String> covariates,
        Optional<Domain> domain,
        double order,
        boolean nugget,
        OptionalDouble varianceMax,
        OptionalDouble rangeMax,
        ValueModel values,
        boolean keepOutliers,
        boolean stationary,
        Optional<Boolean> vecchia,
        int neighbours,
        Questions questions) {
    /** These settings with other sampling. */
    AnovaSettings with(Sampling other) {
        return new AnovaSettings(
                shared,
                other,
                formula,
                covariates,
                domain,
                order,
                nugget,
                varianceMax,
                rangeMax,
                values,
                keepOutliers,
                stationary,
                vecchia,
                neighbours,
                questions);
    }

    ObservationModel observations() {
        return values.observations(!screens());
    }

    Transform transform() {
        return values.transform();
    }

    /** Whether outliers are set aside. */
    boolean screens() {
        return !keepOutliers && shared.preset() != Preset.PAPER;
    }
}
