package org.curvewise.gp.vecchia;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.BitSet;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.curvewise.gp.Component;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Hyperparameter;
import org.curvewise.gp.Points;
import org.curvewise.gp.Prior;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.numeric.PosteriorMode;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.junit.jupiter.api.Test;

class VecchiaLikelihoodTest {
    private static final Correlation SHAPE = Correlation.matern(1.5);
    private static final int SIZE = 90;

    private final Randoms random = Randoms.stream(5, 0);
    private final Workers workers = new Workers(1);
    private final Workspace workspace = CpuBackend.best(workers).open();
    private final Points points =
            new Points(2, DoubleStream.generate(random::uniform).limit(2 * SIZE).toArray());
    private final double[] truth = {Math.log(2), Math.log(0.3), Math.log(0.1)};
    private final CholeskyDecomposition exact = new CholeskyDecomposition(Dense.matrix(
            SIZE, SIZE, (i, j) -> 2 * SHAPE.at(points.distance(i, points, j) / 0.3) + (i == j ? 0.1 : 0)));

    private static Covariance stationary(double... logs) {
        Hyperparameter any = new Hyperparameter("any", new Prior.LogNormal(1, 0, 2), 0);
        return new Covariance(List.of(new Component(SHAPE, any, any)), any).at(logs);
    }

    private static PlacedCovariance covariance(double[] logs) {
        return PlacedCovariance.of(stationary(logs), new double[0], 2);
    }

    private double[] draw() {
        return exact.getL()
                .operate(DoubleStream.generate(random::normal).limit(SIZE).toArray());
    }

    private VecchiaLikelihood likelihood(int neighbours) {
        NeighbourSearch search = new NeighbourSearch(points, workers);
        BitSet all = new BitSet();
        all.set(0, SIZE);
        return new VecchiaLikelihood(
                workspace, points, search.predecessors(new BitSet(), search.order(new BitSet(), all), neighbours));
    }

    @Test
    void isExactWithEveryPredecessorAndCloseWithThirty() {
        double[] values = draw();
        double due = -(Math.log(exact.getDeterminant())
                        + exact.getSolver()
                                .solve(MatrixUtils.createRealVector(values))
                                .dotProduct(MatrixUtils.createRealVector(values)))
                / 2;
        for (double[] test : new double[][] {{SIZE, 1e-5}, {30, 0.2}}) {
            VecchiaLikelihood likelihood = likelihood((int) test[0]);
            assertEquals(
                    due,
                    likelihood
                            .whiten(workspace, SHAPE, covariance(truth), likelihood.store(List.of(values)))
                            .logLikelihood(),
                    test[1]);
        }
    }

    @Test
    void scoringFindsTheModeAndTheCurvatureThatASearchWithoutDerivativesDoes() {
        VecchiaLikelihood likelihood = likelihood(15);
        Batch values = likelihood.store(Stream.generate(this::draw).limit(100).toList());
        FisherScoring scoring = new FisherScoring(
                own -> List.of(likelihood.whiten(workspace, SHAPE, covariance(own.point()), values)), workers);
        FisherScoring.Top top = scoring.climb(stationary(-3, 1, 1), 40, Double.NEGATIVE_INFINITY);
        PosteriorMode other = PosteriorMode.guess(truth).climb(logs -> scoring.height(stationary(logs)));
        assertTrue(top.settled());
        RealMatrix spread = Dense.matrix(3, 3, (i, j) -> other.covariance()[3 * i + j]);
        for (int i = 0; i < truth.length; i++) {
            double sd = Math.sqrt(spread.getEntry(i, i));
            assertEquals(other.point()[i], top.estimate().mode().point()[i], 0.5 * sd);
            assertEquals(sd, top.estimate().sd(i), 0.1 * sd);
            assertEquals(truth[i], top.estimate().mode().point()[i], 3 * sd);
        }
    }
}
