package org.curvewise.anova.internal.sampler;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.curvewise.Estimates;
import org.curvewise.anova.internal.data.PointWeights;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.anova.internal.data.Weights;
import org.curvewise.anova.internal.prior.SourceCovariance;
import org.curvewise.curves.LearntCovariance;
import org.curvewise.gp.Covariance;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Normals;
import org.jspecify.annotations.Nullable;

/** The likelihood of curves on one grid, with the values that some lack drawn from their conditional. */
final class CommonGrid implements ResidualLikelihood.Plan {
    /** With this many curves for each point, the error's likelihood is cheaper from the root of their scatter. */
    private static final int CURVES_FOR_SCATTER = 3;

    private final StandardisedCurves data;
    private final SourceCovariance error;
    private final int curves;
    private final int points;

    /** Y, the standardised values over their curves' spreads, n x p, with zero where a curve lacks a point. */
    private final Batch values;

    /** I, p x p. */
    private final Batch identity;

    /** The curves' spreads; and their squares as a row, 1 x n, which sums the curves' squared errors. */
    private final double[] spreads;

    private final Batch variances;

    private final List<Weights> columns;
    private final List<WeightMatrix> weights;

    /** The evidence on each term whose weights are the same along a curve, by number. */
    private final Map<Integer, LeastSquares> terms = new TreeMap<>();

    /** That on each other term or remainder. */
    private final Map<Integer, Varying> varying = new TreeMap<>();

    private final @Nullable MissingPoints missing;

    /** The plan of such a term, with its matrices A. */
    private record Varying(PointwiseSums sums, JointRegression regression, Batch grams) {}

    /**
     * Lays out the data.
     *
     * @param columns the weights of so many terms, and then of the remainders
     */
    CommonGrid(
            Workspace workspace,
            StandardisedCurves data,
            double[] spreads,
            List<Weights> columns,
            int terms,
            SourceCovariance error) {
        this.data = data;
        this.error = error;
        this.columns = columns;
        this.spreads = spreads;
        curves = data.curves().size();
        points = data.locations().size();
        double[] grid = new double[curves * points];
        data.values()
                .forEachValue(
                        (value, point, size) -> grid[value.curve() * points + point] = size / spreads[value.curve()]);
        values = workspace.matrix(curves, points, grid);
        identity = workspace.identity(points);
        variances = workspace.matrix(
                1, curves, Arrays.stream(spreads).map(spread -> spread * spread).toArray());
        weights = columns.stream()
                .map(each -> WeightMatrix.onGrid(workspace, each, curves, points))
                .toList();
        for (int column = 0; column < columns.size(); column++) {
            if (columns.get(column) instanceof PointWeights own) {
                PointwiseSums sums = new PointwiseSums(workspace, own.whereObserved(data), curves, points);
                varying.put(column, new Varying(sums, sums.regression(workspace), sums.unweightedGrams(workspace)));
            } else if (column < terms) {
                this.terms.put(column, new LeastSquares(workspace, (TermWeights) columns.get(column)));
            }
        }
        missing = data.observations() < grid.length ? new MissingPoints(workspace, data) : null;
    }

    @Override
    public ResidualLikelihood bind(Workspace workspace, Normals normals) {
        return new GridResiduals(workspace, normals);
    }

    /** One chain's residuals on the grid. */
    private final class GridResiduals implements ResidualLikelihood {
        private final Workspace workspace;

        /** E, the values less the fit, n x p. While a term is updated, its part is added back. */
        private final Batch residuals;

        /** E·U⁻¹, n x p. No step reads it from another, so each may borrow it as scratch. */
        private final Batch whitened;

        /** Its first p rows, if the scatter is used. */
        private final @Nullable Batch whitenedRoot;

        /** Σ and its Cholesky factor U. While the error is updated, the prior's factor holds the root of EᵀE. */
        private final LeastSquares.Noise noise;

        /** The error's sum of squares at each point, 1 x p. */
        private final Batch squares;

        private final Map<Integer, LeastSquares.Estimates> estimates = new HashMap<>();
        private final Map<Integer, Supplier<JointRegression.Regression>> regressions = new HashMap<>();
        private final double[] remainderSquares;
        private final MissingPoints.@Nullable Draw missingDraw;
        private boolean hasRoot;

        /** The covariance for which Σ was last factored. A sweep starts where the one before it ended. */
        private Covariance factored = Covariance.NONE;

        private IntSupplier factorFailures = () -> 0;

        /** The fit plus the errors, n x p, or one row if the data have no gaps. */
        private final Batch filled;

        private final double[] completed;

