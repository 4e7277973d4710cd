package org.curvewise.surfaces.internal.posterior;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.curvewise.data.Surfaces;
import org.curvewise.fitting.Standardisation;
import org.curvewise.mcmc.Summaries;
import org.curvewise.random.Randoms;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.em.MixtureLikelihood;
import org.curvewise.surfaces.internal.em.MixtureTuner;
import org.curvewise.surfaces.internal.em.ScoredMixture;
import org.curvewise.surfaces.internal.prior.MixtureComponent;

/** Extra noise makes intervals too wide. This finds by how much, on values that it hides in held-out surfaces. */
public final class VarianceCalibration {
    private static final int SURFACES = 400;
    private static final double HIDDEN = 0.2;
    private static final int FEWEST_VALUES = 100;

    private final MixtureLikelihood likelihood;
    private final Surfaces data;
    private final Standardisation standardisation;
    private final Randoms random;

    /** The seed decides which values are hidden. */
    public VarianceCalibration(
            MixtureLikelihood likelihood, Surfaces data, Standardisation standardisation, long seed) {
        this.likelihood = likelihood;
        this.data = data;
        this.standardisation = standardisation;
        random = Randoms.keyed(seed, -1);
    }

    /**
     * The factor on predictive variances at which intervals hold the share {@code level} of the hidden values.
     * Equation 30 of docs/methods/surfaces.md.
     */
    public double factor(List<MixtureTuner> tuners, List<ScoredMixture> fitted, double level) {
        int stride =
                1 + tuners.stream().mapToInt(tuner -> tuner.heldOut().size()).sum() / SURFACES;
        double[] errors = IntStream.range(0, tuners.size())
                .filter(c -> !tuners.get(c).heldOut().isEmpty())
                .mapToObj(c ->
                        errors(tuners.get(c).heldOut(), stride, fitted.get(c).components()))
                .flatMapToDouble(each -> each)
                .sorted()
                .toArray();
        return errors.length < FEWEST_VALUES
                ? 1
                : Math.pow(errors[(int) (level * errors.length)] / Summaries.normalQuantile(level), 2);
    }

    /** Absolute errors, in predictive SDs. */
    private DoubleStream errors(List<Surface> heldOut, int stride, List<MixtureComponent> components) {
        Surfaces.Builder masked = Surfaces.builder();
        List<double[]> truths = new ArrayList<>();
        for (int i = 0; i < heldOut.size(); i += stride) {
            double[] points = data.points(heldOut.get(i).index());
            double[] values = data.values(heldOut.get(i).index());
            DoubleStream.Builder hidden = DoubleStream.builder();
            for (int k = 0; k < values.length; k++) {
                if (!Double.isNaN(values[k])) {
                    boolean hide = random.uniform() < HIDDEN;
                    masked.add(Integer.toString(i), points[2 * k], points[2 * k + 1], hide ? Double.NaN : values[k]);
                    if (hide) {
                        hidden.add(standardisation.standard(values[k]));
                    }
                }
            }
            truths.add(hidden.build().toArray());
        }
        MixtureLikelihood own = new MixtureLikelihood(
                likelihood.backend(),
                likelihood.workers(),
                new StandardisedSurfaces(
                        masked.build(), likelihood.standardised().mesh(), standardisation));
        double[][] shares = own.logJoints(components, own.standardised().surfaces());
        MixtureLikelihood.normalise(shares);
        double[][] moments =
                GapPrediction.moments(own, components, own.standardised().surfaces(), shares);
        return IntStream.range(0, moments.length)
                .boxed()
                .flatMapToDouble(i -> IntStream.range(0, truths.get(i).length)
                        .mapToDouble(k ->
                                Math.abs(truths.get(i)[k] - moments[i][2 * k]) / Math.sqrt(moments[i][2 * k + 1])));
    }
}
