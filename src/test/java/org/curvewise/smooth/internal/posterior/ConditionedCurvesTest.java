package org.curvewise.smooth.internal.posterior;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.observation.CurveBatch;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.GaussianDraws;
import org.curvewise.smooth.internal.data.GridGaps;
import org.curvewise.smooth.internal.posterior.ConditionedCurves.Form;
import org.curvewise.testing.Dense;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every way to condition a curve on one draw of the population, against dense algebra. */
class ConditionedCurvesTest {
    private static final int TIMES = 9;
    private static final int FUNCTIONALS = 3;
    private static final int DRAWS = 2000;
    private static final double TOLERANCE = 1e-8;

    private final Randoms random = Randoms.stream(47, 0);

    /** One draw, with noise that changes along the curve. */
    private record Draw(Batch mean, Batch root, double[] noiseSds) implements PopulationDraws.Replay {
        @Override
        public void load(int draw) {}
    }

    @ParameterizedTest
    @CsvSource({
        "LONG,4,false",
        "LONG,4,true",
        "SHORT,12,false",
        "SHORT,12,true",
        "PICKED,60,false",
        "NEARLY_COMPLETE,4,false",
        "NEARLY_COMPLETE,12,false"
    })
    void agreesWithDenseAlgebra(Form form, int rank, boolean shared) {
        RealMatrix basis = Dense.matrix(TIMES, rank, (t, j) -> random.normal() / (1 + j));
        RealMatrix root = Dense.matrix(rank, rank, (i, j) -> i > j ? 0 : i == j ? 1.5 : 0.3 * random.normal());
        RealVector mean = Dense.vector(rank, j -> random.normal());
        double[] sds = Dense.vector(TIMES, t -> 0.3 + 0.2 * t).toArray();
        boolean onGrid = form == Form.NEARLY_COMPLETE;
        List<ObservedCurve> curves = GridGaps.sorted(IntStream.range(0, TIMES + 1)
                .mapToObj(i -> curve(i, shared ? 6 : i, !onGrid))
                .toList());
        try (Workers workers = new Workers(1);
                Workspace workspace = CpuBackend.best(workers).open()) {
            CurveConditioning whole = new CurveConditioning(
                    workspace,
                    new ObservedCurves(new double[TIMES], curves),
                    upload(workspace, basis),
                    new Draw(workspace.matrix(1, rank, mean.toArray()), upload(workspace, root), sds),
                    false);
            whole.load(0);
            CurveBatch batch =
                    new CurveBatch(curves, shared || onGrid, curves.get(0).length());
            ConditionedCurves part =
                    new ConditionedCurves(workspace, whole, new ConditioningScratch(workspace), batch, form, 0, null);
            RealMatrix loadings = basis.multiply(root.transpose());
            RealMatrix whitened = Dense.matrix(TIMES, rank, (t, j) -> loadings.getEntry(t, j) / sds[t]);
            Model model = new Model(whitened, basis.operate(mean), sds);
            part.factor();
            assertMeansAndErrors(workspace, part, model);
            assertVariancesAndDraws(workspace, part, model);
        }
    }

    private ObservedCurve curve(int source, int length, boolean repeating) {
        int[] points = IntStream.range(0, length)
                .map(j -> (length + 2 * (repeating ? Math.max(1, j) : j)) % TIMES)
                .sorted()
                .toArray();
        double[] values = new double[length];
        random.normals(values, 0, length);
        return new ObservedCurve(source, points, points, values);
    }

    private static Batch upload(Workspace workspace, RealMatrix matrix) {
        return workspace.matrix(matrix.getRowDimension(), matrix.getColumnDimension(), Dense.flat(matrix));
    }

    private record Model(RealMatrix whitened, RealVector mean, double[] sds) {
        int rank() {
            return whitened.getColumnDimension();
        }

        double departure(ObservedCurve curve, int j) {
            return (curve.values()[j] - mean.getEntry(curve.points()[j])) / sds[curve.points()[j]];
        }

