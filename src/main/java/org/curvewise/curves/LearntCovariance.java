package org.curvewise.curves;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Normals;
import org.jspecify.annotations.Nullable;

/**
 * One chain's draw of the covariance of some functions whose mean is zero, such as the errors of curves or the levels
 * of a random term. They are a {@link SplitPopulation}, in the coordinates of a {@link CentreBasis}.
 *
 * <p>Equation 2 of docs/methods/curves.md.
 */
public final class LearntCovariance {
    /** δ, the curves that the centre is worth. */
    private static final double WEIGHT = 4;

    /** There are half as many leading coordinates as free functions, within these bounds. */
    private static final int FEWEST_LEADING = 7;

    private static final int MOST_LEADING = 24;

    /** σ² is at least this, which keeps the covariance about as far from singular as its centre. */
    private static final double LEAST_NOISE = 0.1;

    private final Workspace workspace;
    private final CentreBasis centre;
    private final SplitPrior prior;
    private final SplitPopulation population;
    private final PopulationSteps steps;
    private final SizeDoubt doubt;
    private final CurveSums sums;
    private final Consumer<Batch> toContrasts;

    /** What turns a coordinate into its measurement u or z, 1 x p, and a loading into one of a coordinate, 1 x p. */
    private final Batch toMeasurements;

    private final Batch gains;

    /** The measurements, n x p; their first k and a zero, n x (k + 1); and their squares, n x p. */
    private final Batch measurements;

    private final Batch leading;
    private final Batch squares;
    private final Indices firstColumns;

    /** A row of ones, 1 x n, and the sums of the squares, 1 x p. */
    private final Batch ones;

    private final Batch squareSums;
    private final double[] hostSquares;

    /** The first k rows of R, k x p, and its diagonal below them, (p − k) x 1. */
    private final Batch top;

    private final Batch diagonal;

    /** The further step for functions that the data do not fix, and its changes in their coordinates, n x r. */
    private final @Nullable NonCentredStep nonCentred;

    private final Batch changes;
    private final Indices spread;

    /**
     * The scalars that chains hold.
     *
     * @param scale s, the variance of the leading coordinates at the centre of their prior
     * @param slopes log κk
     * @param detail log v
     * @param noise log σ²
     */
    public record Scalars(double scale, double slopes, double detail, double noise) {
        /** Those under which the covariance is about that of the centre. */
        public static final Scalars CENTRE = new Scalars(1, SplitPrior.SLOPES.mean(), 0, 0);

        /** The mean of some, on the scale of their logarithms. */
        public static Scalars meanOf(List<Scalars> draws) {
            return new Scalars(
                    Math.exp(mean(draws, each -> Math.log(each.scale))),
                    mean(draws, Scalars::slopes),
                    mean(draws, Scalars::detail),
                    mean(draws, Scalars::noise));
        }

        private static double mean(List<Scalars> draws, ToDoubleFunction<Scalars> part) {
            return draws.stream().mapToDouble(part).average().orElseThrow();
        }
    }

    /**
     * How many functions there are.
     *
     * @param independent how many independent ones their contrasts are worth
     * @param freedom how many of those the fixed terms leave free
     * @param seen how many of those have a value at each point
     * @param share the share of those on which a comparison rests, which is less than one where spreads differ
     */
    public record Sample(int rows, int independent, int freedom, boolean onGrid, double[] seen, double share) {}

    /**
     * Starts at the centre.
     *
     * @param toContrasts projects the rows, in place, on those contrasts that the covariance is learnt from
     */
    public LearntCovariance(
            Workspace workspace,
            Normals normals,
            CentreBasis centre,
            Sample sample,
            Scalars scalars,
            Consumer<Batch> toContrasts) {
        this.toContrasts = toContrasts;
        int functions = sample.rows;
        int freedom = sample.freedom;
        this.workspace = workspace;
        this.centre = centre;
        int size = centre.size();
        int count = Math.min(
                size - 1,
                sample.onGrid ? Math.min(MOST_LEADING, Math.max(FEWEST_LEADING, freedom / 2)) : FEWEST_LEADING);
        // The centre was fitted to these same functions, so where they are few it must count for less.
        double delta = Math.min(WEIGHT, 2 + Math.max(1, freedom) / WEIGHT);
        prior = new SplitPrior(
                sample.independent,
                count,
                size - count,
                sample.onGrid ? size - count : Math.min(size - count, count),
                Double.POSITIVE_INFINITY,
                OptionalDouble.of(delta),
                null,
                LEAST_NOISE);
        population = new SplitPopulation(workspace, prior);
        population.logExcess = Math.log(delta - 2);
        hold(scalars);
        Arrays.setAll(population.precisionRoot, at -> at % (count + 1) == 0 ? 1 / Math.sqrt(scalars.scale) : 0);
        population.upload();
        steps = new PopulationSteps(workspace, normals, prior, population);

        doubt = new SizeDoubt(workspace, normals, centre, sample, delta);
        double[] information = centre.information();
        sums = new CurveSums(
                workspace,
                count,
                Arrays.stream(information, count, size).map(Math::sqrt).toArray(),
                true,
                0);
        toMeasurements = row(j -> j < count ? 1 : Math.sqrt(information[j] + 1));
        gains = row(j -> j < count ? 1 : Math.sqrt(information[j] / (information[j] + 1)));
        measurements = workspace.matrix(functions, size);
        leading = workspace.matrix(functions, count + 1);
        squares = workspace.matrix(functions, size);
        firstColumns = workspace.indices(
                1, IntStream.rangeClosed(0, count).map(j -> j < count ? j : -1).toArray());
        ones = workspace.constant(1, functions, 1);
        squareSums = workspace.matrix(1, size);
        hostSquares = new double[size];
        top = workspace.matrix(count, size);
        diagonal = workspace.matrix(size - count, 1);
        nonCentred = sample.onGrid
                ? null
                : new NonCentredStep(
                        workspace, normals.random(), prior, population, workspace.download(gains), functions);
        changes = workspace.matrix(functions, measured());
        spread = workspace.indices(
                1, IntStream.range(0, size).map(j -> j < measured() ? j : -1).toArray());
    }

