package org.curvewise.anova.internal.posterior;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.sampler.vecchia.Processes;
import org.curvewise.gp.Points;
import org.curvewise.gp.vecchia.NeighbourLists;
import org.curvewise.gp.vecchia.NeighbourSearch;
import org.curvewise.gp.vecchia.PlacedCovariance;
import org.curvewise.gp.vecchia.VecchiaFactor;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Neighbourhoods;
import org.curvewise.linalg.Workload;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;

/**
 * Extends the functions of large maps. The new points come last in the order, and each is drawn given its nearest knots
 * and earlier new points, under the covariances at their modes.
 */
public final class VecchiaExtension implements Extension {
    private static final String NEIGHBOURS = "vecchia.neighbours";
    private static final String METRIC = "vecchia.metric";
    private static final int DRAWS_AT_ONCE = 32;

    private final PosteriorDraws draws;
    private final FitState state;
    private final Backend backend;
    private final long seed;
    private final int knots;

    /**
     * The knots that are needed, and then all the new points, by their positions among the knots and the new points.
     */
    private final int[] named;

    /** The lists of the new points, among those. */
    private final NeighbourLists lists;

    /** For each of those points, the nearest knot. */
    private final int[] nearestKnots;

    private final Points points;

    public VecchiaExtension(
            PosteriorDraws draws, FitState state, Locations from, Locations to, Engine engine, long seed) {
        this.draws = draws;
        this.state = state;
        this.seed = seed;
        knots = from.size();
        int neighbours = state.ints(NEIGHBOURS)[0];
        backend = engine.backend(new Workload(neighbours + 1, to.size()));
        Points all = from.points().followedBy(to.points()).from(from.points().centre());
        BitSet known = new BitSet();
        known.set(0, knots);
        BitSet wanted = new BitSet();
        wanted.set(knots, all.size());
        double[] metric = state.doubles(METRIC);
        NeighbourSearch search = new NeighbourSearch(metric.length == 0 ? all : all.mapped(metric), engine.workers());
        NeighbourLists whole = search.sweeping(search.predecessors(known, search.order(known, wanted), neighbours));
        named = whole.named();
        lists = whole.among(named);
        points = all.select(named);
        int[] nearest = search.nearest(known, 1).values();
        nearestKnots = Arrays.stream(named).map(point -> nearest[2 * point]).toArray();
    }

    /** Adds what an extension needs to a fit's state, given the points that serve as knots. */
    public static void save(FitState state, Processes processes, int neighbours, int[] knots) {
        state.put(NEIGHBOURS, new int[] {neighbours}).put(METRIC, processes.stretchedMetric());
        List<PlacedCovariance> covariances = processes.covariances();
        for (int term = 0; term < covariances.size() - 1; term++) {
            covariances.get(term).signalAt(knots).saveSignal(state, name(term));
        }
    }

    /** Whether a fit was made under Vecchia's approximation. */
    public static boolean serves(FitState state) {
        return state.has(NEIGHBOURS);
    }

    private static String name(int term) {
        return "term." + term + ".covariance";
    }

    @Override
    public void extend(List<Integer> terms, int[] chosen, long stream, Sink sink) {
        Correlation shape = Correlation.matern(state.doubles("order")[0]);
        Randoms random = Randoms.keyed(seed, stream);
        try (Workspace workspace = backend.open()) {
            Neighbourhoods pattern = lists.store(workspace);
            VecchiaFactor factor = new VecchiaFactor(workspace, pattern);
            for (int term : terms) {
                factor.set(
                        workspace,
                        shape,
                        points,
                        PlacedCovariance.restoreSignal(state, name(term)).signalAt(nearestKnots));
                for (int first = 0; first < chosen.length; first += DRAWS_AT_ONCE) {
                    int[] some = Arrays.copyOfRange(chosen, first, Math.min(chosen.length, first + DRAWS_AT_ONCE));
                    double[][] extended = extend(workspace, factor, term, some, random);
                    for (int i = 0; i < some.length; i++) {
                        sink.take(first + i, term, extended[i]);
                    }
                }
            }
        }
    }

    private double[][] extend(Workspace workspace, VecchiaFactor factor, int term, int[] chosen, Randoms random) {
        int added = lists.count();
        int given = named.length - added;
        int width = chosen.length;
        int functions = draws.layout().terms().get(term).size();
        double[][] extended = new double[width][functions * added];
        double[] values = new double[named.length * width];
        try (Batch batch = workspace.matrix(named.length, width)) {
            for (int j = 0; j < functions; j++) {
                int from = j * knots;
                IntStream.range(0, given * width)
                        .forEach(at -> values[at] = draws.value(term, chosen[at % width], from + named[at / width]));
                random.normals(values, given * width, values.length);
                workspace.upload(values, batch);
                factor.colour(workspace, batch);
                workspace.download(batch, values);
                for (int at = 0; at < added * width; at++) {
                    extended[at % width][j * added + at / width] = values[given * width + at];
                }
            }
        }
        return extended;
    }
}
