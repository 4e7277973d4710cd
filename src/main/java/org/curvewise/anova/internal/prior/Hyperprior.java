package org.curvewise.anova.internal.prior;

import static org.curvewise.gp.Hyperparameter.NUGGET;
import static org.curvewise.gp.Hyperparameter.RANGE;
import static org.curvewise.gp.Hyperparameter.VARIANCE;

import org.curvewise.Noise;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.gp.Component;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Hyperparameter;
import org.curvewise.gp.Prior;
import org.curvewise.gp.StructureSearch;
import org.curvewise.linalg.Correlation;

/**
 * The priors of the hyperparameters θ of a term or of the error, in standardised units. With a finite bound, one is
 * uniform below it. Otherwise each SD is half-t with 3 degrees of freedom, in units of the data's SD, the range is
 * log-normal about a third of the domain's extent, and the nugget has the density 1/(1 + τ²)².
 *
 * <p>Equations 8 and 10 of docs/methods/anova.md.
 *
 * @param shape the Matérn correlation of every component
 * @param extent D, the diameter of the pooled points
 * @param varianceMax the bound on each variance and on the nugget, or infinity
 * @param rangeMax the bound on each range, or infinity
 */
public record Hyperprior(
        Correlation shape, double extent, double varianceMax, double rangeMax, boolean nugget, Noise noise) {
    private static final double LEAST_VARIANCE = 1e-16;
    private static final double TYPICAL_RANGE = 1 / 3.0;
    private static final double NOISE_RANGE = 0.05;
    private static final double RANGE_SD = 1.2;

    /** The priors where the noise is independent. */
    public Hyperprior(Correlation shape, double extent, double varianceMax, double rangeMax, boolean nugget) {
        this(shape, extent, varianceMax, rangeMax, nugget, Noise.INDEPENDENT);
    }

    /** Whether the data may ask for a second component. The paper's uniform priors come with its single one. */
    public boolean allowsTwoComponents() {
        return Double.isInfinite(varianceMax) && Double.isInfinite(rangeMax);
    }

    /** Where the search for a term's covariance starts. */
    public Covariance guess(Term term) {
        return term.kind() == Term.Kind.COVARIATES ? Covariance.NONE : Covariance.NONE.plus(component());
    }

    /** Where the search for the error's starts. Persistent noise is a second component, of the order ½. */
    public Covariance guessError() {
        Hyperparameter white = start(NUGGET, 0.02, 0, varianceMax, new Prior.LogLogistic());
        Covariance plain = Covariance.NONE.plus(component()).withNugget(nugget ? white : null);
        return noise == Noise.INDEPENDENT
                ? plain
                : plain.plus(component(Correlation.matern(0.5), NOISE_RANGE * extent));
    }

    private Component component() {
        return component(shape, TYPICAL_RANGE * extent);
    }

    private Component component(Correlation correlation, double range) {
        return new Component(
                correlation,
                start(VARIANCE, 0.2, LEAST_VARIANCE, varianceMax, new Prior.HalfT(LEAST_VARIANCE)),
                start(RANGE, range / 2, 0, rangeMax, new Prior.LogNormal(range, 0, RANGE_SD)));
    }

    private static Hyperparameter start(String name, double value, double floor, double bound, Prior unbounded) {
        return Double.isInfinite(bound)
                ? new Hyperparameter(name, unbounded, 0).near(value)
                : new Hyperparameter(name, new Prior.Uniform(floor, bound), Math.log(Math.min(1, value / bound)));
    }

    /** The search for structure among so many points, in a domain with so many coordinates. */
    public StructureSearch structures(int points, int coordinates) {
        return new StructureSearch(extent / Math.pow(points, 1.0 / coordinates) / 2, extent);
    }
}
