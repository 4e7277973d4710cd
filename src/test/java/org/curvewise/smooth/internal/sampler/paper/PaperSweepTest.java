package org.curvewise.smooth.internal.sampler.paper;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.prior.PopulationPrior;
import org.curvewise.testing.Dense;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The joint-distribution test of the sweep, once for each way of drawing curves. */
class PaperSweepTest {
    private static final int REPLICATES = 3000;
    private static final PopulationPrior.GammaPrior NOISE = new PopulationPrior.GammaPrior(4, 2);
    private static final PopulationPrior TIGHT =
            new PopulationPrior(1.5, 7, 4, new PopulationPrior.GammaPrior(40, 10), NOISE);
    private static final PopulationPrior LOOSE =
            new PopulationPrior(3, 7, 4, new PopulationPrior.GammaPrior(6, 1.5), NOISE);

    /** Curves that each see {@code seen} of the times, or one fewer. */
    record Shape(int curves, int times, int seen, int rank, Class<?> plan, PopulationPrior prior, boolean across) {}

    static List<Shape> shapes() {
        return List.of(
                new Shape(4, 5, 5, 3, SharedTimes.class, TIGHT, false),
                new Shape(14, 3, 3, 3, SharedTimes.class, LOOSE, false),
                new Shape(4, 12, 4, 2, LongCurves.class, TIGHT, false),
                new Shape(3, 14, 2, 5, ShortCurves.class, LOOSE, false),
                new Shape(5, 7, 3, 4, ShortCurves.class, TIGHT, false),
                new Shape(3, 5, 5, 4, SharedTimes.class, LOOSE, true),
                new Shape(4, 6, 5, 3, LongCurves.class, TIGHT, true));
    }

    @ParameterizedTest
    @MethodSource("shapes")
    void keepsTheJointDistribution(Shape shape) {
        assertEquals(Map.of(), run(shape, shape.prior()).failures());
    }

    @Test
    void noticesAWrongConditional() {
        PopulationPrior wrong = new PopulationPrior(TIGHT.meanWeight(), 8, 4, TIGHT.scalePrior(), NOISE);
        assertFalse(run(shapes().get(0), wrong).failures().isEmpty());
    }

    private static JointDistribution run(Shape shape, PopulationPrior assumed) {
        Randoms random = Randoms.stream(11, 0);
        RealMatrix basis = Dense.matrix(shape.times(), shape.rank(), (i, j) -> random.normal() / (1 + j));
        List<int[]> patterns = IntStream.range(0, shape.curves())
                .mapToObj(i -> pattern(shape, i))
                .toList();
        JointDistribution test = new JointDistribution();
        try (Workers workers = new Workers(1)) {
            for (int replicate = 0; replicate < REPLICATES; replicate++) {
                State truth = State.draw(shape, random);
                List<ObservedCurve> curves = patterns.stream()
                        .map(points -> truth.curve(basis, points, random))
                        .toList();
                try (Workspace workspace = CpuBackend.best(workers).open()) {
                    CurvePlans plans = new CurvePlans(
                            workspace,
                            new ObservedCurves(new double[shape.times()], curves),
                            workspace.matrix(shape.times(), shape.rank(), Dense.flat(basis)),
                            2);
                    assertInstanceOf(shape.plan(), plans.all().get(0));
                    PaperSweep sweep = new PaperSweep(workspace, plans, assumed, random);
                    double[] state = Snapshot.save(sweep::transfer);
                    double[] start = truth.saved(shape.across());
                    System.arraycopy(start, 0, state, 0, start.length);
                    Snapshot.restore(state, sweep::transfer);
                    for (int pass = 0; pass < 4; pass++) {
                        sweep.advance(false);
                    }
                    test.add(
                            truth.statistics(basis, curves),
                            State.of(Snapshot.save(sweep::transfer), shape.rank())
                                    .statistics(basis, curves));
                }
            }
        }
        return test;
    }

    private static int[] pattern(Shape shape, int curve) {
        int seen = shape.seen() < shape.times() ? shape.seen() - curve % 2 : shape.seen();
        return IntStream.range(0, seen)
                .map(j -> (2 * curve + j) % shape.times())
                .sorted()
                .toArray();
    }

    private record State(double noise, double scale, RealVector mean, RealMatrix covariance) {
        static State draw(Shape shape, Randoms random) {
            PopulationPrior prior = shape.prior();
            double scale =
                    Dense.gamma(prior.scalePrior().shape(), prior.scalePrior().rate(), random);
            RealMatrix covariance = Dense.inverseWishart(prior.delta(), Dense.identity(shape.rank(), scale), random);
            RealVector mean = Dense.normal(
                    new ArrayRealVector(shape.rank()), covariance.scalarMultiply(1 / prior.meanWeight()), random);
            return new State(1 / Dense.gamma(NOISE.shape(), NOISE.rate(), random), scale, mean, covariance);
        }

        static State of(double[] saved, int rank) {
            RealMatrix root = Dense.matrix(rank, rank, (i, j) -> saved[2 + rank + i * rank + j]);
            return new State(
                    saved[0],
                    saved[1],
                    Dense.vector(rank, i -> saved[2 + i]),
                    Dense.inverse(root.multiply(root.transpose())));
        }

        double[] saved(boolean across) {
            RealMatrix upper = Dense.root(covariance).transpose();
            RealMatrix inverse = MatrixUtils.inverse(upper);
            RealMatrix root = Dense.matrix(
                    mean.getDimension(), mean.getDimension(), (i, j) -> i > j ? 0 : inverse.getEntry(i, j));
            return Stream.of(new double[] {noise, scale}, mean.toArray(), Dense.flat(root), new double[] {across ? 1 : 0
                    })
                    .flatMapToDouble(Arrays::stream)
                    .toArray();
        }

        ObservedCurve curve(RealMatrix basis, int[] points, Randoms random) {
            RealMatrix rows = rows(basis, points);
            return new ObservedCurve(
                    0,
                    points,
                    points,
                    Dense.normal(rows.operate(mean), marginal(rows), random).toArray());
        }

        Map<String, Double> statistics(RealMatrix basis, List<ObservedCurve> curves) {
            Map<String, Double> values = new HashMap<>();
            values.put("noise", Math.log(noise));
            values.put("scale", Math.log(scale));
            values.put("variance / scale", Math.log(covariance.getTrace() / scale));
            for (int i = 0; i < mean.getDimension(); i++) {
                values.put("mean " + i, Math.abs(mean.getEntry(i)));
                values.put("variance " + i, Math.log(covariance.getEntry(i, i)));
            }
            values.put(
                    "correlation",
                    Math.pow(covariance.getEntry(0, 1), 2) / covariance.getEntry(0, 0) / covariance.getEntry(1, 1));
            values.put("prior of the mean", Dense.logNormal(mean, covariance));
            values.put(
                    "likelihood",
                    curves.stream()
                            .mapToDouble(curve -> {
                                RealMatrix rows = rows(basis, curve.points());
                                return Dense.logNormal(
                                        new ArrayRealVector(curve.values()).subtract(rows.operate(mean)),
                                        marginal(rows));
                            })
                            .sum());
            return values;
        }

        private RealMatrix marginal(RealMatrix rows) {
            return rows.multiply(covariance)
                    .multiply(rows.transpose())
                    .add(Dense.identity(rows.getRowDimension(), noise));
        }

        private static RealMatrix rows(RealMatrix basis, int[] points) {
            return Dense.matrix(points.length, basis.getColumnDimension(), (i, j) -> basis.getEntry(points[i], j));
        }
    }
}
