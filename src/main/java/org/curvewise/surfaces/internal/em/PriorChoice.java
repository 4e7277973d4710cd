package org.curvewise.surfaces.internal.em;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Grids;
import org.curvewise.numeric.LogDensities;
import org.curvewise.numeric.Simplex;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.prior.NodeAverages;
import org.curvewise.surfaces.internal.prior.ShrinkagePrior;

/** Chooses the default model's prior from the data. */
final class PriorChoice {
    /** The order of the Matérn correlation. */
    private static final double ORDER = 1.5;

    /** Every node gets this share of the average variance, so that one that never varied still can. */
    private static final double FLOOR = 0.05;

    private static final double LEAST_VARIANCE = 1e-6;
    private static final int SEARCH_SURFACES = 200;
    private static final int SEARCH_POINTS = 8000;

    private PriorChoice() {}

    /**
     * Takes the mean and the SDs from local averages, and the range ρ, the multiplier ω and the noise from the mode of
     * a lightly penalised likelihood. Equations 7 and 8 of docs/methods/surfaces.md.
     */
    static ShrinkagePrior of(MixtureLikelihood likelihood, List<Surface> surfaces) {
        StandardisedSurfaces standardised = likelihood.standardised();
        double[] mean = NodeAverages.ofValues(standardised, surfaces);
        double[] variances = NodeAverages.ofSquares(standardised, surfaces, mean);
        double typical = LEAST_VARIANCE + Arrays.stream(variances).average().orElse(0);
        int nodes = mean.length;
        double each = surfaces.stream()
                .mapToInt(surface -> surface.seen().length)
                .average()
                .orElse(1);
        List<Surface> some = Arrays.stream(Grids.spread(
                        surfaces.size(), (int) Math.max(8, Math.min(SEARCH_SURFACES, SEARCH_POINTS / each))))
                .mapToObj(surfaces::get)
                .toList();
        try (Workspace workspace = likelihood.backend().open()) {
            double[] sds = Arrays.stream(variances)
                    .map(variance -> Math.sqrt(variance + FLOOR * typical))
                    .toArray();
            Batch sdProducts = workspace.matrix(nodes, nodes);
            workspace.product(workspace.matrix(nodes, 1, sds), workspace.matrix(1, nodes, sds), sdProducts);
            Batch distances = standardised
                    .mesh()
                    .nodes()
                    .distances(workspace, standardised.mesh().nodes());
            Batch covariance = workspace.matrix(nodes, nodes);
            Function<double[], ShrinkagePrior> at = logs -> {
                workspace.covariance(
                        Correlation.matern(ORDER), Math.exp(logs[0]), Math.exp(logs[1]), distances, covariance);
                workspace.multiplyEntries(1, covariance, sdProducts, 0, covariance);
                return new ShrinkagePrior(
                        mean, workspace.download(covariance), typical * (LEAST_VARIANCE + Math.exp(logs[2])), typical);
            };
            double[] start = {Math.log(Math.sqrt(nodes) / 5), 0, -3};
            return at.apply(Simplex.maximise(
                            logs -> likelihood.logLikelihood(
                                            List.of(at.apply(logs).component()), some)
                                    + LogDensities.normalPrior(logs[0], start[0], 1)
                                    + LogDensities.normalPrior(logs[1], 0, 1)
                                    + LogDensities.normalPrior(logs[2], start[2], 2),
                            start,
                            0.7)
                    .getPoint());
        }
    }
}
