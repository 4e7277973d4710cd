package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.curvewise.curves.LearntCovariance;
import org.curvewise.curves.RowEvidence;
import org.curvewise.gp.Covariance;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;

/**
 * A learnt covariance of the errors of curves with points of their own. Its coordinates x are those of the signal at
 * the knots, and a curve's error is xBᵢᵀ plus what the centre leaves given them, whose covariance Dᵢ never changes.
 * Equation 5 of docs/methods/curves.md.
 */
final class LearntOwnErrors implements ResidualLikelihood.LearntError {
    private final Workspace workspace;
    private final Normals normals;
    private final LearntCovariance covariance;
    private final Covariance centre;
    private final List<Part> parts = new ArrayList<>();

    /** I, and the root R of Ω = RᵀR, p x p each. */
    private final Batch identity;

    private final Batch root;

    /** B and BRᵀ, with a row for each pooled point. */
    private final Batch basis;

    private final Batch colouredBasis;

    /** The coordinates of the curves, group after group, n x p, and the place of each curve among them. */
    private final Batch drawn;

    private final Indices places;

    /** What the curves say about changes in those. */
    private final RowEvidence evidence;

    /** One chain's state for curves of one padded length m. */
    record Group(PaddedCurves curves, PaddedResiduals residuals, UnobservedErrors unobserved) {}

    /**
     * Factors what the coordinates leave.
     *
     * @param basis B, the covariances of the signal with the coordinates, with a row for each pooled point
     */
    LearntOwnErrors(
            Workspace workspace,
            Normals normals,
            LearntCovariance covariance,
            Covariance centre,
            Batch basis,
            List<Group> groups,
            int[] places) {
        this.workspace = workspace;
        this.normals = normals;
        this.covariance = covariance;
        this.centre = centre;
        this.basis = basis;
        this.places = workspace.indices(1, places);
        int size = basis.columns();
        drawn = workspace.matrix(places.length, size);
        evidence = new RowEvidence(workspace, places, covariance.measured());
        identity = workspace.identity(size);
        root = workspace.matrix(size, size);
        colouredBasis = workspace.matrix(basis.rows(), size);
        int first = 0;
        for (Group group : groups) {
            parts.add(new Part(group, first));
            first += group.curves.size;
        }
    }

    @Override
    public void use() {
        covariance.multiplyByRoot(identity, root);
        workspace.product(basis, root.t(), colouredBasis);
        Evidence.requireFinite(parts.stream().map(Part::factor).toList());
    }

    @Override
    public void findCoordinates() {
        for (Part part : parts) {
            part.drawCoordinates();
            evidence.set(part.first, part.regressors, part.whitenedRest());
        }
        workspace.gather(drawn, places, null, covariance.coordinates());
        covariance.interweave(evidence);
    }

    /** Draws each curve's error at its targets: its coordinates, and then what they leave. */
    void drawUnobserved() {
        parts.forEach(Part::drawUnobserved);
    }

    private final class Part {
        private final PaddedCurves curves;
        private final PaddedResiduals residuals;
        private final UnobservedErrors unobserved;
        private final int first;

        /** Bᵢ and BᵢRᵀ, m x p for each curve. */
        private final Batch atPoints;

        private final Batch coloured;

        /** Dᵢ less its floor, and the Cholesky factor of Dᵢ, m x m for each curve. */
        private final Batch rest;

        private final Batch restFactors;

        /** The first r columns of Bᵢ, whitened by that factor, m x r for each curve. */
        private final Batch regressors;

        /** Normal draws, and the residuals less a part or a simulated copy of them, 1 x m each for each curve. */
        private final Batch noise;

        private final Batch misfit;

        /** These curves' rows of the coordinates x, and of xR⁻¹, n x p each. */
        private final Batch coordinates;

        private final Batch white;

        /** xBᵀ at each curve's targets, n x (p + g). */
        private final Batch atTargets;

