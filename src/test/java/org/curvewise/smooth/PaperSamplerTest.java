package org.curvewise.smooth;

import java.util.Arrays;
import java.util.OptionalDouble;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.Preset;
import org.curvewise.Transform;
import org.curvewise.curves.CurveProcess;
import org.curvewise.data.Curves;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Domain;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.prior.PaperPrior;
import org.curvewise.smooth.internal.prior.PopulationPrior;
import org.curvewise.testing.Dense;
import org.curvewise.testing.Draws;
import org.junit.jupiter.api.Test;

/** The Gibbs sampler of Yang, Zhu and Cox, on dense matrices as they give it, against a whole fit. */
class PaperSamplerTest {
    private static final int CURVES = 12;
    private static final int POINTS = 7;

    private final Curves data = new SmoothSimulation(1, CURVES, POINTS, 0.15, 3).data();
    private final Randoms random = Randoms.stream(5, 0);
    private final RealVector[] curves = new RealVector[CURVES];
    private RealVector mean;
    private RealMatrix covariance;
    private double noise;
    private double scale;

    @Test
    void agreesWithinMonteCarloError() {
        Smoother smoother =
                Smoother.builder().preset(Preset.PAPER).delta(9).draws(8000).build();
        SmoothFit fit = smoother.fit(data);
        Draws draws = sample(fit);
        draws.assertAgrees("noise", fit.noiseVariance(), 0.1);
        for (int j = 0; j < POINTS; j++) {
            draws.assertAgrees("mean " + j, fit.mean().pointwise().get(j), 0.1);
            draws.assertAgrees("curve " + j, fit.smoothed().curve(j).get(j), 0.1);
            draws.assertAgrees("covariance " + j, fit.covariance(2, j), 0.2);
        }
    }

    /** Samples under the fit's own prior, in the units of the data. */
    private Draws sample(SmoothFit fit) {
        double[] times = fit.times();
        PaperPrior chosen;
        RealVector priorMean;
        try (Workers workers = new Workers(1);
                Workspace workspace = CpuBackend.best(workers).open()) {
            CurveProcess.Fitter fitter =
                    new CurveProcess.Fitter(CpuBackend.best(workers), workers, Domain.LINE, OptionalDouble.empty());
            chosen = PaperPrior.of(
                    fitter, ObservedCurves.of(data, 0, CURVES, Transform.NONE), times, OptionalDouble.of(9));
            priorMean = new ArrayRealVector(chosen.curveBasis().baseline(workspace, times));
        }
        Covariance kernel = chosen.curveBasis().basis().kernel();
        RealMatrix matern = Dense.matrix(
                POINTS,
                POINTS,
                (i, j) -> kernel.first()
                        .shape()
                        .at(Math.abs(times[i] - times[j])
                                / kernel.first().range().value()));
        PopulationPrior prior = chosen.prior();
        double unit = Math.pow(chosen.curveBasis().units().sd(), 2);
        scale = prior.scale() * unit;
        mean = priorMean;
        covariance = matern;
        noise = 1;
        Draws draws = new Draws();
        for (int sweep = -500; sweep < 25_000; sweep++) {
            drawCurves();
            drawNoise(prior.noisePrecision().shape(), prior.noisePrecision().rate() * unit);
            drawMeanAndCovariance(prior, priorMean, matern);
            double trace = matern.multiply(Dense.inverse(covariance)).getTrace();
            scale = Dense.gamma(
                    prior.scalePrior().shape() + (prior.delta() + POINTS - 1) * POINTS / 2,
                    prior.scalePrior().rate() / unit + trace / 2,
                    random);
            for (int j = 0; j < POINTS && sweep >= 0; j++) {
                draws.add("noise", noise);
                draws.add("mean " + j, mean.getEntry(j));
                draws.add("curve " + j, curves[j].getEntry(j));
                draws.add("covariance " + j, covariance.getEntry(2, j));
            }
        }
        return draws;
    }

    private void drawCurves() {
        RealMatrix precision = Dense.inverse(covariance);
        for (int i = 0; i < CURVES; i++) {
            double[] y = data.values(i);
            curves[i] = Dense.normalFromPrecision(
                    precision.add(
                            Dense.matrix(POINTS, POINTS, (a, b) -> a == b && !Double.isNaN(y[a]) ? 1 / noise : 0)),
                    precision.operate(mean).add(Dense.vector(POINTS, a -> Double.isNaN(y[a]) ? 0 : y[a] / noise)),
                    random);
        }
    }

    private void drawNoise(double shape, double rate) {
        double squares = 0;
        for (int i = 0; i < CURVES; i++) {
            double[] residuals =
                    new ArrayRealVector(data.values(i)).subtract(curves[i]).toArray();
            squares += Arrays.stream(residuals)
                    .filter(Double::isFinite)
                    .map(r -> r * r)
                    .sum();
        }
        noise = 1 / Dense.gamma(shape + data.observations() / 2.0, rate + squares / 2, random);
    }

    private void drawMeanAndCovariance(PopulationPrior prior, RealVector priorMean, RealMatrix matern) {
        double weight = prior.meanWeight();
        RealVector sum = Arrays.stream(curves).reduce(priorMean.mapMultiply(weight), RealVector::add);
        mean = Dense.normal(sum.mapDivide(CURVES + weight), covariance.scalarMultiply(1 / (CURVES + weight)), random);
        RealVector shift = mean.subtract(priorMean);
        RealMatrix scatter =
                matern.scalarMultiply(scale).add(shift.outerProduct(shift).scalarMultiply(weight));
        for (RealVector curve : curves) {
            scatter = scatter.add(curve.subtract(mean).outerProduct(curve.subtract(mean)));
        }
        covariance = Dense.inverseWishart(prior.delta() + CURVES + 1, scatter, random);
    }
}
