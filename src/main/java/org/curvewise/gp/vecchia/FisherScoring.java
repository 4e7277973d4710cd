package org.curvewise.gp.vecchia;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.curvewise.gp.PosteriorMode;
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
    private static final double PRIOR_PROBE = 1e-2;

    /** No coordinate is given a smaller precision, even where the density is flat. */
    private static final double LEAST_PRECISION = 0.5;

    /** A climb ends when a step gains, or promises, less than this in log density. */
    private static final double SETTLED = 0.1;

    private final Function<double[], List<Whitened>> model;
    private final ToDoubleFunction<double[]> logPrior;
    private final Workers workers;

    /**
     * Where a climb ended.
     *
     * @param settled whether that is the top
     */
    public record Top(PosteriorMode mode, double height, boolean settled) {}

    /**
     * The posterior of some parameters.
     *
     * @param model the independent parts of the likelihood at a point, which several threads may ask for at once
     * @param logPrior a density in which the coordinates are independent
     */
    public FisherScoring(
            Function<double[], List<Whitened>> model, ToDoubleFunction<double[]> logPrior, Workers workers) {
        this.model = model;
        this.logPrior = logPrior;
        this.workers = workers;
    }

    private record Place(FisherScoring owner, double[] point, List<Whitened> parts, double height)
            implements Newton.Place {
        @Override
        public Quadratic quadratic() {
            return owner.about(this);
        }
    }

    /** The log posterior density, or minus infinity where it cannot be worked out. */
    public double height(double[] point) {
        return at(point).height();
    }

    private Place at(double[] point) {
        Workers.checkInterrupt();
        List<Whitened> parts = model.apply(point);
        double height = logPrior.applyAsDouble(point)
                + parts.stream().mapToDouble(Whitened::logLikelihood).sum();
        return new Place(this, point, parts, Double.isNaN(height) ? Double.NEGATIVE_INFINITY : height);
    }

    /**
     * Climbs for at most so many steps.
     *
     * @param wanted a height below which the top is of no interest
     */
    public Top climb(double[] start, int mostSteps, double wanted) {
        Place here = at(start);
        if (start.length == 0) {
            return new Top(PosteriorMode.guess(), here.height(), true);
        }
        if (Double.isInfinite(here.height())) {
            throw new ArithmeticException("the covariance of a point's neighbours is not positive definite");
        }
        Newton.Top<Place> top = new Newton(SETTLED, mostSteps).climb(here, this::at, wanted);
        double[][] covariance =
                top.last().factor(top.last().all(), 0).getSolver().getInverse().getData();
        return new Top(
                new PosteriorMode(
                        top.place().point(),
                        Arrays.stream(covariance)
                                .flatMapToDouble(Arrays::stream)
                                .toArray()),
                top.place().height(),
                top.settled());
    }

    /** The gradient and the information of the likelihood and the prior. */
    private Quadratic about(Place here) {
        int size = here.point().length;
        List<Place> probes = workers.map(size, i -> at(moved(here.point(), i, PROBE))).stream()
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
        double prior = logPrior.applyAsDouble(here.point());
        for (int i = 0; i < size; i++) {
            double ahead = logPrior.applyAsDouble(moved(here.point(), i, PRIOR_PROBE));
            double behind = logPrior.applyAsDouble(moved(here.point(), i, -PRIOR_PROBE));
            sums.gradient[i] += (ahead - behind) / (2 * PRIOR_PROBE);
            sums.information[i * (size + 1)] +=
                    Math.max(LEAST_PRECISION, (2 * prior - ahead - behind) / (PRIOR_PROBE * PRIOR_PROBE));
        }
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

    private static double[] moved(double[] point, int coordinate, double step) {
        double[] moved = point.clone();
        moved[coordinate] += step;
        return moved;
    }
}
