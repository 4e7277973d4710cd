package org.curvewise.surfaces.internal.em;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.LogProduct;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;
import org.curvewise.surfaces.internal.prior.MixtureComponent;

/**
 * EM for the paper's mixture of G components, whose random effects have the covariance ξ²I, on rotated surfaces. An
 * array of parameters holds σ², each component's weight π, each one's ξ², and then the means γ, as a matrix with a
 * column for each component.
 *
 * <p>The missing data are the whole coefficients β + b, not b alone. That converges fast when ξ² matters, and needs no
 * matrix to be inverted.
 */
final class IsotropicEm {
    private static final double LEAST_VARIANCE = 1e-9;

    /** A component with less weight than this has emptied, and keeps its parameters. */
    private static final double EMPTY = 1e-8;

    /** One with less than this keeps its ξ², which around a lone surface would fall to a spurious maximum at zero. */
    private static final double LONE = 1.5;

    private final Workspace workspace;
    private final RotatedSurfaces rotated;

    /** G, the number of components. */
    private final int size;

    /** Where the means start in an array of parameters. */
    private final int means;

    private final double observations;

    /** The sum of squares of all surfaces outside their z. */
    private final double rest;

    /** γ, the components' means on the r functions, r x G. The M step reuses it for their scores Σᵢ τ·Rᵀα. */
    private final Batch coefficients;

    private final List<PatternBuffers> scratch = new ArrayList<>();

    /**
     * The working matrices of one batch of patterns. The last three arrays are their copies outside the backend.
     *
     * @param fitted Rγ, q x G for each pattern, one below another; in the M step, Σᵢ τα
     * @param table (2q + 1) x G for each pattern: the multipliers of z, z² and 1 in a log joint; in the M step, the
     *     sums of τz, τz² and τ
     * @param scores for each pattern, a row of G for each surface: its log joints; in the M step, its shares τ
     */
    private record PatternBuffers(
            RotatedSurfaces.PatternBatch patterns,
            Batch fitted,
            Batch table,
            Batch scores,
            double[] fits,
            double[] entries,
            double[] shares) {}

    IsotropicEm(Workspace workspace, RotatedSurfaces rotated, int size) {
        this.workspace = workspace;
        this.rotated = rotated;
        this.size = size;
        means = 1 + 2 * size;
        observations = rotated.surfaces().stream()
                .mapToDouble(surface -> surface.seen().length)
                .sum();
        rest = Math.max(0, Arrays.stream(rotated.rests()).sum());
        coefficients = workspace.matrix(rotated.rank(), size);
        for (RotatedSurfaces.PatternBatch patterns : rotated.batches()) {
            Batch values = patterns.values();
            Batch table = workspace.allocate(values.count(), values.columns(), size);
            Batch scores = workspace.allocate(values.count(), values.rows(), size);
            scratch.add(new PatternBuffers(
                    patterns,
                    workspace.matrix(patterns.roots().rows(), size),
                    table,
                    scores,
                    new double[patterns.roots().rows() * size],
                    new double[(int) table.size()],
                    new double[(int) scores.size()]));
        }
    }

    /** One E step. The objective is the log likelihood, without its 2π. Equation 18 of docs/methods/surfaces.md. */
    EmRun.Step step(double[] parameters) {
        if (Arrays.stream(parameters, 0, means).anyMatch(value -> value <= 0)) {
            return new EmRun.Step(Double.NaN, () -> parameters);
        }
        double[][] shares = logJoints(parameters);
        double dimensions = scratch.stream()
                .mapToDouble(work -> (double) work.patterns().lengths().length
                        * work.scores().rows())
                .sum();
        return new EmRun.Step(
                MixtureLikelihood.normalise(shares)
                        - (rest / parameters[0] + (observations - dimensions) * Math.log(parameters[0])) / 2,
                () -> maximise(parameters, shares));
    }

