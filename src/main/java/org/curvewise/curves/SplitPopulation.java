package org.curvewise.curves;

import java.util.Arrays;
import java.util.stream.Stream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Randoms;

/**
 * One chain's draw of what all curves share. A curve's coefficients are x = Λᵀ(d, 1) + √v·(0, e), where d ~ N(0, Σ) is
 * the deviation of its leading coefficients from their mean, and e is standard normal. Steps change the fields, and
 * then {@link #upload} them.
 *
 * <p>Equation 10 of docs/methods/smooth.md.
 */
public final class SplitPopulation {
    /** The floor under v and s, which data without noise would otherwise drive below what doubles resolve. */
    private static final double LEAST_VARIANCE = 1e-13;

    private final Workspace workspace;
    private final SplitPrior prior;
    private final int leading;
    private final double[] buffer;

    /** Q, k x k: each row is one leading coefficient's function, in terms of the first k of the basis. */
    public final double[] turn;
    /** m, the mean of the leading coefficients. */
    public final double[] mean;
    /** T, k x k and upper triangular, with Σ⁻¹ = TTᵀ. */
    public final double[] precisionRoot;
    /** Γ, w₁ x k, the slopes of the details on the leading coefficients. */
    public final double[] slopes;
    /** β, the intercepts of the details. */
    public final double[] intercepts;

    /** log σ², above its floor. */
    public double logNoise;
    /** log v, likewise. */
    public double logDetail;
    /** log κk. */
    public double logSlopes;
    /** log(δ − 2). */
    public double logExcess;
    /** log s/(δ − 2), above its floor. */
    public double logScale;

    /** Λ = [Q, Γᵀ; mQ, mΓᵀ + β], (k + 1) x r. Its last row is the mean of all the coefficients. */
    public final Batch loadings;
    /** T again, k x k. */
    public final Batch root;

    public SplitPopulation(Workspace workspace, SplitPrior prior) {
        this.workspace = workspace;
        this.prior = prior;
        leading = prior.leading();
        buffer = new double[(leading + 1) * prior.rank()];
        turn = new double[leading * leading];
        Arrays.setAll(turn, i -> i % (leading + 1) == 0 ? 1 : 0);
        mean = new double[leading];
        precisionRoot = turn.clone();
        slopes = new double[prior.regressed() * leading];
        intercepts = new double[prior.details()];
        loadings = workspace.matrix(leading + 1, prior.rank());
        root = workspace.matrix(leading, leading);
    }

    /** Starts about the fitted process, and further from it than the posterior usually is. */
    public void disperse(Randoms random) {
        for (int a = 0; a < leading; a++) {
            mean[a] = 2 * random.normal() / Math.sqrt(prior.curves());
            precisionRoot[a * leading + a] = Math.exp(0.4 * random.normal());
        }
        logNoise = 0.5 * random.normal();
        logDetail = 0.5 * random.normal();
        logSlopes = SplitPrior.SLOPES.mean() + random.normal();
        logScale = 0.5 * random.normal();
        logExcess = Math.log(prior.fixedDelta().orElse(3 + random.uniform() * Math.min(20, prior.curves() / 2.0)) - 2);
        SplitPrior.Held held = prior.held();
        if (held != null) {
            logExcess = held.logExcess();
            logScale = held.logScale();
            logSlopes = held.logSlopes();
        }
        upload();
    }

    /** σ². */
    public double noiseVariance() {
        return prior.holdsNoise() ? 1 : prior.leastNoise() + Math.exp(logNoise);
    }

    /** v. */
    public double detailVariance() {
        return LEAST_VARIANCE + Math.exp(logDetail);
    }

    /** κ, the prior variance of each slope. */
    public double slopeVariance() {
        return Math.exp(logSlopes) / leading;
    }

    /** δ. */
    public double delta() {
        return 2 + Math.exp(logExcess);
    }

    /** s. */
    public double scale() {
        return Math.exp(logExcess) * (LEAST_VARIANCE + Math.exp(logScale));
    }

    /** The log prior density of log σ², log v and log κk. Equation 11 of docs/methods/smooth.md. */
    public double logVariancePrior() {
        return SplitPrior.NOISE.logDensity(logNoise)
                + SplitPrior.DETAIL.logDensity(logDetail)
                + SplitPrior.SLOPES.logDensity(logSlopes);
    }

    /** Λ on the host, as it was last uploaded. */
    public double[] hostLoadings() {
        return buffer;
    }

    public void upload() {
        int rank = prior.rank();
        int last = leading * rank;
        Arrays.fill(buffer, last, last + leading, 0);
        System.arraycopy(intercepts, 0, buffer, last + leading, intercepts.length);
        for (int a = 0; a < leading; a++) {
            for (int j = 0; j < leading + prior.regressed(); j++) {
                double loading = j < leading ? turn[a * leading + j] : slopes[(j - leading) * leading + a];
                buffer[a * rank + j] = loading;
                buffer[last + j] += mean[a] * loading;
            }
        }
        workspace.upload(buffer, loadings);
        workspace.upload(precisionRoot, root);
    }

    /** log det Σ⁻¹. */
    public double logPrecisionDeterminant() {
        double sum = 0;
        for (int a = 0; a < leading; a++) {
            sum += 2 * Math.log(precisionRoot[a * leading + a]);
        }
        return sum;
    }

    public void transfer(Snapshot snapshot) {
        Stream.of(turn, mean, precisionRoot, slopes, intercepts).forEach(snapshot::values);
        logNoise = snapshot.value(logNoise);
        logDetail = snapshot.value(logDetail);
        logSlopes = snapshot.value(logSlopes);
        logExcess = snapshot.value(logExcess);
        logScale = snapshot.value(logScale);
        upload();
    }
}
