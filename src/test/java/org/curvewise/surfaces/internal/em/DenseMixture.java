package org.curvewise.surfaces.internal.em;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.numeric.LogDensities;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.prior.MixtureComponent;
import org.curvewise.testing.Dense;

/** The E step of a mixture, written plainly with dense matrices. */
public final class DenseMixture {
    private final List<List<Posterior>> posteriors;

    /** What one component says of one surface: its log joint, and the moments of its coefficients and its errors. */
    public record Posterior(double logJoint, RealVector mean, RealMatrix covariance, double squaredError) {
        static Posterior of(StandardisedSurfaces standardised, Surface surface, MixtureComponent component) {
            RealMatrix s = SmallSurfaces.design(standardised, surface.seen());
            RealMatrix prior = SmallSurfaces.square(component.covariance());
            RealVector values = SmallSurfaces.vector(surface.values());
            RealVector centre = SmallSurfaces.vector(component.mean());
            RealMatrix marginal = s.multiply(prior)
                    .multiply(s.transpose())
                    .add(Dense.identity(surface.seen().length, component.noise()));
            RealVector residual = values.subtract(s.operate(centre));
            RealMatrix gain = prior.multiply(s.transpose()).multiply(Dense.inverse(marginal));
            RealVector mean = centre.add(gain.operate(residual));
            RealMatrix covariance = prior.subtract(gain.multiply(s).multiply(prior));
            return new Posterior(
                    Math.log(component.weight()) + Dense.logNormal(residual, marginal),
                    mean,
                    covariance,
                    Math.pow(values.getDistance(s.operate(mean)), 2)
                            + s.multiply(covariance).multiply(s.transpose()).getTrace());
        }
    }

    public DenseMixture(StandardisedSurfaces standardised, List<Surface> surfaces, List<MixtureComponent> components) {
        posteriors = surfaces.stream()
                .map(surface -> components.stream()
                        .map(component -> Posterior.of(standardised, surface, component))
                        .toList())
                .toList();
    }

    public DenseMixture(StandardisedSurfaces standardised, List<MixtureComponent> components) {
        this(standardised, standardised.surfaces(), components);
    }

    public Posterior posterior(int surface, int g) {
        return posteriors.get(surface).get(g);
    }

    private static double logDensity(List<Posterior> each) {
        return LogDensities.logSumExp(
                each.stream().mapToDouble(Posterior::logJoint).toArray());
    }

    double logLikelihood() {
        return posteriors.stream().mapToDouble(DenseMixture::logDensity).sum();
    }

    /** τ, by surface and component. */
    public double[][] shares() {
        return posteriors.stream()
                .map(each -> each.stream()
                        .mapToDouble(own -> Math.exp(own.logJoint() - logDensity(each)))
                        .toArray())
                .toArray(double[][]::new);
    }

    /** The sum over surfaces of τ times a matrix. */
    private RealMatrix sum(int g, Function<Posterior, RealMatrix> term) {
        double[][] shares = shares();
        return IntStream.range(0, shares.length)
                .mapToObj(i -> term.apply(posterior(i, g)).scalarMultiply(shares[i][g]))
                .reduce(RealMatrix::add)
                .orElseThrow();
    }

    double count(int g) {
        return sum(g, own -> Dense.identity(1, 1)).getTrace();
    }

    /** The sum of τ·E θ. */
    RealVector coefficients(int g) {
        return sum(g, own -> own.mean().outerProduct(Dense.vector(1, i -> 1))).getColumnVector(0);
    }

    /** The sum of τ·E (θ − centre)(θ − centre)ᵀ. */
    RealMatrix scatter(int g, RealVector centre) {
        return sum(
                g,
                own -> own.covariance()
                        .add(own.mean().subtract(centre).outerProduct(own.mean().subtract(centre))));
    }

    /** The sum of τ·E eᵀe. */
    double squaredError(int g) {
        return sum(g, own -> Dense.identity(1, own.squaredError())).getTrace();
    }
}
