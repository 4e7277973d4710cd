package org.curvewise.gp.varying;

import static org.curvewise.gp.varying.VaryingProcess.LEAST_NOISE_RATIO;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.curvewise.gp.Component;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Batch;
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

    private final Workspace workspace;
    private final ProcessFactors factors;
    private final int length;
    private final int[] sampled;
    private double[] buffer;
    /** One component's derivative in log ρ, patterns x [m x m]. */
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

    /** What each component's derivatives in log σ² and in log ρ give, in the order of θ. */
    private final List<Image> images = new ArrayList<>();

    /** What K′ gives, if the profiles' terms are wanted. */
    private Image ofWarp = new Image(new double[0], new double[0]);

    /** What N gives, if the noise persists. */
    private @Nullable Image ofNoise;

    /**
     * What a matrix D gives.
     *
     * @param products αD for each realisation
     * @param traces the column sums of C⁻¹∘D for each pattern
     */
    private record Image(double[] products, double[] traces) {
        /** One point's part of αᵀDα − tr C⁻¹D, summed over the realisations that share it. */
        double score(double[] solved, int point) {
            double sum = 0;
            for (int value = point; value < solved.length; value += traces.length) {
                sum += solved[value] * products[value] - traces[point];
            }
            return sum;
        }
    }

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
        buffer = new double[length * Math.max(patterns * length, sampled.length * splines)];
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
        List<Component> components = at.process().kernel().components();
        images.clear();
        for (int k = 0; k < components.size(); k++) {
            components.get(k).fillRangeDerivative(workspace, factors.distances, rangeDerivative, factors.scratch);
            images.add(image(factors.kernels.get(k)));
            images.add(image(rangeDerivative));
            workspace.combine(1, rangeDerivative, Math.min(k, 1), warpDerivative, warpDerivative);
        }
        if (gradients != null) {
            uploadWarpRatios(at, part.points());
            workspace.multiplyEntries(1, warpDerivative, factors.scratch, 0, warpDerivative);
            ofWarp = image(warpDerivative);
        }
        ofNoise = at.process().noiseRange() > 0 ? image(Objects.requireNonNull(factors.persistent)) : null;
        double[] solved = workspace.download(factors.solved);
        addGradient(sum, at, part, solved, gradients);
        addInformation(sum, at, part, solved, gradients);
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

    private Image image(Batch matrix) {
        workspace.product(factors.solved, matrix, image);
        return new Image(workspace.download(image), sumsWithInverse(matrix));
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
            @Nullable Gradients gradients) {
        Image ofIdentity = new Image(solved, sumsWithInverse(factors.identity));
        double[] shares = at.process().kernel().components().stream()
                .mapToDouble(each -> each.variance().value())
                .toArray();
        int scalars = images.size() + 1;
        int[] points = part.points();
        for (int j = 0; j < points.length; j++) {
            if (points[j] < 0) {
                continue;
            }
            double white = ofIdentity.score(solved, j);
            double noise = ofNoise == null
                    ? (at.noiseRatios()[points[j]] - LEAST_NOISE_RATIO) * white
                    : ofNoise.score(solved, j);
            double signal = 0;
            for (int k = 0; k < shares.length; k++) {
                // The floor under the noise belongs to the signal, whose multiple it is.
                double own = images.get(2 * k).score(solved, j) + shares[k] * LEAST_NOISE_RATIO * white;
                sum.gradient[2 * k] += own / 2;
                sum.gradient[2 * k + 1] += images.get(2 * k + 1).score(solved, j) / 2;
                signal += own;
            }
            sum.gradient[scalars - 1] += noise / 2;
            double warp = gradients == null ? 0 : ofWarp.score(solved, j);
            for (int a = 0, splines = weighted.columns(); gradients != null && a < splines; a++) {
                double spline = gradients.splines()[points[j]][a];
                sum.gradient[scalars + a] += spline * signal;
                sum.gradient[scalars + splines + a] -= gradients.warps()[points[j]][a] * warp;
                sum.gradient[scalars + 2 * splines + a] += spline * noise;
            }
        }
    }

    private void addInformation(
            Quadratic sum,
            VaryingProcess.AtTimes at,
            Realisations part,
            double[] solved,
            @Nullable Gradients gradients) {
        int splines = weighted.columns();
        int scalars = images.size() + 1;
        int width = gradients == null ? scalars : sum.gradient.length;
        double[] bySize = {};
        double[] byWarp = {};
        double[] byNoise = {};
        if (gradients != null) {
            factors.addUp(images.size() / 2, factors.scratch);
            bySize = timesWeighted(factors.scratch, gradients.splines(), part, solved);
            byWarp = timesWeighted(warpDerivative, gradients.warps(), part, solved);
            if (ofNoise != null) {
                byNoise = timesWeighted(Objects.requireNonNull(factors.persistent), gradients.splines(), part, solved);
            }
        }
        int entries = sampled.length * length * width;
        buffer = buffer.length < entries ? new double[entries] : buffer;
        Arrays.fill(buffer, 0, entries, 0);
        for (int row = 0; row < sampled.length * length; row++) {
            int point = part.point(sampled[row / length], row % length);
            int value = sampled[row / length] * length + row % length;
            if (point < 0) {
                continue;
            }
            int to = row * width;
            double signal = 0;
            for (int i = 0; i < images.size(); i++) {
                buffer[to + i] = images.get(i).products()[value];
                signal += i % 2 == 0 ? buffer[to + i] : 0;
            }
            double noise = ofNoise == null
                    ? (at.noiseRatios()[point] - LEAST_NOISE_RATIO) * solved[value]
                    : ofNoise.products()[value];
            buffer[to + scalars - 1] = noise;
            for (int a = 0; gradients != null && a < splines; a++) {
                double spline = gradients.splines()[point][a];
                buffer[to + scalars + a] = spline * signal + bySize[row * splines + a];
                buffer[to + scalars + splines + a] =
                        -gradients.warps()[point][a] * ofWarp.products()[value] - byWarp[row * splines + a];
                buffer[to + scalars + 2 * splines + a] =
                        spline * noise + (ofNoise == null ? spline * noise : byNoise[row * splines + a]);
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
