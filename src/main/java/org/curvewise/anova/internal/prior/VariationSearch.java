package org.curvewise.anova.internal.prior;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Knots;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.curves.ProcessSample;
import org.curvewise.gp.Domain;
import org.curvewise.gp.varying.ProcessFamily;
import org.curvewise.gp.varying.ProcessLikelihood;
import org.curvewise.gp.varying.ProcessSearch;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.ObservedCurves;
import org.jspecify.annotations.Nullable;

/**
 * Finds how the error and each random term change from place to place, from the residuals of a rough fit. The size
 * comes from their spread. On curves, the speed and the noise then come from the search that smooths curves.
 *
 * @param order ν
 */
public record VariationSearch(Backend backend, Workers workers, DesignMatrix design, Knots knots, double order) {
    /** Fewer points or curves than this say nothing of speed and noise. */
    private static final int FEWEST_TO_WARP = 5;

    /** The fewest levels of a term that make folds. */
    private static final int FEWEST_GROUPS = 6;

    /** In groups of this size, the squares of two residuals hardly go together. */
    private static final int LARGE_GROUP = 8;

    /** What is left of a curve for each of a source's levels, once the terms above it have taken all that they can. */
    public ObservedCurves ownPart(int source, ObservedCurves residuals) {
        return PointwiseResiduals.of(residuals, design, source, knots, knots.onGrid() && !takesContrasts(source));
    }

    /**
     * The size of a source.
     *
     * @param residuals a curve for each of the source's levels
     * @param bases sizes that it may share, of which the last is the likeliest
     */
    public Variation size(int source, ObservedCurves residuals, List<double[]> bases) {
        try (Workspace workspace = backend.open()) {
            double[] sizes = new SizeSearch(
                            workspace,
                            knots.locations().points(),
                            independent(source, residuals),
                            knots.nearest(),
                            folds(source))
                    .sizes(bases);
            return Variation.none(knots.locations()).withSizes(sizes, sizes);
        }
    }

    /** The curves' levels of the largest term above a source, if it has one. */
    private Optional<TermWeights.Levels> groups(int source) {
        TermWeights.Levels units = design.units(source);
        return design.groupings().stream()
                .filter(other -> other.size() < units.size() && units.determine(other))
                .max(Comparator.comparingInt(TermWeights.Levels::size));
    }

    /** A few small groups make too few folds to be kept whole, so their residuals are made independent instead. */
    private boolean takesContrasts(int source) {
        int groups = groups(source).map(TermWeights.Levels::size).orElse(1);
        return knots.onGrid() && groups < FEWEST_GROUPS && design.units(source).size() < LARGE_GROUP * groups;
    }

    private ObservedCurves independent(int source, ObservedCurves residuals) {
        TermWeights.Levels units = design.units(source);
        TermWeights.Levels groups = groups(source).orElse(new TermWeights.Levels(new int[units.rows()], 1));
        return takesContrasts(source)
                ? PointwiseResiduals.inTurn(residuals, groups.select(units.firstRows()))
                : residuals;
    }

    /** Residuals within one level of a term mirror each other, so the largest term's levels stay in one fold. */
    private int[] folds(int source) {
        TermWeights.Levels units = design.units(source);
        TermWeights.Levels groups =
                groups(source).filter(other -> other.size() >= FEWEST_GROUPS).orElse(units);
        return Arrays.stream(units.firstRows())
                .map(curve -> groups.codes()[curve] % SizeSearch.MOST_FOLDS)
                .toArray();
    }

    /**
     * Adds the speed and the noise that some residuals support, and shares their size between the signal and the noise.
     * Equation 34 of docs/methods/anova.md.
     *
     * @param twoParts whether the source may have two Matérn components
     * @param hasNoise whether it has a nugget
     */
    public Variation withSpeedAndNoise(Variation size, ObservedCurves residuals, boolean twoParts, boolean hasNoise) {
        double[] sds = size.sizesAt(knots.pooled());
        VaryingProcess process = search(
                residuals.map((point, value) -> value / sds[point]), twoParts, ProcessSearch::chooseSpeedAndNoise);
        if (process == null) {
            return size;
        }
        Variation warped = size.withWarp(process.profiles());
        if (!Profiles.varies(process.profiles().noise()) || !hasNoise) {
            return warped;
        }
        double[] ratios = process.at(size.knots().coordinates()).noiseRatios();
        double[] signal = new double[ratios.length];
        double[] noise = new double[ratios.length];
        Arrays.setAll(signal, k -> size.sizeVaries() ? size.sizes()[k] / Math.sqrt(1 + ratios[k]) : 1);
        Arrays.setAll(noise, k -> signal[k] * Math.sqrt(ratios[k]));
        return warped.withSizes(signal, noise);
    }

    /**
     * The size, speed and noise that {@code smooth} finds in some residuals. It serves curves with points of their own,
     * whose few values at each knot would give a jagged size.
     */
    public Variation asInSmoothing(ObservedCurves residuals, boolean twoParts, boolean noiseMayVary) {
        Variation none = Variation.none(knots.locations());
        VaryingProcess process = search(
                residuals, twoParts, noiseMayVary ? ProcessSearch::chooseProfiles : ProcessSearch::chooseSizeAndSpeed);
        if (process == null) {
            return none;
        }
        double[] times = knots.locations().coordinates();
        Profiles profiles = process.profiles();
        return none.withWarp(profiles).withSizes(profiles.sizeAt(times), profiles.noiseAt(times));
    }

    /** The process with the profiles that a step chooses, or null if the residuals cannot show any. */
    private @Nullable VaryingProcess search(
            ObservedCurves residuals, boolean twoParts, UnaryOperator<ProcessSearch> choose) {
        Domain domain = knots.pooled().domain();
        ObservedCurves seen = residuals.withoutEmpty().withoutUnusedTimes();
        double meanSquare = seen.average(value -> value * value);
        if (domain.coordinates() > 1
                || Math.min(seen.times().length, seen.curves().size()) < FEWEST_TO_WARP
                || !(domain.points(seen.times()).extent() > 0 && meanSquare > ObservedCurves.LEAST_VARIANCE)) {
            return null;
        }
        ObservedCurves standard = seen.dividedBy((curve, j) -> Math.sqrt(meanSquare));
        ProcessFamily family = ProcessSample.family(standard, domain, order);
        try (ProcessLikelihood likelihood = ProcessSample.likelihood(backend, workers, standard, family)) {
            ProcessSearch search = choose.apply(new ProcessSearch(likelihood, family));
            return choose.apply(twoParts ? search.trySecondComponent() : search)
                    .result()
                    .process();
        }
    }
}
