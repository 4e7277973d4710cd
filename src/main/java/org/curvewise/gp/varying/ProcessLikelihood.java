package org.curvewise.gp.varying;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Quadratic;

/**
 * The marginal likelihood of a {@link VaryingProcess}, given independent realisations of it. Large data are cut into a
 * fixed number of shares, which threads take up, so that results do not depend on the threads.
 */
public final class ProcessLikelihood implements AutoCloseable {
    private static final int SHARES = 4;
    /** With fewer entries in all covariances than this, a second thread would not repay waking. */
    private static final double PARALLEL_ENTRIES = 5e4;

    private final Workers workers;
    private final double[] times;
    private final List<Realisations> batches;
    private final long observations;
    private final List<Workspace> workspaces = new ArrayList<>();
    private final List<List<Piece>> shares = new ArrayList<>();

    /** Some parts of one shape, with the room in which they are taken in turn. */
    private record Piece(List<Realisations> parts, ProcessFactors factors, ProcessScores scores) {}

    /** Prepares for processes with so many splines, given realisations at some pooled times. */
    public ProcessLikelihood(
            Backend backend, Workers workers, double[] times, List<Realisations> batches, int splines) {
        this.workers = workers;
        this.times = times;
        this.batches = batches;
        observations = batches.stream().mapToLong(Realisations::observations).sum();
        double entries = batches.stream()
                .mapToDouble(batch -> (double) batch.points().length * batch.length())
                .sum();
        int count = entries < PARALLEL_ENTRIES ? 1 : SHARES;
        try {
            for (int share = 0; share < count; share++) {
                workspaces.add(backend.open());
                shares.add(new ArrayList<>());
            }
            int turn = 0;
            for (Realisations batch : batches) {
                List<Realisations> parts = ProcessFactors.parts(workspaces.get(0), batch);
                for (int i = 0; i < Math.min(count, parts.size()); i++, turn++) {
                    Workspace workspace = workspaces.get(turn % count);
                    ProcessFactors factors = new ProcessFactors(workspace, parts.get(i));
                    shares.get(turn % count)
                            .add(new Piece(
                                    IntStream.iterate(i, j -> j < parts.size(), j -> j + count)
                                            .mapToObj(parts::get)
                                            .toList(),
                                    factors,
                                    new ProcessScores(workspace, factors, parts.get(i), splines)));
                }
            }
        } catch (RuntimeException | Error e) {
            close();
            throw e;
        }
    }

    /** The limit that the steps between these values put on the speed. */
    SpeedLimit speedLimit(Splines splines) {
        return new SpeedLimit(splines, times, batches);
    }

    /** The number of values. */
    public long observations() {
        return observations;
    }

    /**
     * The log likelihood without its 2π, at the multiple of a process's signal and noise that makes it highest. Values
     * with further noise of their own admit no multiple.
     *
     * @param logMultiplier the logarithm of that multiple
     */
    record Profiled(double height, double logMultiplier) {}

    Profiled profiled(VaryingProcess process) {
        VaryingProcess.AtTimes at = process.at(times);
        double logDeterminant = 0;
        double quadraticForm = Double.MIN_NORMAL;
        for (double[] sums : workers.map(shares.size(), share -> sums(shares.get(share), at))) {
            logDeterminant += sums[0];
            quadraticForm += sums[1];
        }
        if (batches.stream().anyMatch(batch -> batch.further().length > 0)) {
            return new Profiled(-(logDeterminant + quadraticForm) / 2, 0);
        }
        double logMultiplier = Math.log(quadraticForm / observations);
        return new Profiled(-(logDeterminant + observations * (logMultiplier + 1)) / 2, logMultiplier);
    }

    private static double[] sums(List<Piece> pieces, VaryingProcess.AtTimes at) {
        double[] sums = new double[2];
        for (Piece piece : pieces) {
            for (Realisations part : piece.parts()) {
                sums[0] +=
                        piece.factors().factor(at, part) ? piece.factors().logDeterminant() : Double.POSITIVE_INFINITY;
                sums[1] += piece.factors().quadraticForm();
            }
        }
        return sums;
    }

    /**
     * The log likelihood without its 2π, as a quadratic in the step from a point. Its height is −∞ if a covariance
     * cannot be factored.
     *
     * @param withProfiles whether to find the terms in the profiles' coefficients, which cost the most
     */
    Quadratic about(ProcessFamily family, double[] point, boolean withProfiles) {
        VaryingProcess process = family.process(point);
        VaryingProcess.AtTimes at = process.at(times);
        ProcessScores.Gradients gradients = withProfiles ? ProcessScores.Gradients.of(process.profiles(), times) : null;
        Quadratic total = new Quadratic(family.size());
        workers.map(shares.size(), share -> {
                    Quadratic sum = new Quadratic(family.size());
                    for (Piece piece : shares.get(share)) {
                        for (Realisations part : piece.parts()) {
                            Workers.checkInterrupt();
                            ProcessFactors factors = piece.factors();
                            boolean factored = factors.factor(at, part);
                            sum.height -= factored
                                    ? (factors.logDeterminant() + factors.quadraticForm()) / 2
                                    : Double.POSITIVE_INFINITY;
                            piece.scores().addTo(sum, at, part, gradients);
                        }
                    }
                    return sum;
                })
                .forEach(total::add);
        return total;
    }

    @Override
    public void close() {
        workspaces.forEach(Workspace::close);
    }
}
