package org.curvewise.covreg.internal.prior;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.curvewise.covreg.internal.data.LeadingComponents;
import org.curvewise.covreg.internal.data.StandardisedSeries;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;
import org.jspecify.annotations.Nullable;

/**
 * How fast the covariance and the mean may change, as given or as the data ask.
 *
 * @param meanKappa that of a mean of its own, or the other under the paper's mean
 * @param mean null for the paper's mean
 * @param components those that Θ starts from: of the data, less a mean of their own
 */
public record ProcessChoice(
        Bandwidth.Choice kappa,
        Bandwidth.Choice meanKappa,
        @Nullable MeanModel mean,
        LeadingComponents components) {
    /** With up to this many series, the mean has a pattern for each. */
    private static final int FEW_SERIES = 30;

    /** More patterns than dictionary columns also need so many rows for each. */
    private static final int ROWS_PER_PATTERN = 3;

    /**
     * With a component for each series, the components leave a missing value at its series' centre, where it would pass
     * for noise as large as the mean's swings. So it is moved to the smooth fit, so many times.
     */
    private static final int FILLS = 3;

    /**
     * What is settled already.
     *
     * @param rows the rows' points, one after another
     * @param paper whether the mean is the paper's
     */
    public record Given(
            double[] spans,
            double[] rows,
            OptionalDouble kappa,
            OptionalDouble meanKappa,
            boolean paper,
            int dictionary,
            int factors) {
        int processes() {
            return factors * (dictionary + 1);
        }
    }

    /** Chooses the rest. */
    public static ProcessChoice of(Workspace workspace, StandardisedSeries data, Given given, Randoms random) {
        boolean inDictionary = data.series() > FEW_SERIES
                || (data.series() > given.dictionary() && data.values()[0].length < ROWS_PER_PATTERN * data.series());
        LeadingComponents components = LeadingComponents.of(
                workspace, data.values(), given.paper() || inDictionary ? given.dictionary() : data.series(), random);
        int dimension = given.spans().length;
        int[] seen = IntStream.range(0, given.rows().length / dimension)
                .filter(row -> Arrays.stream(data.values()).anyMatch(series -> !Double.isNaN(series[row])))
                .toArray();
        Bandwidth bandwidth = new Bandwidth(
                workspace,
                given.spans(),
                IntStream.range(0, seen.length * dimension)
                        .mapToDouble(i -> given.rows()[seen[i / dimension] * dimension + i % dimension])
                        .toArray());
        List<double[]> scores = components.scores(seen);
        if (given.paper()) {
            Bandwidth.Choice kappa = or(
                    given.kappa(),
                    () -> dimension == 1 && seen.length >= PaperBandwidth.FEWEST_ROWS
                            ? new Bandwidth.Choice(PaperBandwidth.choose(data.values()), false)
                            : bandwidth.ofCovariance(
                                    bandwidth.residuals(
                                            scores, bandwidth.ofMean(scores).kappa()),
                                    given.processes()));
            return new ProcessChoice(kappa, new Bandwidth.Choice(kappa.kappa(), false), null, components);
        }
        Bandwidth.Choice meanKappa = meanKappa(given, bandwidth, scores);
        List<double[]> residuals = bandwidth.residuals(scores, meanKappa.kappa());
        for (int fill = 0; fill < FILLS && !inDictionary && data.missing() > 0; fill++) {
            components = LeadingComponents.of(
                    workspace, components.filled(data.values(), seen, residuals), data.series(), random);
            // Filled values speak for the slow fit that made them, so they may only raise κ.
            Bandwidth.Choice again = meanKappa(given, bandwidth, components.scores(seen));
            meanKappa = again.kappa() > meanKappa.kappa() ? again : meanKappa;
            residuals = bandwidth.residuals(components.scores(seen), meanKappa.kappa());
        }
        List<double[]> left = residuals;
        MeanModel mean = MeanModel.of(
                workspace,
                components,
                residuals,
                ProcessBasis.ofProduct(workspace, given.spans(), given.rows(), meanKappa.kappa()));
        return new ProcessChoice(
                or(given.kappa(), () -> bandwidth.ofCovariance(left, given.processes())),
                meanKappa,
                inDictionary ? MeanModel.inDictionary(given.dictionary(), mean.basis()) : mean,
                LeadingComponents.ofPatterns(workspace, mean.patterns(), mean.count()));
    }

    private static Bandwidth.Choice meanKappa(Given given, Bandwidth bandwidth, List<double[]> scores) {
        return or(given.meanKappa(), () -> or(given.kappa(), () -> bandwidth.ofMean(scores)));
    }

    private static Bandwidth.Choice or(OptionalDouble given, Supplier<Bandwidth.Choice> search) {
        return given.isPresent() ? new Bandwidth.Choice(given.getAsDouble(), false) : search.get();
    }
}
