package org.curvewise.smooth.internal.sampler.paper;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.mcmc.StepSize;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.prior.PopulationPrior;
import org.curvewise.testing.Dense;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each move of the sweep, alone, must keep the joint distribution of parameters and data. In a whole sweep, a later
 * Gibbs step can hide a wrong move. A move that integrates a parameter out is judged on statistics without it.
 */
class SingleMovesTest {
    private static final int REPLICATES = 3000;
    private static final PopulationPrior.GammaPrior NOISE = new PopulationPrior.GammaPrior(4, 2);
    private static final PopulationPrior.GammaPrior SCALE = new PopulationPrior.GammaPrior(6, 1.5);
    private static final double MEAN_WEIGHT = 2;
    private static final double DELTA = 5;
    private static final Shape GAPPY = new Shape(3, 5, 4, 2, LongCurves.class);

    private final Randoms random = Randoms.stream(23, 0);

    /** Curves that each see {@code seen} of the times, or one fewer, and the plan that draws them. */
    record Shape(int curves, int times, int seen, int rank, Class<?> plan) {}

    /** Shared times both whole and rotated, long curves, and short ones both off and on the grid. */
    static List<Shape> shapes() {
        return List.of(
                new Shape(3, 4, 4, 2, SharedTimes.class),
                new Shape(12, 3, 3, 2, SharedTimes.class),
                GAPPY,
                new Shape(3, 14, 2, 5, ShortCurves.class),
                new Shape(5, 7, 3, 4, ShortCurves.class));
    }

    @ParameterizedTest
    @MethodSource("shapes")
    void curves(Shape shape) {
        assertInvariant(shape, Replicate::moveCurves, Replicate::deviationStatistics);
    }

    @Test
    void noise() {
        assertInvariant(GAPPY, Replicate::moveNoise, Replicate::noiseStatistics);
    }

    @Test
    void meanGivenDeviations() {
        assertInvariant(GAPPY, Replicate::shiftMean, Replicate::shiftStatistics);
    }

    @Test
    void gaps() {
        assertInvariant(GAPPY, Replicate::fillGaps, Replicate::gapStatistics);
    }

    @Test
    void covarianceBetweenCurves() {
        assertInvariant(GAPPY, Replicate::moveBetween, Replicate::betweenStatistics);
    }

    @Test
    void acrossCurves() {
        assertInvariant(GAPPY, Replicate::moveAcross, Replicate::acrossStatistics);
    }

    @Test
    void meanGivenCurvesAlone() {
        assertInvariant(GAPPY, Replicate::moveMeanAlone, Replicate::meanAloneStatistics);
    }

    @Test
    void scale() {
        assertInvariant(GAPPY, Replicate::moveScale, Replicate::scaleStatistics);
    }

    @Test
    void covariance() {
        assertInvariant(GAPPY, Replicate::moveCovariance, Replicate::covarianceStatistics);
    }

    @Test
    void meanGivenCurves() {
        assertInvariant(GAPPY, Replicate::moveMean, Replicate::meanStatistics);
    }

    private void assertInvariant(
            Shape shape, Consumer<Replicate> move, Function<Replicate, Map<String, Double>> statistics) {
        RealMatrix basis = Dense.matrix(shape.times(), shape.rank(), (i, j) -> random.normal() / (1 + j));
        JointDistribution test = new JointDistribution();
        try (Workers workers = new Workers(1)) {
            for (int i = 0; i < REPLICATES; i++) {
                try (Workspace workspace = CpuBackend.best(workers).open()) {
                    Replicate replicate = new Replicate(workspace, shape, basis);
                    Map<String, Double> before = statistics.apply(replicate);
                    move.accept(replicate);
                    test.add(before, statistics.apply(replicate));
                }
            }
        }
        assertEquals(Map.of(), test.failures());
    }

    /** Parameters from the prior, data from them, and a sweep that starts there. Each move updates the dense copy. */
    private final class Replicate {
        private final Workspace workspace;
        private final RealMatrix basis;
        private final int rank;
        private final List<ObservedCurve> data = new ArrayList<>();
        private final RealVector[] curves;
        private final PopulationPrior prior;
        private final CurvePlans plans;
        private final PaperSweep sweep;
        private double noise = 1 / Dense.gamma(NOISE.shape(), NOISE.rate(), random);
        private double scale = Dense.gamma(SCALE.shape(), SCALE.rate(), random);
        private RealMatrix precision;
        private RealVector mean;
        /** The sums that a draw of the curves reports: Q, g, and the deviations' sum and sum of squares. */
        private double squares;

        private RealVector pull;
        private RealVector deviationSum;
        private RealMatrix deviationSquares;
        /** The sum of squares in the gaps, and the eigenvalues of Ω. Both start as draws from their priors. */
        private double gapSquares;

        private double[] between;

