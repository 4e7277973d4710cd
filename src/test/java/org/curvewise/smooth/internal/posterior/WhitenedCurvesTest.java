package org.curvewise.smooth.internal.posterior;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Domain;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.observation.Sites;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Conditioning on values whose noise is not white, against dense algebra. */
class WhitenedCurvesTest {
    private static final double[] TIMES = {0, 0.4, 1.5, 1.6, 3, 4.2, 5, 7};
    private static final double[] SDS =
            Dense.vector(TIMES.length, t -> 0.3 + 0.1 * t).toArray();

    private final Randoms random = Randoms.stream(53, 0);
    private final Workspace workspace = CpuBackend.best(new Workers(1)).open();

    private record Draw(Batch mean, Batch root, double[] noiseSds, double noiseRange)
            implements PopulationDraws.Replay {
        @Override
        public void load(int draw) {}
    }

    /** With 3 functions the curves are long, and with 12 they are short. */
    @ParameterizedTest
    @CsvSource({"3,0,false", "12,0,false", "3,1.5,false", "12,1.5,false", "3,1.5,true", "12,1.5,true"})
    void agreesWithDenseAlgebra(int rank, double noiseRange, boolean shared) {
        RealMatrix basis = Dense.matrix(TIMES.length, rank, (t, j) -> random.normal() / (1 + j));
        VaryingProcess process = new VaryingProcess(Covariance.matern(2.5, 1), Profiles.flat(Domain.LINE), noiseRange);
        List<ObservedCurve> given = IntStream.range(0, 3)
                .mapToObj(i -> curve(i, shared ? 0 : i, noiseRange == 0))
                .toList();
        CurveConditioning whole = new CurveConditioning(
                workspace,
                new ObservedCurves(TIMES, given),
                workspace.matrix(TIMES.length, rank, Dense.flat(basis)),
                new Draw(workspace.matrix(1, rank), workspace.identity(rank), SDS, noiseRange),
                noiseRange > 0);
        whole.load(0);
        List<ObservedCurve> curves = whole.curves();
        List<LeaveOneOut.Sums> sums = curves.stream()
                .map(curve -> new LeaveOneOut.Sums(curve.length()))
                .toList();
        Batch means = workspace.matrix(curves.size(), rank);
        Batch variances = workspace.matrix(curves.size(), rank);
        for (ConditionedCurves part : whole.parts) {
            part.factor();
            part.expect(means);
            part.leaveOneOut(sums);
            part.addVariances(workspace.identity(rank), whole.whitened, workspace.constant(1, rank, 1), variances);
        }
        for (int i = 0; i < curves.size(); i++) {
            ObservedCurve curve = curves.get(i);
            RealMatrix rows = Dense.matrix(curve.length(), rank, (j, a) -> basis.getEntry(curve.points()[j], a));
            RealMatrix precision = Dense.inverse(rows.multiply(rows.transpose()).add(noise(curve, process)));
            double[] solved = precision.operate(curve.values());
            RealMatrix explained = rows.transpose().multiply(precision).multiply(rows);
            assertArrayEquals(rows.transpose().operate(solved), workspace.download(means.rowRange(i, 1)), 1e-9);
            assertArrayEquals(
                    Dense.vector(rank, a -> 1 - explained.getEntry(a, a)).toArray(),
                    workspace.download(variances.rowRange(i, 1)),
                    1e-9);
            LeaveOneOut result = sums.get(i).result(curve, TIMES, SDS, new double[TIMES.length], 1);
            for (int j = 0; j < curve.length(); j++) {
                double own = precision.getEntry(j, j);
                assertEquals(curve.values()[j] - solved[j] / own, result.predictions()[j], 1e-9);
                assertEquals(1 / own - curve.sites().variance(j), Math.pow(result.sds()[j], 2), 1e-9);
            }
        }
    }

    private ObservedCurve curve(int source, int gaps, boolean working) {
        int[] points = IntStream.range(0, TIMES.length)
                .filter(t -> t % 3 != 1 || t / 3 >= gaps)
                .toArray();
        double[] values = Dense.vector(points.length, j -> random.normal()).toArray();
        double[] variances =
                Dense.vector(points.length, j -> j % 3 * random.uniform()).toArray();
        return new ObservedCurve(source, points, points, values, working ? new Sites(variances, values) : Sites.NONE);
    }

    private static RealMatrix noise(ObservedCurve curve, VaryingProcess process) {
        int[] at = curve.points();
        return Dense.matrix(
                at.length,
                at.length,
                (j, l) -> j == l
                        ? SDS[at[j]] * SDS[at[j]] + curve.sites().variance(j)
                        : SDS[at[j]] * SDS[at[l]] * process.noiseCorrelation(Math.abs(TIMES[at[j]] - TIMES[at[l]])));
    }
}
