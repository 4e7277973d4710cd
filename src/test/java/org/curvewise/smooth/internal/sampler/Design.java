package org.curvewise.smooth.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.curves.CurveSums;
import org.curvewise.curves.SplitPrior;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Domain;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.GaussianDraws;
import org.curvewise.testing.Dense;

/** A basis, and the times at which each curve is seen. The last detail has no slopes. */
record Design(SplitPrior prior, RealMatrix basis, List<int[]> patterns, boolean onGrid) {
    static final int LEADING = 3;
    static final int RANK = 6;

    private static SplitPrior prior(int curves) {
        return new SplitPrior(
                curves, LEADING, RANK - LEADING, RANK - LEADING - 1, 0.4, OptionalDouble.empty(), null, 1e-12);
    }

    /** An orthogonal basis on nine times, of which a curve lacks fewer than {@code gaps}. */
    static Design grid(int curves, int gaps) {
        int times = 9;
        return new Design(
                prior(curves),
                Dense.matrix(times, RANK, (t, j) -> Math.cos(Math.PI * j * (t + 0.5) / times) * 1.5 / (1 + 0.5 * j)),
                IntStream.range(0, curves)
                        .mapToObj(i -> IntStream.range(0, times - 3 * i % gaps)
                                .map(j -> (2 * i + j) % times)
                                .sorted()
                                .toArray())
                        .toList(),
                true);
    }

    /** Curves that take these lengths in turn. Each has its first time twice, if it has two values. */
    static Design ownTimes(int curves, int... lengths) {
        int times = 13;
        Randoms random = Randoms.stream(3, 0);
        return new Design(
                prior(curves),
                Dense.matrix(times, RANK, (t, j) -> random.normal() / (1 + 0.3 * j)),
                IntStream.range(0, curves)
                        .mapToObj(i -> IntStream.range(0, lengths[i % lengths.length])
                                .map(j -> (5 * i + 2 * Math.max(1, j)) % times)
                                .sorted()
                                .toArray())
                        .toList(),
                false);
    }

    Design withDelta(double delta) {
        SplitPrior fixed = new SplitPrior(
                prior.curves(),
                LEADING,
                prior.details(),
                prior.regressed(),
                prior.meanPrecision(),
                OptionalDouble.of(delta),
                null,
                prior.leastNoise());
        return new Design(fixed, basis, patterns, onGrid);
    }

    RealMatrix rows(int[] points) {
        return Dense.matrix(points.length, RANK, (i, j) -> basis.getEntry(points[i], j));
    }

    List<ObservedCurve> simulate(DensePopulation truth, Randoms random) {
        RealVector mean = truth.coefficientMean();
        RealMatrix root = Dense.root(truth.coefficientCovariance());
        List<ObservedCurve> curves = new ArrayList<>();
        for (int[] points : patterns) {
            RealVector values = rows(points)
                    .operate(mean.add(root.operate(Dense.vector(RANK, j -> random.normal()))))
                    .add(Dense.vector(points.length, j -> Math.sqrt(truth.noise()) * random.normal()));
            curves.add(new ObservedCurve(curves.size(), points, points, values.toArray()));
        }
        return curves;
    }

    CurveSteps.Data layOut(Workspace workspace, List<ObservedCurve> curves) {
        ObservedCurves data = new ObservedCurves(new double[basis.getRowDimension()], curves);
        Batch matrix = workspace.matrix(basis.getRowDimension(), RANK, Dense.flat(basis));
        return onGrid
                ? new GridCurves(workspace, prior, data, matrix)
                : new OwnTimeCurves(
                        workspace,
                        prior,
                        data,
                        matrix,
                        new VaryingProcess(Covariance.matern(2.5, 1), Profiles.flat(Domain.LINE)));
    }

    double logLikelihood(DensePopulation population, List<ObservedCurve> curves) {
        double sum = 0;
        for (ObservedCurve curve : curves) {
            RealMatrix rows = rows(curve.points());
            RealVector residuals =
                    new ArrayRealVector(curve.values()).subtract(rows.operate(population.coefficientMean()));
            sum += Dense.logNormal(residuals, population.marginal(rows));
        }
        return sum;
    }

    /** The distribution of a curve's coefficients. */
    GaussianDraws conditional(DensePopulation population, ObservedCurve curve) {
        return GaussianDraws.given(
                population.coefficientMean(),
                population.coefficientCovariance(),
                rows(curve.points()),
                curve.values(),
                population.noise());
    }

    /** Sets the sums of each curve's leading coefficients u and measurements z, given as (u, z). */
    static void addUp(List<RealVector> curves, CurveSums sums) {
        Arrays.fill(sums.products, 0);
        Arrays.fill(sums.squares, 0);
        for (RealVector curve : curves) {
            for (int j = 0; j < RANK; j++) {
                for (int a = 0; a <= LEADING; a++) {
                    sums.products[j * (LEADING + 1) + a] += curve.getEntry(j) * (a < LEADING ? curve.getEntry(a) : 1);
                }
                if (j >= LEADING) {
                    sums.squares[j - LEADING] += curve.getEntry(j) * curve.getEntry(j);
                }
            }
        }
    }
}