        Replicate(Workspace workspace, Shape shape, RealMatrix basis) {
            this.workspace = workspace;
            this.basis = basis;
            rank = shape.rank();
            RealMatrix covariance = Dense.inverseWishart(DELTA, Dense.identity(rank, scale), random);
            precision = Dense.inverse(covariance);
            mean = Dense.normal(new ArrayRealVector(rank), covariance.scalarMultiply(1 / MEAN_WEIGHT), random);
            curves = new RealVector[shape.curves()];
            for (int i = 0; i < curves.length; i++) {
                curves[i] = Dense.normal(mean, covariance, random);
                data.add(observe(shape, i));
            }
            addUp();
            prior = new PopulationPrior(MEAN_WEIGHT, DELTA, scale, SCALE, NOISE);
            plans = new CurvePlans(
                    workspace,
                    new ObservedCurves(new double[shape.times()], data),
                    workspace.matrix(shape.times(), rank, Dense.flat(basis)),
                    2);
            assertInstanceOf(shape.plan(), plans.all().get(0));
            sweep = new PaperSweep(workspace, plans, prior, random);
            RealMatrix root = MatrixUtils.inverse(Dense.root(covariance).transpose());
            workspace.upload(
                    Dense.flat(Dense.matrix(rank, rank, (i, j) -> i > j ? 0 : root.getEntry(i, j))),
                    sweep.population().covariance().precisionRoot());
            workspace.upload(mean.toArray(), sweep.population().mean());
            sweep.population().setNoiseVariance(noise);
            for (long gap = plans.data().observations(); gap < curves.length * shape.times(); gap++) {
                gapSquares += noise * Math.pow(random.normal(), 2);
            }
            RealMatrix betweenScale =
                    Dense.matrix(curves.length, curves.length, (i, j) -> scale * ((i == j ? 1 : 0) + 1 / MEAN_WEIGHT));
            between = new SingularValueDecomposition(Dense.inverseWishart(DELTA, betweenScale, random))
                    .getSingularValues();
        }

        private ObservedCurve observe(Shape shape, int curve) {
            int seen = shape.seen() < shape.times() ? shape.seen() - curve % 2 : shape.seen();
            int[] points = IntStream.range(0, seen)
                    .map(j -> (2 * curve + j) % shape.times())
                    .sorted()
                    .toArray();
            double[] values = Arrays.stream(points)
                    .mapToDouble(point ->
                            basis.getRowVector(point).dotProduct(curves[curve]) + Math.sqrt(noise) * random.normal())
                    .toArray();
            return new ObservedCurve(curve, points, points, values);
        }

        private void addUp() {
            squares = 0;
            pull = new ArrayRealVector(rank);
            deviationSum = new ArrayRealVector(rank);
            deviationSquares = Dense.identity(rank, 0);
            for (ObservedCurve curve : data) {
                RealVector deviation = curves[curve.source()].subtract(mean);
                deviationSum = deviationSum.add(deviation);
                deviationSquares = deviationSquares.add(deviation.outerProduct(deviation));
                for (int j = 0; j < curve.length(); j++) {
                    RealVector row = basis.getRowVector(curve.points()[j]);
                    double residual = curve.values()[j] - row.dotProduct(curves[curve.source()]);
                    squares += residual * residual;
                    pull = pull.add(row.mapMultiply(residual));
                }
            }
        }

        void moveCurves() {
            Batch found = workspace.matrix(1, rank);
            squares = sweep.drawCurves(found);
            pull = new ArrayRealVector(workspace.download(found));
            RealMatrix rows = download(sweep.stack().rowRange(0, plans.rows()));
            deviationSum = rows.preMultiply(new ArrayRealVector(plans.all().stream()
                    .flatMapToDouble(plan -> Arrays.stream(plan.weights()))
                    .toArray()));
            deviationSquares = rows.transpose().multiply(rows);
        }

        void moveNoise() {
            sweep.drawNoise(squares);
            noise = sweep.population().noiseVariance();
        }

        void shiftMean() {
            sweep.drawMeanGivenDeviations(workspace.matrix(1, rank, pull.toArray()));
            RealVector shift = sweepMean().subtract(mean);
            Arrays.setAll(curves, i -> curves[i].add(shift));
            mean = sweepMean();
            addUp();
        }

        void fillGaps() {
            gapSquares = loadAcross().fillGaps(noise) - squares;
        }

        void moveBetween() {
            AcrossCurves across = loadAcross();
            across.drawBetween(prior, scale);
            between = across.diagonal().variances();
        }

        private AcrossCurves loadAcross() {
            AcrossCurves across = new AcrossCurves(workspace, new Normals(workspace, random), plans);
            across.load(uploadCurvesLess(new ArrayRealVector(rank)));
            return across;
        }

