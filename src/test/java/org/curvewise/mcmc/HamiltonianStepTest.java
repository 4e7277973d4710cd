package org.curvewise.mcmc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The Hamiltonian step alone, on targets whose moments are known. */
class HamiltonianStepTest {
    private static final HamiltonianStep.Length LENGTH = new HamiltonianStep.Length(3, 20);

    private final Randoms random = Randoms.stream(5, 0);
    private final Workspace workspace = CpuBackend.best(new Workers(1)).open();
    private final Normals normals = new Normals(workspace, random);

    /**
     * Independent logarithms of gamma variables, which are skewed. With shape a, the log density is aq − exp(q), the
     * mean of exp(q) is a, and so is the mean squared gradient. The position is two matrices of one row.
     */
    private final class LogGammas implements LogDensity {
        final double[] shapes;
        final double[] values;
        final Batch position;
        final Batch gradient;
        double ceiling = Double.POSITIVE_INFINITY;

        LogGammas(double... shapes) {
            this.shapes = shapes;
            values = new double[shapes.length];
            position = workspace.allocate(2, 1, shapes.length / 2);
            gradient = workspace.allocate(2, 1, shapes.length / 2);
            drawExactly();
        }

        void drawExactly() {
            workspace.upload(
                    Arrays.stream(shapes)
                            .map(a -> Math.log(random.gamma(a).sample()))
                            .toArray(),
                    position);
        }

        @Override
        public Batch position() {
            return position;
        }

        @Override
        public Batch evaluate() {
            workspace.download(position, values);
            double[] slopes = new double[values.length];
            Arrays.setAll(slopes, i -> shapes[i] - Math.exp(values[i]));
            workspace.upload(slopes, gradient);
            return gradient;
        }

        @Override
        public DoubleSupplier logDensity() {
            double sum = logPrior() + logLikelihood();
            return () -> sum;
        }

        double logPrior() {
            return -Arrays.stream(values).map(Math::exp).sum();
        }

        double logLikelihood() {
            return values[0] > ceiling
                    ? Double.NaN
                    : IntStream.range(0, values.length)
                            .mapToDouble(i -> shapes[i] * values[i])
                            .sum();
        }

        Map<String, Double> statistics() {
            double[] now = workspace.download(position);
            Map<String, Double> all = new HashMap<>();
            for (int i = 0; i < now.length; i++) {
                all.put("value " + i, now[i]);
                all.put("spread " + i, Math.pow(now[i] - Math.log(shapes[i]), 2));
            }
            return all;
        }
    }

    /** A fixed metric that is not diagonal, as a model might supply. A row's velocity is mixed by a triangle. */
    private final class TriangularMetric implements Metric {
        final Batch root = workspace.matrix(2, 2, new double[] {0.8, 0.3, 0, 0.4});
        final Batch velocity = workspace.allocate(2, 1, 2);

        @Override
        public void drawVelocity() {
            normals.fill(velocity);
        }

        @Override
        public void kick(double time, Batch gradient) {
            workspace.product(time, gradient, root, 1, velocity);
        }

        @Override
        public void drift(double time, Batch position) {
            workspace.product(time, velocity, root.t(), 1, position);
        }

        @Override
        public DoubleSupplier kineticEnergy() {
            double energy = workspace.squaredNorm(velocity) / 2;
            return () -> energy;
        }
    }

    @AfterEach
    void close() {
        workspace.close();
    }

    private Metric diagonal(LogDensity target) {
        return new DiagonalMetric(workspace, normals, target.position(), 1);
    }

    private HamiltonianStep step(LogDensity target, Metric metric, double size) {
        return new HamiltonianStep(workspace, random, target, metric, new StepSize(size, 0.75), LENGTH);
    }

