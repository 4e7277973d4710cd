package org.curvewise.anova.internal.sampler.vecchia;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.curvewise.Warning;
import org.curvewise.anova.internal.data.Strata;
import org.curvewise.anova.internal.prior.MissedFeatures;
import org.curvewise.anova.internal.sampler.RandomStreams;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.gp.CovarianceEstimate;
import org.curvewise.gp.vecchia.PlacedCovariance;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;

/**
 * What is settled before sampling: the covariances, and a first draw under them. The strata need whole maps, so holes
 * are drawn and the parameters are found again in turn, which is stochastic EM.
 */
public final class VecchiaStart {
    private static final int MOST_ROUNDS = 30;

    /** The rounds end when no parameter moves by so many of its SDs, or by this much. */
    private static final double SDS = 2;

    private static final double LEAST_CHANGE = 0.02;

    /** While the forms are still to be chosen, they end at changes so many times as large. */
    private static final double ROUGHLY = 5;

    private final FitInProgress inProgress;
    private final Backend backend;
    private final VecchiaDesign model;
    private final VecchiaSystems systems;
    private final Geometry geometry;
    private final List<double[]> maps;
    private final List<int[]> holes;
    private final DrawnMaps draw;
    private final SearchProgress progress;
    private final Processes processes;
    private final boolean settled;
    private final List<double[]> errors;
    private final MissedFeatures missed;

    public VecchiaStart(
            FitInProgress inProgress,
            Backend backend,
            VecchiaDesign model,
            VecchiaSystems systems,
            SearchProgress progress) {
        this.progress = progress;
        this.inProgress = inProgress;
        this.backend = backend;
        this.model = model;
        this.systems = systems;
        geometry = systems.geometry;
        maps = geometry.firstValues();
        holes = geometry.grid.holes().stream()
                .map(own -> own.stream().toArray())
                .toList();
        draw = DrawnMaps.empty(model.design().terms(), geometry.points.size(), holes);
        inProgress.engine().progress().update("finding the covariances", 0, 1);
        Processes found;
        try (Workspace workspace = backend.open()) {
            CovarianceSearch search =
                    new CovarianceSearch(backend, workspace, inProgress.engine().workers(), model, geometry, progress);
            if (geometry.grid.hasHoles()) {
                search.update(maps, false);
                settle(search, ROUGHLY);
            }
            search.update(maps, true);
            settled = (!geometry.grid.hasHoles() || settle(search, 1)) && search.isSettled();
            found = search.result();
        }
        MissedFeatures first = checkAndRedraw(found);
        Optional<PlacedCovariance> allowance =
                found.isSingle() && model.prior().allowsTwoComponents() ? first.allowanceOfMean() : Optional.empty();
        processes = allowance.map(found::widened).orElse(found);
        missed = allowance.isPresent() ? checkAndRedraw(processes) : first;
        errors = IntStream.range(0, maps.size()).mapToObj(this::errorsOf).toList();
    }

    private double[] errorsOf(int map) {
        double[] left = maps.get(map).clone();
        for (int term = 0; term < functions().size(); term++) {
            model.design()
                    .weights(term)
                    .select(new int[] {map})
                    .addTo(-1, functions().get(term), left.length, left);
        }
        return left;
    }

    private boolean settle(CovarianceSearch search, double slack) {
        for (int round = 0; round < MOST_ROUNDS; round++) {
            Processes before = search.result();
            fill(progress.holes(() -> redraw(systems.on(backend, before, maps))));
            search.update(maps, false);
            List<MapProcess> after = search.result().sources();
            if (IntStream.range(0, after.size())
                    .allMatch(source -> isNear(
                            before.sources().get(source).mode().point(),
                            after.get(source).estimate(),
                            slack))) {
                return true;
            }
        }
        return false;
    }

    private static boolean isNear(double[] point, CovarianceEstimate estimate, double slack) {
        double[] mode = estimate.mode().point();
        return IntStream.range(0, point.length)
                .allMatch(i -> Math.abs(point[i] - mode[i]) < Math.max(slack * LEAST_CHANGE, SDS * estimate.sd(i)));
    }

    /** Neither needs the other, and each has solves that keep only one thread busy. */
    private MissedFeatures checkAndRedraw(Processes present) {
        VecchiaSystem system = systems.on(backend, present, maps);
        AtomicReference<MissedFeatures> features = new AtomicReference<>();
        inProgress.engine().workers().all(() -> features.set(check(system)), () -> fill(redraw(system)));
        return Objects.requireNonNull(features.get());
    }

    private MissedFeatures check(VecchiaSystem system) {
        try (Workspace scratch = backend.open()) {
            return new MissedFeatures(
                    model.design(),
                    geometry.grid,
                    geometry.metric,
                    model.strata(),
                    new VecchiaPrecision(scratch, system)::of,
                    inProgress.engine().workers());
        }
    }

    /** The system under the covariances that were found. */
    VecchiaSystem system(Backend where) {
        return systems.on(where, processes, maps);
    }

    /** Makes a draw at the modes, and returns its values in the holes. Each step of the search has its own stream. */
    private double[] redraw(VecchiaSystem system) {
        Randoms random = Randoms.keyed(Randoms.mix(RandomStreams.NO_SEED, progress.steps()), RandomStreams.TUNING);
        BitSet first = new BitSet();
        first.set(0);
        try (Workspace workspace = backend.open()) {
            new MapDrawer(workspace, system, MapDrawer.NARROWEST, holes, new int[0])
                    .draw(random, first)
                    .read(0, draw);
        }
        return draw.values();
    }

    private void fill(double[] values) {
        for (int map = 0, at = 0; map < maps.size(); map++) {
            for (int point : holes.get(map)) {
                maps.get(map)[point] = values[at++];
            }
        }
    }

    public Processes processes() {
        return processes;
    }

    /** A warning for each term whose covariance smooths away something that the data show. */
    public List<Warning> missedFeatures() {
        return missed.warnings();
    }

    /** Whether the search reached the modes. */
    public boolean isSettled() {
        return settled;
    }

    /** Each map's values, with the first draw in its holes. */
    public List<double[]> maps() {
        return maps;
    }

    /**
     * The variance that the maps' own contrasts show, over that of the fitted error, or zero for a single map. The
     * likelihood looks mostly at short distances, and can miss that whole maps are shifted.
     */
    public double errorExcess() {
        PlacedCovariance error = processes.covariances().get(model.strata().error());
        double fitted =
                Arrays.stream(geometry.order).mapToDouble(error::variance).sum();
        return Strata.combine(model.strata().residuals(), maps).stream()
                .mapToDouble(map -> Arrays.stream(geometry.order)
                                .mapToDouble(point -> map[point] * map[point])
                                .sum()
                        / fitted)
                .average()
                .orElse(0);
    }

    /** The first draw of each term's functions. */
    public List<double[]> functions() {
        return draw.functions();
    }

    /** Each map's errors in the first draw. They mean nothing beyond the data. */
    public List<double[]> errors() {
        return errors;
    }
}
