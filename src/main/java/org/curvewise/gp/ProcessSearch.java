package org.curvewise.gp;

import static org.curvewise.gp.ProcessFamily.NOISE;
import static org.curvewise.gp.ProcessFamily.PROFILES;
import static org.curvewise.gp.ProcessFamily.RANGE;
import static org.curvewise.gp.ProcessFamily.SECOND_RANGE;
import static org.curvewise.gp.ProcessFamily.SECOND_VARIANCE;
import static org.curvewise.gp.ProcessFamily.VARIANCE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.numeric.Newton;
import org.curvewise.numeric.Quadratic;

/**
 * Finds the {@link VaryingProcess} that some realisations support, by Newton's method on the posterior of θ. It starts
 * from a stationary process with one Matérn part, and the data must pay for each thing that is added to that.
 */
public final class ProcessSearch {
    private static final double[] ORDERS = {2.5, 3.5, 5.5, 9.5};
    private static final double[] ROUGHNESS = {0, 0.0125, 0.025, 0.05, 0.1, 0.2, 0.4, 0.8};
    /** What the log evidence must gain for a profile to vary, for a second Matérn part, and for a higher order. */
    private static final double PROFILE_PRICE = 1.5;

    private static final double SECOND_PART_PRICE = 3;
    private static final double ORDER_PRICE = 1;
    /** Newton's method stops when it expects to gain less than this, and that much more for each value. */
    private static final double LEAST_RISE = 0.05;

    private static final double LEAST_RISE_EACH = 1e-4;
    private static final int MOST_STEPS = 20;
    /** The most steps that move the profiles, in one round. */
    private static final int MOST_DEAR_STEPS = 6;

    private static final int MOST_ROUNDS = 3;
    /** A kernel is split into parts whose ranges are these multiples of its own. */
    private static final double[][] SPLITS = {{1.5, 0.4}, {1.2, 0.15}, {4, 0.7}};

    private final ProcessLikelihood likelihood;
    private Candidate best;

    /**
     * A point with the log likelihood about it.
     *
     * @param hasProfiles whether the likelihood has its terms in the profiles, which are otherwise held
     * @param quadratic the log posterior about the point
     */
    private record Candidate(
            ProcessFamily family, double[] point, Quadratic likelihood, boolean hasProfiles, Quadratic quadratic)
            implements Newton.Place {
        static Candidate of(ProcessFamily family, double[] point, Quadratic likelihood, boolean hasProfiles) {
            return new Candidate(
                    family,
                    point,
                    likelihood,
                    hasProfiles,
                    family.logPrior().about(point).add(likelihood));
        }

        @Override
        public double height() {
            return quadratic.height;
        }

        @Override
        public boolean moves(int entry) {
            return family.uses(entry) && (hasProfiles || entry < ProcessFamily.SCALARS);
        }

        @Override
        public double bounded(int entry, double value) {
            return family.bounded(entry, value);
        }
    }

    /** Starts from the best stationary process of a family. */
    public ProcessSearch(ProcessLikelihood likelihood, ProcessFamily stationary) {
        this.likelihood = likelihood;
        List<double[]> starts = new ArrayList<>();
        for (double range : new double[] {0.02, 0.15, 1}) {
            for (double ratio : new double[] {1e-5, 1e-2, 0.5}) {
                double[] start = new double[stationary.size()];
                start[RANGE] = stationary.bounded(RANGE, Math.log(range));
                start[NOISE] = Math.log(ratio);
                start[SECOND_VARIANCE] = -2;
                start[SECOND_RANGE] = stationary.bounded(SECOND_RANGE, -2.5);
                starts.add(start);
            }
        }
        best = climb(stationary, bestStart(stationary, starts), false);
    }

    /** Starts from the best process near an estimate that similar data gave. */
    public ProcessSearch(ProcessLikelihood likelihood, ProcessEstimate earlier) {
        this.likelihood = likelihood;
        best = climb(earlier.family(), bestStart(earlier.family(), List.of(earlier.mode())), false);
    }

    /**
     * Lets each profile vary as far as the evidence supports. The evidence of every roughness comes from the quadratic
     * approximation about the present point, so a round costs one climb.
     *
     * <p>Equation 5 of docs/methods/smooth.md.
     */
    public ProcessSearch chooseProfiles() {
        return chooseProfilesFrom(0);
    }

    /** Does the same for the speed and the noise alone, in realisations that have been divided by their size. */
    public ProcessSearch chooseSpeedAndNoise() {
        return chooseProfilesFrom(ProcessFamily.SPEED);
    }

    private ProcessSearch chooseProfilesFrom(int first) {
        for (int round = 0; round < MOST_ROUNDS; round++) {
            if (!best.hasProfiles()) {
                best = evaluate(best.family(), best.point(), true);
            }
            ProcessFamily chosen = best.family();
            double highest = evidence(chosen);
            for (int profile = first; profile < PROFILES; profile++) {
                for (double roughness : ROUGHNESS) {
                    ProcessFamily other = chosen.withRoughness(profile, roughness);
                    double evidence = evidence(other);
                    if (evidence > highest + LEAST_RISE) {
                        highest = evidence;
                        chosen = other;
                    }
                }
            }
            if (Arrays.equals(chosen.roughness(), best.family().roughness())) {
                best = climb(best);
                break;
            }
            double[] start = best.point().clone();
            for (int i = ProcessFamily.SCALARS; i < start.length; i++) {
                start[i] = chosen.uses(i) ? start[i] : 0;
            }
            best = climb(chosen, start, true);
        }
        return this;
    }

