package org.curvewise.smooth.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.FitState;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.StreamingSummary;
import org.curvewise.numeric.Grids;
import org.curvewise.smooth.internal.prior.CurveBasis;

/**
 * The covariance on the output grid, with its principal components.
 *
 * @param entries the upper triangle, row by row
 * @param scoreFunctionals for each component, the weights that turn a deviation's coefficients into its score
 */
public record CovarianceSummary(int points, Estimates entries, List<Component> components, double[] scoreFunctionals) {
    /** An eigenfunction, its eigenvalue, and the share of the variance that it has. */
    public record Component(Estimates values, double variance, Estimate varianceShare) {}

    private static final long BYTES_PER_PASS = 150_000_000;
    /** The components take one in so many of the draws. */
    private static final int COMPONENT_SHARE = 4;
    /** A large covariance is summarised from as many draws as so many multiply-adds allow, and at least so many. */
    private static final double MOST_WORK = 1e10;

    private static final int FEWEST_DRAWS = 256;

    /** This share of the posterior mean orders the directions in which some curves do not vary at all. */
    private static final double TIE_BREAK = 1e-5;

    /** The summary, with the components of the posterior mean that explain nearly all of it. */
    public static CovarianceSummary of(
            Workspace workspace, CurveBasis curveBasis, PopulationDraws posterior, double[] grid, double level) {
        Draws draws = new Draws(workspace, curveBasis, posterior, grid);
        Estimates entries = entries(draws, draws.used, level);
        return withComponents(
                draws, entries, new PrincipalComponents(workspace, grid, mean(entries, grid.length), 0), level);
    }

    /**
     * This summary with so many components of some smoothed curves themselves. The posterior's later components are its
     * prior's, along which precise curves hardly vary, and a regression on such scores extrapolates wildly. Equation 34
     * of docs/methods/smooth.md.
     */
    public CovarianceSummary withComponentsOf(
            List<CurvePosterior> curves,
            int count,
            Workspace workspace,
            CurveBasis curveBasis,
            PopulationDraws posterior,
            double[] grid,
            double level) {
        int size = curves.size();
        Batch rows = workspace.matrix(
                size,
                points,
                curves.stream()
                        .flatMapToDouble(curve -> Arrays.stream(curve.values().means()))
                        .toArray());
        Batch average = workspace.matrix(1, points);
        workspace.product(workspace.constant(1, size, 1.0 / size), rows, average);
        workspace.add(-1, average, rows);
        Batch own = workspace.matrix(points, points, mean(entries, points));
        workspace.product(Math.pow(curveBasis.units().sd(), 2) / (size - 1), rows.t(), rows, TIE_BREAK, own);
        return withComponents(
                new Draws(workspace, curveBasis, posterior, grid),
                entries,
                new PrincipalComponents(workspace, grid, workspace.download(own), count),
                level);
    }

    private static double[] mean(Estimates entries, int points) {
        double[] mean = new double[points * points];
        Arrays.setAll(
                mean, i -> entries.get(index(points, i / points, i % points)).mean());
        return mean;
    }

    private static CovarianceSummary withComponents(
            Draws draws, Estimates entries, PrincipalComponents components, double level) {
        Workspace workspace = draws.workspace;
        int points = draws.covariance.rows();
        for (int draw : Grids.spread(draws.count, Math.max(FEWEST_DRAWS / 2, draws.used.length / COMPONENT_SHARE))) {
            double[] values = draws.load(draw, draws.covariance);
            components.add(draws.covariance, i -> values[i * points + i]);
        }
        double[] integrators = components.integrators();
        Batch functionals = workspace.matrix(integrators.length / points, draws.basis.rows());
        workspace.product(workspace.matrix(functionals.rows(), points, integrators), draws.basis.t(), functionals);
        return new CovarianceSummary(points, entries, components.result(level), workspace.download(functionals));
    }

