package org.curvewise.gp.varying;

import static org.curvewise.gp.varying.ProcessFamily.PROFILES;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.StructureSearch;
import org.curvewise.numeric.Newton;
import org.curvewise.numeric.Quadratic;

/**
 * Finds the {@link VaryingProcess} that some realisations support, by Newton's method on the posterior of θ. It starts
 * from a stationary process with one Matérn part, and the data must pay for each thing that is added to that.
 */
public final class ProcessSearch {
    private static final double[] ROUGHNESS = {0, 0.0125, 0.025, 0.05, 0.1, 0.2, 0.4, 0.8};
    /** What the log evidence must gain for a profile to vary. */
    private static final double PROFILE_PRICE = 1.5;

    /** Newton's method stops when it expects to gain less than this, and that much more for each value. */
    private static final double LEAST_RISE = 0.05;

    private static final double LEAST_RISE_EACH = 1e-4;
    private static final int MOST_STEPS = 20;
    /** The most steps that move the profiles, in one round. */
    private static final int MOST_DEAR_STEPS = 6;

    private static final int MOST_ROUNDS = 3;

    private final ProcessLikelihood likelihood;
    private final SpeedLimit speedLimit;
    private final StructureSearch structures;
    private Candidate best;
    /** As {@link ProcessEstimate#ridge}. */
    private double[] ridge = {};

    /** A point with the log likelihood about it. */
    private final class Candidate implements Newton.Place, StructureSearch.Mode<Candidate> {
        private final ProcessFamily family;
        private final double[] point;
        private final Quadratic logLikelihood;
        /** Whether the likelihood has its terms in the profiles, which are otherwise held. */
        private final boolean hasProfiles;
        /** The terms of the prior that limit the speed there. */
        private final Quadratic walls;

        private final Quadratic posterior;

        Candidate(ProcessFamily family, double[] point, boolean withProfiles) {
            this.family = family;
            this.point = point;
            hasProfiles = withProfiles;
            logLikelihood = likelihood.about(family, point, withProfiles);
            walls = speedLimit.at(family, point).about(point);
            posterior = under(family);
        }

        /** The log posterior about the point, under the prior of a family that differs at most in its roughness. */
        Quadratic under(ProcessFamily other) {
            return other.logPrior(point).add(walls).add(logLikelihood);
        }

        @Override
        public double[] point() {
            return point;
        }

        @Override
        public Quadratic quadratic() {
            return posterior;
        }

        @Override
        public double height() {
            return posterior.height;
        }

        @Override
        public boolean moves(int entry) {
            return family.uses(entry) && (hasProfiles || entry < family.scalars());
        }

        @Override
        public double bounded(int entry, double value) {
            return family.bounded(entry, value);
        }

        @Override
        public Covariance covariance() {
            return family.structure().at(point);
        }

        @Override
        public Candidate climb(List<Covariance> starts, double wanted) {
            return fromBest(family.with(starts.get(0)), starts, family.coefficients(point), wanted);
        }

        /**
         * Newton's method with the average information, within the bounds. Equation 4 of docs/methods/smooth.md.
         *
         * @param wanted a height below which the top is of no interest
         */
        Candidate climb(double wanted) {
            return new Newton(
                            LEAST_RISE + LEAST_RISE_EACH * likelihood.observations(),
                            hasProfiles ? MOST_DEAR_STEPS : MOST_STEPS)
                    .climb(this, next -> new Candidate(family, next, hasProfiles), wanted)
                    .place();
        }

        Candidate climb() {
            return climb(Double.NEGATIVE_INFINITY);
        }
    }

    /** Starts from the best stationary process of a family. */
    public ProcessSearch(ProcessLikelihood likelihood, ProcessFamily stationary) {
        this(
                likelihood,
                stationary,
                firstStarts(stationary.structure()),
                stationary.coefficients(new double[stationary.size()]));
    }

    /** Starts from the best process near an estimate that similar data gave. */
    public ProcessSearch(ProcessLikelihood likelihood, ProcessEstimate earlier) {
        this(
                likelihood,
                earlier.family(),
                List.of(earlier.process().stationary()),
                earlier.family().coefficients(earlier.mode()));
    }

    private ProcessSearch(
            ProcessLikelihood likelihood, ProcessFamily family, List<Covariance> starts, double[] coefficients) {
        this.likelihood = likelihood;
        speedLimit = likelihood.speedLimit(family.splines());
        structures = new StructureSearch(family.leastRange(), family.extent());
        best = fromBest(family, starts, coefficients, Double.NEGATIVE_INFINITY);
    }

    /** Multiples of a covariance whose range is the extent, and whose two variances are equal. */
    private static List<Covariance> firstStarts(Covariance unit) {
        List<Covariance> starts = new ArrayList<>();
        for (double range : new double[] {0.02, 0.15, 1}) {
            for (double ratio : new double[] {1e-5, 1e-2, 0.5}) {
                starts.add(unit.times(ratio).map(each -> each.times(1 / ratio, range)));
            }
        }
        return starts;
    }

    /**
     * Lets each profile vary as far as the evidence supports. The evidence of every roughness comes from the quadratic
     * approximation about the present point, so a round costs one climb.
     *
     * <p>Equation 5 of docs/methods/smooth.md.
     */
    public ProcessSearch chooseProfiles() {
        return chooseProfiles(0, PROFILES);
    }

    /** Does the same for the size and the speed alone. */
    public ProcessSearch chooseSizeAndSpeed() {
        return chooseProfiles(0, ProcessFamily.NOISE);
    }

