package org.curvewise.anova.internal.sampler.vecchia;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.Checkpoints;
import org.curvewise.Transform;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Formula;
import org.curvewise.anova.internal.data.MapGrid;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Strata;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.data.Experiment;
import org.curvewise.data.Surfaces;
import org.curvewise.data.Traits;
import org.curvewise.fitting.FinishedSteps;
import org.curvewise.gp.Domain;
import org.curvewise.gp.vecchia.PlacedCovariance;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * With every predecessor as a neighbour nothing is approximate, so the draws must have the dense posterior's moments.
 */
class MapDrawerTest {
    private static final int SIDE = 5;
    private static final int POINTS = SIDE * SIDE;
    private static final int WIDTH = 32;
    private static final int ROUNDS = 60;

    private final Randoms random = Randoms.stream(7, 0);
    private Strata strata;
    private Geometry geometry;
    private Processes processes;
    private List<PlacedCovariance> covariances;

    /** A combination of all the sources' functions at one point. */
    private record Value(int point, List<double[]> weights) {}

    private Experiment simulate(int maps, double holes, boolean mask) {
        Surfaces.Builder surfaces = Surfaces.builder();
        Traits.Builder traits = Traits.builder();
        for (int map = 0; map < maps; map++) {
            String id = "m" + (char) ('a' + map);
            int subject = map % 5;
            traits.level(id, "group", "g" + subject % 2)
                    .level(id, "dose", "d" + map % 3)
                    .level(id, "subject", "s" + subject)
                    .covariate(id, "age", random.normal())
                    .covariate(id, "year", map);
            for (int point = 0; point < POINTS; point++) {
                double value =
                        Math.sin(point / SIDE + subject) + Math.cos(point % SIDE * 0.7 + map) / 2 + random.normal() / 4;
                boolean lost = (mask && point % 7 == 3)
                        || random.uniform() < holes
                        || (holes > 0 && map % 3 == 0 && point < 2);
                surfaces.add(id, point % SIDE, point / SIDE, lost ? Double.NaN : value);
            }
        }
        return Experiment.of(surfaces.build(), traits.build());
    }

    @ParameterizedTest
    @CsvSource({
        "1, 1, 0, true",
        "group*dose, 11, 0, false",
        "group + dose + slope(age) + (1|subject), 13, 0, true",
        "dose + (1|subject), 12, 0.25, true"
    })
    void drawsHaveTheMomentsOfTheDensePosterior(String model, int maps, double holes, boolean mask) {
        Experiment experiment = simulate(maps, holes, mask);
        StandardisedCurves data = StandardisedCurves.of(experiment, Domain.PLANE, Transform.NONE);
        DesignMatrix design = new DesignMatrix(
                Formula.parse(model),
                maps > 1 ? List.of("year") : List.of(),
                data.ids(),
                experiment.traits(),
                data.observed());
        strata = new Strata(design);
        Hyperprior prior =
                new Hyperprior(Correlation.matern(2), SIDE, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, true);
        List<int[]> gaps =
                data.curves().stream().map(StandardisedCurves.Curve::gaps).toList();
        DrawnMaps draw = DrawnMaps.empty(design.terms(), POINTS, gaps);
        RunningMoments moments = new RunningMoments(draw.size(), 0);
        try (Workers workers = new Workers(1);
                Workspace workspace = CpuBackend.best(workers).open()) {
            geometry = new Geometry(workers, MapGrid.of(data), POINTS, new double[0]);
            CovarianceSearch search = new CovarianceSearch(
                    CpuBackend.best(workers),
                    workspace,
                    workers,
                    new VecchiaDesign(design, strata, prior, POINTS, false),
                    geometry,
                    new SearchProgress(new FinishedSteps(Checkpoints.NONE), 1));
            search.update(geometry.firstValues(), true);
            processes = search.result();
            covariances = processes.covariances();
            VecchiaSystem system = new VecchiaSystem(
                    workspace, new Patterns(workspace, geometry), strata, processes, geometry.firstValues());
            int[] watched =
                    IntStream.range(0, draw.size()).filter(at -> at % 7 == 2).toArray();
            MapDrawer drawer = new MapDrawer(workspace, system, WIDTH, gaps, watched);
            BitSet all = new BitSet();
            all.set(0, WIDTH);
            for (int number = 0; number < ROUNDS; number++) {
                Round round = drawer.draw(random, all);
                moments.add(round.moments);
                assertEquals(0, round.failures);
                assertAgreesWithItsDraws(round, watched);
            }
        }
        compare(data, moments);
    }