        Part(Group group, int first) {
            this.first = first;
            curves = group.curves;
            residuals = group.residuals;
            unobserved = group.unobserved;
            int count = curves.size;
            int length = curves.length;
            int size = basis.columns();
            atPoints = workspace.allocate(count, length, size);
            coloured = workspace.allocate(count, length, size);
            rest = workspace.allocate(count, length, length);
            restFactors = workspace.allocate(count, length, length);
            regressors = workspace.allocate(count, length, covariance.measured());
            noise = workspace.allocate(count, 1, length);
            misfit = workspace.allocate(count, 1, length);
            coordinates = drawn.rowRange(first, count);
            white = workspace.matrix(count, size);
            atTargets = workspace.matrix(count, curves.targetPoints.length());

            workspace.gather(basis, curves.points, null, atPoints);
            residuals.build(centre, rest.upper());
            workspace.product(-1, atPoints, atPoints.t(), 1, rest.upper());
            workspace.factor(rest, PaddedResiduals.floor(centre), restFactors);
            Indices measured = workspace.indices(
                    1, IntStream.range(0, covariance.measured()).toArray());
            workspace.gather(atPoints, null, measured, regressors);
            workspace.solveLeft(restFactors.t(), regressors);
            unobserved.condition(centre, restFactors, this::covariancesWithTargets);
        }

        /**
         * Writes the covariances of xBᵀ between each curve's points and its targets, and gives its variance at those.
         */
        private double[] covariancesWithTargets(Batch out) {
            int size = basis.columns();
            int width = atTargets.columns();
            Indices knots = workspace.indices(
                    1,
                    IntStream.range(0, width)
                            .map(j -> j < size ? curves.knotPoints[j] : -1)
                            .toArray());
            Indices gaps = workspace.indices(
                    1,
                    IntStream.range(0, width).map(j -> Math.max(-1, j - size)).toArray());
            double[] pooled = new double[basis.rows()];
            workspace.squaredNorms(basis.regroup(1), pooled);
            try (Batch atKnots = workspace.matrix(width, size);
                    Batch atGaps = workspace.allocate(curves.size, curves.mostGaps, size);
                    Batch withGaps = workspace.allocate(curves.size, curves.length, curves.mostGaps);
                    Batch row = workspace.matrix(1, pooled.length, pooled)) {
                workspace.gather(basis, curves.gaps, null, atGaps);
                workspace.product(atPoints, atGaps.t(), withGaps);
                workspace.gather(withGaps, null, gaps, out);
                workspace.gather(basis, knots, null, atKnots);
                workspace.product(1, atPoints.stacked(), atKnots.t(), 1, out.stacked());
                workspace.gather(row, null, curves.targetPoints, atTargets.regroup(1));
            }
            return workspace.download(atTargets);
        }

        /** Factors each Σᵢ, and gives a number that is not finite if that fails. */
        DoubleSupplier factor() {
            Batch factors = residuals.factors();
            workspace.gather(colouredBasis, curves.points, null, coloured);
            workspace.copy(rest, factors.upper());
            workspace.product(1, coloured, coloured.t(), 1, factors.upper());
            IntSupplier failures = workspace.choleskyLater(factors, PaddedResiduals.floor(centre), factors);
            return () -> failures.getAsInt() > 0 ? Double.NaN : 0;
        }

        /** Corrects a draw from the prior by what it fails to explain. Equation 6 of docs/methods/curves.md. */
        void drawCoordinates() {
            normals.fill(white);
            normals.fill(noise);
            workspace.copy(residuals.residuals(), misfit);
            workspace.product(-1, noise, restFactors.upper(), 1, misfit);
            workspace.product(-1, white.regroup(1), coloured.t(), 1, misfit);
            workspace.solveFactored(misfit, residuals.factors());
            workspace.product(1, misfit, coloured, 1, white.regroup(1));
            workspace.product(white, root, coordinates);
        }

        /** What those coordinates leave of the residuals, whitened. */
        Batch whitenedRest() {
            workspace.copy(residuals.residuals(), misfit);
            workspace.product(-1, coordinates.regroup(1), atPoints.t(), 1, misfit);
            workspace.solveRight(misfit, restFactors);
            return misfit;
        }

        void drawUnobserved() {
            drawCoordinates();
            workspace.dotSelected(coordinates, basis, curves.targetPoints, atTargets);
            unobserved.draw(whitenedRest(), atTargets.regroup(1));
        }
    }
}
