package org.curvewise.gp;

import static org.curvewise.gp.ProcessFamily.NOISE;
import static org.curvewise.gp.ProcessFamily.SCALARS;
import static org.curvewise.gp.ProcessFamily.VARIANCE;
import static org.curvewise.gp.VaryingProcess.LEAST_NOISE_RATIO;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Grids;
import org.curvewise.numeric.Quadratic;
import org.jspecify.annotations.Nullable;

/**
 * The gradient in θ of the log likelihood of some factored realisations, and its average information (Gilmour, Thompson
 * and Cullis, 1995). With α = C⁻¹y and vₐ = (∂C/∂θₐ)·α, they are (αᵀvₐ − tr C⁻¹∂C/∂θₐ)/2 and vₐᵀC⁻¹v_b/2.
 *
 * <p>Equation 4 of docs/methods/smooth.md.
 */
final class ProcessScores {
    /** Where realisations share their times, the information comes from a sample of them with so many values. */
    private static final int SAMPLED_VALUES = 4000;

    private static final int FEWEST_SAMPLED = 24;
    /** The step in log ρ of the difference that stands in for the derivative of a rough kernel. */
    private static final double RANGE_STEP = 1e-3;
    /** The matrices that multiply α: each Matérn part and its derivative in log ρ, and then the warp's K′. */
    private static final int IMAGES = 5;

    private static final int WARP = 4;

    private final Workspace workspace;
    private final ProcessFactors factors;
    private final int length;
    private final int[] sampled;
    private final double[] buffer;
    /** One Matérn part's derivative in log ρ, patterns x [m x m]. */
    private final Batch rangeDerivative;
    /** K′, the derivative of each covariance in the warped time of its row, patterns x [m x m]. */
    private final Batch warpDerivative;
    /** α times one of those matrices, patterns x [rows x m]. */
    private final Batch image;
    /** The column sums of C⁻¹ times one of them, entry by entry, patterns x [1 x m]. */
    private final Batch trace;
    /** 1, 1 x m. */
    private final Batch ones;
    /** α times each spline or warp gradient, and then a matrix times that, 2·sampled x [m x splines]. */
    private final Batch weighted;

    /** V, the columns vₐ, sampled x [m x width], for each width that has been asked for. */
    private final Map<Integer, Batch> directions = new HashMap<>();
    /** VᵀC⁻¹V, width x width, likewise. */
    private final Map<Integer, Batch> grams = new HashMap<>();

    private final double[][] images = new double[IMAGES][];
    private final double[][] traces = new double[IMAGES][];

    /**
     * What the profiles contribute at each pooled time.
     *
     * @param splines φ(t), the value of every spline
     * @param warps ψ(t), the derivative of w(t) in every coefficient of the speed
     */
    record Gradients(double[][] splines, double[][] warps) {
        static Gradients of(Profiles profiles, double[] times) {
            double[][] splines = new double[times.length][profiles.splines().size()];
            double[] values = new double[Splines.ACTIVE];
            for (int i = 0; i < times.length; i++) {
                int first = profiles.splines().at(times[i], values);
                for (int a = 0; a < values.length; a++) {
                    splines[i][(first + a) % splines[i].length] += values[a];
                }
            }
            return new Gradients(splines, profiles.warpGradients(times));
        }
    }

    ProcessScores(Workspace workspace, ProcessFactors factors, Realisations shape, int splines) {
        this.workspace = workspace;
        this.factors = factors;
        length = shape.length();
        int patterns = shape.patterns();
        sampled = Grids.spread(shape.count(), Math.max(patterns, Math.max(FEWEST_SAMPLED, SAMPLED_VALUES / length)));
        buffer = new double[length * Math.max(patterns * length, sampled.length * (SCALARS + 3 * splines))];
        rangeDerivative = workspace.allocate(patterns, length, length);
        warpDerivative = workspace.allocate(patterns, length, length);
        image = workspace.allocate(patterns, shape.count() / patterns, length);
        trace = workspace.allocate(patterns, 1, length);
        ones = workspace.constant(1, length, 1);
        weighted = workspace.allocate(2 * sampled.length, length, splines);
    }

