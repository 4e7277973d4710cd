package org.curvewise.surfaces.internal.em;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Eigen;
import org.curvewise.surfaces.internal.data.DoubleArrays;
import org.curvewise.surfaces.internal.data.ReducedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.prior.MixtureComponent;

/**
 * Surfaces on the r leading principal components T of one Gaussian that was fitted to them all. Whatever its points,
 * each becomes an estimate x of its scores u, with a normal error of known covariance N. The scores have the variance 1
 * over all surfaces. Surfaces are known by their positions in the list that was given.
 */
final class ProjectedSurfaces {
    private static final int MOST_FUNCTIONS = 32;

    /** With more functions than this allows, they would follow single surfaces, and those would pass for clusters. */
    private static final int SURFACES_PER_FUNCTION = 5;

    /** The precision of a score of which a surface says nothing. It keeps N finite. */
    private static final double VAGUE = 1e-4;

    /** The least noise variance, as a share of the largest eigenvalue. */
    private static final double LEAST_NOISE = 1e-7;

    private final MixtureLikelihood likelihood;
    private final List<Surface> surfaces;
    private final double[] offset;

    /** λ, the variance of each of the r principal components. */
    private final double[] variances;

    /** T, d x r: the leading eigenvectors, each times the root of its eigenvalue. */
    private final double[] functions;

    private final Projection[] projections;

    /**
     * One surface.
     *
     * @param estimate x
     * @param error N, the whole r x r matrix, which surfaces with the same points share
     * @param expected (I + N)⁻¹x, the expected scores if there are no clusters
     * @param known the mean of the diagonal of (I + N)⁻¹: the share of the scores' variance that the values settle
     * @param deviance the part of the surface's deviance that no cluster changes
     */
    record Projection(double[] estimate, double[] error, double[] expected, double known, double deviance) {}

    ProjectedSurfaces(MixtureLikelihood likelihood, List<Surface> surfaces, MixtureComponent whole) {
        this.likelihood = likelihood;
        this.surfaces = surfaces;
        offset = whole.mean();
        int nodes = offset.length;
        int rank = Math.min(Math.min(nodes, MOST_FUNCTIONS), Math.max(2, surfaces.size() / SURFACES_PER_FUNCTION));
        List<List<Surface>> patterns = StandardisedSurfaces.byPattern(surfaces);
        FitInProgress.requireHeap(4.0 * patterns.size() * rank * rank, "cluster fewer surfaces");
        // At the nodes, noise cannot be told from rough differences between clusters, so it counts as covariance.
        double rough = likelihood.standardised().atNodes() ? whole.noise() : 0;
        double[] covariance = whole.covariance().clone();
        IntStream.range(0, nodes).forEach(i -> covariance[i * (nodes + 1)] += rough);
        projections = new Projection[surfaces.size()];
        int[] places = likelihood.places(surfaces);
        try (Workspace workspace = likelihood.backend().open()) {
            Batch rest = workspace.matrix(nodes, nodes, covariance);
            Eigen eigen = Eigen.of(workspace, rest);
            double least = LEAST_NOISE * eigen.values()[0];
            variances = Arrays.stream(eigen.values(), 0, rank)
                    .map(value -> Math.max(least, value))
                    .toArray();
            functions = IntStream.range(0, nodes * rank)
                    .mapToDouble(i -> eigen.vectors()[i / rank * nodes + i % rank]
                            * Math.sqrt(Math.max(0, eigen.values()[i % rank])))
                    .toArray();
            Batch table = workspace.matrix(nodes, rank, functions);
            workspace.product(-1, table, table.t(), 1, rest);
            workspace.finish();
            double noise = Math.max(least, whole.noise() - rough);
            likelihood.workers().forEach(patterns.size(), p -> {
                Workers.checkInterrupt();
                List<Surface> alike = patterns.get(p);
                try (Workspace own = likelihood.backend().open()) {
                    List<Projection> found = project(own, alike, table, rest, noise);
                    IntStream.range(0, alike.size())
                            .forEach(i -> projections[places[alike.get(i).index()]] = found.get(i));
                }
            });
        }
    }