        void moveAcross() {
            Batch rows = uploadCurvesLess(new ArrayRealVector(rank));
            AcrossCurves across = new AcrossCurves(workspace, new Normals(workspace, random), plans);
            for (int step = 0; step < 3; step++) {
                across.update(rows, sweep.population(), prior, scale, new StepSize(0.5, 0.44), false);
            }
            RealMatrix moved = download(rows);
            int[] sources = plans.sources();
            for (int row = 0; row < sources.length; row++) {
                curves[sources[row]] = moved.getRowVector(row);
            }
            noise = sweep.population().noiseVariance();
            addUp();
        }

        void moveMeanAlone() {
            uploadCurvesLess(new ArrayRealVector(rank));
            sweep.drawMeanGivenCurvesAlone();
            mean = sweepMean();
            addUp();
            RealMatrix stack = download(sweep.stack());
            assertEquals(
                    0, stack.transpose().multiply(stack).subtract(scatter()).getNorm(), 1e-8);
        }

        void moveScale() {
            workspace.upload(Dense.flat(scatter()), sweep.scatter());
            for (int step = 0; step < 30; step++) {
                sweep.drawScale(false);
            }
            scale = sweep.scale();
        }

        void moveCovariance() {
            workspace.upload(Dense.flat(scatter()), sweep.scatter());
            sweep.drawCovariance();
            RealMatrix root = download(sweep.population().covariance().precisionRoot());
            precision = root.multiply(root.transpose());
        }

        void moveMean() {
            uploadCurvesLess(mean);
            sweep.drawMeanGivenCurves();
            mean = sweepMean();
            addUp();
        }

        Map<String, Double> deviationStatistics() {
            return Map.of(
                    "residuals",
                    squares / noise,
                    "pull",
                    pull.dotProduct(pull) / noise,
                    "deviations",
                    precision.multiply(deviationSquares).getTrace(),
                    "sum",
                    distance(deviationSum),
                    "sum along the mean",
                    deviationSum.dotProduct(precision.operate(mean)));
        }

        Map<String, Double> noiseStatistics() {
            return Map.of("noise", Math.log(noise), "residuals", squares / noise);
        }

        Map<String, Double> shiftStatistics() {
            return Map.of("mean", distance(mean), "residuals", squares / noise);
        }

        Map<String, Double> gapStatistics() {
            return Map.of("gaps", gapSquares / noise);
        }

        Map<String, Double> betweenStatistics() {
            return Map.of(
                    "largest", Math.log(between[0] / scale), "smallest", Math.log(between[between.length - 1] / scale));
        }

        Map<String, Double> acrossStatistics() {
            Map<String, Double> statistics = new HashMap<>(noiseStatistics());
            RealVector sum = Arrays.stream(curves).reduce(RealVector::add).orElseThrow();
            for (int j = 0; j < rank; j++) {
                statistics.put("sum " + j, Math.log1p(Math.pow(sum.getEntry(j), 2) / scale));
                statistics.put(
                        "contrast " + j,
                        Math.log1p(Math.pow(curves[0].getEntry(j) - curves[1].getEntry(j), 2) / scale));
            }
            return statistics;
        }

        Map<String, Double> meanAloneStatistics() {
            return Map.of("mean", Math.log1p(mean.dotProduct(mean) / scale), "determinant", logDeterminant());
        }

        Map<String, Double> scaleStatistics() {
            return Map.of("scale", Math.log(scale), "determinant", logDeterminant());
        }

        Map<String, Double> covarianceStatistics() {
            return Map.of(
                    "prior",
                    scale * precision.getTrace(),
                    "scatter",
                    precision.multiply(scatter()).getTrace());
        }

        Map<String, Double> meanStatistics() {
            return Map.of("mean", distance(mean), "deviations", distance(deviationSum));
        }

        private double distance(RealVector vector) {
            return vector.dotProduct(precision.operate(vector));
        }

        private RealMatrix scatter() {
            return deviationSquares.add(mean.outerProduct(mean).scalarMultiply(MEAN_WEIGHT));
        }

        /** The log determinant of I + S/s, up to a factor. */
        private double logDeterminant() {
            return Dense.logNormal(
                    new ArrayRealVector(rank),
                    scatter().scalarMultiply(1 / scale).add(Dense.identity(rank, 1)));
        }

        private Batch uploadCurvesLess(RealVector origin) {
            int[] sources = plans.sources();
            Batch rows = sweep.stack().rowRange(0, sources.length);
            workspace.upload(
                    Dense.flat(Dense.matrix(
                            sources.length, rank, (i, j) -> curves[sources[i]].getEntry(j) - origin.getEntry(j))),
                    rows);
            return rows;
        }

        private RealVector sweepMean() {
            return new ArrayRealVector(workspace.download(sweep.population().mean()));
        }

        private RealMatrix download(Batch batch) {
            double[] flat = workspace.download(batch);
            return Dense.matrix(batch.rows(), batch.columns(), (i, j) -> flat[i * batch.columns() + j]);
        }
    }
}
