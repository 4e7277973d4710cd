package org.curvewise.gp.varying;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.curvewise.gp.Component;
import org.curvewise.gp.Distances;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * The factored covariances of some {@link Realisations} of a {@link VaryingProcess}. Each value is first divided by the
 * signal's SD at its time, which leaves the covariance C = M + diag(q), or M + N if the noise persists. One object
 * serves all parts of one shape.
 */
public final class ProcessFactors implements AutoCloseable {
    /** Padding is this far from everything, itself included, and so is independent noise. */
    private static final double FAR = 1e120;
    /** About how many matrices the likelihood and its derivatives hold for each pattern. */
    private static final int MATRICES = 4;

    private final Workspace workspace;
    private final int length;
    private final double[] buffer;
    /** d, the distances between warped times, patterns x [m x m]. */
    final Batch distances;
    /** The components of M with their shares, patterns x [m x m] each. There are as many as any process has had. */
    final List<Batch> kernels = new ArrayList<>();
    /** U, the Cholesky factor of C, patterns x [m x m]. */
    final Batch factors;
    /** C⁻¹, patterns x [m x m], once {@link #invert} has been called. */
    final Batch inverses;
    /** Room for one more matrix for each pattern, patterns x [m x m]. */
    final Batch scratch;
    /** I, m x m. */
    final Batch identity;
    /** q, patterns x [1 x m]. */
    private final Batch noiseRatios;
    /** α = C⁻¹y, a row for each realisation, patterns x [rows x m]. */
    final Batch solved;

    /** N = √q·exp(−|t − t′|/ρ)·√q′ less the floor under q, patterns x [m x m], if the noise persists. */
    @Nullable
    Batch persistent;

    private double logDeterminant;
    private double quadraticForm;

    ProcessFactors(Workspace workspace, Realisations shape) {
        this.workspace = workspace;
        length = shape.length();
        buffer = new double[Math.max(shape.patterns() * length, shape.count()) * length];
        Supplier<Batch> square = () -> workspace.allocate(shape.patterns(), length, length);
        distances = square.get();
        factors = square.get();
        inverses = square.get();
        scratch = square.get();
        identity = workspace.identity(length);
        noiseRatios = workspace.allocate(shape.patterns(), 1, length);
        solved = workspace.allocate(shape.patterns(), shape.count() / shape.patterns(), length);
    }

    /** The parts in which a workspace takes a batch. */
    static List<Realisations> parts(Workspace workspace, Realisations batch) {
        return batch.parts(workspace.batchLimit((long) MATRICES * batch.length() * batch.length()));
    }

    /** Hears of each realisation of a batch in turn, in the units of its values. */
    public interface Visitor {
        /**
         * Takes one realisation.
         *
         * @param precision holds the inverse of its covariance from {@code at} on, row by row, padded like the batch
         * @param solved that inverse times its values, padded likewise
         */
        void visit(int realisation, double[] precision, int at, double[] solved);
    }

    /** Inverts the covariance of each realisation. One that cannot be factored counts as independent values. */
    public static void forEach(Workspace workspace, VaryingProcess.AtTimes at, Realisations batch, Visitor visitor) {
        List<Realisations> parts = parts(workspace, batch);
        int length = batch.length();
        try (ProcessFactors factors = new ProcessFactors(workspace, parts.get(0))) {
            int first = 0;
            for (Realisations part : parts) {
                Workers.checkInterrupt();
                factors.factor(at, part);
                factors.invert();
                double[] inverses = workspace.download(factors.inverses);
                double[] solved = workspace.download(factors.solved);
                for (int i = 0; i < Math.min(part.count(), batch.count() - first); i++) {
                    double[] weights = new double[length];
                    for (int j = 0; j < length && part.point(i, j) >= 0; j++) {
                        weights[j] = 1 / at.signalSds()[part.point(i, j)];
                    }
                    int start = (part.patterns() == 1 ? 0 : i) * length * length;
                    for (int j = 0; j < length * length && i < part.patterns(); j++) {
                        inverses[start + j] *= weights[j / length] * weights[j % length];
                    }
                    double[] own = Arrays.copyOfRange(solved, i * length, (i + 1) * length);
                    Arrays.setAll(own, j -> own[j] * weights[j]);
                    visitor.visit(first + i, inverses, start, own);
                }
                first += part.count();
            }
        }
    }