    private static void assertAgreesWithItsDraws(Round round, int[] watched) {
        for (int i = 0; i < watched.length; i++) {
            int at = watched[i];
            double[] values =
                    round.whole.values().stream().mapToDouble(row -> row[at]).toArray();
            assertArrayEquals(values, Arrays.copyOfRange(round.watchedValues, i * WIDTH, (i + 1) * WIDTH));
            assertEquals(Arrays.stream(values).sum(), round.moments.sums[at], 1e-10);
            assertEquals(Arrays.stream(values).map(value -> value * value).sum(), round.moments.squares[at], 1e-10);
        }
    }

    private void compare(StandardisedCurves data, RunningMoments moments) {
        List<Value> seen = new ArrayList<>();
        for (int map = 0; map < data.curves().size(); map++) {
            for (int point : data.curves().get(map).points()) {
                seen.add(value(map, point, true));
            }
        }
        RealMatrix inverse = new CholeskyDecomposition(
                        Dense.matrix(seen.size(), seen.size(), (i, j) -> covariance(seen.get(i), seen.get(j))), 1e-9, 0)
                .getSolver()
                .getInverse();
        RealVector solved = inverse.operate(MatrixUtils.createRealVector(data.curves().stream()
                .flatMapToDouble(curve -> Arrays.stream(curve.values()))
                .toArray()));
        Function<Value, double[]> posterior = value -> {
            RealVector cross = Dense.vector(seen.size(), i -> covariance(value, seen.get(i)));
            return new double[] {
                cross.dotProduct(solved), covariance(value, value) - cross.dotProduct(inverse.operate(cross))
            };
        };
        int at = 0;
        for (int term = 0; term < strata.error(); term++) {
            for (int j = 0; j < strata.columns(term).size(); j++) {
                for (int point = 0; point < POINTS; point++) {
                    assertMoments(posterior.apply(function(term, j, point)), moments, at++);
                }
            }
        }
        for (int point = 0; point < POINTS; point++) {
            int own = point;
            double squares = IntStream.range(0, data.curves().size())
                    .mapToObj(map -> posterior.apply(value(map, own, false)))
                    .mapToDouble(error -> error[0] * error[0] + error[1])
                    .sum();
            assertEquals(squares, moments.mean(at++), 0.15 * squares);
        }
        for (int map = 0; map < data.curves().size(); map++) {
            for (int point : data.curves().get(map).gaps()) {
                assertMoments(posterior.apply(value(map, point, true)), moments, at++);
            }
        }
    }

    private static void assertMoments(double[] due, RunningMoments moments, int at) {
        double sd = Math.sqrt(due[1]);
        assertEquals(due[0], moments.mean(at), 0.03 * sd, "the mean of value " + at);
        assertEquals(sd, moments.sd(at), 0.07 * sd, "the SD of value " + at);
    }

    /** A map's error at a point, with or without its terms. */
    private Value value(int map, int point, boolean terms) {
        List<double[]> weights = new ArrayList<>();
        for (int term = 0; term < strata.error(); term++) {
            weights.add(strata.columns(term).stream()
                    .mapToDouble(column -> terms ? column[map] : 0)
                    .toArray());
        }
        weights.add(IntStream.range(0, geometry.grid.maps())
                .mapToDouble(other -> other == map ? 1 : 0)
                .toArray());
        return new Value(point, weights);
    }

    private Value function(int term, int function, int point) {
        Value value = value(-1, point, false);
        value.weights().get(term)[function] = 1;
        return value;
    }

    private double covariance(Value first, Value second) {
        double sum = 0;
        for (int source = 0; source < covariances.size(); source++) {
            double shared = 0;
            for (int j = 0; j < first.weights().get(source).length; j++) {
                shared += first.weights().get(source)[j] * second.weights().get(source)[j];
            }
            sum += shared == 0 ? 0 : shared * covariance(covariances.get(source), first.point(), second.point());
        }
        return sum;
    }

    /** Points are numbered from the top row, and measured from the centre. */
    private double covariance(PlacedCovariance source, int first, int second) {
        double[] x = {first % SIDE - 2, 2 - first / SIDE};
        double[] y = {second % SIDE - 2, 2 - second / SIDE};
        double sum = source.constant() + source.slope() * (x[0] * y[0] + x[1] * y[1]);
        for (PlacedCovariance.Part component : source.components()) {
            double[] m = component.metric();
            double distance = Math.hypot(
                    m[0] * (x[0] - y[0]) + m[1] * (x[1] - y[1]), m[2] * (x[0] - y[0]) + m[3] * (x[1] - y[1]));
            double[] correlation = {distance};
            processes.shape().fill(correlation, 0, 1, 1, correlation, 0, 1);
            sum += component.scale().at(first) * component.scale().at(second) * correlation[0];
        }
        for (PlacedCovariance.Scale noise : source.noises()) {
            sum += first == second ? noise.at(first) * noise.at(first) : 0;
        }
        return sum;
    }
}