        /** The distribution of ξ given all of a curve's values but one. Rows of zeros say nothing. */
        GaussianDraws without(ObservedCurve curve, int leftOut) {
            int length = curve.length();
            return GaussianDraws.given(
                    new ArrayRealVector(rank()),
                    Dense.identity(rank(), 1),
                    Dense.matrix(
                            length + 1,
                            rank(),
                            (j, a) -> j == leftOut || j == length ? 0 : whitened.getEntry(curve.points()[j], a)),
                    Dense.vector(length + 1, j -> j == length ? 0 : departure(curve, j))
                            .toArray(),
                    1);
        }
    }

    private static void assertMeansAndErrors(Workspace workspace, ConditionedCurves part, Model model) {
        int rank = model.rank();
        Batch means = workspace.matrix(part.curves.size(), rank);
        List<LeaveOneOut.Sums> sums = part.curves.stream()
                .map(curve -> new LeaveOneOut.Sums(curve.length()))
                .toList();
        part.expect(means);
        part.leaveOneOut(sums);
        double[] found = workspace.download(means);
        for (int i = 0; i < part.curves.size(); i++) {
            ObservedCurve curve = part.curves.get(i);
            RealVector mean = model.without(curve, -1).mean();
            assertArrayEquals(mean.toArray(), Arrays.copyOfRange(found, i * rank, (i + 1) * rank), TOLERANCE);
            LeaveOneOut result = sums.get(i).result(curve, new double[TIMES], model.sds(), new double[TIMES], 1);
            double distance = mean.dotProduct(mean);
            for (int j = 0; j < curve.length(); j++) {
                GaussianDraws rest = model.without(curve, j);
                RealVector row = model.whitened().getRowVector(curve.points()[j]);
                double sd = model.sds()[curve.points()[j]];
                assertEquals(
                        sd * (model.departure(curve, j) - row.dotProduct(rest.mean())), result.errors()[j], TOLERANCE);
                assertEquals(
                        sd * Math.sqrt(1 + row.dotProduct(rest.covariance().operate(row))), result.sds()[j], TOLERANCE);
                distance += Math.pow(model.departure(curve, j) - row.dotProduct(mean), 2);
            }
            assertEquals(distance, result.distance(), TOLERANCE);
        }
    }

    private void assertVariancesAndDraws(Workspace workspace, ConditionedCurves part, Model model) {
        int count = part.curves.size();
        // A curve's values at times that it may have seen, where a wrong share of noise shows most.
        RealMatrix functionals = Dense.matrix(
                model.rank(), FUNCTIONALS, (j, f) -> model.whitened().getEntry(2 * f + 1, j));
        Batch columns = upload(workspace, functionals);
        Batch sums = workspace.constant(count, FUNCTIONALS, 1);
        part.addVariances(
                columns,
                upload(workspace, model.whitened().multiply(functionals)),
                upload(
                        workspace,
                        Dense.matrix(
                                1,
                                FUNCTIONALS,
                                (i, f) ->
                                        Math.pow(functionals.getColumnVector(f).getNorm(), 2))),
                sums);
        double[] variances = workspace.download(sums);
        List<GaussianDraws> expected = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            RealMatrix covariance = functionals
                    .transpose()
                    .multiply(model.without(part.curves.get(i), -1).covariance())
                    .multiply(functionals);
            for (int f = 0; f < FUNCTIONALS; f++) {
                assertEquals(1 + covariance.getEntry(f, f), variances[i * FUNCTIONALS + f], TOLERANCE);
            }
            expected.add(new GaussianDraws(new ArrayRealVector(FUNCTIONALS), covariance));
        }
        Normals normals = new Normals(workspace, random);
        Batch errors = workspace.matrix(count, model.rank());
        for (int draw = 0; draw < DRAWS; draw++) {
            part.drawError(normals, errors);
            workspace.product(errors, columns, sums);
            double[] values = workspace.download(sums);
            for (int i = 0; i < count; i++) {
                expected.get(i).add(values, i * FUNCTIONALS);
            }
        }
        expected.forEach(GaussianDraws::assertMoments);
    }
}
