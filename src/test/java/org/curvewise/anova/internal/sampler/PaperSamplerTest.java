package org.curvewise.anova.internal.sampler;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaFit;
import org.curvewise.anova.Effects;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.curvewise.testing.Draws;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The paper's sampler, written plainly: each term given the others, and then its parameters given the term. */
@Tag("slow")
class PaperSamplerTest {
    private static final int POINTS = TwoWay.TIMES.length;
    private static final double VARIANCE_MAX = 6;
    private static final double RANGE_MAX = 2;

    private final Randoms random = Randoms.stream(3, 0);
    private final RealMatrix values = Dense.matrix(
            TwoWay.A.length, POINTS, (i, t) -> TwoWay.A[i] * Math.sin(t) + TwoWay.B[i] + 0.6 * random.normal());
    private final double centre = Arrays.stream(Dense.flat(values)).average().orElseThrow();
    private final double vague = 100
            * Arrays.stream(Dense.flat(values))
                    .map(value -> Math.pow(value - centre, 2))
                    .average()
                    .orElseThrow();
    private final double[][] parameters = {{1, 1}, {1, 1}, {1, 1}, {1, 1}, {1, 1}};
    private final RealMatrix[] effects = IntStream.range(0, 4)
            .mapToObj(
                    term -> MatrixUtils.createRealMatrix(TwoWay.projection(term).getRowDimension(), POINTS))
            .toArray(RealMatrix[]::new);

    @Test
    void agreesWithTheFastSampler() {
        Draws draws = new Draws();
        for (int sweep = -500; sweep < 20_000; sweep++) {
            for (int term = 0; term < 4; term++) {
                drawEffects(term);
                drawParameters(term, effects[term], TwoWay.projection(term).getTrace());
            }
            drawParameters(4, residuals(), TwoWay.A.length);
            if (sweep >= 0) {
                draws.add("mean", centre + effects[0].getEntry(0, 1));
                draws.add("a", effects[1].getEntry(2, 2));
                draws.add("a:b", effects[3].getEntry(3, 0));
                draws.add("sd", effects[1].getColumnVector(1).getNorm() / Math.sqrt(2));
                draws.add("error", residuals().getColumnVector(3).getNorm() / Math.sqrt(TwoWay.A.length));
                draws.add("variance", parameters[4][0]);
                draws.add("range", parameters[1][1]);
            }
        }
        AnovaFit fit = Anova.builder()
                .model("a*b")
                .nu(1.5)
                .nugget(false)
                .varianceMax(VARIANCE_MAX)
                .rangeMax(RANGE_MAX)
                .draws(4000)
                .build()
                .fit(TwoWay.experiment(values::getEntry));
        Effects found = fit.effects();
        draws.assertAgrees("mean", found.mean().pointwise().get(1), 0.08);
        draws.assertAgrees("a", found.effect("a", "2").pointwise().get(2), 0.08);
        draws.assertAgrees("a:b", found.effect("a:b", "1:1").pointwise().get(0), 0.08);
        draws.assertAgrees("sd", found.variability("a").pointwise().get(1), 0.08);
        draws.assertAgrees("error", found.variability("error").pointwise().get(3), 0.1);
        draws.assertAgrees(
                "variance", fit.summary().parameters().get("variance_error").estimate(), 0.12);
        draws.assertAgrees("range", fit.summary().parameters().get("range_a").estimate(), 0.12);
    }

    private RealMatrix residuals() {
        return Dense.matrix(TwoWay.A.length, POINTS, (i, t) -> {
            double left = values.getEntry(i, t) - centre;
            for (int term = 0; term < 4; term++) {
                left -= effects[term].getEntry(TwoWay.level(term, i), t);
            }
            return left;
        });
    }

    private RealMatrix covariance(int source, double[] own) {
        return TwoWay.matern(own[0], own[1]).scalarAdd(source == 0 ? vague : 0);
    }

    /** Levels are drawn without constraint, as free functions whose projection enters the model. */
    private void drawEffects(int term) {
        RealMatrix projection = TwoWay.projection(term);
        int levels = projection.getRowDimension();
        effects[term] = effects[term].scalarMultiply(0);
        RealMatrix design =
                Dense.matrix(TwoWay.A.length, levels, (i, level) -> projection.getEntry(TwoWay.level(term, i), level));
        RealMatrix error = Dense.inverse(covariance(4, parameters[4]));
        RealMatrix prior = Dense.inverse(covariance(term, parameters[term]));
        RealMatrix gram = design.transpose().multiply(design);
        RealVector free = Dense.normalFromPrecision(
                Dense.matrix(
                        levels * POINTS,
                        levels * POINTS,
                        (i, j) -> gram.getEntry(i / POINTS, j / POINTS) * error.getEntry(i % POINTS, j % POINTS)
                                + (i / POINTS == j / POINTS ? prior.getEntry(i % POINTS, j % POINTS) : 0)),
                new ArrayRealVector(
                        Dense.flat(design.transpose().multiply(residuals()).multiply(error))),
                random);
        effects[term] =
                projection.multiply(Dense.matrix(levels, POINTS, (level, t) -> free.getEntry(level * POINTS + t)));
    }

    private void drawParameters(int source, RealMatrix functions, double freedom) {
        ToDoubleFunction<double[]> logDensity = own -> {
            RealMatrix covariance = covariance(source, own);
            return freedom * Dense.logNormal(new ArrayRealVector(POINTS), covariance)
                    - functions
                                    .multiply(Dense.inverse(covariance))
                                    .multiply(functions.transpose())
                                    .getTrace()
                            / 2
                    + Math.log(own[0] * own[1]);
        };
        double[] proposal = Arrays.stream(parameters[source])
                .map(value -> value * Math.exp((source == 4 ? 0.35 : 0.7) * random.normal()))
                .toArray();
        if (proposal[0] < VARIANCE_MAX
                && proposal[1] < RANGE_MAX
                && Math.log(random.uniform())
                        < logDensity.applyAsDouble(proposal) - logDensity.applyAsDouble(parameters[source])) {
            parameters[source] = proposal;
        }
    }
}
