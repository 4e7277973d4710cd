package org.curvewise.smooth.internal.sampler;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.curves.CurveSums;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;
import org.curvewise.smooth.internal.GaussianDraws;
import org.curvewise.testing.Dense;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The steps that draw something of the curves, against their dense conditionals under one population. */
class CurveStepsTest {
    private static final int DRAWS = 4000;
    private static final int LEADING = Design.LEADING;

    private final Randoms random = Randoms.stream(31, 0);
    private final Workers workers = new Workers(1);
    private final Workspace workspace = CpuBackend.best(workers).open();
    private final Normals normals = new Normals(workspace, random);

    @AfterEach
    void close() {
        workspace.close();
        workers.close();
    }

    /** Data, and a chain at a population whose variances are far enough from one that no factor of them can hide. */
    private final class Chain {
        final Design design;
        final DensePopulation truth;
        final List<ObservedCurve> curves;
        final CurveSteps.Data data;
        final SplitPopulation population;
        final CurveSteps steps;

        Chain(Design design) {
            this.design = design;
            population = DensePopulation.draw(design.prior(), random)
                    .writeTo(new SplitPopulation(workspace, design.prior()));
            population.logNoise = -1;
            population.logDetail = 0.7;
            Arrays.setAll(population.slopes, i -> random.normal());
            population.upload();
            truth = DensePopulation.of(design.prior(), population);
            curves = design.simulate(truth, random);
            data = design.layOut(workspace, curves);
            steps = data.bind(workspace, normals, population);
        }

        void assertMonitoredCurves(boolean filling) {
            List<GaussianDraws> expected = Arrays.stream(data.monitoredSources())
                    .mapToObj(source -> design.conditional(truth, curves.get(source)))
                    .toList();
            double[] drawn = new double[expected.size() * Design.RANK];
            for (int draw = 0; draw < DRAWS; draw++) {
                if (filling) {
                    steps.startIteration(false);
                }
                steps.drawCurves(false);
                steps.drawMonitored(drawn);
                for (int i = 0; i < expected.size(); i++) {
                    expected.get(i).add(drawn, i * Design.RANK);
                }
            }
            expected.forEach(GaussianDraws::assertMoments);
        }
    }

    @Test
    void gapsAreDrawnGivenTheRestOfTheirCurve() {
        Chain chain = new Chain(Design.grid(7, 7));
        GridCurves data = (GridCurves) chain.data;
        int times = data.values.columns();
        Batch values = workspace.matrix(data.curves.size(), times, workspace.download(data.values));
        GridConditional conditional = new GridConditional(workspace, data, chain.population);
        conditional.refresh();
        GapStep step = new GapStep(workspace, normals, data, chain.population, values);
        List<double[]> tables = new ArrayList<>();
        for (int draw = 0; draw < DRAWS; draw++) {
            step.draw(conditional);
            tables.add(workspace.download(values));
        }
        assertTrue(data.gaps.size() > 1);
        for (int i = 1; i < data.curves.size(); i++) {
            ObservedCurve curve = data.curves.get(i);
            int from = i * times;
            int[] gaps = IntStream.range(0, times)
                    .filter(t -> Arrays.binarySearch(curve.points(), t) < 0)
                    .toArray();
            GaussianDraws coefficients = chain.design.conditional(chain.truth, curve);
            RealMatrix rows = chain.design.rows(gaps);
            GaussianDraws expected = new GaussianDraws(
                    rows.operate(coefficients.mean()),
                    rows.multiply(coefficients.covariance())
                            .multiply(rows.transpose())
                            .add(Dense.identity(gaps.length, chain.truth.noise())));
            tables.forEach(table -> expected.add(
                    Arrays.stream(gaps).mapToDouble(t -> table[from + t]).toArray(), 0));
            expected.assertMoments();
            assertArrayEquals(
                    curve.values(),
                    Arrays.stream(curve.points())
                            .mapToDouble(t -> tables.get(DRAWS - 1)[from + t])
                            .toArray());
        }
    }

