package org.curvewise.smooth.internal.posterior;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.CurveBatch;
import org.curvewise.observation.LeftOutError;
import org.curvewise.observation.NoiseWhitening;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.random.Normals;
import org.curvewise.smooth.internal.data.GridGaps;
import org.curvewise.smooth.internal.posterior.ConditioningScratch.Use;
import org.jspecify.annotations.Nullable;

/**
 * Some curves of a {@link CurveConditioning} that the backend takes in one call. Their factors last until the next such
 * part is factored.
 *
 * <p>Equation 26 of docs/methods/smooth.md.
 */
final class ConditionedCurves {
    /** A floor under the share of a value's noise precision that is left when it is predicted, against rounding. */
    private static final double LEAST_PRECISION = 1e-14;

    private final Workspace workspace;
    private final CurveConditioning whole;
    private final ConditioningScratch room;
    private final int first;
    private final boolean isShort;
    private final int patterns;
    private final int each;
    private final int length;
    private final int[] points;
    private final Indices indices;
    private final double[] values;
    private final double[] departures;
    private final @Nullable GapCorrection gaps;
    /** A, if the noise is not white. W and y then stand for AW and Ay. */
    private final @Nullable NoiseWhitening whitening;
    /** W for each pattern, patterns x [m x r], unless its covariance is picked out of the whole grid's. */
    private final @Nullable Batch rows;
    /** WWᵀ if the curves are short, and otherwise WᵀW, for each pattern. */
    private final Batch gram;
    /** The Cholesky factor of I plus that. */
    private final Batch factors;
    /** y, and after a solve α = (I + WWᵀ)⁻¹y, patterns x [curves of each x m]. */
    private final Batch misfit;

    final List<ObservedCurve> curves;

    /** The ways to condition a curve. */
    enum Form {
        /** Factor I + WᵀW. */
        LONG,
        /** Factor I + WWᵀ. */
        SHORT,
        /** The same, picked out of the whole grid's. */
        PICKED,
        /**
         * Factor the whole grid's, and correct for the gaps. The batch is padded to the grid, and sorted by its gaps.
         */
        NEARLY_COMPLETE
    }

    /** Prepares a batch whose first curve has the given row in every result. */
    ConditionedCurves(
            Workspace workspace,
            CurveConditioning whole,
            ConditioningScratch room,
            CurveBatch batch,
            Form form,
            int first,
            @Nullable NoiseWhitening whitening) {
        this.whitening = whitening;
        this.workspace = workspace;
        this.whole = whole;
        this.room = room;
        this.first = first;
        curves = batch.curves();
        isShort = form != Form.LONG;
        patterns = batch.patterns();
        each = batch.size() / patterns;
        length = batch.length();
        boolean hasGaps = form == Form.NEARLY_COMPLETE;
        points = hasGaps ? IntStream.range(0, length).toArray() : batch.points();
        indices = workspace.indices(patterns, points);
        values = hasGaps ? GridGaps.table(curves, length) : batch.values();
        departures = new double[values.length];
        int rank = whole.whitened.columns();
        int order = isShort ? length : rank;
        rows = form == Form.PICKED ? null : room.get(Use.ROWS, patterns, length, rank);
        gram = room.get(Use.GRAM, patterns, order, order);
        factors = room.get(Use.FACTORS, patterns, order, order);
        misfit = room.get(Use.MISFIT, patterns, each, length);
        gaps = hasGaps ? new GapCorrection(workspace, room, curves, factors) : null;
    }

    /** This part's rows of a result. */
    private Batch of(Batch result) {
        return result.rowRange(first, curves.size()).regroup(each);
    }

    void factor() {
        if (rows == null) {
            // A curve's points never decrease, so its upper triangle comes from the upper triangle.
            workspace.gather(whole.covariance(), indices, indices, gram.upper());
        } else {
            workspace.gather(whole.whitened, indices, null, rows);
            if (whitening != null) {
                whitening.set(whole.noiseRange(), point -> 1 / whole.noiseWeights[point]);
            }
            whiten(rows);
            workspace.product(isShort ? rows : rows.t(), isShort ? rows.t() : rows, gram.upper());
        }
        workspace.factor(gram, 1, factors);
        if (gaps != null) {
            gaps.factor();
        }
    }

    private void whiten(Batch matrices) {
        if (whitening != null) {
            whitening.apply(matrices, room.like(Use.SHIFTED, matrices));
        }
    }

