package org.curvewise.observation;

import org.curvewise.Estimate;
import org.curvewise.Family;
import org.curvewise.covreg.Interval;
import org.curvewise.numeric.TruncatedNormal;

/** The link of binary values: a value is 1 if its latent one is positive, and the noise has an SD of one. */
public record Probit() implements Link {
    @Override
    public Family family() {
        return Family.BINARY;
    }

    @Override
    public String scale() {
        return "probit";
    }

    @Override
    public Interval interval(double value) {
        return value > 0 ? new Interval(0, Double.POSITIVE_INFINITY) : new Interval(Double.NEGATIVE_INFINITY, 0);
    }

    @Override
    public double invert(double curve) {
        return TruncatedNormal.chanceBelow(curve);
    }

    @Override
    public double ceiling() {
        return 1;
    }

    @Override
    public double slope(double curve) {
        return Math.exp(TruncatedNormal.logDensity(curve));
    }

    @Override
    public double curvature(double curve) {
        return -curve * slope(curve);
    }

    @Override
    public Estimate ofCurve(Estimate normal) {
        return NormalQuadrature.of(this::invert, normal);
    }

    @Override
    public Estimate ofValue(Estimate normal) {
        double chance = invert(normal.mean() / normal.sd());
        return new Estimate(
                chance, Math.sqrt(chance * (1 - chance)), normal.lower() > 0 ? 1 : 0, normal.upper() > 0 ? 1 : 0);
    }
}
