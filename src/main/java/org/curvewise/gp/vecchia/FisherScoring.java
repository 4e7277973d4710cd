package org.curvewise.gp.vecchia;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.gp.vecchia.VecchiaLikelihood.Whitened;
import org.curvewise.linalg.Workers;
import org.curvewise.numeric.Newton;
import org.curvewise.numeric.Quadratic;

/**
 * Climbs to the posterior mode of covariance parameters. A likelihood that is a product of normal densities gives both
 * its gradient and its information from one further evaluation for each parameter. Equation 4 of
 * docs/methods/large-maps.md.
 */
public final class FisherScoring {
    private static final double PROBE = 1e-4;
    /** No coordinate is given a smaller precision, even where the density is flat. */
    private static final double LEAST_PRECISION = 0.5;

    /** A climb ends when a step gains, or promises, less than this in log density. */
    private static final double SETTLED = 0.1;

    private final Function<Covariance, List<Whitened>> model;
    private final Workers workers;

    /**
     * Where a climb ended.
     *
     * @param settled whether that is the top
     */
    public record Top(CovarianceEstimate estimate, double height, boolean settled) {}

    /**
     * The posterior of a covariance's hyperparameters.
     *
     * @param model the independent parts of the likelihood under a covariance, which several threads may ask for at
     *     once
     */
    public FisherScoring(Function<Covariance, List<Whitened>> model, Workers workers) {
        this.model = model;
        this.workers = workers;
    }

    private record Place(FisherScoring owner, Covariance covariance, List<Whitened> parts, double height)
            implements Newton.Place {
        @Override
        public double[] point() {
            return covariance.point();
        }

        @Override
        public Quadratic quadratic() {
            return owner.about(this);
        }
    }

    /** The log posterior density, or minus infinity where it cannot be worked out. */
    public double height(Covariance covariance) {
        return at(covariance).height();
    }

    private Place at(Covariance covariance) {
        Workers.checkInterrupt();
        List<Whitened> parts = model.apply(covariance);
        double height = covariance.logPrior()
                + parts.stream().mapToDouble(Whitened::logLikelihood).sum();
        return new Place(this, covariance, parts, Double.isNaN(height) ? Double.NEGATIVE_INFINITY : height);
    }

    /**
     * Climbs for at most so many steps.
     *
     * @param wanted a height below which the top is of no interest
     */
    public Top climb(Covariance start, int mostSteps, double wanted) {
        Place here = at(start);
        if (start.size() == 0) {
            return new Top(CovarianceEstimate.guess(start), here.height(), true);
        }
        if (Double.isInfinite(here.height())) {
            throw new ArithmeticException("the covariance of a point's neighbours is not positive definite");
        }
        Newton.Top<Place> top = new Newton(SETTLED, mostSteps).climb(here, point -> at(start.at(point)), wanted);
        double[][] covariance =
                top.last().factor(top.last().all(), 0).getSolver().getInverse().getData();
        return new Top(
                new CovarianceEstimate(
                        top.place().covariance(),
                        Arrays.stream(covariance)
                                .flatMapToDouble(Arrays::stream)
                                .toArray()),
                top.place().height(),
                top.settled());
    }

    /** The gradient and the information of the likelihood and the prior. */
    private Quadratic about(Place here) {
        int size = here.point().length;
        List<Place> probes = workers.map(size, i -> at(probe(here.covariance(), i))).stream()
                .map(probe -> Double.isFinite(probe.height()) ? probe : here)
                .toList();
        Quadratic sums = new Quadratic(size);
        for (int part = 0; part < here.parts().size(); part++) {
            int own = part;
            addInformation(
                    here.parts().get(part),
                    probes.stream().map(probe -> probe.parts().get(own)).toArray(Whitened[]::new),
                    sums);
        }
        here.covariance().addLogPrior(sums, LEAST_PRECISION);
        return sums;
    }

    private static void addInformation(Whitened here, Whitened[] probes, Quadratic sums) {
        double[] scales = new double[probes.length];
        double[] shifts = new double[probes.length];
        double[] scores = sums.gradient;
        int realisations = here.realisations();
        for (int list = 0, at = 0; list < here.logScales().length; list++) {
            for (int i = 0; i < probes.length; i++) {
                scales[i] = (probes[i].logScales()[list] - here.logScales()[list]) / PROBE;
            }
            addOuter(2.0 * realisations, scales, sums);
            for (int end = at + realisations; at < end; at++) {
                double residual = here.residuals()[at];
                for (int i = 0; i < probes.length; i++) {
                    double change = (probes[i].residuals()[at] - residual) / PROBE;
                    scores[i] += scales[i] - residual * change;
                    shifts[i] = change - residual * scales[i];
                }
                addOuter(1, shifts, sums);
            }
        }
    }

    private static void addOuter(double multiple, double[] vector, Quadratic sums) {
        for (int i = 0; i < vector.length; i++) {
            for (int j = 0; j < vector.length; j++) {
                sums.information[i * vector.length + j] += multiple * (vector[i] * vector[j]);
            }
        }
    }

    private static Covariance probe(Covariance from, int coordinate) {
        double[] moved = from.point();
        moved[coordinate] += PROBE;
        return from.at(moved);
    }
}
