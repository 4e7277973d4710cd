package org.curvewise.numeric;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On diagonal systems, whose eigenvalues are near one but for some strays. */
class ConjugateGradientsTest {
    private static final int STRAYS = 24;
    private static final double TOLERANCE = 1e-14;

    private final Workspace workspace = CpuBackend.best(new Workers(1)).open();
    private int products;

    private static double eigenvalue(int row) {
        return row < STRAYS ? Math.pow(1.3, row - STRAYS / 2.0) : 1 + 0.05 * Math.sin(row);
    }

    /** The preconditioner is a half. */
    private ConjugateGradients solver(Batch like) {
        Batch roots = workspace.matrix(
                like.rows(),
                1,
                IntStream.range(0, like.rows())
                        .mapToDouble(row -> Math.sqrt(eigenvalue(row)))
                        .toArray());
        return new ConjugateGradients(
                workspace,
                new ConjugateGradients.Operator() {
                    @Override
                    public double multiply(Batch values, Batch out) {
                        products++;
                        workspace.multiplyEntries(1, values, roots, 0, out);
                        double energy = workspace.squaredNorm(out);
                        workspace.multiplyEntries(1, out, roots, 0, out);
                        return energy;
                    }

                    @Override
                    public double precondition(Batch residual, Batch out) {
                        workspace.multiply(2, residual, out);
                        return 2 * workspace.squaredNorm(residual);
                    }
                },
                like);
    }

    /** Columns that are combinations of so many random ones. */
    private Batch sides(int count, int rows, int columns, int rank) {
        Batch basis = workspace.allocate(count, rows, Math.max(1, rank));
        Batch weights = workspace.matrix(basis.columns(), columns);
        workspace.fillNormals(1, 2, basis);
        workspace.fillNormals(3, 4, weights);
        Batch sides = workspace.allocate(count, rows, columns);
        workspace.product(rank == 0 ? 0 : 1, basis, weights, 0, sides);
        return sides;
    }

    @ParameterizedTest
    @CsvSource({"1,900,32,200", "3,300,8,50", "1,900,1,1", "1,900,32,5", "1,900,32,0", "1,7,32,200", "1,70,32,200"})
    void blocksSolveWhateverTheRankAndLeaveTheTrueResidual(int count, int rows, int columns, int rank) {
        Batch residual = sides(count, rows, columns, rank);
        double[] sides = workspace.download(residual);
        Batch solution = workspace.allocate(count, rows, columns);
        ConjugateGradients gradients = solver(residual);
        Batch scores = gradients.solveInBlocks(residual, solution, energy -> energy <= TOLERANCE);
        double[] found = workspace.download(solution);
        double[] left = workspace.download(residual);
        assertEquals(0, gradients.failures());
        assertTrue(2 * workspace.squaredNorm(residual) <= TOLERANCE);
        for (int at = 0; at < sides.length; at++) {
            assertEquals(sides[at] - eigenvalue(at / columns % rows) * found[at], left[at], 1e-10);
        }
        assertArrayEquals(
                IntStream.range(0, left.length).mapToDouble(at -> 2 * left[at]).toArray(), workspace.download(scores));
    }

    @Test
    void blocksTakeFewerStepsOverStrayEigenvalues() {
        Batch like = workspace.matrix(2000, 32);
        solver(like).solve(sides(1, 2000, 32, 200), workspace.matrix(2000, 32), (energy, first) -> energy <= 1e-2);
        int singly = products;
        solver(like).solveInBlocks(sides(1, 2000, 32, 200), workspace.matrix(2000, 32), energy -> energy <= 1e-2);
        assertTrue(products - singly < singly / 2, singly + " and then " + (products - singly));
    }
}
