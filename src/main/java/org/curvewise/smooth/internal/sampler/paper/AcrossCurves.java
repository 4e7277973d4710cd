package org.curvewise.smooth.internal.sampler.paper;

import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.StepSize;
import org.curvewise.random.InverseWishart;
import org.curvewise.random.Normals;
import org.curvewise.smooth.internal.prior.PopulationPrior;

/**
 * Redraws all the curves and the noise together, with Σ and μ integrated out.
 *
 * <p>When a few shapes dominate, a draw of Σ is nearly singular, the curves must stay in its span, and it in theirs.
 * But the curves' coefficients have a matrix t prior, which is just as well a mixture over a covariance between
 * curves: Ω ~ IW(δ, s·(I + 11ᵀ/c)), with independent N(0, Ω) columns. Given Ω the shapes are free to move. With the
 * gaps filled in, an orthogonal basis and the eigenvectors of Ω, the problem falls apart into {@link DiagonalProblem}.
 */
final class AcrossCurves {
    private static final int MOST_REPEATS = 6;

    private final Workspace workspace;
    private final Normals normals;
    private final boolean hasGaps;
    private final int repeats;
    private final DiagonalProblem diagonal;
    private final InverseWishart between;
    /** The n curves' values at the table's m times, with zeros in the gaps, n x m. */
    private final Batch values;
    /** 1 where a value was observed and otherwise 0, n x m. */
    private final Batch observed;
    /** 1 in the gaps and otherwise 0, n x m. */
    private final Batch unobserved;
    /** W, the eigenvectors of BᵀB as columns, r x r. */
    private final Batch turn;
    /** Wᵀ, r x r. */
    private final Batch turnBack;
    /** BW, the turned basis, whose columns are orthogonal, m x r. */
    private final Batch basis;
    /** (BW)ᵀ, r x m. */
    private final Batch transposedBasis;

    /** The coefficients and then the pulls, as two matrices of n x r. */
    private final Batch pair;

    /** XW, the turned coefficients of the whole curves, n x r. */
    private final Batch coefficients;
    /** EBW, the pulls of the residuals, n x r. */
    private final Batch pulls;
    /** x̃ and p, which are the pair multiplied by the eigenvectors of Ω, as two matrices of n x r. */
    private final Batch diagonalPair;
    /** The change to x̃, in the place of x̃, n x r. */
    private final Batch change;
    /** The scale of Ω's conditional, and then Ω, n x n, upper triangle. */
    private final Batch square;
    /** The Cholesky factor of that scale, n x n. */
    private final Batch factor;
    /** The eigenvectors vₖ of Ω as rows, n x n. */
    private final Batch eigenvectors;
    /** The eigenvalues ωₖ, and then the sums 1ᵀvₖ, 1 x n. */
    private final Batch row;
    /** 1ᵀ, 1 x n. */
    private final Batch ones;
    /** E, the residuals with their gaps filled, n x m. */
    private final Batch residuals;
    /** Standard normal draws for the gaps, n x m. */
    private final Batch filler;

    AcrossCurves(Workspace workspace, Normals normals, CurvePlans plans) {
        this.workspace = workspace;
        this.normals = normals;
        FilledGrid grid = plans.filledGrid(workspace);
        hasGaps = grid.hasGaps();
        int rank = plans.rank();
        int curves = grid.curves();
        double work = curves * (rank * (2.0 * grid.rows() + 4 * curves + 1000) + 30.0 * curves * curves);
        repeats = (int) Math.max(1, Math.min(MOST_REPEATS, 2 * plans.work() / work));
        diagonal = new DiagonalProblem(normals.random(), grid.turn().values(), curves, grid.values().length);
        between = new InverseWishart(workspace, normals, curves);
        values = workspace.matrix(curves, grid.rows(), grid.values());
        observed = workspace.matrix(curves, grid.rows(), grid.observed());
        unobserved = workspace.constant(curves, grid.rows(), 1);
        workspace.add(-1, observed, unobserved);
        turn = workspace.matrix(rank, rank, grid.turn().vectors());
        turnBack = workspace.transpose(turn);
        basis = workspace.matrix(grid.rows(), rank);
        try (Batch plain = workspace.matrix(grid.rows(), rank, grid.basis())) {
            workspace.product(plain, turn, basis);
        }
        transposedBasis = workspace.transpose(basis);
        pair = workspace.allocate(2, curves, rank);
        coefficients = pair.slice(0, 1);
        pulls = pair.slice(1, 1);
        diagonalPair = workspace.allocate(2, curves, rank);
        change = diagonalPair.slice(0, 1);
        square = workspace.matrix(curves, curves);
        factor = workspace.matrix(curves, curves);
        eigenvectors = workspace.matrix(curves, curves);
        row = workspace.matrix(1, curves);
        ones = workspace.constant(1, curves, 1);
        residuals = workspace.matrix(curves, grid.rows());
        filler = workspace.matrix(curves, grid.rows());
    }

    /** Updates the whole curves' coefficients, and the population's noise. */
    void update(
            Batch curves,
            Population population,
            PopulationPrior prior,
            double scale,
            StepSize step,
            boolean warmingUp) {
        load(curves);
        for (int repeat = 0; repeat < repeats; repeat++) {
            double squares = fillGaps(population.noiseVariance());
            drawBetween(prior, scale);
            workspace.product(eigenvectors, pair, diagonalPair);
            workspace.download(diagonalPair, diagonal.entries());
            population.setNoiseVariance(
                    diagonal.update(population.noiseVariance(), squares, prior, scale, step, warmingUp));
            workspace.upload(diagonal.entries(), change);
            workspace.product(1, eigenvectors.t(), change, 1, coefficients);
        }
        workspace.product(coefficients, turnBack, curves);
    }

    /** Takes the whole curves' coefficients, and turns them to the orthogonal basis. */
    void load(Batch curves) {
        workspace.product(curves, turn, coefficients);
    }

    DiagonalProblem diagonal() {
        return diagonal;
    }

    /** Draws the residuals that were not observed, sets the pulls of them all, and returns their sum of squares. */
    double fillGaps(double variance) {
        workspace.copy(values, residuals);
        workspace.product(-1, coefficients, transposedBasis, 1, residuals);
        if (hasGaps) {
            normals.fill(filler);
            workspace.multiplyEntries(1, residuals, observed, 0, residuals);
            workspace.multiplyEntries(Math.sqrt(variance), filler, unobserved, 1, residuals);
        }
        workspace.product(residuals, basis, pulls);
        return workspace.squaredNorm(residuals);
    }

    /** Draws Ω, and finds its eigenvalues and eigenvectors. Equation 8 of docs/methods/smooth-paper.md. */
    void drawBetween(PopulationPrior prior, double scale) {
        workspace.product(coefficients, coefficients.t(), square.upper());
        workspace.add(scale / prior.meanWeight(), ones, square.upper());
        workspace.factor(square, scale, factor);
        between.draw(prior.delta() + coefficients.columns(), factor);
        workspace.product(between.root().t(), between.root(), square.upper());
        workspace.eigen(square, row, eigenvectors);
        workspace.downloadLater(row, diagonal.variances());
        workspace.product(ones, eigenvectors.t(), row);
        workspace.download(row, diagonal.sums());
    }
}
