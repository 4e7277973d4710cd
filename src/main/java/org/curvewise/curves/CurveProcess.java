package org.curvewise.curves;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.curvewise.Family;
import org.curvewise.Noise;
import org.curvewise.Transform;
import org.curvewise.fitting.Standardisation;
import org.curvewise.gp.Domain;
import org.curvewise.gp.LowRankBasis;
import org.curvewise.gp.Points;
import org.curvewise.gp.varying.ProcessEstimate;
import org.curvewise.gp.varying.ProcessFamily;
import org.curvewise.gp.varying.ProcessLikelihood;
import org.curvewise.gp.varying.ProcessSearch;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.LeftOutError;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.observation.ResidualPieces;
import org.curvewise.observation.ValueModel;

/**
 * The mean of some curves and the plain Gaussian process of their departures from it, each fitted given the other.
 * The prior is centred on these.
 *
 * @param units what standardises the values; the mean and the process are of standardised ones
 * @param logEvidence about the log density of the values that the process was fitted to, for each value, in the units
 *     of the data
 * @param freedom the effective number of parameters that were fitted: the process's, and the two of the mean's
 * @param noiseError the posterior SD of the logarithm of the noise's variance, if there are working values; or else
 *     zero
 */
public record CurveProcess(
        Standardisation units,
        PriorMean mean,
        ProcessEstimate estimate,
        double logEvidence,
        double freedom,
        double noiseError) {
    /** The most basis functions. */
    public static final int MAX_RANK = 512;

    /** The most times at which a basis is made to fit. */
    public static final int MOST_CANDIDATES = 2000;

    /** The share of the signal's variance that a basis may leave out at any observed time. */
    public static final double LEFT_OUT = 1e-3;

    /** The same, as a share of the noise in a mean of the values at one time. */
    private static final double UNDETECTABLE = 0.3;

    /** Curves are dealt into so many shares, for threads to take. */
    private static final int SHARES = 4;

    private static final double LOWEST_ORDER = 2.5;

    /** Fits processes to curves on one backend. An order that is given is held. */
    public record Fitter(Backend backend, Workers workers, Domain domain, OptionalDouble order, ValueModel values) {
        /** A fitter for measurements with independent noise. */
        public Fitter(Backend backend, Workers workers, Domain domain, OptionalDouble order) {
            this(backend, workers, domain, order, ValueModel.of(Transform.NONE));
        }

        /** The stationary process with one Matérn part. */
        public CurveProcess stationary(ObservedCurves data) {
            Standardisation units = Standardisation.of(data::values);
            ObservedCurves standard = data.standardised(units);
            ProcessFamily usual = ProcessSample.family(data, domain, order.orElse(LOWEST_ORDER));
            ProcessFamily family = values.family() == Family.BINARY ? usual.withoutScale() : usual;
            return search(
                    units,
                    standard,
                    MeanEvidence.independent(standard, domain),
                    List.of(Profiles.flat(domain)),
                    family,
                    likelihood -> chooseNoiseRange(new ProcessSearch(likelihood, family), data));
        }

        /** The stationary process with the order that suits the data, as the paper's prior has it. */
        public CurveProcess smoothest(ObservedCurves data, CurveProcess earlier) {
            return refit(data, earlier, false, search -> order.isEmpty() ? search.tryHigherOrders() : search);
        }

        /** The process with the profiles that the data support, and the kernel of an earlier one. */
        public CurveProcess withProfiles(ObservedCurves data, CurveProcess earlier) {
            return refit(data, earlier, false, ProcessSearch::chooseProfiles);
        }

        /**
         * The process of an earlier one's structure, for values that have changed a little. Its mean may keep its own
         * time.
         */
        CurveProcess again(ObservedCurves data, CurveProcess earlier, boolean chooseWarp) {
            return refit(data, earlier, chooseWarp, UnaryOperator.identity());
        }

        /**
         * The process with all that the data support, from an earlier one of the same or nearly the same values. Where
         * the noise persists, it holds the fine detail that a second component would.
         */
        public CurveProcess varying(ObservedCurves data, CurveProcess earlier) {
            return refit(
                    data,
                    refit(
                            data,
                            earlier,
                            false,
                            search -> values.noise() == Noise.PERSISTENT
                                    ? chooseProfiles(chooseNoiseRange(search, data))
                                    : chooseProfiles(search).trySecondComponent()),
                    true,
                    search -> chooseProfiles(
                            chooseNoiseRange(order.isEmpty() ? search.tryHigherOrders() : search, data)));
        }

        /** A family's noise is the same at all times, so that a rate or a probability depends on the curve alone. */
        private ProcessSearch chooseProfiles(ProcessSearch search) {
            return values.family() == Family.GAUSSIAN ? search.chooseProfiles() : search.chooseSizeAndSpeed();
        }

        private ProcessSearch chooseNoiseRange(ProcessSearch search, ObservedCurves data) {
            return values.noise() == Noise.PERSISTENT && data.typicalStep() > 0
                    ? search.chooseNoiseRange(data.typicalStep())
                    : search;
        }

        /** Each value less its prediction from the rest of its curve, for the curves that have working values. */
        LeftOutError.OfValues leaveOneOut(ObservedCurves data, CurveProcess fitted) {
            List<ObservedCurve> curves;
            try (Workspace workspace = backend.open()) {
                curves = fitted.residuals(workspace, data).curves().stream()
                        .filter(curve -> !curve.sites().isEmpty())
                        .toList();
            }
            VaryingProcess.AtTimes at = fitted.estimate.process().at(data.times());
            List<LeftOutError.OfValues> errors = workers.map(SHARES, share -> {
                ObservedCurves own = new ObservedCurves(
                        data.times(),
                        curves.stream()
                                .filter(curve -> curve.source() % SHARES == share)
                                .toList());
                try (Workspace workspace = backend.open()) {
                    return new ResidualPieces(own, own, at).leaveOneOut(workspace);
                }
            });
            return (value, point) ->
                    errors.get(value.curve() % SHARES).at(value, point).times(fitted.units.sd());
        }

        /** A mean of the pooled values jumps wherever a curve is missing. Knowing how curves vary removes that. */
        private CurveProcess refit(
                ObservedCurves data, CurveProcess earlier, boolean chooseWarp, UnaryOperator<ProcessSearch> steps) {
            ObservedCurves standard = data.standardised(earlier.units);
            VaryingProcess process = earlier.estimate.process();
            MeanEvidence evidence;
            try (Workspace workspace = backend.open()) {
                evidence = MeanEvidence.correlated(workspace, standard, process);
            }
            return search(
                    earlier.units,
                    standard,
                    evidence,
                    chooseWarp ? PriorMean.warps(evidence, process.profiles()) : List.of(process.profiles()),
                    earlier.estimate.family(),
                    likelihood -> steps.apply(new ProcessSearch(likelihood, earlier.estimate)));
        }

        private CurveProcess search(
                Standardisation units,
                ObservedCurves standard,
                MeanEvidence evidence,
                List<Profiles> warps,
                ProcessFamily family,
                Function<ProcessLikelihood, ProcessSearch> search) {
            PriorMean mean;
            ObservedCurves residuals;
            try (Workspace workspace = backend.open()) {
                mean = PriorMean.fit(workspace, evidence, warps);
                residuals = standard.minus(mean.at(workspace, standard.times()), 1);
            }
            try (ProcessLikelihood likelihood = ProcessSample.likelihood(backend, workers, residuals, family)) {
                ProcessSearch found = search.apply(likelihood);
                ProcessEstimate estimate = found.result();
                return new CurveProcess(
                        units,
                        mean,
                        estimate,
                        found.height() / likelihood.observations() - Math.log(units.sd()),
                        found.freedom() + 2,
                        standard.hasSites() ? found.noiseError() : 0);
            }
        }
    }

    /**
     * The functions of warped time that leave out nothing of the process that the data could show.
     *
     * @param counts the weight of each pooled time
     */
    public LowRankBasis basis(ObservedCurves data, double[] counts) {
        VaryingProcess process = estimate.process();
        double[] times = data.times();
        double[] ratios = process.at(times).noiseRatios();
        double information = IntStream.range(0, times.length)
                        .mapToDouble(i -> counts[i] / ratios[i])
                        .sum()
                / Arrays.stream(counts).sum();
        Points candidates = process.profiles().warped(candidates(data));
        // Where curves have times of their own, the mean at a time still pools several of them.
        double pooled = Math.max(Math.sqrt(data.curves().size()), (double) data.observations() / times.length);
        double tolerance = Math.min(LEFT_OUT, UNDETECTABLE / information / pooled);
        LowRankBasis basis = LowRankBasis.of(process.kernel(), candidates, tolerance, MAX_RANK);
        return basis.rank() > 1 ? basis : basis.extended(candidates, 0, 1);
    }

    /** The times among which the pivots of that basis are. */
    public static double[] candidates(ObservedCurves data) {
        return Grids.thin(data.times(), MOST_CANDIDATES);
    }

    /** The SD of the noise where its profile is flat, in the units of the values. */
    public double noiseSd() {
        return units.sd() * Math.sqrt(estimate.process().noiseVariance());
    }

    /** The process of the same values over a number, which is then their noise's SD by definition. */
    CurveProcess dividedBy(double divisor) {
        return new CurveProcess(
                new Standardisation(units.centre() / divisor, units.sd() / divisor),
                mean,
                estimate,
                logEvidence + Math.log(divisor),
                freedom,
                0);
    }

    /** The standardised values less the mean. */
    public ObservedCurves residuals(Workspace workspace, ObservedCurves data) {
        return data.standardised(units).minus(mean.at(workspace, data.times()), 1);
    }
}
