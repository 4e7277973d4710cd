package org.curvewise.anova.internal.sampler.vecchia;

import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.Strata;
import org.curvewise.anova.internal.data.StratumPrecision;
import org.curvewise.gp.vecchia.VecchiaFactor;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * The precision of the contrasts of large maps, by the solves that the draws use. A stratum's own factor would not do
 * for wide shapes, since a few noisy neighbours say too little about a faint signal.
 */
final class VecchiaPrecision {
    private final Workspace workspace;
    private final VecchiaSystem system;
    private final ContrastSolver solver;

    /** C⁻¹u, r matrices of p x 1. */
    private final Batch scores;

    /** The two sides of a solve, of the same shape. */
    private final Batch residual;

    private final Batch solution;

    /** The factor of N, which is set for one stratum at a time. */
    private final VecchiaFactor noise;

    /** The position of that stratum's first contrast, or −1. */
    private int noiseOf = -1;

    /** Solves for the system's data. What it allocates lives as long as the workspace. */
    VecchiaPrecision(Workspace workspace, VecchiaSystem system) {
        this.workspace = workspace;
        this.system = system;
        int contrasts = system.contrastValues.count();
        int points = system.geometry.points.size();
        solver = new ContrastSolver(workspace, system, 1);
        scores = workspace.allocate(contrasts, points, 1);
        residual = workspace.allocate(contrasts, points, 1);
        solution = workspace.allocate(contrasts, points, 1);
        noise = new VecchiaFactor(workspace, system.patterns.observed);
        workspace.multiply(0, scores, scores);
        workspace.copy(system.contrastValues, residual);
        solver.solve(residual, scores);
    }

    StratumPrecision of(Strata.Stratum stratum) {
        VecchiaFactor factor = system.preconditioners.get(system.strata.all().indexOf(stratum));
        return new StratumPrecision() {
            @Override
            public List<double[]> scores() {
                return IntStream.range(0, stratum.count())
                        .mapToObj(contrast -> workspace.download(scores.slice(stratum.first() + contrast, 1)))
                        .toList();
            }

            @Override
            public double[] diagonal() {
                return factor.precisions(workspace);
            }

            @Override
            public double information(int contrast, double[] shape) {
                workspace.multiply(0, residual, residual);
                workspace.upload(shape, residual.slice(stratum.first() + contrast, 1));
                return solver.solveRoughly(residual, solution);
            }

            @Override
            public double roughInformation(double[] shape) {
                return whitenedSquares(factor, shape);
            }

            @Override
            public double noiseInformation(double[] shape) {
                if (noiseOf != stratum.first()) {
                    noiseOf = stratum.first();
                    noise.set(
                            workspace,
                            system.processes.shape(),
                            system.geometry.points,
                            Processes.weighted(stratum.noiseWeights(), system.processes.covariances()));
                }
                return whitenedSquares(noise, shape);
            }
        };
    }

    private double whitenedSquares(VecchiaFactor factor, double[] shape) {
        workspace.upload(shape, residual.slice(0, 1));
        factor.whiten(workspace, residual.slice(0, 1), solution.slice(0, 1));
        return workspace.squaredNorm(solution.slice(0, 1));
    }
}