    /** Adds the scores of the part that was last factored. Without gradients, only those of the scalars. */
    void addTo(Quadratic sum, VaryingProcess.AtTimes at, Realisations part, @Nullable Gradients gradients) {
        factors.invert();
        Kernel kernel = at.process().kernel();
        int parts = kernel.secondShare() > 0 ? 2 : 1;
        for (int i = 0; i < parts; i++) {
            differentiate(kernel, i);
            multiply(2 * i, factors.kernels.get(i));
            multiply(2 * i + 1, rangeDerivative);
            workspace.combine(1, rangeDerivative, i, warpDerivative, warpDerivative);
        }
        if (gradients != null) {
            uploadWarpRatios(at, part.points());
            workspace.multiplyEntries(1, warpDerivative, factors.scratch, 0, warpDerivative);
            multiply(WARP, warpDerivative);
        }
        double[] solved = workspace.download(factors.solved);
        addGradient(sum, at, part, solved, parts, gradients);
        addInformation(sum, at, part, solved, parts, gradients);
    }

    /** ∂M/∂log ρ = ν/(ν − 1)·(d/ρ)² times the Matérn function of order ν − 1 with the same Bessel argument. */
    private void differentiate(Kernel kernel, int part) {
        double order = kernel.order();
        double range = part == 0 ? kernel.range() : kernel.secondRange();
        double share = part == 0 ? 1 - kernel.secondShare() : kernel.secondShare();
        Batch distances = factors.distances;
        if (order > 1) {
            double ratio = order / (order - 1);
            workspace.covariance(
                    Correlation.matern(order - 1), range / Math.sqrt(ratio), share * ratio, distances, rangeDerivative);
            workspace.multiplyEntries(1 / range, rangeDerivative, distances, 0, rangeDerivative);
            workspace.multiplyEntries(1 / range, rangeDerivative, distances, 0, rangeDerivative);
        } else {
            workspace.covariance(kernel.shape(), range * Math.exp(RANGE_STEP), share, distances, rangeDerivative);
            workspace.covariance(kernel.shape(), range / Math.exp(RANGE_STEP), share, distances, factors.scratch);
            workspace.combine(0.5 / RANGE_STEP, rangeDerivative, -0.5 / RANGE_STEP, factors.scratch, rangeDerivative);
        }
    }

    /** −∂log d/∂w of the row's time, which turns a derivative in log ρ into one in w. */
    private void uploadWarpRatios(VaryingProcess.AtTimes at, int[] points) {
        Points warped = at.warped();
        double radius = at.process().profiles().domain().period() / (2 * Math.PI);
        for (int row = 0; row < points.length; row++) {
            for (int j = 0, own = points[row], first = row - row % length; j < length; j++) {
                int other = points[first + j];
                double distance = own < 0 || other < 0 ? 0 : warped.distance(own, warped, other);
                double along = distance == 0
                        ? 0
                        : radius == 0
                                ? warped.coordinate(own, 0) - warped.coordinate(other, 0)
                                : (warped.coordinate(own, 1) * warped.coordinate(other, 0)
                                                - warped.coordinate(own, 0) * warped.coordinate(other, 1))
                                        / radius;
                buffer[row * length + j] = distance == 0 ? 0 : -along / distance / distance;
            }
        }
        workspace.upload(buffer, factors.scratch);
    }

    private void multiply(int which, Batch matrix) {
        workspace.product(factors.solved, matrix, image);
        images[which] = workspace.download(image);
        traces[which] = sumsWithInverse(matrix);
    }

    private double[] sumsWithInverse(Batch matrix) {
        workspace.multiplyEntries(1, factors.inverses, matrix, 0, factors.scratch);
        workspace.product(ones, factors.scratch, trace);
        return workspace.download(trace);
    }