    /** Does the same for the speed and the noise alone, in realisations that have been divided by their size. */
    public ProcessSearch chooseSpeedAndNoise() {
        return chooseProfiles(ProcessFamily.SPEED, PROFILES);
    }

    private ProcessSearch chooseProfiles(int first, int end) {
        for (int round = 0; round < MOST_ROUNDS; round++) {
            if (!best.hasProfiles) {
                best = new Candidate(best.family, best.point, true);
            }
            ProcessFamily chosen = best.family;
            double highest = evidence(chosen);
            for (int profile = first; profile < end; profile++) {
                for (double roughness : ROUGHNESS) {
                    ProcessFamily other = chosen.withRoughness(profile, roughness);
                    double evidence = evidence(other);
                    if (evidence > highest + LEAST_RISE) {
                        highest = evidence;
                        chosen = other;
                    }
                }
            }
            if (Arrays.equals(chosen.roughness(), best.family.roughness())) {
                best = best.climb();
                break;
            }
            double[] start = best.point.clone();
            for (int i = 0; i < start.length; i++) {
                start[i] = chosen.uses(i) ? start[i] : 0;
            }
            best = new Candidate(chosen, start, true).climb();
        }
        return this;
    }

    private double evidence(ProcessFamily family) {
        Quadratic posterior = best.under(family);
        Quadratic.Top top = posterior.top(
                IntStream.range(0, family.size())
                        .filter(i -> i >= family.scalars() || Newton.isFree(best, posterior, i))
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

    /** Gives the covariance a second component, if that helps. */
    public ProcessSearch trySecondComponent() {
        best = structures.withSecondComponent(best, best.family.secondComponent());
        return this;
    }

    /** Finds the range of persistent noise, by a climb at each that is tried, given a typical step between times. */
    public ProcessSearch chooseNoiseRange(double step) {
        Candidate start = best;
        List<Covariance> starts = new ArrayList<>(List.of(start.covariance()));
        if (!start.family.anyProfile()) {
            // A curve may have followed what noise of another range explains better.
            starts.addAll(firstStarts(start.covariance().at(new double[start.family.scalars()])));
        }
        Map<Double, Candidate> reached = new HashMap<>();
        DoubleFunction<Candidate> climb = range -> reached.computeIfAbsent(
                range,
                key -> fromBest(
                        start.family.withNoiseRange(range),
                        starts,
                        start.family.coefficients(start.point),
                        Double.NEGATIVE_INFINITY));
        NoiseRange found = NoiseRange.find(
                step,
                start.family.noiseRange(),
                range -> climb.apply(range).height(),
                range -> climb.apply(range).covariance().point());
        best = climb.apply(found.range());
        ridge = found.ridge();
        return this;
    }

    /** Climbs a ladder of Matérn orders while that helps. */
    public ProcessSearch tryHigherOrders() {
        best = structures.withHigherOrder(best);
        return this;
    }

    /**
     * Climbs with held profiles from the best of some starts, each after it has been multiplied by the factor that
     * suits it.
     */
    private Candidate fromBest(ProcessFamily family, List<Covariance> starts, double[] coefficients, double wanted) {
        double[] chosen = family.point(starts.get(0), coefficients);
        double highest = Double.NEGATIVE_INFINITY;
        for (Covariance start : starts) {
            VaryingProcess process = family.process(family.point(start, coefficients));
            ProcessLikelihood.Profiled profiled = likelihood.profiled(process);
            double[] point = family.point(process.stationary().times(Math.exp(profiled.logMultiplier())), coefficients);
            double height = profiled.height() + start.at(point).logPrior();
            if (height > highest) {
                highest = height;
                chosen = point;
            }
        }
        return new Candidate(family, chosen, false).climb(wanted);
    }

    /** The log posterior that has been reached, by which models of the same values can be compared. */
    public double height() {
        return best.hasProfiles ? evidence(best.family) : best.height();
    }

    /**
     * The effective number of parameters that the data have fixed: the trace of their information over the posterior's.
     */
    public double freedom() {
        int[] used = IntStream.range(0, best.point().length)
                .filter(best.family::uses)
                .toArray();
        return best.quadratic()
                .factor(used, 0)
                .getSolver()
                .solve(best.logLikelihood.among(used))
                .getTrace();
    }

    /** The posterior SD of the logarithm of the noise's variance, by Laplace's approximation. */
    public double noiseError() {
        int[] used = IntStream.range(0, best.point().length).filter(best::moves).toArray();
        int noise = best.family.scalars() - 1;
        return Math.sqrt(
                best.quadratic().factor(used, 0).getSolver().getInverse().getEntry(noise, noise));
    }

    /** The process that has been reached, with its Laplace approximation. Equation 6 of docs/methods/smooth.md. */
    public ProcessEstimate result() {
        if (best.family.anyProfile() && !best.hasProfiles) {
            best = new Candidate(best.family, best.point, true).climb();
        }
        Quadratic posterior = best.quadratic();
        // The first variance and the noise are no part of the shape.
        int[] shape = IntStream.range(0, best.point().length)
                .filter(i -> i != 0 && i != best.family.scalars() - 1 && best.family.uses(i))
                .toArray();
        RealMatrix root = MatrixUtils.createRealIdentityMatrix(shape.length);
        RealMatrix factor = posterior.factor(shape, 0).getLT();
        for (int column = 0; column < shape.length; column++) {
            RealVector solved = root.getColumnVector(column);
            MatrixUtils.solveUpperTriangularSystem(factor, solved);
            root.setColumnVector(column, solved);
        }
        return new ProcessEstimate(
                best.family,
                best.point(),
                shape,
                Arrays.stream(root.getData()).flatMapToDouble(Arrays::stream).toArray(),
                ridge);
    }
}
