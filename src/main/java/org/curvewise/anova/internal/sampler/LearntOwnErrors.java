package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.curves.LearntCovariance;
import org.curvewise.gp.Covariance;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;

/**
 * A learnt covariance of the errors of curves with points of their own. Its coordinates x are those of the signal at
 * the knots, and a curve's error is xBᵢᵀ plus what the centre leaves given them. So its covariance is the centre's,
 * plus Bᵢ(Ω − I)Bᵢᵀ. Equation 5 of docs/methods/curves.md.
 */
final class LearntOwnErrors implements ResidualLikelihood.LearntError {
    private final Workspace workspace;
    private final Normals normals;
    private final LearntCovariance covariance;
    private final Covariance centre;
    private final List<Part> parts = new ArrayList<>();

    /** I, the root R of Ω = RᵀR, and Ω − I, p x p each. */
    private final Batch identity;

    private final Batch root;
    private final Batch excess;

    /** B, B(Ω − I) and their products, with a row for each pooled point; and those rows' sums, by a column of ones. */
    private final Batch basis;

    private final Batch weightedBasis;
    private final Batch products;
    private final Batch ones;
    private final Batch pooledGains;

    /** The coordinates of the curves, group after group, n x p, and the place of each curve among them. */
    private final Batch drawn;

    private final Indices places;

    /**
     * Curves of one padded length m.
     *
     * @param residuals 1 x m for each
     * @param factors the Cholesky factor of each one's covariance
     * @param targets the knots, and then each one's gaps
     */
    record Group(Batch residuals, Batch factors, Indices points, int[] knots, Indices gaps, Indices targets) {}

    /**
     * Factors what the coordinates leave, which never changes.
     *
     * @param basis B, the covariances of the signal with the coordinates, with a row for each pooled point
     */
    LearntOwnErrors(
            Workspace workspace,
            Normals normals,
            LearntCovariance covariance,
            Covariance centre,
            Batch basis,
            List<PaddedResiduals> groups,
            Indices places) {
        this.places = places;
        drawn = workspace.matrix(places.length(), basis.columns());
        this.workspace = workspace;
        this.normals = normals;
        this.covariance = covariance;
        this.centre = centre;
        int size = basis.columns();
        identity = workspace.identity(size);
        root = workspace.matrix(size, size);
        excess = workspace.matrix(size, size);
        this.basis = basis;
        weightedBasis = workspace.matrix(basis.rows(), size);
        products = workspace.matrix(basis.rows(), size);
        ones = workspace.constant(size, 1, 1);
        pooledGains = workspace.matrix(basis.rows(), 1);
        int first = 0;
        for (PaddedResiduals group : groups) {
            Part part = new Part(group, first);
            group.depart(part);
            parts.add(part);
            first += part.group.residuals().count();
        }
        workspace.multiply(-1, identity, excess);
        factor();
        parts.forEach(part -> workspace.copy(part.group.factors(), part.remainder));
    }

    @Override
    public void use() {
        covariance.multiplyByRoot(identity, root);
        workspace.copy(identity, excess);
        workspace.product(1, root.t(), root, -1, excess);
        factor();
    }

    private void factor() {
        workspace.product(basis, excess, weightedBasis);
        workspace.multiplyEntries(1, weightedBasis, basis, 0, products);
        workspace.product(products, ones, pooledGains);
        Evidence.requireFinite(
                parts.stream().map(part -> part.curves.logLikelihood(centre)).toList());
    }

    @Override
    public void findCoordinates() {
        parts.forEach(Part::drawCoordinates);
        workspace.gather(drawn, places, null, covariance.coordinates());
    }

    private final class Part implements PaddedResiduals.Departure {
        private final PaddedResiduals curves;
        private final Group group;

        /** Bᵢ, and Bᵢ(Ω − I), m x p for each curve. */
        private final Batch atPoints;

        private final Batch weighted;

        /** Bᵀ at the knots, with zeros for the gaps, p x (p + g); and at each curve's gaps, p x g. */
        private final Batch atKnots;

        private final Batch atGaps;

        /** What each curve's covariances with its gaps gain, m x g, and the place of each target among the gaps. */
        private final Batch gapGains;

        private final Indices gapColumns;

        /** What the variance at each of a curve's targets gains, as a column. */
        private final Batch gains;

        /** The Cholesky factor of what the coordinates leave, m x m for each curve. */
        private final Batch remainder;

        /** Normal draws, and the residuals less a simulated copy of them, 1 x m each for each curve. */
        private final Batch noise;

        private final Batch misfit;

        /** These curves' rows of the coordinates, and two more such matrices, n x p each. */
        private final Batch coordinates;

        private final Batch white;
        private final Batch pull;

        Part(PaddedResiduals curves, int first) {
            this.curves = curves;
            group = curves.group();
            int count = group.residuals().count();
            int length = group.residuals().columns();
            int size = basis.columns();
            atPoints = workspace.allocate(count, length, size);
            weighted = workspace.allocate(count, length, size);
            int width = group.targets().length();
            atKnots = workspace.matrix(size, width);
            atGaps = workspace.allocate(count, size, width - size);
            gapGains = workspace.allocate(count, length, width - size);
            gapColumns = workspace.indices(
                    1,
                    IntStream.range(0, width).map(j -> Math.max(-1, j - size)).toArray());
            Indices knotColumns = workspace.indices(
                    1,
                    IntStream.range(0, width)
                            .map(j -> j < size ? group.knots()[j] : -1)
                            .toArray());
            workspace.gather(basis, group.points(), null, atPoints);
            try (Batch transposed = workspace.transpose(basis)) {
                workspace.gather(transposed, null, knotColumns, atKnots);
                workspace.gather(transposed, null, group.gaps(), atGaps);
            }
            gains = workspace.allocate(count, group.targets().length(), 1);
            remainder = workspace.allocate(count, length, length);
            noise = workspace.allocate(count, 1, length);
            misfit = workspace.allocate(count, 1, length);
            coordinates = drawn.rowRange(first, count);
            white = workspace.matrix(count, size);
            pull = workspace.matrix(count, size);
        }

        @Override
        public void addAmong(Batch covariances) {
            workspace.gather(weightedBasis, group.points(), null, weighted);
            workspace.product(1, weighted, atPoints.t(), 1, covariances);
        }

        @Override
        public double[] addBetween(Batch cross, Batch spare) {
            workspace.product(1, weighted.stacked(), atKnots, 1, cross.stacked());
            workspace.product(weighted, atGaps, gapGains);
            workspace.gather(gapGains, null, gapColumns, spare);
            workspace.add(1, spare, cross);
            workspace.gather(pooledGains, group.targets(), null, gains);
            return workspace.download(gains);
        }

        /** Corrects a draw from the prior by what it fails to explain. Equation 6 of docs/methods/curves.md. */
        void drawCoordinates() {
            normals.fill(white);
            workspace.product(white, root, coordinates);
            normals.fill(noise);
            workspace.copy(group.residuals(), misfit);
            workspace.product(-1, noise, remainder.upper(), 1, misfit);
            workspace.product(-1, coordinates.regroup(1), atPoints.t(), 1, misfit);
            workspace.solveFactored(misfit, group.factors());
            workspace.product(misfit, atPoints, pull.regroup(1));
            workspace.product(pull, root.t(), white);
            workspace.product(1, white, root, 1, coordinates);
        }
    }
}
