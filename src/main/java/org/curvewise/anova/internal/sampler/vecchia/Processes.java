package org.curvewise.anova.internal.sampler.vecchia;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.prior.Anisotropy;
import org.curvewise.anova.internal.prior.ProcessForm;
import org.curvewise.gp.PosteriorMode;
import org.curvewise.gp.vecchia.CovarianceSum;
import org.curvewise.linalg.Correlation;
import org.curvewise.random.Randoms;

/**
 * The covariance of each term and then of the error, with the posterior of its parameters. A single map has just one
 * form, whose nugget is the error and whose rest is the mean.
 */
public record Processes(Correlation shape, List<ProcessForm> forms, List<PosteriorMode> modes) {
    /** The least variance of a single map's error, which keeps its equations solvable. */
    private static final double LEAST_NOISE = 1e-9;

    /** With one range so many times another, the nearest points are not those that say most. */
    private static final double STRETCHED = 4;

    /** The metric of a single map's finest component if that is far from isotropic, and otherwise nothing. */
    public double[] stretchedMetric() {
        int finest = forms.get(0).length() / 2 - 1;
        return isSingle() && Anisotropy.ratio(forms.get(0).stretch(modes.get(0).point(), finest)) > STRETCHED
                ? covariances().get(0).components().get(finest).metric()
                : new double[0];
    }

    public boolean isSingle() {
        return forms.size() == 1;
    }

    /** Those of a single map, with an allowance added to the covariance of its mean. */
    Processes widened(CovarianceSum allowance) {
        ProcessForm form = forms.get(0);
        return new Processes(shape, List.of(form.holding(form.held().plus(1, allowance))), modes);
    }

    /** Each form's vector at its mode. */
    public List<double[]> atModes() {
        return modes.stream().map(PosteriorMode::point).toList();
    }

    /** A draw of each, from Laplace's approximation. */
    List<double[]> draw(Randoms random) {
        return modes.stream().map(mode -> mode.draw(random)).toList();
    }

    /** The covariance of each source, at the modes. */
    public List<CovarianceSum> covariances() {
        List<double[]> vectors = atModes();
        List<CovarianceSum> all = IntStream.range(0, forms.size())
                .mapToObj(source -> forms.get(source).covariance(vectors.get(source)))
                .toList();
        if (!isSingle()) {
            return all;
        }
        CovarianceSum whole = all.get(0);
        return List.of(
                new CovarianceSum(whole.components(), List.of(), whole.constant(), whole.slope()),
                new CovarianceSum(
                        List.of(), List.of(new CovarianceSum.Scale(Math.sqrt(whiteError()), new double[0])), 0, 0));
    }

    /** The variance of a single map's error. */
    double whiteError() {
        return LEAST_NOISE
                + forms.get(0).prior().nugget(forms.get(0).point(modes.get(0).point()));
    }

    /** The variances and ranges of one source, as a point of the prior. */
    public double[] point(List<double[]> vectors, int source) {
        if (!isSingle()) {
            return forms.get(source).point(vectors.get(source));
        }
        int length = forms.get(0).length();
        int matern = length / 2 * 2;
        return Arrays.copyOfRange(vectors.get(0), source == 0 ? 0 : matern, source == 0 ? matern : length);
    }

    /** The sum of some covariances, each times a weight. */
    static CovarianceSum weighted(double[] weights, List<CovarianceSum> covariances) {
        CovarianceSum sum = CovarianceSum.ZERO;
        for (int source = 0; source < covariances.size(); source++) {
            sum = sum.plus(weights[source], covariances.get(source));
        }
        return sum;
    }
}
