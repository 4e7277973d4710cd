package org.curvewise.observation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.StatUtils;
import org.curvewise.data.Censoring;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ExpectationPropagationTest {
    private static final int[] POINTS = {0, 1, 2, 3, 4};
    private static final RealMatrix COVARIANCE = Dense.matrix(
            POINTS.length, POINTS.length, (i, j) -> 2 * Math.exp(-Math.pow(i - j, 2) / 8) + (i == j ? 0.5 : 0));

    static Stream<Arguments> curves() {
        return Stream.of(
                Arguments.of(new Probit(), new double[] {0, 0, 1, 0, 1}),
                Arguments.of(new Probit(), new double[] {1, 1, 1, 1, 1}),
                Arguments.of(new RoundedPower(0.5, 1), new double[] {0, 0, 1, 2, 0}));
    }

    /** The exact posterior of the latent values comes from draws of their prior that land in the intervals. */
    @ParameterizedTest
    @MethodSource("curves")
    void workingValuesGiveTheMomentsOfTheExactPosterior(Link link, double[] values) {
        ExpectationPropagation sites = new ExpectationPropagation(
                new ObservedCurves(new double[POINTS.length], List.of(new ObservedCurve(0, POINTS, POINTS, values))),
                link,
                value -> Censoring.NONE);
        double change = 1;
        for (int sweep = 0; sweep < 30; sweep++) {
            RealMatrix precision = precision(sites);
            double[] solved = precision.operate(sites.working().curves().get(0).values());
            change = sites.update((value, j) -> LeftOutError.of(solved[j], precision.getEntry(j, j)));
        }
        assertTrue(change < 1e-6, "the sites still move by " + change);
        RealMatrix gain = COVARIANCE.multiply(precision(sites));
        double[] means = gain.operate(sites.working().curves().get(0).values());
        RealMatrix covariance = COVARIANCE.subtract(gain.multiply(COVARIANCE));

        Randoms random = Randoms.stream(5, 0);
        RealMatrix root = new CholeskyDecomposition(COVARIANCE).getL();
        Link.Interval[] intervals =
                Arrays.stream(values).mapToObj(link::interval).toArray(Link.Interval[]::new);
        List<double[]> kept = Stream.generate(() -> root.operate(
                        Dense.vector(POINTS.length, j -> random.normal()).toArray()))
                .filter(draw -> IntStream.of(POINTS)
                        .allMatch(j -> intervals[j].lower() < draw[j] && draw[j] < intervals[j].upper()))
                .limit(4000)
                .toList();
        for (int j : POINTS) {
            double[] exact = kept.stream().mapToDouble(draw -> draw[j]).toArray();
            double sd = Math.sqrt(StatUtils.variance(exact));
            assertEquals(StatUtils.mean(exact), means[j], 0.06 * sd);
            assertEquals(sd, Math.sqrt(covariance.getEntry(j, j)), 0.08 * sd);
        }
    }

    private static RealMatrix precision(ExpectationPropagation sites) {
        return Dense.inverse(COVARIANCE.add(MatrixUtils.createRealDiagonalMatrix(
                sites.working().curves().get(0).sites().variances())));
    }
}