    /** Each surface's share τ in each component. Equation 9 of docs/methods/surfaces.md. */
    double[][] shares(double[] parameters) {
        double[][] shares = logJoints(parameters);
        MixtureLikelihood.normalise(shares);
        return shares;
    }

    private void fit(double[] parameters) {
        workspace.upload(Arrays.copyOfRange(parameters, means, parameters.length), coefficients);
        for (PatternBuffers work : scratch) {
            workspace.product(work.patterns().roots(), coefficients, work.fitted());
            workspace.download(work.fitted(), work.fits());
        }
    }

    /** By surface and component, log π plus the log density of z. Equation 18 of docs/methods/surfaces.md. */
    private double[][] logJoints(double[] parameters) {
        fit(parameters);
        List<double[]> logs = new ArrayList<>();
        for (PatternBuffers work : scratch) {
            int order = work.table().rows() / 2;
            double[] entries = work.entries();
            for (int pattern = 0; pattern < work.table().count(); pattern++) {
                for (int g = 0; g < size; g++) {
                    int at = pattern * (2 * order + 1) * size + g;
                    double deviance = 0;
                    LogProduct precisions = new LogProduct();
                    for (int k = pattern * order; k < (pattern + 1) * order; k++, at += size) {
                        double precision = 1
                                / (parameters[0]
                                        + parameters[1 + size + g]
                                                * work.patterns().lengths()[k]);
                        entries[at] = work.fits()[k * size + g] * precision;
                        entries[at + order * size] = -precision / 2;
                        deviance += entries[at] * work.fits()[k * size + g];
                        precisions.times(precision);
                    }
                    entries[at + order * size] = Math.log(parameters[1 + g]) + (precisions.log() - deviance) / 2;
                }
            }
            workspace.upload(entries, work.table());
            workspace.product(work.patterns().values(), work.table(), work.scores());
            workspace.download(work.scores(), work.shares());
            for (int at = 0; at < work.shares().length; at += size) {
                logs.add(Arrays.copyOfRange(work.shares(), at, at + size));
            }
        }
        return logs.toArray(double[][]::new);
    }

    /**
     * The M step. The last E step must have been at the same parameters.
     * Equations 19 to 22 of docs/methods/surfaces.md.
     */
    private double[] maximise(double[] parameters, double[][] shares) {
        double[] counts = new double[size];
        double[] effectScores = new double[size];
        double noiseScore = 0;
        double dimensions = 0;
        int surface = 0;
        for (PatternBuffers work : scratch) {
            for (int at = 0; at < work.shares().length; at += size) {
                System.arraycopy(shares[surface++], 0, work.shares(), at, size);
            }
            workspace.upload(work.shares(), work.scores());
            workspace.product(work.patterns().values().t(), work.scores(), work.table());
            workspace.download(work.table(), work.entries());
            noiseScore += score(work, parameters, counts, effectScores);
            dimensions +=
                    (double) work.patterns().lengths().length * work.scores().rows();
            workspace.upload(work.fits(), work.fitted());
            workspace.product(
                    1, work.patterns().roots().t(), work.fitted(), work.equals(scratch.get(0)) ? 0 : 1, coefficients);
        }
        double[] pulls = workspace.download(coefficients);
        double[] next = parameters.clone();
        next[0] = nextNoise(parameters[0], dimensions, noiseScore);
        for (int g = 0; g < size; g++) {
            next[1 + g] = Math.max(Double.MIN_NORMAL, counts[g] / shares.length);
            double variance = parameters[1 + size + g];
            double moved = moveMean(g, variance, counts[g], pulls, next);
            next[1 + size + g] = nextEffectVariance(variance, counts[g], effectScores[g], moved);
        }
        return next;
    }

    /**
     * Moves one component's mean γ, and returns the squared length of the move.
     * Equation 20 of docs/methods/surfaces.md.
     */
    private double moveMean(int g, double variance, double count, double[] pulls, double[] next) {
        double moved = 0;
        for (int at = g; at < pulls.length && count > EMPTY; at += size) {
            next[means + at] += variance * pulls[at] / count;
            moved += Math.pow(variance * pulls[at] / count, 2);
        }
        return moved;
    }

