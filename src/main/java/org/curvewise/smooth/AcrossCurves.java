package org.curvewise.smooth;

import java.util.ArrayList;
import java.util.Arrays;
import org.curvewise.linalg.Batch;
import org.curvewise.gp.InverseWishart;
import java.util.List;
import org.curvewise.gp.Normals;
import org.curvewise.mcmc.StepSize;
import org.curvewise.linalg.Workspace;

/**
 * Redraws all the curves, their mean and the noise together, with Σ integrated out.
 *
 * <p>When a few shapes dominate, a draw of Σ is nearly singular, the curves must stay in its span, and it in theirs.
 * But the stack Z of coefficients has a matrix t prior, which is just as well a mixture over a covariance between
 * curves: Ω ~ IW(δ, s·I), with independent N(0, Ω) columns. Given Ω the shapes are free to move. With the gaps filled
 * in and an orthogonal basis, each column is also independent given the data, so the noise can be updated with all of
 * them integrated out.
 */
final class AcrossCurves {
    private static final int MOST_REPEATS = 6;

    private final Workspace workspace;
    private final Normals normals;
    private final FilledGrid grid;
    private final boolean hasGaps;
    private final int repeats;
    private final InverseWishart between;
    private final Batch values;
    private final Batch observed;
    private final Batch unobserved;
    private final Batch turn;
    private final Batch basis;

    /** L, which turns the stack into whole curves, with its transpose and LᵀL. */
    private final Batch toCurves;

    private final Batch fromStack;
    private final Batch overlap;

    /** The turned stack, with a row for each basis function. */
    private final Batch columns;

    private final Batch scatter;
    private final Batch factor;
    private final Batch perCurve;
    private final Batch residuals;
    private final Batch filler;
    private final Batch dataPull;
    private final Batch priorPull;
    private final Batch noise;
    private final Candidate current;
    private final Candidate proposed;

    AcrossCurves(Workspace workspace, Normals normals, Design design, double meanWeight) {
        this.workspace = workspace;
        this.normals = normals;
        grid = design.filledGrid(workspace);
        hasGaps = grid.hasGaps();
        int rank = design.rank();
        int curves = grid.curves();
        int order = curves + 1;
        double work = rank * (order * order * (order / 3.0 + 60) + 2.0 * grid.rows() * curves);
        repeats = (int) Math.max(1, Math.min(MOST_REPEATS, design.work() / work));
        between = new InverseWishart(workspace, normals, order);
        values = workspace.matrix(grid.rows(), curves, grid.values());
        observed = workspace.matrix(grid.rows(), curves, grid.observed());
        unobserved = workspace.constant(grid.rows(), curves, 1);
        workspace.add(-1, observed, unobserved);
        turn = workspace.matrix(rank, rank, grid.turn().vectors());
        basis = workspace.matrix(grid.rows(), rank);
        try (Batch plain = workspace.matrix(grid.rows(), rank, grid.basis())) {
            workspace.product(plain, turn, basis);
        }
        double[] sums = new double[curves * order];
        Arrays.setAll(sums, i -> i % order == curves ? 1 / Math.sqrt(meanWeight) : i % order == i / order ? 1 : 0);
        toCurves = workspace.matrix(curves, order, sums);
        fromStack = workspace.transpose(toCurves);
        overlap = workspace.matrix(order, order);
        workspace.product(fromStack, toCurves, overlap);
        columns = workspace.matrix(rank, order);
        scatter = workspace.matrix(order, order);
        factor = workspace.matrix(order, order);
        perCurve = workspace.matrix(rank, curves);
        residuals = workspace.matrix(grid.rows(), curves);
        filler = workspace.matrix(grid.rows(), curves);
        dataPull = workspace.matrix(rank, order);
        priorPull = workspace.matrix(rank, order);
        noise = workspace.matrix(rank, order);
        int most = Math.min(rank, workspace.batchLimit(2L * order * order));
        Batch precisions = workspace.allocate(most, order, order);
        Batch factors = workspace.allocate(most, order, order);
        current = new Candidate(precisions, factors);
        proposed = new Candidate(precisions, factors);
    }

