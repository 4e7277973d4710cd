package org.curvewise.anova.internal.sampler;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.curvewise.Transform;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.Formula;
import org.curvewise.anova.internal.data.Knots;
import org.curvewise.anova.internal.data.Overlaps;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.prior.Hyperprior;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.data.Experiment;
import org.curvewise.fitting.Standardisation;
import org.curvewise.gp.Component;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.gp.Domain;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Randoms;
import org.curvewise.testing.Dense;
import org.curvewise.testing.JointDistribution;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The joint-distribution test of the sweep under uniform priors, for each likelihood, with each data set read afresh.
 */
@Tag("slow")
class SweepTest {
    private static final int REPLICATES = 2500;
    private static final int POINTS = TwoWay.TIMES.length;
    private static final int CURVES = TwoWay.A.length;

    @ParameterizedTest
    @CsvSource({"true, false, 1", "true, true, 2", "false, true, 1", "false, false, 2"})
    void keepsTheJointDistribution(boolean onGrid, boolean gaps, int components) {
        assertEquals(Map.of(), run(onGrid, gaps, components, 1.5).failures());
    }

    @Test
    void noticesAWrongConditional() {
        assertFalse(run(true, false, 1, 0.7).failures().isEmpty());
    }

    private static JointDistribution run(boolean onGrid, boolean gaps, int components, double assumedOrder) {
        Randoms random = Randoms.stream(5, 0);
        Hyperprior prior = new Hyperprior(Correlation.matern(assumedOrder), 2, 2, 3, true);
        Experiment shape = TwoWay.experiment((i, t) -> i + t);
        DesignMatrix design = new DesignMatrix(
                Formula.parse("a*b"),
                List.of(),
                shape.ids(),
                shape.traits(),
                IntStream.range(0, CURVES).toArray());
        Overlaps overlaps = Overlaps.of(design);
        JointDistribution test = new JointDistribution();
        try (Workers workers = new Workers(1)) {
            for (int replicate = 0; replicate < REPLICATES; replicate++) {
                State truth = State.draw(design, prior, components, random);
                RealMatrix values = truth.fitted(design).add(truth.errors());
                StandardisedCurves data = new StandardisedCurves(
                        TwoWay.experiment((i, t) -> gaps && (i + 2 * t) % 3 == 0 ? Double.NaN : values.getEntry(i, t)),
                        Domain.LINE,
                        Transform.NONE,
                        new Standardisation(0, 1));
                try (Workspace workspace = CpuBackend.best(workers).open()) {
                    Knots knots = new Knots(
                            data.locations(), IntStream.range(0, POINTS).toArray(), onGrid);
                    Sweep sweep = new Sweep(
                            workspace,
                            PreparedModel.of(
                                    workspace,
                                    new PreparedModel.Frame(design, overlaps, knots, prior),
                                    data,
                                    SourcePrior.stationary(design.terms(), knots.locations())),
                            truth.points().stream()
                                    .map(point ->
                                            CovarianceEstimate.guess(DenseModel.at(prior, new double[point.length])))
                                    .toList(),
                            random);
                    truth.load(workspace, sweep, onGrid);
                    for (int i = 0; i < 3; i++) {
                        sweep.advance(false);
                    }
                    Map<String, Double> before = truth.statistics(design, prior, values);
                    Map<String, Double> after = State.of(workspace, sweep).statistics(design, prior, values);
                    double[] seen = new double[POINTS];
                    sweep.likelihood().errorSquares(seen);
                    before.put(
                            "error", Math.log(truth.errors().getColumnVector(0).getNorm()));
                    after.put("error", Math.log(seen[0]) / 2);
                    if (gaps) {
                        double[] imputed = new double[data.gaps()];
                        sweep.likelihood().imputed(sweep.functions(), imputed);
                        before.put("imputed", Math.abs(values.getEntry(0, 0) - values.getEntry(0, 1)));
                        after.put("imputed", Math.abs(imputed[0] - values.getEntry(0, 1)));
                    }
                    test.add(before, after);
                }
            }
        }
        return test;
    }

    private record State(List<double[]> points, List<RealMatrix> functions, RealMatrix errors) {
        static State draw(DesignMatrix design, Hyperprior prior, int components, Randoms random) {
            List<double[]> points = new ArrayList<>();
            List<RealMatrix> functions = new ArrayList<>();
            for (int source = 0; source <= 4; source++) {
                double[] point = DoubleStream.generate(random::uniform)
                        .limit(2 * components + source / 4)
                        .map(u -> Math.log(u / (1 - u)))
                        .toArray();
                RealMatrix normals = Dense.matrix(
                        source < 4 ? design.terms().get(source).size() : CURVES, POINTS, (i, j) -> random.normal());
                points.add(point);
                functions.add(normals.multiply(
                        Dense.root(covariance(prior, point, source)).transpose()));
            }
            return new State(points, functions.subList(0, 4), functions.get(4));
        }

        static RealMatrix covariance(Hyperprior prior, double[] point, int source) {
            Covariance own = DenseModel.at(prior, point);
            RealMatrix sum = Dense.identity(POINTS, own.nuggetVariance() + 1e-9).scalarAdd(source == 0 ? 100 : 0);
            for (Component component : own.components()) {
                sum = sum.add(TwoWay.matern(
                        component.variance().value(), component.range().value()));
            }
            return sum;
        }

        static State of(Workspace workspace, Sweep sweep) {
            return new State(
                    IntStream.rangeClosed(0, 4)
                            .mapToObj(source -> sweep.stationary(source).point())
                            .toList(),
                    sweep.functions().stream()
                            .map(batch -> {
                                double[] flat = workspace.download(batch);
                                return Dense.matrix(batch.rows(), POINTS, (i, j) -> flat[i * POINTS + j]);
                            })
                            .toList(),
                    null);
        }

        void load(Workspace workspace, Sweep sweep, boolean onGrid) {
            for (int source = 0; source <= 4; source++) {
                sweep.place(source, points.get(source));
            }
            for (int term = 0; term < 4; term++) {
                workspace.upload(
                        Dense.flat(functions.get(term)), sweep.functions().get(term));
                sweep.likelihood().addToResiduals(-1, term, sweep.functions().get(term));
            }
            if (onGrid) {
                Snapshot.restore(Dense.flat(errors), sweep.likelihood()::transfer);
            }
        }

        RealMatrix fitted(DesignMatrix design) {
            return Dense.matrix(
                    CURVES,
                    POINTS,
                    (i, t) -> IntStream.range(0, 4)
                            .mapToDouble(term -> functions
                                    .get(term)
                                    .getColumnVector(t)
                                    .dotProduct(new ArrayRealVector(
                                            design.terms().get(term).basis()[TwoWay.level(term, i)])))
                            .sum());
        }

        Map<String, Double> statistics(DesignMatrix design, Hyperprior prior, RealMatrix values) {
            Map<String, Double> all = new HashMap<>();
            for (int source = 0; source <= 4; source++) {
                for (int i = 0; i < points.get(source).length; i++) {
                    all.put("parameter " + source + "." + i, points.get(source)[i]);
                }
                if (source < 4) {
                    all.put("size " + source, Math.log(functions.get(source).getFrobeniusNorm()));
                    all.put(
                            "prior " + source,
                            Dense.logNormal(
                                    functions.get(source).getRowVector(0),
                                    covariance(prior, points.get(source), source)));
                }
            }
            all.put("misfit", Math.log(Math.abs(fitted(design).getEntry(0, 1) - values.getEntry(0, 1))));
            return all;
        }
    }
}
