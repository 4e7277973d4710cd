package org.curvewise.observation;

import java.util.Arrays;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.analysis.interpolation.SplineInterpolator;
import org.apache.commons.math3.analysis.polynomials.PolynomialSplineFunction;
import org.apache.commons.math3.util.FastMath;
import org.curvewise.Estimate;
import org.curvewise.Family;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.numeric.Grids;
import org.curvewise.numeric.TruncatedNormal;
import org.curvewise.text.Wording;

/**
 * The link of counts: a count is the number of thresholds that its latent value passes (Kowal and Canale, 2020). Those
 * are a Box–Cox power of the whole numbers. A power of ½ suits Poisson's counts, and a lower one those that vary more.
 * Equations 2 and 3 of docs/methods/values.md.
 */
public final class RoundedPower implements Link {
    /** With this offset, the square root's thresholds give nearly Poisson's distribution. */
    private static final double OFFSET = 0.25;

    /** The thresholds of a mean that are summed one by one. The rest are an integral. */
    private static final int SUMMED = 16;

    /** The SDs beyond which a normal density is nothing. */
    private static final double REACH = 8;

    private static final GaussIntegrator LEGENDRE = new GaussIntegratorFactory().legendre(40);

    /** The table of rates has so many entries, up to this rate. */
    private static final int ENTRIES = 1024;

    private static final double LARGEST = 1e14;

    /** The step of the differences that give derivatives, in SDs of the noise. */
    private static final double STEP = 0.01;

    private final double power;
    private final double noiseSd;

    /** The log rate, by {@link #place}. */
    private final PolynomialSplineFunction table;

    private final double firstPlace;
    private final double lastPlace;

    /** The link with a power from 0 to 1, for latent values whose noise has the given SD. */
    public RoundedPower(double power, double noiseSd) {
        this.power = power;
        this.noiseSd = noiseSd;
        double first = threshold(1);
        firstPlace = place(first - REACH * noiseSd);
        lastPlace = place(threshold(LARGEST));
        double[] places = Grids.even(firstPlace, lastPlace, ENTRIES);
        table = new SplineInterpolator()
                .interpolate(
                        places,
                        Arrays.stream(places)
                                .map(place -> Math.log(moments(first + noiseSd * Math.sinh(place), noiseSd)[0]))
                                .toArray());
    }

    /** λ. */
    public double power() {
        return power;
    }

    /** The least latent value of a count of one or more. */
    private double threshold(double count) {
        return power == 0 ? Math.log(count - OFFSET) : Math.expm1(power * Math.log(count - OFFSET)) / power;
    }

    /** The inverse of that, and zero below its range. */
    private double unrounded(double latent) {
        return power * latent <= -1 ? 0 : OFFSET + Math.exp(power == 0 ? latent : Math.log1p(power * latent) / power);
    }

    /** A scale that is fine near the first threshold, where the rate bends, and coarse far from it. */
    private double place(double curve) {
        return FastMath.asinh((curve - threshold(1)) / noiseSd);
    }

    /** The mean of a count whose latent value is normal, and the mean of its square. */
    private double[] moments(double mean, double sd) {
        double[] moments = new double[2];
        for (int count = 1; count <= SUMMED; count++) {
            double chance = TruncatedNormal.chanceBelow((mean - threshold(count)) / sd);
            moments[0] += chance;
            moments[1] += (2 * count - 1) * chance;
        }
        double from = Math.max(-REACH, (threshold(SUMMED + 0.5) - mean) / sd);
        // Without a power, the squares lie furthest out.
        double half = (REACH + 2 * sd * (power == 0 ? 1 : Math.min(1, 1 / (power * sd))) - from) / 2;
        for (int node = 0; node < LEGENDRE.getNumberOfPoints() && half > 0; node++) {
            double normal = from + half * (1 + LEGENDRE.getPoint(node));
            double weight = half * LEGENDRE.getWeight(node) * Math.exp(TruncatedNormal.logDensity(normal));
            double count = unrounded(mean + sd * normal) - 0.5;
            moments[0] += weight * (count - SUMMED);
            moments[1] += weight * (count * count - SUMMED * SUMMED);
        }
        return moments;
    }

    @Override
    public Family family() {
        return Family.COUNT;
    }

    @Override
    public String scale() {
        return "Box-Cox " + Wording.number(power);
    }

    @Override
    public Interval interval(double value) {
        return new Interval(value == 0 ? Double.NEGATIVE_INFINITY : threshold(value), threshold(value + 1));
    }

    @Override
    public double invert(double curve) {
        return Math.exp(table.value(Math.max(firstPlace, Math.min(lastPlace, place(curve)))));
    }

    @Override
    public double slope(double curve) {
        double step = STEP * noiseSd;
        return (invert(curve + step) - invert(curve - step)) / (2 * step);
    }

    @Override
    public double curvature(double curve) {
        double step = STEP * noiseSd;
        return (invert(curve + step) - 2 * invert(curve) + invert(curve - step)) / (step * step);
    }

    @Override
    public Estimate ofCurve(Estimate normal) {
        return NormalQuadrature.of(this::invert, normal);
    }

    @Override
    public Estimate ofValue(Estimate normal) {
        double[] moments = moments(normal.mean(), normal.sd());
        return new Estimate(
                moments[0],
                Math.sqrt(Math.max(0, moments[1] - moments[0] * moments[0])),
                Math.floor(unrounded(normal.lower())),
                Math.floor(unrounded(normal.upper())));
    }

    @Override
    public void save(FitState state) {
        Link.super.save(state);
        state.put("family.counts", new double[] {power, noiseSd});
    }

    static RoundedPower restore(FitState state) {
        double[] saved = state.doubles("family.counts");
        InputException.require(
                saved.length == 2 && saved[0] >= 0 && saved[0] <= 1 && saved[1] > 0 && Double.isFinite(saved[1]),
                "the saved fit is damaged: its scale of counts is impossible");
        return new RoundedPower(saved[0], saved[1]);
    }
}