    /** Factors a part's covariances and solves for its values. It returns whether all were positive definite. */
    boolean factor(VaryingProcess.AtTimes at, Realisations part) {
        List<Component> components = at.process().kernel().components();
        uploadDistances(at.warped(), part.points());
        for (int k = 0; k < components.size(); k++) {
            if (k == kernels.size()) {
                kernels.add(workspace.allocate(distances.count(), length, length));
            }
            components.get(k).fill(workspace, Distances.of(distances), kernels.get(k));
        }
        addUp(components.size(), factors);
        boolean persists = at.process().noiseRange() > 0;
        if (persists) {
            workspace.add(1, persistentNoise(at, part.points()), factors);
        }
        double logSds = 0;
        for (int j = 0; j < part.points().length; j++) {
            int point = part.points()[j];
            buffer[j] = point < 0 ? 1 : persists ? VaryingProcess.LEAST_NOISE_RATIO : at.noiseRatios()[point];
            if (point >= 0 && part.further().length > 0) {
                buffer[j] += part.further()[j] / (at.signalSds()[point] * at.signalSds()[point]);
            }
            logSds += point < 0 ? 0 : Math.log(at.signalSds()[point]);
        }
        workspace.upload(buffer, noiseRatios);
        workspace.multiplyEntries(1, identity, noiseRatios, 1, factors);
        boolean factored = workspace.cholesky(factors, 0, factors, null) == 0;
        logDeterminant = solved.rows() * (workspace.logDeterminant(factors) + 2 * logSds);

        for (int j = 0; j < part.values().length; j++) {
            int point = part.points()[j % part.points().length];
            buffer[j] = point < 0 ? 0 : part.values()[j] / at.signalSds()[point];
        }
        workspace.upload(buffer, solved);
        workspace.solveRight(solved, factors);
        quadraticForm = workspace.squaredNorm(solved);
        workspace.solveRight(solved, factors.t());
        return factored;
    }

    /** Builds N row by row, since the correlation over two steps is the product of theirs. */
    private Batch persistentNoise(VaryingProcess.AtTimes at, int[] points) {
        Arrays.fill(buffer, 0, points.length * length, 0);
        double before = 0;
        for (int row = 0; row < points.length; row++) {
            int own = row % length;
            if (points[row] >= 0) {
                double sd = Math.sqrt(
                        Math.max(Double.MIN_NORMAL, at.noiseRatios()[points[row]] - VaryingProcess.LEAST_NOISE_RATIO));
                double slope = own == 0
                        ? 0
                        : at.process().noiseCorrelation(at.times()[points[row]] - at.times()[points[row - 1]])
                                * sd
                                / before;
                for (int j = 0; j < own; j++) {
                    buffer[row * length + j] = slope * buffer[(row - 1) * length + j];
                    buffer[(row - own + j) * length + own] = buffer[row * length + j];
                }
                buffer[row * length + own] = sd * sd;
                before = sd;
            }
        }
        Batch noise = persistent == null ? workspace.allocate(distances.count(), length, length) : persistent;
        persistent = noise;
        workspace.upload(buffer, noise);
        return noise;
    }

    /** Sets a batch to M, which has so many components. */
    void addUp(int components, Batch out) {
        workspace.copy(kernels.get(0), out);
        kernels.subList(1, components).forEach(further -> workspace.add(1, further, out));
    }

    private void uploadDistances(Points warped, int[] points) {
        for (int row = 0; row < points.length; row++) {
            int first = row - row % length;
            for (int j = 0; j < length; j++) {
                int other = points[first + j];
                buffer[row * length + j] =
                        points[row] < 0 || other < 0 ? FAR : warped.distance(points[row], warped, other);
            }
        }
        workspace.upload(buffer, distances);
    }

    void invert() {
        workspace.copy(identity, scratch);
        workspace.solveLeft(factors, scratch.upper());
        workspace.product(scratch.upper(), scratch.upper().t(), inverses);
    }

    /** The sum of the log determinants of the covariances, in the units of the values. */
    double logDeterminant() {
        return logDeterminant;
    }

    /** Σ yᵀC⁻¹y. */
    double quadraticForm() {
        return quadraticForm;
    }

    @Override
    public void close() {
        kernels.forEach(Batch::close);
        Stream.ofNullable(persistent).forEach(Batch::close);
        List.of(distances, factors, inverses, scratch, identity, noiseRatios, solved)
                .forEach(Batch::close);
    }
}
