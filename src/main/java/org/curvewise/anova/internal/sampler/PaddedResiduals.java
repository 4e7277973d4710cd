package org.curvewise.anova.internal.sampler;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.prior.SourceCovariance;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Distances;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;

/** One chain's residuals of some {@link PaddedCurves}, whose shapes it has. */
final class PaddedResiduals {
    private final PaddedCurves curves;
    private final Workspace workspace;

    /** e, the values less the fit, n x m. While a term is updated, its part is added back. */
    private final Batch residuals;

    /** eᵢUᵢ⁻¹, n x m. Each step that reads it works it out afresh, so it also serves as scratch. */
    private final Batch whitened;

    /** The same rows, as one 1 x m matrix for each curve. */
    private final Batch eachWhitened;

    /** Uᵢ, the Cholesky factor of a curve's error covariance Σᵢ, m x m for each curve. */
    private final Batch factors;

    /** ZF, a term's part in the fit, at the knots, n x p. */
    private final Batch atKnots;

    /** Uᵢ⁻ᵀWᵢ, a curve's whitened weights on the knots, m x p for each curve. */
    private final Batch whiteKnots;

    /** The second Matérn component of Σᵢ, m x m for each curve. */
    private final Batch spareFactors;

    /** Xᵢ, for each fixed term: a curve's whitened regressors, m x qp for each curve. */
    private final Map<Integer, Batch> regressors = new HashMap<>();

    /** The whitened residuals as a column, m x 1 for each curve. */
    private final Batch column;

    /** Borrows rows for the whitened weights on the knots, and for the whitened residuals. */
    PaddedResiduals(PaddedCurves curves, Workspace workspace, Batch knotRows, Batch valueRows) {
        this.workspace = workspace;
        this.curves = curves;

        residuals = workspace.matrix(curves.size, curves.length);
        workspace.copy(curves.values, residuals);
        whitened = workspace.matrix(curves.size, curves.length);
        eachWhitened = whitened.regroup(1);
        factors = workspace.allocate(curves.size, curves.length, curves.length);
        atKnots = workspace.matrix(curves.size, curves.knots);
        whiteKnots = knotRows.regroup(curves.length);
        spareFactors = workspace.allocate(curves.size, curves.length, curves.length);
        column = valueRows.regroup(curves.length);
    }

    /** e, 1 x m for each curve. */
    Batch residuals() {
        return residuals.regroup(1);
    }

    /** Uᵢ, which a learnt covariance sets in place of {@link #logLikelihood}. */
    Batch factors() {
        return factors;
    }

    void add(double multiple, int term, Batch functions) {
        curves.weights.get(term).atPoints(workspace, functions, atKnots, whitened);
        workspace.add(multiple, whitened, residuals);
    }

    /**
     * Factors each curve's error covariance, and gives the log likelihood or −∞.
     * Equation 12 of docs/methods/anova.md.
     */
    DoubleSupplier logLikelihood(Covariance error) {
        build(error, factors.upper());
        IntSupplier failures = workspace.choleskyLater(factors, floor(error), factors);
        whiten();
        DoubleSupplier logDeterminant = workspace.logDeterminantLater(factors);
        DoubleSupplier norm = workspace.squaredNormLater(whitened);
        return () -> failures.getAsInt() > 0
                ? Double.NEGATIVE_INFINITY
                : -(logDeterminant.getAsDouble() + norm.getAsDouble()) / 2;
    }

    /** Writes each curve's Matérn covariance, less its floor. */
    void build(Covariance error, Batch out) {
        error.fill(workspace, Distances.of(curves.distances), out, spareFactors.upper());
        if (curves.sizeProducts != null) {
            workspace.multiplyEntries(1, out, curves.sizeProducts, 0, out);
        }
        workspace.add(error.nuggetVariance(), curves.noiseDiagonal, out);
        workspace.add(1 - floor(error), curves.knownDiagonal, out);
    }

    static double floor(Covariance error) {
        return SourceCovariance.FLOOR * error.variance();
    }

    void whitenToColumn() {
        whiten();
        workspace.product(eachWhitened.t(), curves.unit, column);
    }

    private void whiten() {
        workspace.copy(residuals, whitened);
        workspace.solveRight(eachWhitened, factors);
    }

    /** Xᵢ of a term whose weights change along the curves. */
    Batch varyingRegressors(int term) {
        return ((PaddedWeights.ByPoint) curves.weights.get(term)).regressors;
    }

    /** Divides each point's row by one plus the variance of its site, since the values have a variance of about one. */
    void weighSites(Batch rows) {
        double[] weights = new double[curves.rows()];
        Arrays.setAll(weights, at -> {
            StandardisedCurves.Curve own = curves.members.get(at / curves.length);
            return at % curves.length < own.points().length
                    ? 1 / (1 + own.sites().variance(at % curves.length))
                    : 0;
        });
        try (Batch column = workspace.matrix(weights.length, 1, weights)) {
            workspace.multiplyEntries(1, rows.stacked(), column, 0, rows.stacked());
        }
    }

    /** Multiplies a matrix for each curve by its Uᵢ. */
    void colour(Batch rows, Batch out) {
        workspace.product(factors.upper(), rows, out);
    }

    void copyToColumn() {
        workspace.product(residuals.regroup(1).t(), curves.unit, column);
    }

    void whitenKnots() {
        workspace.gather(curves.interpolation, curves.points, null, whiteKnots);
        workspace.solveLeft(factors.t(), whiteKnots);
    }

    /**
     * Adds G = XᵀX and the score h of a term's whitened regression to {@code keep} times what is there.
     * Equation 20 of docs/methods/anova.md.
     */
    void regress(int term, Indices tiles, double keep, Batch information, Batch score) {
        Batch rows = regressors.computeIfAbsent(
                term, first -> workspace.allocate(curves.size, curves.length, tiles.length()));
        Batch stacked = rows.stacked();
        workspace.gather(whiteKnots, null, tiles, rows);
        workspace.multiplyEntries(
                1, rows, Objects.requireNonNull(((PaddedWeights.ByCurve) curves.weights.get(term)).tiled), 0, rows);
        workspace.product(1, stacked.t(), stacked, keep, information);
        whitenToColumn();
        workspace.product(1, column.stacked().t(), stacked, keep, score);
    }

    /** eᵢUᵢ⁻¹, 1 x m for each curve, which the next use of this object overwrites. */
    Batch whitened() {
        whiten();
        return eachWhitened;
    }

    void transfer(Snapshot snapshot) {
        snapshot.batch(workspace, residuals);
    }
}
