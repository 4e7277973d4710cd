package org.curvewise.smooth.internal.sampler;

import static org.curvewise.smooth.internal.sampler.Design.LEADING;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.HashMap;
import java.util.Map;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.curves.SplitPrior;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.api.Test;

/** The shears alone leave the joint distribution of the population, the curves and their data as it is. */
class ShearsTest {
    private static final int CURVES = 4;
    private static final RealMatrix EFFECTS = Dense.matrix(5, LEADING, (j, a) -> Math.cos(1 + 2 * j + a * j) + 0.3);

    private final Randoms random = Randoms.stream(7, 0);
    private final SplitPrior prior = Design.grid(CURVES, 1).prior();

    @Test
    void leaveTheJointDistributionInvariant() {
        JointDistribution test = new JointDistribution();
        try (Workers workers = new Workers(1);
                Workspace workspace = CpuBackend.best(workers).open()) {
            SplitPopulation population = new SplitPopulation(workspace, prior);
            for (int replicate = 0; replicate < 8000; replicate++) {
                DensePopulation.draw(prior, random).writeTo(population);
                shearOnce(population, test);
            }
        }
        assertEquals(Map.of(), test.failures());
    }

    private void shearOnce(SplitPopulation population, JointDistribution test) {
        RealMatrix root = Dense.matrix(LEADING, LEADING, (a, b) -> population.precisionRoot[a * LEADING + b]);
        RealMatrix inverse = root.multiply(root.transpose());
        RealMatrix deviations = MatrixUtils.inverse(root)
                .transpose()
                .multiply(Dense.matrix(LEADING, CURVES, (a, i) -> random.normal()));
        RealMatrix regressors = Dense.matrix(
                LEADING + 1, CURVES, (a, i) -> a < LEADING ? population.mean[a] + deviations.getEntry(a, i) : 1);
        RealMatrix residuals = Dense.matrix(EFFECTS.getRowDimension(), CURVES, (j, i) -> random.normal());
        Map<String, Double> before = statistics(population, inverse, residuals);

        Shears shears = new Shears(random, prior, population);
        copy(regressors.multiply(regressors.transpose()), shears.gram);
        copy(EFFECTS.transpose().multiply(residuals).multiply(regressors.transpose()), shears.pulls);
        copy(EFFECTS.transpose().multiply(EFFECTS), shears.information);
        copy(inverse, shears.inverse);
        shears.draw();

        RealMatrix changes = Dense.matrix(LEADING, LEADING + 1, (a, b) -> shears.changes[a * (LEADING + 1) + b]);
        RealMatrix back = MatrixUtils.inverse(
                changes.getSubMatrix(0, LEADING - 1, 0, LEADING - 1).add(Dense.identity(LEADING, 1)));
        test.add(
                before,
                statistics(
                        population,
                        back.transpose().multiply(inverse).multiply(back),
                        residuals.subtract(EFFECTS.multiply(changes).multiply(regressors))));
    }

    private static void copy(RealMatrix matrix, double[] into) {
        System.arraycopy(Dense.flat(matrix), 0, into, 0, into.length);
    }

    private static Map<String, Double> statistics(
            SplitPopulation population, RealMatrix inverse, RealMatrix residuals) {
        Map<String, Double> values = new HashMap<>(Map.of("residuals", residuals.getFrobeniusNorm()));
        for (int a = 0; a < LEADING; a++) {
            values.put("mean " + a, Math.abs(population.mean[a]));
            values.put("precision " + a, population.scale() * inverse.getEntry(0, a));
        }
        return values;
    }
}
