package org.curvewise.anova.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.curvewise.anova.internal.data.MapGrid;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.sampler.vecchia.Geometry;
import org.curvewise.anova.internal.sampler.vecchia.MapErrors;
import org.curvewise.anova.internal.sampler.vecchia.SearchProgress;
import org.curvewise.anova.internal.sampler.vecchia.VecchiaDesign;
import org.curvewise.anova.internal.sampler.vecchia.VecchiaStart;
import org.curvewise.anova.internal.sampler.vecchia.VecchiaSystems;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.gp.vecchia.NeighbourLists;
import org.curvewise.linalg.Backend;
import org.curvewise.mcmc.Summaries;
import org.curvewise.observation.FunctionFit;
import org.curvewise.observation.ObservedValue;
import org.curvewise.observation.OutlierRule;
import org.jspecify.annotations.Nullable;

/**
 * The search for the covariances of large maps, as an observation model leads it. It is made again if values are set
 * aside, or if it shows that other points are the near ones. A value that is aside is a hole, and never comes back.
 */
public final class MapFit implements FunctionFit, AutoCloseable {
    private static final int MOST_SEARCHES = 3;

    /** An outlier spoils the predictions at so many nearest points, its own among them. */
    private static final int SPOILT = 13;

    private final FitInProgress inProgress;
    private final Backend backend;
    private final VecchiaDesign model;
    private final Function<Set<ObservedValue>, MapGrid> gridWithout;
    private Set<ObservedValue> lacking = Set.of();
    /** The metric in which neighbours are found, or nothing for plain distances. */
    private double[] metric;

    private int searches;
    private @Nullable Search search;

    /** What one search leaves, of which the systems must be closed. */
    public record Search(
            MapGrid grid, Geometry geometry, VecchiaSystems systems, VecchiaStart start, MapErrors errors) {}

    /** Prepares to search the maps that a function gives, with neighbours in a first metric. */
    public MapFit(
            FitInProgress inProgress,
            Backend backend,
            VecchiaDesign model,
            Function<Set<ObservedValue>, MapGrid> gridWithout,
            double[] metric) {
        this.inProgress = inProgress;
        this.backend = backend;
        this.model = model;
        this.gridWithout = gridWithout;
        this.metric = metric;
    }

    @Override
    public void fitStationary(Set<ObservedValue> aside) {
        fitFully(aside);
    }

    /** Only notes what the next search is to be. A resumed fit then never repeats one whose findings it has kept. */
    @Override
    public boolean fitFully(Set<ObservedValue> aside) {
        double[] learnt = searches == 1 && metric.length == 0
                ? inProgress
                        .finishedSteps()
                        .recall("metric", () -> search().start().processes().stretchedMetric())
                : metric;
        if (searches > 0 && aside.equals(lacking) && learnt.length == metric.length) {
            return false;
        }
        close();
        searches++;
        lacking = aside;
        metric = learnt;
        return true;
    }

    /** The latest search, which is made now if it has not been. */
    public Search search() {
        if (search == null) {
            MapGrid grid = gridWithout.apply(lacking);
            Geometry geometry = new Geometry(inProgress.engine().workers(), grid, model.neighbours(), metric);
            VecchiaSystems systems = new VecchiaSystems(geometry, model.strata());
            try {
                VecchiaStart start = new VecchiaStart(
                        inProgress, backend, model, systems, new SearchProgress(inProgress.finishedSteps(), searches));
                search = new Search(grid, geometry, systems, start, MapErrors.of(backend, start));
            } catch (RuntimeException | Error e) {
                systems.close();
                throw e;
            }
        }
        return search;
    }

    /** Maps have too many values for an outlier to hide, so the rule is never eased. */
    @Override
    public Set<ObservedValue> outliers(UnaryOperator<OutlierRule> easing) {
        Set<ObservedValue> all = new HashSet<>(lacking);
        if (searches < MOST_SEARCHES) {
            double[] pairs = inProgress
                    .finishedSteps()
                    .recall(
                            "outliers " + searches,
                            () -> contradicted(search())
                                    .flatMapToDouble(value -> DoubleStream.of(value.curve(), value.index()))
                                    .toArray());
            for (int i = 0; i < pairs.length; i += 2) {
                all.add(new ObservedValue((int) pairs[i], (int) pairs[i + 1]));
            }
        }
        return all;
    }

    /** The values whose errors are too large for their number and their tails, and the largest near them in any map. */
    private static Stream<ObservedValue> contradicted(Search found) {
        StandardisedCurves data = found.grid().data();
        ToDoubleFunction<StandardisedCurves.Value> size =
                value -> found.errors().at(value.place(), value.point()).size();
        double limit = Math.max(
                OutlierRule.limit(
                        ResidualChecks.sample(data, found.errors()).stream()
                                .mapToDouble(size)
                                .sorted()
                                .toArray(),
                        data.observations()),
                Summaries.normalQuantile(1 - 1e-9));
        List<StandardisedCurves.Value> suspects = new ArrayList<>();
        double[] largest = new double[found.errors().precisions().length];
        data.values().forEachValue((place, point, standardised) -> {
            StandardisedCurves.Value value = new StandardisedCurves.Value(place, point, standardised);
            if (found.errors().has(point) && size.applyAsDouble(value) > limit) {
                suspects.add(value);
                largest[point] = Math.max(largest[point], size.applyAsDouble(value));
            }
        });
        if (suspects.isEmpty()) {
            return Stream.empty();
        }
        NeighbourLists near = found.geometry().nearest(SPOILT);
        return suspects.stream()
                .filter(value -> Arrays.stream(
                                near.values(), value.point() * near.length(), (value.point() + 1) * near.length())
                        .allMatch(other -> other < 0 || largest[other] <= size.applyAsDouble(value)))
                .map(StandardisedCurves.Value::place);
    }

    @Override
    public void close() {
        if (search != null) {
            search.systems().close();
            search = null;
        }
    }
}