    /** The next ξ² of one component. Equation 21 of docs/methods/surfaces.md. */
    private double nextEffectVariance(double variance, double count, double score, double moved) {
        return count > LONE
                ? Math.max(LEAST_VARIANCE, variance + (variance * variance * score / count - moved) / rotated.rank())
                : variance;
    }

    /** The next σ². Equation 22 of docs/methods/surfaces.md. */
    private double nextNoise(double noise, double dimensions, double score) {
        return Math.max(LEAST_VARIANCE, (rest + noise * (dimensions + noise * score)) / observations);
    }

    /**
     * Replaces the fits by Σᵢ τα, adds to the counts and to twice the scores of ξ², and returns twice the score of σ².
     * Equation 19 of docs/methods/surfaces.md.
     */
    private double score(PatternBuffers work, double[] parameters, double[] counts, double[] effectScores) {
        int order = work.table().rows() / 2;
        double[] sums = work.entries();
        double noiseScore = 0;
        for (int pattern = 0; pattern < work.table().count(); pattern++) {
            for (int g = 0; g < size; g++) {
                int at = pattern * (2 * order + 1) * size + g;
                double count = sums[at + 2 * order * size];
                counts[g] += count;
                for (int k = pattern * order; k < (pattern + 1) * order; k++, at += size) {
                    double length = work.patterns().lengths()[k];
                    double precision = 1 / (parameters[0] + parameters[1 + size + g] * length);
                    double fit = work.fits()[k * size + g];
                    double score = ((sums[at + order * size] - fit * (2 * sums[at] - count * fit)) * precision - count)
                            * precision;
                    noiseScore += score;
                    effectScores[g] += length * score;
                    work.fits()[k * size + g] = (sums[at] - count * fit) * precision;
                }
            }
        }
        return noiseScore;
    }

    /** The start of a mixture of one. */
    double[] start() {
        double[] parameters = new double[means + rotated.rank()];
        System.arraycopy(new double[] {0.1, 1, 0.5}, 0, parameters, 0, means);
        return parameters;
    }

    /**
     * A start with the components of a smaller mixture, and further ones like its first that move to random surfaces.
     */
    double[] start(double[] smaller, int kept, Randoms random) {
        double[] parameters = new double[means + size * rotated.rank()];
        parameters[0] = smaller[0];
        double[][] seeds = new double[rotated.surfaces().size()][size];
        for (int g = 0; g < size; g++) {
            int source = g < kept ? g : 0;
            parameters[1 + g] = 1.0 / size;
            parameters[1 + size + g] = smaller[1 + kept + source];
            for (int k = 0; k < rotated.rank(); k++) {
                parameters[means + k * size + g] = smaller[1 + 2 * kept + k * kept + source];
            }
            seeds[random.index(seeds.length)][g] = g < kept && kept > 1 ? 0 : 1;
        }
        fit(parameters);
        System.arraycopy(maximise(parameters, seeds), means, parameters, means, parameters.length - means);
        return parameters;
    }

    /** The components that some parameters stand for, if the functions T are the nodes' own. */
    static List<MixtureComponent> components(double[] parameters, double[] offset) {
        int nodes = offset.length;
        int size = (parameters.length - 1) / (nodes + 2);
        return IntStream.range(0, size)
                .mapToObj(g -> new MixtureComponent(
                        parameters[1 + g],
                        IntStream.range(0, nodes)
                                .mapToDouble(k -> offset[k] + parameters[1 + 2 * size + k * size + g])
                                .toArray(),
                        IntStream.range(0, nodes * nodes)
                                .mapToDouble(i -> i % (nodes + 1) == 0 ? parameters[1 + size + g] : 0)
                                .toArray(),
                        parameters[0]))
                .toList();
    }
}