    /** Projects the surfaces of one pattern. Equation 33 of docs/methods/surfaces.md. */
    private List<Projection> project(Workspace workspace, List<Surface> alike, Batch table, Batch rest, double noise) {
        ReducedSurfaces reduced = likelihood.reduced();
        int order = reduced.values(alike.get(0)).length;
        int rank = rank();
        Batch design = workspace.matrix(order, offset.length, reduced.design(alike.get(0)));
        Batch cross = workspace.matrix(order, offset.length);
        Batch nuisance = workspace.matrix(order, order);
        Batch factor = workspace.matrix(order, order);
        workspace.product(design, rest, cross);
        workspace.product(cross, design.t(), nuisance.upper());
        workspace.factor(nuisance, noise, factor);
        Batch residuals = workspace.matrix(alike.size(), order, DoubleArrays.concatenate(alike, reduced::values));
        Batch fitted = workspace.matrix(1, order);
        workspace.product(workspace.matrix(1, offset.length, offset), design.t(), fitted);
        workspace.add(-1, fitted, residuals);
        workspace.solveRight(residuals, factor);
        Batch whitened = workspace.matrix(order, rank);
        workspace.product(design, table, whitened);
        workspace.solveLeft(factor.t(), whitened);
        Batch precision = workspace.matrix(rank, rank);
        Batch pulls = workspace.matrix(alike.size(), rank);
        workspace.product(whitened.t(), whitened, precision);
        workspace.product(residuals, whitened, pulls);

        SymmetricInverse error = SymmetricInverse.of(workspace, precision, VAGUE);
        SymmetricInverse remaining = SymmetricInverse.of(workspace, precision, 1);
        double[] errors = workspace.download(error.matrix());
        double[] estimates = error.times(workspace, pulls);
        double[] expected = remaining.times(workspace, pulls);
        double known = 1 - workspace.squaredNorm(remaining.root()) / rank;
        double logs = workspace.logDeterminant(factor) + error.logDeterminant();
        double[] squares = new double[alike.size()];
        double[] explained = new double[alike.size()];
        workspace.squaredNorms(residuals.regroup(1), squares);
        Batch rotated = workspace.matrix(alike.size(), rank);
        workspace.product(pulls, error.root(), rotated);
        workspace.squaredNorms(rotated.regroup(1), explained);
        return IntStream.range(0, alike.size())
                .mapToObj(i -> new Projection(
                        Arrays.copyOfRange(estimates, i * rank, (i + 1) * rank),
                        errors,
                        Arrays.copyOfRange(expected, i * rank, (i + 1) * rank),
                        known,
                        logs + squares[i] - explained[i] + reduced.restDeviance(alike.get(i), noise)))
                .toList();
    }

    /** r, the number of principal components. */
    int rank() {
        return variances.length;
    }

    int size() {
        return projections.length;
    }

    Projection get(int surface) {
        return projections[surface];
    }

    /** λ for one principal component. */
    double variance(int k) {
        return variances[k];
    }

    /** The surface with some scores, at the nodes. */
    double[] atNodes(double[] scores) {
        double[] heights = offset.clone();
        for (int i = 0; i < functions.length; i++) {
            heights[i / scores.length] += functions[i] * scores[i % scores.length];
        }
        return heights;
    }

    /** The covariance of the scores, r x r, that goes with one of the heights at the nodes. */
    double[] ofScores(double[] covariance) {
        int rank = rank();
        double[] duals = new double[functions.length];
        Arrays.setAll(duals, i -> functions[i] / variances[i % rank]);
        try (Workspace workspace = likelihood.backend().open()) {
            Batch table = workspace.matrix(offset.length, rank, duals);
            Batch half = workspace.matrix(offset.length, rank);
            Batch out = workspace.matrix(rank, rank);
            workspace.product(workspace.matrix(offset.length, offset.length, covariance), table, half);
            workspace.product(table.t(), half, out);
            return workspace.download(out);
        }
    }

    /** Some surfaces in groups that share their points, and those in batches of equally large groups. */
    List<List<List<Integer>>> batches(Workspace workspace, int[] some) {
        return Conditioner.batches(
                List.copyOf(Arrays.stream(some)
                        .boxed()
                        .collect(Collectors.groupingBy(i -> surfaces.get(i).pattern()))
                        .values()),
                List::size,
                alike -> workspace.batchLimit((long) rank() * rank()));
    }

    /** Fills a solver with the covariances Σ + N and the estimates x of one batch. */
    void load(Workspace workspace, List<List<Integer>> batch, Batch covariance, CovarianceSolver solver) {
        workspace.upload(DoubleArrays.concatenate(batch, alike -> projections[alike.get(0)].error()), solver.matrices);
        workspace.add(1, covariance, solver.matrices);
        workspace.upload(
                DoubleArrays.concatenate(batch.stream().flatMap(List::stream).toList(), i -> projections[i].estimate()),
                solver.residuals);
    }
}