    /** K′ is antisymmetric, so its products from the left have the wrong sign. */
    private void addGradient(
            Quadratic sum,
            VaryingProcess.AtTimes at,
            Realisations part,
            double[] solved,
            int parts,
            @Nullable Gradients gradients) {
        double[] diagonal = sumsWithInverse(factors.identity);
        int[] points = part.points();
        for (int j = 0; j < points.length; j++) {
            if (points[j] < 0) {
                continue;
            }
            double white = 0;
            double[] byImage = new double[IMAGES];
            for (int value = j; value < solved.length; value += points.length) {
                white += solved[value] * solved[value] - diagonal[j];
                for (int i = 0; i < IMAGES; i++) {
                    boolean wanted = i == WARP ? gradients != null : i < 2 * parts;
                    byImage[i] += wanted ? solved[value] * images[i][value] - traces[i][j] : 0;
                }
            }
            // The floor under the noise belongs to the signal, whose multiple it is.
            double noise = (at.noiseRatios()[points[j]] - LEAST_NOISE_RATIO) * white;
            double share = at.process().kernel().secondShare();
            byImage[0] += (1 - share) * LEAST_NOISE_RATIO * white;
            byImage[2] += share * LEAST_NOISE_RATIO * white;
            sum.gradient[NOISE] += noise / 2;
            for (int i = 0; i < 2 * parts; i++) {
                sum.gradient[VARIANCE + i] += byImage[i] / 2;
            }
            for (int a = 0, splines = weighted.columns(); gradients != null && a < splines; a++) {
                double spline = gradients.splines()[points[j]][a];
                sum.gradient[SCALARS + a] += spline * (byImage[0] + byImage[2]);
                sum.gradient[SCALARS + splines + a] -= gradients.warps()[points[j]][a] * byImage[WARP];
                sum.gradient[SCALARS + 2 * splines + a] += spline * noise;
            }
        }
    }

    private void addInformation(
            Quadratic sum,
            VaryingProcess.AtTimes at,
            Realisations part,
            double[] solved,
            int parts,
            @Nullable Gradients gradients) {
        int splines = weighted.columns();
        int width = gradients == null ? SCALARS : sum.gradient.length;
        double[] ofSize = {};
        double[] ofWarp = {};
        if (gradients != null) {
            workspace.combine(1, factors.kernels.get(0), parts - 1, factors.kernels.get(1), factors.scratch);
            ofSize = timesWeighted(factors.scratch, gradients.splines(), part, solved);
            ofWarp = timesWeighted(warpDerivative, gradients.warps(), part, solved);
        }
        Arrays.fill(buffer, 0, sampled.length * length * width, 0);
        for (int row = 0; row < sampled.length * length; row++) {
            int point = part.point(sampled[row / length], row % length);
            int value = sampled[row / length] * length + row % length;
            if (point < 0) {
                continue;
            }
            int to = row * width;
            buffer[to + NOISE] = (at.noiseRatios()[point] - LEAST_NOISE_RATIO) * solved[value];
            for (int i = 0; i < 2 * parts; i++) {
                buffer[to + VARIANCE + i] = images[i][value];
            }
            double signal = images[0][value] + (parts > 1 ? images[2][value] : 0);
            for (int a = 0; gradients != null && a < splines; a++) {
                double spline = gradients.splines()[point][a];
                buffer[to + SCALARS + a] = spline * signal + ofSize[row * splines + a];
                buffer[to + SCALARS + splines + a] =
                        -gradients.warps()[point][a] * images[WARP][value] - ofWarp[row * splines + a];
                buffer[to + SCALARS + 2 * splines + a] = 2 * spline * buffer[to + NOISE];
            }
        }
        addGram(sum, width, 0.5 * part.count() / sampled.length);
    }

    /** A matrix times the columns f∘α, for each function f of a table. */
    private double[] timesWeighted(Batch matrix, double[][] table, Realisations part, double[] solved) {
        int splines = weighted.columns();
        for (int row = 0; row < sampled.length * length; row++) {
            int point = part.point(sampled[row / length], row % length);
            double weight = solved[sampled[row / length] * length + row % length];
            for (int a = 0; a < splines; a++) {
                buffer[row * splines + a] = point < 0 ? 0 : weight * table[point][a];
            }
        }
        Batch columns = weighted.slice(0, sampled.length);
        Batch products = weighted.slice(sampled.length, sampled.length);
        workspace.upload(buffer, columns);
        workspace.product(matrix, columns, products);
        return workspace.download(products);
    }

    /** Adds a multiple of VᵀC⁻¹V, for the columns vₐ in the buffer. */
    private void addGram(Quadratic sum, int width, double weight) {
        Batch columns = directions.computeIfAbsent(width, key -> workspace.allocate(sampled.length, length, width));
        Batch gram = grams.computeIfAbsent(width, key -> workspace.matrix(width, width));
        workspace.upload(buffer, columns);
        workspace.solveLeft(factors.factors.t(), columns);
        workspace.product(weight, columns.stacked().t(), columns.stacked(), 0, gram.upper());
        double[] values = workspace.download(gram);
        for (int a = 0; a < width; a++) {
            for (int b = 0; b < width; b++) {
                sum.information[a * sum.gradient.length + b] += values[Math.min(a, b) * width + Math.max(a, b)];
            }
        }
    }
}
