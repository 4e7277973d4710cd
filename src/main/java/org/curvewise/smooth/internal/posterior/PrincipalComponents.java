package org.curvewise.smooth.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Summaries;
import org.curvewise.numeric.Eigen;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;

/**
 * The principal components of the covariance, as functions with unit norm under the trapezoid rule on the output grid.
 *
 * <p>The estimates are the eigenfunctions of the posterior mean. Their uncertainty comes from the eigenfunctions of
 * each draw, taken in order of variance and turned to agree in sign. Those are found by a Nyström step from the mean's
 * leading eigenspace, which costs one thin product.
 *
 * <p>Equation 33 of docs/methods/smooth.md.
 */
final class PrincipalComponents {
    private static final int MOST = 10;
    private static final int SPARE = 6;
    private static final double EXPLAINED = 0.99;
    private static final int POWER_STEPS = 12;
    /** Added to the covariance, as a share of its trace, so that a subspace never loses rank. */
    private static final double RIDGE = 1e-7;

    private final Workspace workspace;
    private final int points;
    private final int width;
    private final double[] weights;
    private final double[] roots;
    /** √w, the roots of the trapezoid weights, points x 1. */
    private final Batch rootColumn;
    /** An orthonormal basis of the weighted mean covariance's leading eigenspace, points x width. */
    private final Batch subspace;
    /** The subspace times √w, and after a step the unit eigenvectors √w·φₖ, points x width. */
    private final Batch weighted;
    /** The weighted covariance times the subspace, points x width. */
    private final Batch image;
    /** Scratch for Gram matrices and rotations within the subspace, width x width. */
    private final Batch small;
    /** The Cholesky factor of such a Gram matrix, width x width. */
    private final Batch factor;

    private final double[] variances;
    private final double[] vectors;
    private final double total;
    private final int count;
    private final List<double[]> draws = new ArrayList<>();

    /** Finds so many components of a mean covariance that is given in full, or with 0 those that explain nearly all. */
    PrincipalComponents(Workspace workspace, double[] grid, double[] covariance, int wanted) {
        this.workspace = workspace;
        points = grid.length;
        width = Math.min(points, Math.max(MOST, wanted) + SPARE);
        weights = new double[points];
        Arrays.setAll(weights, i -> (grid[Math.min(points - 1, i + 1)] - grid[Math.max(0, i - 1)]) / 2);
        roots = Arrays.stream(weights).map(Math::sqrt).toArray();
        total = IntStream.range(0, points)
                .mapToDouble(i -> weights[i] * covariance[i * points + i])
                .sum();
        rootColumn = workspace.matrix(points, 1, roots);
        subspace = workspace.matrix(points, width);
        weighted = workspace.matrix(points, width);
        image = workspace.matrix(points, width);
        small = workspace.matrix(width, width);
        factor = workspace.matrix(width, width);

        new Normals(workspace, Randoms.keyed(0, 0)).fill(subspace);
        Batch matrix = workspace.matrix(points, points, covariance);
        for (int step = 0; step < POWER_STEPS; step++) {
            workspace.product(subspace.t(), subspace, small);
            workspace.factor(small, 0, factor);
            workspace.solveRight(subspace, factor);
            variancesAndVectors(matrix);
            workspace.copy(weighted, subspace);
        }
        variances = variancesAndVectors(matrix);
        vectors = workspace.download(weighted);
        int kept = 1;
        for (double sum = variances[0]; kept < Math.min(MOST, width) && sum < EXPLAINED * total; kept++) {
            sum += variances[kept];
        }
        count = wanted > 0 ? wanted : kept;
        orient();
    }

    /** One Nyström step. It leaves unit eigenvectors of the weighted covariance in {@link #weighted}. */
    private double[] variancesAndVectors(Batch covariance) {
        workspace.multiplyEntries(1, subspace, rootColumn, 0, weighted);
        workspace.product(covariance, weighted, image);
        workspace.multiplyEntries(1, image, rootColumn, 0, image);
        workspace.add(RIDGE * total, subspace, image);
        workspace.product(subspace.t(), image, small);
        workspace.factor(small, 0, factor);
        workspace.solveRight(image, factor);
        workspace.product(image.t(), image, small);
        Eigen eigen = Eigen.of(workspace, small);
        double[] rotation = eigen.vectors();
        Arrays.setAll(rotation, i -> rotation[i] / Math.sqrt(eigen.values()[i % width]));
        workspace.upload(rotation, small);
        workspace.product(image, small, weighted);
        return Arrays.stream(eigen.values())
                .map(value -> Math.max(0, value - RIDGE * total))
                .toArray();
    }

    /** Makes each component's value of largest size positive. */
    private void orient() {
        for (int k = 0; k < count; k++) {
            double extreme = 0;
            for (int i = 0; i < points; i++) {
                double value = vectors[i * width + k] / roots[i];
                extreme = Math.abs(value) > Math.abs(extreme) ? value : extreme;
            }
            for (int i = 0; i < points; i++) {
                vectors[i * width + k] *= Math.signum(extreme);
            }
        }
    }

    /** Adds one draw of the covariance, given in full with its diagonal. */
    void add(Batch covariance, IntToDoubleFunction diagonal) {
        double[] values = variancesAndVectors(covariance);
        double[] found = workspace.download(weighted);
        double trace = IntStream.range(0, points)
                .mapToDouble(i -> weights[i] * diagonal.applyAsDouble(i))
                .sum();
        double[] draw = new double[count * (points + 1)];
        for (int k = 0; k < count; k++) {
            double agreement = 0;
            for (int i = 0; i < points; i++) {
                agreement += found[i * width + k] * vectors[i * width + k];
            }
            for (int i = 0; i < points; i++) {
                draw[k * points + i] = Math.copySign(1, agreement) * found[i * width + k] / roots[i];
            }
            draw[count * points + k] = values[k] / trace;
        }
        draws.add(draw);
    }

    List<CovarianceSummary.Component> result(double level) {
        Estimates spread = Summaries.pointwise(draws.toArray(double[][]::new), level);
        List<CovarianceSummary.Component> components = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            int k = i;
            Estimates values =
                    Estimates.of(points, j -> centred(vectors[j * width + k] / roots[j], spread.get(k * points + j)));
            components.add(new CovarianceSummary.Component(
                    values, variances[k], centred(variances[k] / total, spread.get(count * points + k))));
        }
        return components;
    }

    private static Estimate centred(double value, Estimate spread) {
        return new Estimate(value, spread.sd(), Math.min(value, spread.lower()), Math.max(value, spread.upper()));
    }

    /** For each component, the weights on the grid that integrate a function against it. */
    double[] integrators() {
        double[] integrators = new double[count * points];
        Arrays.setAll(integrators, i -> vectors[i % points * width + i / points] * roots[i % points]);
        return integrators;
    }
}
