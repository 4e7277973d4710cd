package org.curvewise.covreg.internal.sampler;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.apache.commons.math3.linear.RealMatrix;
import org.curvewise.covreg.internal.prior.ParameterLayout;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cuda.CudaBackend;
import org.curvewise.linalg.cuda.OnDouble;
import org.curvewise.linalg.cuda.Traffic;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.junit.jupiter.api.Test;

/** What the two Hamiltonian moves, and a whole sweep, ask of a card. */
@OnDouble
class TrajectoriesOnCudaTest {
    private static final int REPEATS = 2;

    @Test
    void aTrajectoryTakesTwoWaitsAndMoreRowsSendNoMore() {
        List<Traffic> few = traffic(100, 10);
        List<Traffic> many = traffic(6000, 80);
        for (int step = 0; step < few.size(); step++) {
            // A trajectory's length is drawn at random, from half its mean to one and a half times that.
            assertTrue(many.get(step).bytesUp() <= 3 * few.get(step).bytesUp());
        }
    }

    private static List<Traffic> traffic(int rows, int mostSubmissions) {
        Randoms random = Randoms.stream(6, 0);
        RealMatrix basis = Dense.matrix(rows, 2, (i, b) -> b == 0 ? Math.cos(i / 2.0) : Math.sin(i / 2.0));
        DenseModel state = new DenseModel(new ParameterLayout(3, 2, 3, 2, 8), basis, DenseModel.HALF_CAUCHY, random);
        try (CudaBackend backend = CudaBackend.open(0);
                Workspace workspace = backend.open()) {
            Sweep sweep = new Sweep(
                    workspace, state.matrices(workspace, state.simulate(random)), DenseModel.HALF_CAUCHY, random);
            state.exchange(sweep, true);
            sweep.setSignalPrior();
            Traffic ofWeights = Traffic.of(
                    "a trajectory of the weights on " + rows + " rows",
                    REPEATS,
                    () -> sweep.processWeights.move(sweep.weights, false));
            sweep.setSignalPrior();
            Traffic ofLoadings = Traffic.of(
                    "a trajectory of the loadings on " + rows + " rows",
                    REPEATS,
                    () -> sweep.loadingsAndNoise.move(sweep.noisePrecisions, false));
            if (rows <= 100) {
                Traffic.of("a sweep on " + rows + " rows", REPEATS, () -> sweep.advance(false))
                        .within(40, 40);
            }
            return List.of(ofWeights.within(mostSubmissions, 2), ofLoadings.within(mostSubmissions, 2));
        }
    }
}