    private Batch row(IntToDoubleFunction entry) {
        return workspace.matrix(
                1,
                centre.size(),
                IntStream.range(0, centre.size()).mapToDouble(entry).toArray());
    }

    private void hold(Scalars scalars) {
        population.logScale = Math.log(scalars.scale * population.delta()) - population.logExcess;
        population.logSlopes = scalars.slopes;
        population.logDetail = scalars.detail;
        population.logNoise = scalars.noise;
    }

    /** The coordinates of the functions. */
    public CentreBasis centre() {
        return centre;
    }

    /** Where a caller puts each function's coordinates before a draw, n x p. The draw overwrites them. */
    public Batch coordinates() {
        return measurements;
    }

    /** r, the leading coordinates and the details that are regressed on them. */
    public int measured() {
        return prior.leading() + prior.regressed();
    }

    /**
     * Moves the covariance and the functions together, as is needed between knots. The next {@link #draw} must be given
     * the moved coordinates.
     *
     * @return the changes in the first r of those, n x r
     */
    public Batch interweave(RowEvidence evidence) {
        workspace.copy(measurements, squares);
        toContrasts.accept(squares);
        Objects.requireNonNull(nonCentred).draw(squares, evidence, changes);
        workspace.gather(changes, null, spread, squares);
        workspace.add(1, squares, measurements);
        return changes;
    }

    /** Draws the covariance, with its scalars held. */
    public void draw() {
        sum();
        steps.draw(sums, PopulationSteps.Scalars.NONE, false);
        doubt.draw();
    }

    /**
     * Draws the scalars too, as a pilot does, but for s. A likelihood would fit that to the finest leading coordinates,
     * and it is the spread at a point that sets the width of an effect's interval. Equation 3 of
     * docs/methods/curves.md.
     */
    public Scalars tune() {
        sum();
        double shown = 0;
        double expected = 0;
        for (int a = 0; a < prior.leading(); a++) {
            shown += centre.weights()[a] * hostSquares[a] / prior.curves();
            expected += centre.weights()[a];
        }
        double scale = Math.max(ObservedCurves.LEAST_VARIANCE, shown / expected);
        hold(new Scalars(scale, population.logSlopes, population.logDetail, population.logNoise));
        steps.draw(sums, PopulationSteps.Scalars.SLOPES, true);
        return new Scalars(scale, population.logSlopes, population.logDetail, population.logNoise);
    }

    private void sum() {
        toContrasts.accept(measurements);
        workspace.multiplyEntries(1, measurements, toMeasurements, 0, measurements);
        workspace.gather(measurements, null, firstColumns, leading);
        workspace.product(measurements.t(), leading, sums.productBatch);
        workspace.downloadLater(sums.productBatch, sums.products);
        workspace.multiplyEntries(1, measurements, measurements, 0, squares);
        workspace.product(ones, squares, squareSums);
        workspace.download(squareSums, hostSquares);
        System.arraycopy(hostSquares, prior.leading(), sums.squares, 0, prior.details());
    }

    /** out = R·basis, where the coordinates have the covariance RᵀR. Both have p rows. */
    public void multiplyByRoot(Batch basis, Batch out) {
        int count = prior.leading();
        workspace.multiplyEntries(1, population.loadings.rowRange(0, count), gains, 0, top);
        workspace.solveLeft(population.root, top);
        workspace.product(top, basis, out.rowRange(0, count));
        double detail = population.detailVariance();
        double noise = population.noiseVariance();
        workspace.upload(
                Arrays.stream(centre.information(), count, centre.size())
                        .map(gamma -> Math.sqrt((detail * gamma + noise) / (gamma + 1)))
                        .toArray(),
                diagonal);
        workspace.multiplyEntries(
                1, basis.rowRange(count, prior.details()), diagonal, 0, out.rowRange(count, prior.details()));
    }

    /** Sets the upper triangle of the covariance at the centre's points. The spare matrix has its shape. */
    public void build(Batch out, Batch spare) {
        multiplyByRoot(centre.colouring(), spare);
        doubt.apply(spare);
        workspace.product(spare.t(), spare, out.upper());
    }

    /** Saves or restores the draw. */
    public void transfer(Snapshot snapshot) {
        population.transfer(snapshot);
        doubt.transfer(snapshot);
        if (nonCentred != null) {
            nonCentred.transfer(snapshot);
        }
    }
}
