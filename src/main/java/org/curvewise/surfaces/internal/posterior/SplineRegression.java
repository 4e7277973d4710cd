package org.curvewise.surfaces.internal.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.data.Surfaces;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.fitting.Standardisation;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.surfaces.internal.data.DoubleArrays;
import org.curvewise.surfaces.internal.data.Mesh;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;

/**
 * Spatial spline regression: least squares for each surface alone. Where the points leave coefficients undetermined,
 * or nearly so, a slight penalty on differences between neighbouring nodes settles them.
 */
public final class SplineRegression {
    /** The least eigenvalue of SᵀS that needs no penalty, and the penalty's weight. */
    private static final double PENALTY = 0.01;

    /** It makes a surface with no values flat at the mean. */
    private static final double RIDGE = 1e-6;

    private static final String PENALTY_NAME = "penalty";

    private final StandardisedSurfaces standardised;
    private final int nodes;

    /** θ̂ for each surface. */
    private final double[][] coefficients;

    /** For each surface, each gap's mean and its variance in units of the noise variance. */
    private final double[][] moments;

    /** y − Sθ̂ for each surface. */
    private final double[][] errors;

    /** For each surface, each gap's variance from what its points leave undetermined. */
    private final double[][] unseen;

    /** The degrees of freedom of each surface's errors. */
    private final double[] freedoms;

    private final boolean allowsForPenalty;

    /**
     * What noise of variance one does to a fit.
     *
     * @param covariance B, that of θ̂
     * @param freedom the expected sum of the squared errors
     */
    private record NoisePart(double[] covariance, double freedom) {}

    private SplineRegression(StandardisedSurfaces standardised, boolean allowsForPenalty) {
        this.allowsForPenalty = allowsForPenalty;
        this.standardised = standardised;
        nodes = standardised.mesh().size();
        coefficients = new double[standardised.surfaces().size()][];
        moments = new double[coefficients.length][];
        errors = new double[coefficients.length][];
        unseen = new double[coefficients.length][];
        freedoms = new double[coefficients.length];
    }

    /**
     * Whether a saved fit's variances allow for the penalty. Those of release 0.1.0 treat every surface as determined,
     * and must go on predicting as they did.
     */
    public static boolean allowsForPenalty(FitState state) {
        return state.has(PENALTY_NAME);
    }

    /** Fits every surface, notes the measures {@code mse} and {@code mad}, and returns the state to save. */
    public static FitState fit(
            FitInProgress inProgress,
            Surfaces data,
            Mesh mesh,
            Standardisation standardisation,
            boolean allowsForPenalty) {
        FitInProgress.requireHeap(
                3.0 * data.size() * mesh.size() + 4.0 * (data.observations() + 3 * data.missing()),
                "use a smaller basis()");
        SplineRegression regression =
                new SplineRegression(new StandardisedSurfaces(data, mesh, standardisation), allowsForPenalty);
        Backend backend = inProgress.backend(new Workload(mesh.size(), 1));
        List<List<Surface>> patterns = StandardisedSurfaces.byPattern(regression.standardised.surfaces());
        inProgress.engine().workers().forEach(patterns.size(), i -> {
            try (Workspace workspace = backend.open()) {
                regression.solve(workspace, patterns.get(i));
            }
        });
        FitState state = new FitState()
                .put("coefficients", DoubleArrays.concatenate(regression.coefficients))
                .put("restored", regression.withNoise())
                .put("level", new double[] {inProgress.level()});
        if (allowsForPenalty) {
            state.put(PENALTY_NAME, new double[] {PENALTY});
        }
        data.save(state);
        mesh.save(state);
        standardisation.save(state);
        inProgress
                .measure(
                        "mse", standardisation.sd() * standardisation.sd() * regression.average(error -> error * error))
                .measure("mad", standardisation.sd() * regression.average(Math::abs));
        return state;
    }

