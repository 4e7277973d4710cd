package org.curvewise.gp;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.gp.VecchiaLikelihood.Whitened;
import org.curvewise.linalg.Workers;

/**
 * Climbs to the posterior mode of covariance parameters. A likelihood that is a product of normal densities gives both
 * its gradient and its information from one further evaluation for each parameter. Equation 4 of
 * docs/methods/large-maps.md.
 *
 * @param model the independent parts of the likelihood at a point, which several threads may ask for at once
 * @param logPrior a density in which the coordinates are independent
 */
public record FisherScoring(
        Function<double[], List<Whitened>> model, ToDoubleFunction<double[]> logPrior, Workers workers) {
    private static final double PROBE = 1e-4;
    private static final double PRIOR_PROBE = 1e-2;

    /** No coordinate is given a smaller precision, even where the density is flat. */
    private static final double LEAST_PRECISION = 0.5;

    /** No coordinate moves further in a step. */
    private static final double LONGEST_STEP = 1.5;

    private static final int MOST_HALVINGS = 6;

    /** A climb ends when a step gains, or promises, less than this in log density. */
    private static final double SETTLED = 0.1;

    /** A climb toward a given height ends when so many more steps like the last would not reach it. */
    private static final int HOPEFUL_STEPS = 10;

    /**
     * Where a climb ended.
     *
     * @param settled whether that is the top
     */
    public record Top(PosteriorMode mode, double height, boolean settled) {}

    private record Place(double[] point, List<Whitened> parts, double height) {}

    /** The log posterior density, or minus infinity where it cannot be worked out. */
    public double height(double[] point) {
        return at(point).height();
    }

    private Place at(double[] point) {
        Workers.checkInterrupt();
        List<Whitened> parts = model.apply(point);
        double height = logPrior.applyAsDouble(point)
                + parts.stream().mapToDouble(Whitened::logLikelihood).sum();
        return new Place(point, parts, Double.isNaN(height) ? Double.NEGATIVE_INFINITY : height);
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
        for (int step = 1; ; step++) {
            RealVector slope = new ArrayRealVector(start.length);
            RealMatrix information = information(here, slope);
            RealMatrix covariance =
                    new LUDecomposition(information, 0).getSolver().getInverse();
            boolean promising = slope.dotProduct(covariance.operate(slope)) / 2 >= SETTLED;
            Place next = promising ? advance(here, bounded(information, slope)) : here;
            double gain = next.height() - here.height();
            here = next;
            if (gain < SETTLED || step == mostSteps || here.height() + HOPEFUL_STEPS * gain < wanted) {
                double[] flat = Arrays.stream(covariance.getData())
                        .flatMapToDouble(Arrays::stream)
                        .toArray();
                return new Top(new PosteriorMode(here.point(), flat), here.height(), gain < SETTLED);
            }
        }
    }

    /** Newton's step, damped as by Levenberg until it is short enough. */
    private static RealVector bounded(RealMatrix information, RealVector slope) {
        RealMatrix identity = MatrixUtils.createRealIdentityMatrix(slope.getDimension());
        for (double damping = 0; ; damping = 1.5 * damping + 0.1) {
            RealVector step = new LUDecomposition(information.add(identity.scalarMultiply(damping)), 0)
                    .getSolver()
                    .solve(slope);
            if (!(step.getLInfNorm() > LONGEST_STEP)) {
                return step;
            }
        }
    }

    /** Takes a step, or as much of it as gains anything. */
    private Place advance(Place here, RealVector step) {
        for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
            Place next = at(step.mapDivide(1 << halvings)
                    .add(new ArrayRealVector(here.point()))
                    .toArray());
            if (next.height() > here.height()) {
                return next;
            }
        }
        return here;
    }

    /** The information of the likelihood and the prior. Their gradient is added to {@code slope}. */
    private RealMatrix information(Place here, RealVector slope) {
        int size = here.point().length;
        List<Place> probes = workers.map(size, i -> at(moved(here.point(), i, PROBE))).stream()
                .map(probe -> Double.isFinite(probe.height()) ? probe : here)
                .toList();
        double[][] sums = new double[size][size];
        for (int part = 0; part < here.parts().size(); part++) {
            int own = part;
            addInformation(
                    here.parts().get(part),
                    probes.stream().map(probe -> probe.parts().get(own)).toArray(Whitened[]::new),
                    sums,
                    slope);
        }
        double prior = logPrior.applyAsDouble(here.point());
        for (int i = 0; i < size; i++) {
            double ahead = logPrior.applyAsDouble(moved(here.point(), i, PRIOR_PROBE));
            double behind = logPrior.applyAsDouble(moved(here.point(), i, -PRIOR_PROBE));
            slope.addToEntry(i, (ahead - behind) / (2 * PRIOR_PROBE));
            sums[i][i] += Math.max(LEAST_PRECISION, (2 * prior - ahead - behind) / (PRIOR_PROBE * PRIOR_PROBE));
        }
        return MatrixUtils.createRealMatrix(sums);
    }

    private static void addInformation(Whitened here, Whitened[] probes, double[][] sums, RealVector slope) {
        double[] scales = new double[probes.length];
        double[] shifts = new double[probes.length];
        double[] scores = new double[probes.length];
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
        IntStream.range(0, scores.length).forEach(i -> slope.addToEntry(i, scores[i]));
    }

    private static void addOuter(double multiple, double[] vector, double[][] sums) {
        for (int i = 0; i < vector.length; i++) {
            for (int j = 0; j < vector.length; j++) {
                sums[i][j] += multiple * (vector[i] * vector[j]);
            }
        }
    }

    private static double[] moved(double[] point, int coordinate, double step) {
        double[] moved = point.clone();
        moved[coordinate] += step;
        return moved;
    }
}