    /** Updates the stack and the population's noise. Its mean and covariance are then out of date. */
    void update(Batch stack, Population population, Prior prior, double scale, StepSize step, boolean warmingUp) {
        workspace.product(turn.t(), stack.t(), columns);
        for (int repeat = 0; repeat < repeats; repeat++) {
            drawBetween(prior.delta(), scale);
            double variance = population.noiseVariance();
            double squares = fillGaps(variance);
            normals.fill(noise);
            double proposal = variance * Math.exp(step.value() * normals.random().normal());
            double logRatio = proposed.draw(proposal, squares, prior.noisePrecision()) - current.draw(variance, squares, prior.noisePrecision());
            boolean accepted = step.accept(logRatio, normals.random(), warmingUp);
            population.setNoiseVariance(accepted ? proposal : variance);
            workspace.add(1, (accepted ? proposed : current).change, columns);
        }
        workspace.product(columns.t(), turn.t(), stack);
    }

    private void drawBetween(double delta, double scale) {
        workspace.product(columns.t(), columns, scatter.upper());
        workspace.factor(scatter, scale, factor);
        between.draw(delta + columns.rows(), factor);
        Batch root = between.precisionRoot().upper();
        workspace.product(columns, root, noise);
        workspace.product(noise, root.t(), priorPull);
    }

    /** Draws the residuals that were not observed, sets the pull of them all, and returns their sum of squares. */
    private double fillGaps(double variance) {
        workspace.product(columns, fromStack, perCurve);
        workspace.copy(values, residuals);
        workspace.product(-1, basis, perCurve, 1, residuals);
        if (hasGaps) {
            normals.fill(filler);
            workspace.multiplyEntries(1, residuals, observed, 0, residuals);
            workspace.multiplyEntries(Math.sqrt(variance), filler, unobserved, 1, residuals);
        }
        workspace.product(basis.t(), residuals, perCurve);
        workspace.product(perCurve, toCurves, dataPull);
        return workspace.squaredNorm(residuals);
    }

    /** Some columns' views: column j has precision Ω⁻¹ + λⱼ·LᵀL/σ². */
    private record Part(Batch eigenvalues, Batch precisions, Batch factors, Batch change, Batch noise) {}

    /** The change to the columns under one value of the noise variance. */
    private final class Candidate {
        private final Batch change = workspace.matrix(columns.rows(), columns.columns());
        private final List<Part> parts = new ArrayList<>();

        Candidate(Batch precisions, Batch factors) {
            int rank = columns.rows();
            Batch eigenvalues = workspace.matrix(rank, 1, Arrays.stream(grid.turn().values()).map(value -> Math.max(0, value)).toArray());
            for (int first = 0; first < rank; first += factors.count()) {
                int size = Math.min(factors.count(), rank - first);
                parts.add(new Part(eigenvalues.regroup(1).slice(first, size), precisions.slice(0, size), factors.slice(0, size), change.regroup(1).slice(first, size), noise.regroup(1).slice(first, size)));
            }
        }

        /** Draws the change, and returns the log density of log σ² with the columns integrated out. */
        double draw(double variance, double squares, Prior.GammaPrior prior) {
            double deviance = (2 * prior.shape() + (double) values.size()) * Math.log(variance) + (2 * prior.rate() + squares) / variance;
            workspace.combine(1 / variance, dataPull, -1, priorPull, change);
            for (Part part : parts) {
                workspace.multiplyEntries(1 / variance, part.eigenvalues(), overlap, 0, part.precisions().upper());
                workspace.add(1, between.precision(), part.precisions().upper());
                workspace.factor(part.precisions(), 0, part.factors());
                workspace.solveRight(part.change(), part.factors());
                deviance += workspace.logDeterminant(part.factors()) - workspace.squaredNorm(part.change());
                workspace.add(1, part.noise(), part.change());
                workspace.solveRight(part.change(), part.factors().t());
            }
            return -deviance / 2;
        }
    }
}