    private double evidence(ProcessFamily family) {
        Quadratic posterior =
                Candidate.of(family, best.point(), best.likelihood(), true).quadratic();
        Quadratic.Top top = posterior.top(
                IntStream.range(0, family.size())
                        .filter(i -> i >= ProcessFamily.SCALARS || Newton.isFree(best, posterior, i))
                        .toArray(),
                0);
        long varying =
                Arrays.stream(family.roughness()).filter(value -> value > 0).count();
        return posterior.height
                + top.rise()
                - top.logDeterminant() / 2
                + family.logNormaliser()
                - PROFILE_PRICE * varying;
    }

    /** Gives the kernel a second part, if that helps. */
    public ProcessSearch trySecondPart() {
        if (best.family().twoParts()) {
            return this;
        }
        ProcessFamily family = best.family().withTwoParts();
        List<double[]> starts = new ArrayList<>();
        for (double[] split : SPLITS) {
            // At high frequencies, the second part then has most of the power that the whole kernel had.
            double[] start = best.point().clone();
            start[SECOND_RANGE] = family.bounded(SECOND_RANGE, start[RANGE] + Math.log(split[1]));
            start[SECOND_VARIANCE] = start[VARIANCE] + 2 * family.order() * (start[SECOND_RANGE] - start[RANGE]) - 0.3;
            start[RANGE] = family.bounded(RANGE, start[RANGE] + Math.log(split[0]));
            double[] stronger = start.clone();
            stronger[SECOND_VARIANCE] = start[VARIANCE] - 3;
            starts.addAll(List.of(start, stronger));
        }
        keepIfBetter(climb(family, bestStart(family, starts), false), SECOND_PART_PRICE);
        return this;
    }

    /** Climbs a ladder of Matérn orders while that helps. */
    public ProcessSearch tryHigherOrders() {
        for (double order : ORDERS) {
            if (order > best.family().order()) {
                ProcessFamily family = best.family().withOrder(order);
                List<double[]> starts = new ArrayList<>();
                for (double shortening : new double[] {0.15, 0.5, 1}) {
                    double[] start = best.point().clone();
                    IntStream.of(RANGE, SECOND_RANGE).forEach(i -> start[i] = family.bounded(i, start[i] - shortening));
                    starts.add(start);
                }
                if (!keepIfBetter(climb(family, bestStart(family, starts), false), ORDER_PRICE)) {
                    break;
                }
            }
        }
        return this;
    }

    private boolean keepIfBetter(Candidate other, double price) {
        boolean better = other.height() > best.height() + price;
        best = better ? other : best;
        return better;
    }

    /** The best of some points, each after its variances have been multiplied by the factor that suits it. */
    private double[] bestStart(ProcessFamily family, List<double[]> starts) {
        double[] chosen = starts.get(0);
        double highest = Double.NEGATIVE_INFINITY;
        Quadratic prior = family.logPrior();
        for (double[] start : starts) {
            ProcessLikelihood.Profiled profiled = likelihood.profiled(family.process(start));
            double[] point = start.clone();
            IntStream.of(NOISE, VARIANCE, SECOND_VARIANCE)
                    .filter(family::uses)
                    .forEach(i -> point[i] = family.bounded(i, point[i] + profiled.logMultiplier()));
            double height = profiled.height() + prior.about(point).height;
            if (height > highest) {
                highest = height;
                chosen = point;
            }
        }
        return chosen;
    }

    private Candidate climb(ProcessFamily family, double[] start, boolean withProfiles) {
        return climb(evaluate(family, start, withProfiles));
    }

    /**
     * Newton's method with the average information, within the bounds. It holds the profiles unless the start has their
     * terms. Equation 4 of docs/methods/smooth.md.
     */
    private Candidate climb(Candidate start) {
        return new Newton(
                        LEAST_RISE + LEAST_RISE_EACH * likelihood.observations(),
                        start.hasProfiles() ? MOST_DEAR_STEPS : MOST_STEPS)
                .climb(start, point -> evaluate(start.family(), point, start.hasProfiles()))
                .place();
    }

    private Candidate evaluate(ProcessFamily family, double[] point, boolean withProfiles) {
        return Candidate.of(family, point, likelihood.about(family, point, withProfiles), withProfiles);
    }

    /** The log posterior that has been reached, by which models of the same values can be compared. */
    public double height() {
        return best.hasProfiles() ? evidence(best.family()) : best.height();
    }

    /**
     * The effective number of parameters that the data have fixed: the trace of their information over the posterior's.
     */
    public double freedom() {
        int[] used = IntStream.range(0, best.point().length)
                .filter(best.family()::uses)
                .toArray();
        return best.quadratic()
                .factor(used, 0)
                .getSolver()
                .solve(best.likelihood().among(used))
                .getTrace();
    }

    /** The process that has been reached, with its Laplace approximation. Equation 6 of docs/methods/smooth.md. */
    public ProcessEstimate result() {
        if (best.family().anyProfile() && !best.hasProfiles()) {
            best = climb(best.family(), best.point(), true);
        }
        Quadratic posterior = best.quadratic();
        int[] shape = IntStream.range(0, best.point().length)
                .filter(i -> i != NOISE && i != VARIANCE && best.family().uses(i))
                .toArray();
        RealMatrix root = MatrixUtils.createRealIdentityMatrix(shape.length);
        RealMatrix factor = posterior.factor(shape, 0).getLT();
        for (int column = 0; column < shape.length; column++) {
            RealVector solved = root.getColumnVector(column);
            MatrixUtils.solveUpperTriangularSystem(factor, solved);
            root.setColumnVector(column, solved);
        }
        return new ProcessEstimate(
                best.family(),
                best.point(),
                shape,
                Arrays.stream(root.getData()).flatMapToDouble(Arrays::stream).toArray());
    }
}