    /** Writes the mean of ξ for each curve. */
    void expect(Batch means) {
        for (int from = 0; from < values.length; from += points.length) {
            for (int i = 0; i < points.length; i++) {
                int point = points[i];
                departures[from + i] =
                        point < 0 ? 0 : (values[from + i] - whole.meanValues[point]) * whole.noiseWeights[point];
            }
        }
        if (whitening != null) {
            whitening.apply(departures);
        }
        workspace.upload(departures, misfit);
        solve(of(means));
    }

    /** Writes a draw of ξ less its mean, by correcting a draw from the prior by what its own data would show. */
    void drawError(Normals normals, Batch errors) {
        Batch prior = room.get(Use.PRIOR, patterns, each, errors.columns());
        normals.fill(prior);
        normals.fill(misfit);
        subtractFit(prior);
        solve(of(errors));
        workspace.add(1, prior, of(errors));
    }

    private void solve(Batch out) {
        if (gaps != null) {
            gaps.fill(misfit);
        }
        if (isShort) {
            workspace.solveFactored(misfit, factors);
        }
        if (rows == null) {
            workspace.sumSelected(misfit.stacked(), whole.whitened, indices, out.stacked());
        } else {
            workspace.product(misfit, rows, out);
        }
        if (!isShort) {
            workspace.solveFactored(out, factors);
            subtractFit(out);
        }
    }

    private void subtractFit(Batch coefficients) {
        if (rows == null) {
            Batch fitted = room.get(Use.FITTED, patterns, each, length);
            workspace.dotSelected(coefficients.stacked(), whole.whitened, indices, fitted.stacked());
            workspace.add(-1, fitted, misfit);
        } else {
            workspace.product(-1, coefficients, rows.t(), 1, misfit);
        }
    }

    /**
     * Adds each curve's conditional variances of some linear functionals of ξ to its row of the sums.
     *
     * @param functionals F, a column for each, r x functionals
     * @param crossCovariances W·F, p x functionals
     * @param priorVariances the column sums of F∘F, 1 x functionals
     */
    void addVariances(Batch functionals, Batch crossCovariances, Batch priorVariances, Batch sums) {
        Batch roots = room.get(Use.ROOTS, patterns, factors.rows(), functionals.columns());
        if (gaps != null) {
            workspace.copy(crossCovariances, roots);
            workspace.solveLeft(factors.t(), roots);
            workspace.solveLeft(factors, roots);
            gaps.addLosses(1, roots, of(sums));
        }
        if (isShort) {
            workspace.gather(crossCovariances, indices, null, roots);
            whiten(roots);
            workspace.add(1, priorVariances, of(sums));
        } else {
            workspace.copy(functionals, roots);
        }
        workspace.add(isShort ? -1 : 1, room.solvedSquares(factors, roots), of(sums));
    }

    /** Tells each curve's errors of prediction from its other values, after {@link #expect}. */
    void leaveOneOut(List<LeaveOneOut.Sums> sums) {
        double[] solved = workspace.download(misfit);
        double[] precisions = workspace.download(precisions());
        double[] pulls = solved.clone();
        if (whitening != null) {
            whitening.applyTransposed(pulls);
        }
        for (int i = 0; i < curves.size(); i++) {
            int[] own = curves.get(i).points();
            double distance = 0;
            for (int j = 0; j < own.length; j++) {
                int at = i * length + (gaps == null ? j : own[j]);
                double ofNoise = whitening == null ? 1 : whitening.precision(at);
                double precision =
                        Math.max(LEAST_PRECISION * ofNoise, isShort ? precisions[at] : ofNoise - precisions[at]);
                double sd = 1 / whole.noiseWeights[own[j]];
                sums.get(first + i).add(j, LeftOutError.of(pulls[at] / sd, precision / (sd * sd)));
                distance += departures[at] * solved[at];
            }
            sums.get(first + i).endDraw(distance);
        }
    }

    /** The diagonal of Aᵀ(I + WWᵀ)⁻¹A for each curve, or that of AᵀA less it for a long curve. */
    private Batch precisions() {
        Batch columns = room.get(Use.ROOTS, patterns, factors.rows(), length);
        if (isShort) {
            workspace.copy(room.identity(length), columns);
            whiten(columns);
        } else {
            Batch regressors = Objects.requireNonNull(rows);
            if (whitening != null) {
                Batch pulled = room.like(Use.PULLED, regressors);
                whitening.applyTransposed(regressors, room.like(Use.SHIFTED, regressors), pulled);
                regressors = pulled;
            }
            workspace.product(room.identity(factors.rows()).upper(), regressors.t(), columns);
        }
        Batch precisions = room.get(Use.PRECISIONS, patterns, each, length);
        workspace.copy(room.solvedSquares(factors, columns), precisions);
        if (gaps != null) {
            gaps.addLosses(-1, gaps.precision, precisions);
        }
        return precisions;
    }
}