    /** Summarises the upper triangle, in as many passes over the draws as memory demands. */
    private static Estimates entries(Draws draws, int[] used, double level) {
        int count = used.length;
        int points = draws.covariance.rows();
        int size = points * (points + 1) / 2;
        long passes = 1 + StreamingSummary.bytes(size, count, level) / BYTES_PER_PASS;
        int perPass = (int) ((size + passes - 1) / passes);
        double[] packed = new double[size];
        List<Estimates> parts = new ArrayList<>();
        for (int from = 0; from < size; from += perPass) {
            double[] part = new double[Math.min(perPass, size - from)];
            StreamingSummary summary = new StreamingSummary(part.length, count, level);
            for (int draw : used) {
                double[] values = draws.load(draw, draws.covariance.upper());
                for (int i = 0; i < points; i++) {
                    System.arraycopy(values, i * points + i, packed, index(points, i, i), points - i);
                }
                System.arraycopy(packed, from, part, 0, part.length);
                summary.add(part);
            }
            parts.add(summary.result());
        }
        return Estimates.of(size, i -> parts.get(i / perPass).get(i % perPass));
    }

    private static int index(int points, int first, int second) {
        int row = Math.min(first, second);
        return row * points - row * (row + 1) / 2 + Math.max(first, second);
    }

    public Estimate at(int first, int second) {
        return entries.get(index(points, Objects.checkIndex(first, points), Objects.checkIndex(second, points)));
    }

    void save(FitState state) {
        state.put("covariance", entries).put("scores.functionals", scoreFunctionals);
        state.put(
                "components.variance",
                components.stream().mapToDouble(Component::variance).toArray());
        state.put(
                "components.share",
                Estimates.of(components.size(), k -> components.get(k).varianceShare()));
        state.put(
                "components.values",
                Estimates.of(
                        components.size() * points,
                        i -> components.get(i / points).values().get(i % points)));
    }

    static CovarianceSummary restore(FitState state, int points) {
        double[] variances = state.doubles("components.variance");
        Estimates shares = state.estimates("components.share");
        Estimates values = state.estimates("components.values");
        List<Component> components = IntStream.range(0, variances.length)
                .mapToObj(k -> new Component(
                        Estimates.copyOf(values.subList(k * points, (k + 1) * points)), variances[k], shares.get(k)))
                .toList();
        return new CovarianceSummary(
                points, state.estimates("covariance"), components, state.doubles("scores.functionals"));
    }

    /** Draws of the covariance on the grid. */
    private static final class Draws {
        private final Workspace workspace;
        private final PopulationDraws.Replay replay;
        /** Bᵀ on the output grid, in the user's units, r x points. */
        private final Batch basis;
        /** The Cholesky factor of Σ times Bᵀ, r x points. */
        private final Batch roots;
        /** The covariance that lies outside the basis, points x points. */
        private final Batch leftOut;
        /** B·Σ·Bᵀ plus that, points x points. */
        private final Batch covariance;

        private final double[] values;

        /** The number of draws, and those that there is time to summarise. */
        private final int count;

        private final int[] used;

        Draws(Workspace workspace, CurveBasis curveBasis, PopulationDraws posterior, double[] grid) {
            this.workspace = workspace;
            Batch rows = curveBasis.basisAt(workspace, grid);
            leftOut = curveBasis.leftOutCovariance(workspace, grid, rows);
            double sd = curveBasis.units().sd();
            workspace.multiply(sd * sd * posterior.unseenVariance(), leftOut, leftOut);
            workspace.multiply(sd, rows, rows);
            basis = workspace.transpose(rows);
            double work = (double) grid.length * curveBasis.rank() * (curveBasis.rank() + grid.length / 2.0);
            count = posterior.draws();
            used = Grids.spread(count, (int) Math.max(FEWEST_DRAWS, MOST_WORK / work));
            replay = posterior.replay(workspace, new double[0]);
            roots = workspace.matrix(basis.rows(), basis.columns());
            covariance = workspace.matrix(basis.columns(), basis.columns());
            values = new double[(int) covariance.size()];
        }

        /** Computes one draw into the covariance, or into its upper triangle, and returns its values. */
        double[] load(int draw, Batch into) {
            replay.load(draw);
            workspace.product(replay.root(), basis, roots);
            workspace.copy(leftOut, covariance);
            workspace.product(1, roots.t(), roots, 1, into);
            workspace.download(covariance, values);
            return values;
        }
    }
}