        GridResiduals(Workspace workspace, Normals normals) {
            this.workspace = workspace;
            residuals = workspace.matrix(curves, points);
            workspace.copy(values, residuals);
            whitened = workspace.matrix(curves, points);
            // A GPU would have to be waited for to learn whether the scatter has a root, and takes all the rows at
            // once.
            boolean onHost = workspace.host().equals(workspace);
            whitenedRoot = onHost && curves >= CURVES_FOR_SCATTER * points ? whitened.rowRange(0, points) : null;
            noise = LeastSquares.Noise.allocate(workspace, points, terms.values().stream());
            squares = workspace.matrix(1, points);
            terms.forEach((term, plan) -> estimates.put(term, plan.new Estimates(workspace, normals, noise)));
            varying.forEach((column, plan) -> regressions.put(column, gatherer(plan, normals)));
            remainderSquares = columns.stream()
                    .mapToDouble(each -> each instanceof TermWeights own ? own.information()[0] : 0)
                    .toArray();
            filled = workspace.matrix(data.gaps() > 0 ? curves : 1, points);
            completed = new double[(int) filled.size()];
            missingDraw = missing == null ? null : missing.new Draw(workspace, normals, whitened);
        }

        private Supplier<JointRegression.Regression> gatherer(Varying plan, Normals normals) {
            PointwiseSums.Adder sums = plan.sums.new Adder(workspace);
            JointRegression.Regression regression =
                    plan.regression.new Regression(workspace, normals, noise.priorFactor());
            return () -> regression.gatherMoments(
                    plan.grams,
                    (covariance, moments) -> sums.sumMoments(residuals, noise.factor(), covariance, moments));
        }

        @Override
        public void addToResiduals(double multiple, int term, Batch functions) {
            hasRoot = false;
            weights.get(term).add(workspace, multiple, functions, residuals, whitened);
        }

        @Override
        public void prepareError() {
            if (whitenedRoot != null) {
                workspace.product(residuals.t(), residuals, noise.priorFactor().upper());
                hasRoot = workspace.cholesky(noise.priorFactor(), 0, noise.priorFactor(), null) == 0;
            }
        }

        /** Every curve has the same Σ, so one factorisation serves them all. Equation 12 of docs/methods/anova.md. */
        @Override
        public DoubleSupplier ofError(Covariance stationary) {
            if (!stationary.equals(factored)) {
                factorError(stationary);
            }
            IntSupplier failures = factorFailures;
            Batch rows = hasRoot && whitenedRoot != null ? whitenedRoot : whitened;
            workspace.copy(hasRoot ? noise.priorFactor() : residuals, rows);
            workspace.solveRight(rows, noise.factor());
            DoubleSupplier logDeterminant = workspace.logDeterminantLater(noise.factor());
            DoubleSupplier norm = workspace.squaredNormLater(rows);
            return () -> failures.getAsInt() > 0
                    ? Double.NEGATIVE_INFINITY
                    : -(curves * logDeterminant.getAsDouble() + norm.getAsDouble()) / 2;
        }

        private void factorError(Covariance stationary) {
            Batch covariance = noise.covariance();
            workspace.add(error.build(workspace, stationary, covariance, noise.factor()), identity, covariance.upper());
            factorFailures = workspace.choleskyLater(covariance, 0, noise.factor());
            factored = stationary;
        }

        @Override
        public LearntError learn(LearntCovariance covariance, Covariance centre) {
            return new LearntError() {
                @Override
                public void use() {
                    covariance.build(noise.covariance(), noise.factor());
                    workspace.factor(noise.covariance(), 0, noise.factor());
                }

                @Override
                public void findCoordinates() {
                    workspace.product(residuals, covariance.centre().whitening(), covariance.coordinates());
                }
            };
        }

        @Override
        public void prepareTerms() {
            // The last trial left all that is needed.
        }

        @Override
        public Evidence gatherEvidence(int term) {
            LeastSquares.Estimates own = estimates.get(term);
            return own == null ? Objects.requireNonNull(regressions.get(term)).get() : own.gather(residuals);
        }

        @Override
        public void addEvidence(int remainder, TradeRegression regression) {
            if (weights.get(remainder) instanceof WeightMatrix.Dense column) {
                regression.addRows(column.weights(), remainderSquares[remainder], residuals, noise.factor());
            } else {
                Objects.requireNonNull(regressions.get(remainder)).get().addTo(regression);
            }
        }

        @Override
        public void drawUnobservedErrors() {
            hasRoot = false;
            if (missingDraw != null) {
                missingDraw.redraw(residuals, noise.factor(), identity);
            }
        }

        @Override
        public void errorSquares(double[] out) {
            workspace.multiplyEntries(1, residuals, residuals, 0, whitened);
            workspace.product(variances, whitened, squares);
            workspace.download(squares, out);
        }

        @Override
        public void imputed(List<Batch> functions, double[] out) {
            workspace.copy(residuals, filled);
            for (int term = 0; term < functions.size(); term++) {
                weights.get(term).add(workspace, 1, functions.get(term), filled, whitened);
            }
            workspace.download(filled, completed);
            for (int i = 0, at = 0; i < curves; i++) {
                for (int gap : data.curves().get(i).gaps()) {
                    out[at++] = spreads[i] * completed[i * points + gap];
                }
            }
        }

        @Override
        public void transfer(Snapshot snapshot) {
            snapshot.batch(workspace, residuals);
        }
    }
}