    @ParameterizedTest
    @CsvSource({"4,false", "21,true"})
    void leadingCoefficientsGiveTheSumsOfWholeCurves(int count, boolean compressed) {
        Chain chain = new Chain(Design.grid(count, 1));
        assertEquals(compressed, ((GridCurves) chain.data).compressed());
        List<GaussianDraws> conditionals = chain.curves.stream()
                .map(curve -> chain.design.conditional(chain.truth, curve))
                .toList();
        RealMatrix root = Dense.root(conditionals.get(0).covariance());
        RealMatrix basis = chain.design.basis();
        RealMatrix directions = Dense.matrix(
                basis.getRowDimension(),
                Design.RANK,
                (t, j) -> basis.getEntry(t, j) / basis.getColumnVector(j).getNorm());
        Function<Double, CurveSums> dense = spread -> {
            CurveSums sums = new CurveSums(workspace, LEADING, new double[Design.RANK - LEADING], true, 0);
            double[] squares = {0};
            sums.noiseSquares = () -> squares[0];
            List<RealVector> measured = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                RealVector values = new ArrayRealVector(chain.curves.get(i).values());
                RealVector z = directions.preMultiply(values);
                RealVector x = conditionals
                        .get(i)
                        .mean()
                        .add(root.operate(Dense.vector(Design.RANK, j -> spread * random.normal())));
                measured.add(Dense.vector(Design.RANK, j -> (j < LEADING ? x : z).getEntry(j)));
                RealVector fit = Dense.vector(
                        Design.RANK,
                        j -> j < LEADING ? basis.getColumnVector(j).getNorm() * x.getEntry(j) : z.getEntry(j));
                squares[0] += Math.pow(values.getDistance(directions.operate(fit)), 2);
            }
            Design.addUp(measured, sums);
            return sums;
        };
        CurveSums centre = dense.apply(0.0);
        JointDistribution test = new JointDistribution();
        for (int draw = 0; draw < DRAWS; draw++) {
            test.add(moments(dense.apply(1.0), centre), moments(chain.steps.drawCurves(false), centre));
        }
        assertEquals(Map.of(), test.failures());
        CurveSums sums = chain.steps.drawCurves(false);
        assertArrayEquals(centre.squares, sums.squares, 1e-7);
        assertEquals(centre.products[centre.products.length - 1], sums.products[sums.products.length - 1], 1e-7);
        assertEquals(count * (basis.getRowDimension() - sums.squares.length), sums.noiseCount);
    }

    /** The first two moments of each sum that is random. */
    private static Map<String, Double> moments(CurveSums sums, CurveSums centre) {
        Map<String, Double> moments =
                new HashMap<>(Map.of("noise", sums.noiseSquares.getAsDouble() - centre.noiseSquares.getAsDouble()));
        for (int i = 0; i < sums.products.length; i++) {
            if (i / (LEADING + 1) < LEADING || i % (LEADING + 1) < LEADING) {
                moments.put("product " + i, sums.products[i] - centre.products[i]);
            }
        }
        Map.copyOf(moments).forEach((name, value) -> moments.put(name + " squared", value * value));
        return moments;
    }

    @ParameterizedTest
    @CsvSource({"4,1", "5,5", "24,5"})
    void monitoredCurvesOnAGridHaveTheirConditional(int count, int gaps) {
        new Chain(Design.grid(count, gaps)).assertMonitoredCurves(true);
    }

    @Test
    void curvesWithTheirOwnTimesHaveTheirConditional() {
        new Chain(Design.ownTimes(7, 1, 2, 3, 5, 6, 7, 11)).assertMonitoredCurves(false);
    }

    @Test
    void theSumsAreThoseOfTheDrawnCurvesBeforeAndAfterTheTurn() {
        Chain chain = new Chain(Design.ownTimes(7, 1, 2, 3, 5, 6, 7, 11));
        int[] sources = chain.data.monitoredSources();
        double[] drawn = new double[sources.length * Design.RANK];
        double[] turn = chain.population.turn;
        for (int iteration = 0; iteration < 30; iteration++) {
            chain.steps.startIteration(true);
            chain.truth.writeTo(chain.population);
            CurveSums sums = chain.steps.drawCurves(true);
            chain.steps.drawMonitored(drawn);
            CurveSums expected = new CurveSums(workspace, LEADING, sums.gains, false, 0);
            double noiseSquares = 0;
            List<RealVector> measured = new ArrayList<>();
            for (int i = 0; i < sources.length; i++) {
                ObservedCurve curve = chain.curves.get(sources[i]);
                RealVector x = new ArrayRealVector(drawn, i * Design.RANK, Design.RANK);
                RealVector fit = chain.design.rows(curve.points()).operate(x);
                noiseSquares += Math.pow(fit.getDistance(new ArrayRealVector(curve.values())), 2);
                x.setSubVector(
                        0,
                        Dense.matrix(LEADING, LEADING, (a, b) -> turn[a * LEADING + b])
                                .operate(x.getSubVector(0, LEADING)));
                measured.add(x);
            }
            Design.addUp(measured, expected);
            assertEquals(
                    0,
                    DensePopulation.of(chain.design.prior(), chain.population)
                            .mean()
                            .getDistance(chain.truth.mean()),
                    1e-10);
            assertArrayEquals(expected.products, sums.products, 1e-8);
            assertArrayEquals(expected.squares, sums.squares, 1e-8);
            assertEquals(noiseSquares, sums.noiseSquares.getAsDouble(), 1e-6);
            assertEquals(chain.curves.stream().mapToInt(ObservedCurve::length).sum(), sums.noiseCount);
        }
        assertTrue(Math.abs(turn[1]) > 1e-3, "warm-up turns the leading coefficients");
        chain.assertMonitoredCurves(false);
    }
}
