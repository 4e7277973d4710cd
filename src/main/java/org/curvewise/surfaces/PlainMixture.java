package org.curvewise.surfaces;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.gp.Randoms;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * EM for the paper's mixture with a given number of components, on rotated surfaces. A point holds σ², each
 * component's weight, each one's ξ², and then the means, as a matrix with a column for each component.
 *
 * <p>The missing data are the whole coefficients β + b, not b alone. That converges fast when ξ² matters, and needs
 * no matrix to be inverted.
 */
final class PlainMixture {
    private static final double LEAST_VARIANCE = 1e-9;

    /** A component with less weight than this has emptied, and keeps its parameters. */
    private static final double EMPTY = 1e-8;

    /** One with less than this keeps its ξ², which around a lone surface would fall to a spurious maximum at zero. */
    private static final double LONE = 1.5;

    private final Workspace workspace;
    private final Rotation rotation;
    private final int size;
    private final int means;
    private final double observations;
    private final double rest;
    private final Batch coefficients;
    private final List<Room> rooms = new ArrayList<>();

    /** One cohort's room: the fitted z, a table that meets each row of its values, and a score for each surface. */
    private record Room(
            Rotation.Cohort cohort,
            Batch fitted,
            Batch table,
            Batch scores,
            double[] fits,
            double[] entries,
            double[] shares) {}

    PlainMixture(Workspace workspace, Rotation rotation, int size) {
        this.workspace = workspace;
        this.rotation = rotation;
        this.size = size;
        means = 1 + 2 * size;
        observations = rotation.surfaces().stream()
                .mapToDouble(surface -> surface.seen().length)
                .sum();
        rest = Math.max(0, Arrays.stream(rotation.rests()).sum());
        coefficients = workspace.matrix(rotation.rank(), size);
        for (Rotation.Cohort cohort : rotation.cohorts()) {
            Batch values = cohort.values();
            Batch table = workspace.allocate(values.count(), values.columns(), size);
            Batch scores = workspace.allocate(values.count(), values.rows(), size);
            rooms.add(new Room(
                    cohort,
                    workspace.matrix(cohort.roots().rows(), size),
                    table,
                    scores,
                    new double[cohort.roots().rows() * size],
                    new double[(int) table.size()],
                    new double[(int) scores.size()]));
        }
    }

    /** One E-step. The objective is the log likelihood, without its 2π. */
    Climb.Step step(double[] point) {
        if (Arrays.stream(point, 0, means).anyMatch(value -> value <= 0)) {
            return new Climb.Step(Double.NaN, () -> point);
        }
        double[][] shares = logJoints(point);
        double dimensions = rooms.stream()
                .mapToDouble(room ->
                        (double) room.cohort().lengths().length * room.scores().rows())
                .sum();
        return new Climb.Step(
                Evaluator.normalise(shares) - (rest / point[0] + (observations - dimensions) * Math.log(point[0])) / 2,
                () -> maximise(point, shares));
    }

    /** Each surface's share in each component. */
    double[][] shares(double[] point) {
        double[][] shares = logJoints(point);
        Evaluator.normalise(shares);
        return shares;
    }

    private void fit(double[] point) {
        workspace.upload(Arrays.copyOfRange(point, means, point.length), coefficients);
        for (Room room : rooms) {
            workspace.product(room.cohort().roots(), coefficients, room.fitted());
            workspace.download(room.fitted(), room.fits());
        }
    }

    private double[][] logJoints(double[] point) {
        fit(point);
        List<double[]> logs = new ArrayList<>();
        for (Room room : rooms) {
            int order = room.table().rows() / 2;
            double[] entries = room.entries();
            for (int pattern = 0; pattern < room.table().count(); pattern++) {
                for (int g = 0; g < size; g++) {
                    int at = pattern * (2 * order + 1) * size + g;
                    double deviance = 0;
                    double product = 1;
                    for (int k = pattern * order; k < (pattern + 1) * order; k++, at += size) {
                        double precision = 1
                                / (point[0]
                                        + point[1 + size + g] * room.cohort().lengths()[k]);
                        entries[at] = room.fits()[k * size + g] * precision;
                        entries[at + order * size] = -precision / 2;
                        deviance += entries[at] * room.fits()[k * size + g];
                        product *= precision;
                        if (product > 1e100 || product < 1e-100) {
                            deviance -= Math.log(product);
                            product = 1;
                        }
                    }
                    entries[at + order * size] = Math.log(point[1 + g] * Math.sqrt(product)) - deviance / 2;
                }
            }
            workspace.upload(entries, room.table());
            workspace.product(room.cohort().values(), room.table(), room.scores());
            workspace.download(room.scores(), room.shares());
            for (int at = 0; at < room.shares().length; at += size) {
                logs.add(Arrays.copyOfRange(room.shares(), at, at + size));
            }
        }
        return logs.toArray(double[][]::new);
    }

