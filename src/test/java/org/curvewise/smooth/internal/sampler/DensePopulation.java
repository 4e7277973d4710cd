package org.curvewise.smooth.internal.sampler;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.special.Gamma;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.curves.SplitPrior;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;

/** The population of equations 10 and 11 of docs/methods/smooth.md, in textbook algebra. */
record DensePopulation(
        SplitPrior prior,
        double logNoise,
        double logDetail,
        double logSlopes,
        double logExcess,
        double logScale,
        RealVector mean,
        RealMatrix covariance,
        RealMatrix slopes,
        RealVector intercepts) {

    static DensePopulation draw(SplitPrior prior, Randoms random) {
        ToDoubleFunction<SplitPrior.LogNormal> draw = normal -> normal.mean() + normal.sd() * random.normal();
        double logExcess;
        do {
            logExcess = 12 * random.uniform() - 5;
        } while (Math.log(random.uniform()) > prior.logDeltaDensity(logExcess));
        logExcess = prior.fixedDelta().isPresent() ? Math.log(prior.fixedDelta().getAsDouble() - 2) : logExcess;
        double logScale = draw.applyAsDouble(SplitPrior.SCALE);
        double logSlopes = draw.applyAsDouble(SplitPrior.SLOPES);
        int k = prior.leading();
        double slopeSd = Math.sqrt(Math.exp(logSlopes) / k);
        RealMatrix covariance = Dense.inverseWishart(
                2 + Math.exp(logExcess), Dense.identity(k, Math.exp(logExcess + logScale)), random);
        return new DensePopulation(
                prior,
                draw.applyAsDouble(SplitPrior.NOISE),
                draw.applyAsDouble(SplitPrior.DETAIL),
                logSlopes,
                logExcess,
                logScale,
                Dense.vector(k, a -> random.normal() / Math.sqrt(prior.meanPrecision())),
                covariance,
                Dense.matrix(prior.details(), k, (j, a) -> j < prior.regressed() ? slopeSd * random.normal() : 0),
                Dense.vector(prior.details(), j -> random.normal() / Math.sqrt(SplitPrior.MEAN_WEIGHT)));
    }

    /** A chain's population, with its leading coefficients turned back to those of the basis. */
    static DensePopulation of(SplitPrior prior, SplitPopulation chain) {
        int k = prior.leading();
        RealMatrix back = Dense.matrix(k, k, (a, b) -> chain.turn[b * k + a]);
        RealMatrix root = back.multiply(Dense.matrix(k, k, (a, b) -> chain.precisionRoot[a * k + b]));
        return new DensePopulation(
                prior,
                chain.logNoise,
                chain.logDetail,
                chain.logSlopes,
                chain.logExcess,
                chain.logScale,
                back.operate(new ArrayRealVector(chain.mean)),
                Dense.inverse(root.multiply(root.transpose())),
                Dense.matrix(prior.details(), k, (j, a) -> j < prior.regressed() ? chain.slopes[j * k + a] : 0)
                        .multiply(back.transpose()),
                new ArrayRealVector(chain.intercepts));
    }

    SplitPopulation writeTo(SplitPopulation chain) {
        int k = prior.leading();
        RealMatrix turn = Dense.matrix(k, k, (a, b) -> chain.turn[a * k + b]);
        RealMatrix root = MatrixUtils.inverse(
                Dense.root(turn.multiply(covariance).multiply(turn.transpose())).transpose());
        Arrays.setAll(chain.precisionRoot, i -> i / k > i % k ? 0 : root.getEntry(i / k, i % k));
        Arrays.setAll(chain.mean, turn.operate(mean)::getEntry);
        System.arraycopy(Dense.flat(slopes.multiply(turn.transpose())), 0, chain.slopes, 0, chain.slopes.length);
        Arrays.setAll(chain.intercepts, intercepts::getEntry);
        chain.logNoise = logNoise;
        chain.logDetail = logDetail;
        chain.logSlopes = logSlopes;
        chain.logExcess = logExcess;
        chain.logScale = logScale;
        chain.upload();
        return chain;
    }

    double noise() {
        return Math.exp(logNoise);
    }

    RealVector coefficientMean() {
        return mean.append(intercepts.add(slopes.operate(mean)));
    }

    RealMatrix coefficientCovariance() {
        int k = prior.leading();
        RealMatrix effects =
                Dense.matrix(prior.rank(), k, (j, a) -> j < k ? (j == a ? 1 : 0) : slopes.getEntry(j - k, a));
        return effects.multiply(covariance)
                .multiply(effects.transpose())
                .add(Dense.matrix(prior.rank(), prior.rank(), (i, j) -> i == j && j >= k ? Math.exp(logDetail) : 0));
    }

    /** The covariance of values with these rows of the basis. */
    RealMatrix marginal(RealMatrix rows) {
        return rows.multiply(coefficientCovariance())
                .multiply(rows.transpose())
                .add(Dense.identity(rows.getRowDimension(), noise()));
    }

    /** The log density of the leading coefficients' mean and covariance, given δ and s. */
    double logLeadingPrior() {
        int k = prior.leading();
        double freedom = 2 + Math.exp(logExcess) + k - 1;
        double logDeterminant = -2 * Dense.logNormal(new ArrayRealVector(k), covariance);
        double sum = -prior.meanPrecision() * mean.dotProduct(mean) / 2
                + freedom * k / 2 * (logExcess + logScale - Math.log(2))
                - (freedom + k + 1) / 2 * logDeterminant
                - Math.exp(logExcess + logScale) * Dense.inverse(covariance).getTrace() / 2;
        for (int j = 0; j < k; j++) {
            sum -= Gamma.logGamma((freedom - j) / 2);
        }
        return sum;
    }

    /** Σ Γ²/κ. */
    double slopeSquares() {
        return Math.pow(slopes.getFrobeniusNorm(), 2) * prior.leading() / Math.exp(logSlopes);
    }

    /** Statistics with light tails, of each parameter and of how it goes with the others. */
    Map<String, Double> statistics() {
        Map<String, Double> values = new TreeMap<>(Map.of(
                "noise",
                logNoise,
                "detail",
                logDetail,
                "slope variance",
                logSlopes,
                "delta",
                logExcess,
                "scale",
                logScale));
        Map.copyOf(values).forEach((name, value) -> values.put(name + " squared", value * value));
        RealMatrix precision = Dense.inverse(covariance);
        for (int a = 0; a < prior.leading(); a++) {
            values.put("covariance " + a, Math.log(covariance.getEntry(a, a)) - logScale);
        }
        values.put(
                "covariance prior", Math.exp(logExcess + logScale) * precision.getTrace() / (2 + Math.exp(logExcess)));
        values.put("mean prior", mean.dotProduct(mean));
        values.put("regression slopes", slopeSquares());
        values.put("regression intercepts", intercepts.dotProduct(intercepts));
        return values;
    }
}
