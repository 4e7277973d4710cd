package org.curvewise.cli;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.curvewise.Execution;
import org.curvewise.Group;
import org.curvewise.Noise;
import org.curvewise.SamplerBuilder;
import org.curvewise.Table;
import org.curvewise.anova.Anova;
import org.curvewise.anova.AnovaPath;
import org.curvewise.anova.AnovaSimulation;
import org.curvewise.covreg.Covreg;
import org.curvewise.covreg.CovregSimulation;
import org.curvewise.data.Curves;
import org.curvewise.data.Experiment;
import org.curvewise.data.Traits;
import org.curvewise.smooth.SmoothSimulation;
import org.curvewise.smooth.Smoother;
import org.curvewise.surfaces.SurfaceModels;
import org.curvewise.surfaces.SurfaceSimulation;

/** A fit to simulated data that is too brief for rounding to grow, so that every backend must give the same tables. */
record TrialFit(String name, Function<Execution, List<Table>> tables) {
    /** The {@link #difference} that rounding may explain. */
    static final double TOLERANCE = 1e-4;

    static final List<TrialFit> ALL = List.of(
            new TrialFit("smooth", execution -> smooth(Smoother.builder(), execution)),
            new TrialFit(
                    "smooth under a limit",
                    execution -> smooth(Smoother.builder().lowerLimit(0), execution)),
            new TrialFit(
                    "smooth with persistent noise",
                    execution -> smooth(Smoother.builder().noise(Noise.PERSISTENT), execution)),
            new TrialFit("smooth by group", TrialFit::groups),
            new TrialFit("anova", execution -> anova(Anova.builder(), execution)),
            new TrialFit(
                    "anova by neighbours",
                    execution -> anova(Anova.builder().path(AnovaPath.VECCHIA).neighbours(5), execution)),
            new TrialFit("anova of curves", TrialFit::curves),
            new TrialFit(
                    "covreg",
                    execution -> brief(Covreg.builder(), execution)
                            .kappa(2)
                            .dictionary(2)
                            .factors(3)
                            .build()
                            .fit(new CovregSimulation(1, 4, 12, 0.1, 1).data())
                            .tables()),
            new TrialFit(
                    "surfaces",
                    execution -> SurfaceModels.builder()
                            .execution(execution)
                            .basis(3, 3)
                            .components(2)
                            .build()
                            .classifier()
                            .fit(new SurfaceSimulation(12, 2, 3, 4, 0.3, 1).data())
                            .tables()));

    private static <B extends SamplerBuilder<B>> B brief(B builder, Execution execution) {
        return builder.execution(execution).chains(1).warmup(2).draws(6);
    }

    private static List<Table> smooth(Smoother.Builder builder, Execution execution) {
        return brief(builder, execution)
                .build()
                .fit(new SmoothSimulation(1, 6, 8, 0.2, 1).data())
                .tables();
    }

    private static List<Table> anova(Anova.Builder builder, Execution execution) {
        return brief(builder.model("rcm+gcm"), execution)
                .build()
                .fit(new AnovaSimulation(2, 4, 4, 0, 1).data())
                .tables();
    }

    /** Unlike maps, curves have their covariances learnt. */
    private static List<Table> curves(Execution execution) {
        Curves curves = new SmoothSimulation(1, 16, 6, 0.1, 1).data();
        Traits.Builder traits = Traits.builder();
        for (int i = 0; i < curves.size(); i++) {
            String id = curves.ids().get(i);
            traits.level(id, "subject", "s" + i / 2).level(id, "visit", "v" + i % 2);
        }
        return brief(Anova.builder().model("visit+(1|subject)"), execution)
                .build()
                .fit(Experiment.of(curves, traits.build()))
                .tables();
    }

    private static List<Table> groups(Execution execution) {
        Map<String, List<Table>> tables = new ConcurrentSkipListMap<>();
        brief(Smoother.builder(), execution)
                .build()
                .fitEach(
                        IntStream.range(0, 2)
                                .mapToObj(i -> Group.of("group " + i, new SmoothSimulation(1, 4 + i, 5, 0, 1).data())),
                        outcome -> tables.put(
                                outcome.key(),
                                outcome.fit()
                                        .orElseThrow(() -> new IllegalStateException("a group failed: " + outcome))
                                        .tables()));
        return tables.values().stream().flatMap(List::stream).toList();
    }

    /** The largest difference of two cells, as a share of the largest in their column. Unlike tables give infinity. */
    static double difference(List<Table> expected, List<Table> actual) {
        if (!expected.toString().equals(actual.toString())) {
            return Double.POSITIVE_INFINITY;
        }
        double worst = 0;
        for (int i = 0; i < expected.size(); i++) {
            Table due = expected.get(i);
            Table found = actual.get(i);
            for (Table.Column column : due.columns()) {
                String name = column.name();
                if (!(column instanceof Table.TextColumn)) {
                    worst = Math.max(worst, difference(due.numbers(name), found.numbers(name)));
                } else if (!due.texts(name).equals(found.texts(name))) {
                    return Double.POSITIVE_INFINITY;
                }
            }
        }
        return worst;
    }

    private static double difference(double[] due, double[] found) {
        double largest =
                Arrays.stream(due).map(Math::abs).filter(Double::isFinite).max().orElse(0);
        return IntStream.range(0, due.length)
                .filter(i -> Double.compare(due[i], found[i]) != 0)
                .mapToDouble(i -> Math.abs(due[i] - found[i]) / (largest > 0 ? largest : 1))
                .map(share -> Double.isNaN(share) ? Double.POSITIVE_INFINITY : share)
                .max()
                .orElse(0);
    }
}