    /** Fits surfaces that share their points. Equation 31 of docs/methods/surfaces.md. */
    private void solve(Workspace workspace, List<Surface> alike) {
        double[] gram = standardised.gram(alike.get(0).seen());
        Batch system = workspace.matrix(nodes, nodes, gram);
        Batch factor = workspace.matrix(nodes, nodes);
        boolean determined = workspace.cholesky(system, -PENALTY, factor, null) == 0;
        if (!determined) {
            workspace.upload(penalised(gram), system);
        }
        workspace.factor(system, determined ? 0 : RIDGE, factor);
        Batch rows = workspace.matrix(alike.size(), nodes, standardised.pulls(alike));
        workspace.solveFactored(rows, factor);
        double[] solved = workspace.download(rows);
        boolean penalty = !determined && allowsForPenalty;
        double[] inverse = {};
        if (penalty || alike.stream().anyMatch(surface -> surface.gaps().length > 0)) {
            Batch whole = workspace.identity(nodes);
            workspace.solveFactored(whole, factor);
            inverse = workspace.download(whole);
        }
        int[] seen = alike.get(0).seen();
        record(
                alike,
                solved,
                inverse,
                penalty
                        ? penalisedNoise(workspace, seen, inverse)
                        : new NoisePart(inverse, Math.max(0, seen.length - nodes)));
    }

    /** The part of the noise under the penalty, from A⁻¹. With P = A⁻¹SᵀS, the freedom is m − 2 tr P + tr P². */
    private NoisePart penalisedNoise(Workspace workspace, int[] seen, double[] inverse) {
        Batch whole = workspace.matrix(nodes, nodes, inverse);
        Batch kept = workspace.matrix(nodes, nodes);
        Batch covariance = workspace.matrix(nodes, nodes);
        workspace.product(whole, workspace.matrix(nodes, nodes, standardised.gram(seen)), kept);
        workspace.product(kept, whole, covariance);
        double[] entries = workspace.download(kept);
        double freedom = seen.length;
        for (int i = 0; i < nodes; i++) {
            freedom -= 2 * entries[i * (nodes + 1)];
            for (int j = 0; j < nodes; j++) {
                freedom += entries[i * nodes + j] * entries[j * nodes + i];
            }
        }
        return new NoisePart(workspace.download(covariance), Math.max(0, freedom));
    }

    private void record(List<Surface> alike, double[] solved, double[] inverse, NoisePart noise) {
        for (int i = 0; i < alike.size(); i++) {
            Surface surface = alike.get(i);
            double[] own = Arrays.copyOfRange(solved, i * nodes, (i + 1) * nodes);
            int[] gaps = surface.gaps();
            coefficients[surface.index()] = own;
            errors[surface.index()] = IntStream.range(0, surface.seen().length)
                    .mapToDouble(k -> surface.values()[k] - standardised.evaluate(surface.seen()[k], own, 0))
                    .toArray();
            moments[surface.index()] = IntStream.range(0, 2 * gaps.length)
                    .mapToDouble(k -> k % 2 == 0
                            ? standardised.evaluate(gaps[k / 2], own, 0)
                            : 1 + standardised.quadratic(gaps[k / 2], noise.covariance()))
                    .toArray();
            unseen[surface.index()] = Arrays.stream(gaps)
                    .mapToDouble(gap -> PENALTY
                            * Math.max(
                                    0,
                                    standardised.quadratic(gap, inverse)
                                            - standardised.quadratic(gap, noise.covariance())))
                    .toArray();
            freedoms[surface.index()] = noise.freedom();
        }
    }

    private double[] penalised(double[] gram) {
        int columns = standardised.mesh().columns();
        for (int node = 0; node < nodes; node++) {
            for (int other : new int[] {(node + 1) % columns == 0 ? nodes : node + 1, node + columns}) {
                if (other < nodes) {
                    gram[node * (nodes + 1)] += PENALTY;
                    gram[other * (nodes + 1)] += PENALTY;
                    gram[node * nodes + other] -= PENALTY;
                }
            }
        }
        return gram;
    }

    /**
     * The gaps' moments, with the noise variance pooled. One further degree of freedom has a tenth of the data's
     * variance. Equation 32 of docs/methods/surfaces.md.
     */
    private double[] withNoise() {
        double squares = 0.1
                + Arrays.stream(errors).mapToDouble(DoubleArrays::sumOfSquares).sum();
        double[] all = GapPrediction.concatenate(
                moments, squares / (1 + Arrays.stream(freedoms).sum()));
        double[] added = DoubleArrays.concatenate(unseen);
        IntStream.range(0, added.length).forEach(gap -> all[2 * gap + 1] += added[gap]);
        return all;
    }

    /** The mean over surfaces of each one's mean loss. */
    private double average(DoubleUnaryOperator loss) {
        return Arrays.stream(errors)
                .flatMapToDouble(each -> Arrays.stream(each).map(loss).average().stream())
                .average()
                .orElse(Double.NaN);
    }
}