    /** The M-step. The last E-step must have been at the same point. */
    private double[] maximise(double[] point, double[][] shares) {
        double[] counts = new double[size];
        double[] effectScores = new double[size];
        double noiseScore = 0;
        double dimensions = 0;
        int surface = 0;
        for (Room room : rooms) {
            for (int at = 0; at < room.shares().length; at += size) {
                System.arraycopy(shares[surface++], 0, room.shares(), at, size);
            }
            workspace.upload(room.shares(), room.scores());
            workspace.product(room.cohort().values().t(), room.scores(), room.table());
            workspace.download(room.table(), room.entries());
            noiseScore += score(room, point, counts, effectScores);
            dimensions +=
                    (double) room.cohort().lengths().length * room.scores().rows();
            workspace.upload(room.fits(), room.fitted());
            workspace.product(
                    1, room.cohort().roots().t(), room.fitted(), room.equals(rooms.get(0)) ? 0 : 1, coefficients);
        }
        double[] pulls = workspace.download(coefficients);
        double[] next = point.clone();
        next[0] = Math.max(LEAST_VARIANCE, (rest + point[0] * (dimensions + point[0] * noiseScore)) / observations);
        for (int g = 0; g < size; g++) {
            next[1 + g] = Math.max(Double.MIN_NORMAL, counts[g] / shares.length);
            double variance = point[1 + size + g];
            double moved = 0;
            for (int at = g; at < pulls.length && counts[g] > EMPTY; at += size) {
                next[means + at] += variance * pulls[at] / counts[g];
                moved += Math.pow(variance * pulls[at] / counts[g], 2);
            }
            next[1 + size + g] = counts[g] > LONE
                    ? Math.max(
                            LEAST_VARIANCE,
                            variance + (variance * variance * effectScores[g] / counts[g] - moved) / rotation.rank())
                    : variance;
        }
        return next;
    }

    /** Replaces the fits by Σ τα, adds to the counts and to twice the scores of ξ², and returns twice that of σ². */
    private double score(Room room, double[] point, double[] counts, double[] effectScores) {
        int order = room.table().rows() / 2;
        double[] sums = room.entries();
        double noiseScore = 0;
        for (int pattern = 0; pattern < room.table().count(); pattern++) {
            for (int g = 0; g < size; g++) {
                int at = pattern * (2 * order + 1) * size + g;
                double count = sums[at + 2 * order * size];
                counts[g] += count;
                for (int k = pattern * order; k < (pattern + 1) * order; k++, at += size) {
                    double length = room.cohort().lengths()[k];
                    double precision = 1 / (point[0] + point[1 + size + g] * length);
                    double fit = room.fits()[k * size + g];
                    double score = ((sums[at + order * size] - fit * (2 * sums[at] - count * fit)) * precision - count)
                            * precision;
                    noiseScore += score;
                    effectScores[g] += length * score;
                    room.fits()[k * size + g] = (sums[at] - count * fit) * precision;
                }
            }
        }
        return noiseScore;
    }

    /** The start of a mixture of one. */
    double[] start() {
        double[] point = new double[means + rotation.rank()];
        System.arraycopy(new double[] {0.1, 1, 0.5}, 0, point, 0, means);
        return point;
    }

    /**
     * A start with the components of a smaller mixture, and further ones like its first that move to random surfaces.
     */
    double[] start(double[] smaller, int kept, Randoms random) {
        double[] point = new double[means + size * rotation.rank()];
        point[0] = smaller[0];
        double[][] seeds = new double[rotation.surfaces().size()][size];
        for (int g = 0; g < size; g++) {
            int source = g < kept ? g : 0;
            point[1 + g] = 1.0 / size;
            point[1 + size + g] = smaller[1 + kept + source];
            for (int k = 0; k < rotation.rank(); k++) {
                point[means + k * size + g] = smaller[1 + 2 * kept + k * kept + source];
            }
            seeds[random.index(seeds.length)][g] = g < kept && kept > 1 ? 0 : 1;
        }
        fit(point);
        System.arraycopy(maximise(point, seeds), means, point, means, point.length - means);
        return point;
    }

    /** The components at a point, as coefficients of the nodes. */
    static List<Component> components(double[] point, double[] offset) {
        int nodes = offset.length;
        int size = (point.length - 1) / (nodes + 2);
        return IntStream.range(0, size)
                .mapToObj(g -> new Component(
                        point[1 + g],
                        IntStream.range(0, nodes)
                                .mapToDouble(k -> offset[k] + point[1 + 2 * size + k * size + g])
                                .toArray(),
                        IntStream.range(0, nodes * nodes)
                                .mapToDouble(i -> i % (nodes + 1) == 0 ? point[1 + size + g] : 0)
                                .toArray(),
                        point[0]))
                .toList();
    }
}