    /** The steps are coarse, so that the result depends on the Metropolis decision. */
    @ParameterizedTest
    @CsvSource({"false", "true"})
    void leavesItsTargetInvariant(boolean ownMetric) {
        LogGammas target = new LogGammas(2, 6, 3, 5);
        Metric metric = ownMetric ? new TriangularMetric() : diagonal(target);
        for (int i = 0; i < 50; i++) {
            target.drawExactly();
            metric.adapt(target.evaluate());
        }
        HamiltonianStep step = step(target, metric, 0.9);
        JointDistribution test = new JointDistribution();
        int accepted = 0;
        for (int replicate = 0; replicate < 20_000; replicate++) {
            target.drawExactly();
            Map<String, Double> before = target.statistics();
            accepted += step.advance(false) ? 1 : 0;
            test.add(before, target.statistics());
        }
        assertEquals(Map.of(), test.failures());
        assertTrue(accepted > 6000 && accepted < 18_000, accepted + " accepted");
    }

    /** The leapfrog's error in energy falls with the square of the step size, so fine steps are all but exact. */
    @Test
    void fineStepsAreAccepted() {
        LogGammas target = new LogGammas(2, 6, 3, 5);
        HamiltonianStep step = step(target, diagonal(target), 0.01);
        assertEquals(LENGTH.mostSteps(), step.meanSteps());
        assertTrue(IntStream.range(0, 300).allMatch(i -> step.advance(false)));
    }

    @ParameterizedTest
    @CsvSource({"0.05, 0", "30, 50"})
    void stepsThatAreFarTooLongDiverge(double size, int expected) {
        LogGammas target = new LogGammas(200, 600, 300, 500);
        target.drawExactly();
        HamiltonianStep step = step(target, diagonal(target), size);
        assertEquals(
                expected,
                IntStream.range(0, 50)
                        .filter(i -> !step.advance(false) && step.diverged())
                        .count());
    }

    @Test
    void warmUpFindsPooledMassesAndAStepSizeForItsAcceptanceRate() {
        LogGammas target = new LogGammas(4, 300, 8, 900);
        Metric metric = diagonal(target);
        HamiltonianStep step = step(target, metric, 0.01);
        IntStream.range(0, 4000).forEach(i -> step.advance(true));
        double[] learnt = Snapshot.save(metric::transfer);
        assertEquals(6, learnt[1], 1);
        assertEquals(600, learnt[2], 100);
        double[] adapted = Snapshot.save(step::transfer);
        assertEquals(
                0.75, IntStream.range(0, 2000).filter(i -> step.advance(false)).count() / 2000.0, 0.07);
        assertArrayEquals(adapted, Snapshot.save(step::transfer));
        assertTrue(step.meanSteps() < 6, step.meanSteps() + " steps");
    }

    @Test
    void aDensityThatIsNotANumberIsNeverEntered() {
        LogGammas target = new LogGammas(2, 2);
        target.ceiling = 0.5;
        workspace.upload(new double[2], target.position);
        HamiltonianStep step = step(target, diagonal(target), 0.3);
        for (int i = 0; i < 200; i++) {
            double[] before = workspace.download(target.position);
            boolean accepted = step.advance(false);
            double[] after = workspace.download(target.position);
            assertEquals(accepted, !Arrays.equals(before, after));
            assertTrue(after[0] <= target.ceiling);
        }
    }

    @Test
    void aRestoredStepGoesOnAsTheSavedOneDoes() {
        LogGammas target = new LogGammas(4, 30, 8, 90);
        HamiltonianStep saved = step(target, diagonal(target), 0.1);
        IntStream.range(0, 30).forEach(i -> saved.advance(true));
        HamiltonianStep restored = step(target, diagonal(target), 0.1);
        Snapshot.restore(Snapshot.save(saved::transfer), restored::transfer);
        double[] start = workspace.download(target.position);
        byte[] stream = random.save();
        IntStream.range(0, 10).forEach(i -> saved.advance(i >= 5));
        double[] end = workspace.download(target.position);
        workspace.upload(start, target.position);
        random.restore(stream);
        IntStream.range(0, 10).forEach(i -> restored.advance(i >= 5));
        assertArrayEquals(end, workspace.download(target.position));
    }
}
