package org.curvewise.anova.internal.sampler.vecchia;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.sampler.AnovaMonitor;
import org.curvewise.anova.internal.sampler.DrawLayout;
import org.curvewise.fitting.BackTransform;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.gp.Randoms;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Trial;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Chain;
import org.curvewise.mcmc.KeptDraws;
import org.curvewise.mcmc.MonitoredQuantities;
import org.curvewise.mcmc.Run;
import org.curvewise.mcmc.Sampler;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.mcmc.Summaries;

/**
 * The posterior of large maps, for the chain runner. Draws are independent, and a chain makes them in
 * <i>rounds</i> of as many as a drawer makes at once. Its blocks are the draws that {@link DrawLayout} describes, and
 * those of each term that is kept apart.
 */
public final class SparseSampler implements Sampler, AutoCloseable {
    /** The values that the kept draws may have, of the terms that are together, and again of those that are apart. */
    private static final int ROOM = 32_000_000;

    /** Thinning keeps over half of a block's capacity. */
    private static final int LEAST_CAPACITY = 96;

    private static final int MOST_CAPACITY = 4000;
    private static final int MOST_DRAWS = 2000;

    private final FitInProgress inProgress;
    private final Backend backend;
    private final SparseSystem system;
    private final StandardisedCurves data;
    private final DrawLayout layout;
    private final int width;
    private final List<int[]> gaps;
    private final MonitoredQuantities<AnovaMonitor.Reading> quantities;
    private final List<SparseChain> chains = new ArrayList<>();

    /** A drawer holds nothing between rounds, so there are only as many as chains run at once. */
    private final Queue<MapDrawer> idle = new ConcurrentLinkedQueue<>();

    private final Queue<Workspace> workspaces = new ConcurrentLinkedQueue<>();

    public SparseSampler(FitInProgress inProgress, Backend backend, SparseDesign model, SparseSystem system) {
        this.inProgress = inProgress;
        this.backend = backend;
        this.system = system;
        data = system.geometry.grid.data();
        layout = DrawLayout.of(model.design().terms(), data.locations().size());
        width = MapDrawer.width(system.geometry.grid, system.strata);
        gaps = data.curves().stream().map(StandardisedCurves.Curve::gaps).toList();
        quantities = AnovaMonitor.quantities(
                data,
                model.design(),
                model.prior(),
                layout.points(),
                source -> system.processes.point(system.processes.atModes(), source));
    }

    /** The names of the variances, ranges and slopes. */
    public List<String> parameters() {
        return quantities.parameters();
    }

    public DrawLayout layout() {
        return layout;
    }

    @Override
    public List<String> monitored() {
        return quantities.names();
    }

    @Override
    public List<Block> blocks() {
        return blocks(layout);
    }

    public static List<Block> blocks(DrawLayout layout) {
        List<Block> blocks = new ArrayList<>(List.of(new Block(layout.size(), capacity(layout.size()))));
        long apart = layout.apart().stream().mapToLong(layout::wholeSize).sum();
        layout.apart().forEach(term -> blocks.add(new Block(layout.wholeSize(term), capacity(apart))));
        return blocks;
    }

    private static int capacity(long size) {
        return (int) Math.max(LEAST_CAPACITY, Math.min(MOST_CAPACITY, ROOM / size));
    }

    /** About how many numbers a chain holds, beside its kept draws, if a draw has so many. */
    public static double chainSize(double draw, int width) {
        return (width / 2.0 + 3) * draw;
    }

    @Override
    public int defaultWarmup() {
        return 0;
    }

    @Override
    public int maxDraws() {
        return MOST_DRAWS;
    }

    @Override
    public Chain start(Randoms random) {
        SparseChain chain = new SparseChain(random);
        chains.add(chain);
        return chain;
    }

    /** The time of one round of a chain, which makes several draws at once. The sampler is then of no further use. */
    public double secondsPerRound() {
        try (Chain chain = start(Randoms.stream(inProgress.seed(), 0))) {
            return Trial.time(() -> {
                for (int draw = 0; draw < width; draw++) {
                    chain.advance(false);
                }
            });
        }
    }

    private MapDrawer borrow() {
        MapDrawer drawer = idle.poll();
        if (drawer != null) {
            return drawer;
        }
        Workspace workspace = backend.open();
        workspaces.add(workspace);
        return new MapDrawer(workspace, system, width);
    }

    /** The solves that gave up before they met their tolerance, with those before any checkpoint. */
    public int failures() {
        return chains.stream().mapToInt(chain -> chain.failures).sum();
    }

    /**
     * What a run leaves.
     *
     * @param kept its blocks, in which each function has been given the mean and SD of all its draws
     * @param imputed the value in each gap, in the data's units
     */
    public record Results(List<KeptDraws> kept, List<Estimate> imputed) {}

    public Results results(Run run, double level) {
        RunningMoments all =
                RunningMoments.pooled(chains.stream().map(chain -> chain.sums).toList());
        return new Results(keptDraws(run, all), imputed(all, level));
    }

    private List<KeptDraws> keptDraws(Run run, RunningMoments all) {
        for (int term = 0, position = 0; term < layout.terms().size(); term++) {
            int length = layout.wholeSize(term) - DrawLayout.PARAMETERS;
            int block = layout.apart().indexOf(term) + 1;
            all.match(run.block(block), (block > 0 ? 0 : layout.start(term)) + DrawLayout.PARAMETERS, position, length);
            position += length;
        }
        List<KeptDraws> kept = new ArrayList<>();
        for (int block = 0; block <= layout.apart().size(); block++) {
            kept.add(KeptDraws.of(run.block(block)));
        }
        return kept;
    }

    /** On the scale of the model, the value in a gap is taken to be normal. */
    private List<Estimate> imputed(RunningMoments all, double level) {
        int first = (layout.terms().stream().mapToInt(Term::size).sum() + 1) * layout.points();
        double z = Summaries.normalQuantile(level);
        return Estimates.of(
                data.gaps(),
                gap -> BackTransform.ofNormal(
                        data.transform(),
                        Summaries.normal(
                                data.standardisation().original(all.mean(first + gap)),
                                data.standardisation().sd() * all.sd(first + gap),
                                z)));
    }

    /** Frees the drawers. The results can still be had. */
    @Override
    public void close() {
        workspaces.forEach(inProgress::close);
        workspaces.clear();
    }

    private final class SparseChain implements Chain {
        private final Randoms random;
        private final DrawnMaps draw = DrawnMaps.empty(layout.terms(), layout.points(), gaps);
        private final RunningMoments sums = new RunningMoments(draw.size());
        private final AnovaMonitor.Reading reading;
        private List<double[]> vectors = system.processes.atModes();
        private float[][] round = new float[0][];

        /** What fixes the round, so that a checkpoint need not hold it. */
        private double key;

        private int used = width;
        private boolean isMade;
        private int failures;

        SparseChain(Randoms random) {
            this.random = random;
            reading = new AnovaMonitor.Reading(
                    source -> system.processes.point(vectors, source),
                    draw.functions(),
                    draw.errorSquares(),
                    draw.values());
        }

        /** The parameters that are monitored come from Laplace's approximation, apart from the functions. */
        @Override
        public void advance(boolean warmingUp) {
            if (warmingUp) {
                return;
            }
            if (used == width) {
                key = random.uniform();
                used = 0;
                isMade = false;
            }
            if (!isMade) {
                makeRound();
            }
            sums.add(round[used]);
            draw.read(round[used++]);
            vectors = system.processes.draw(random);
        }

        private void makeRound() {
            round = round.length == 0 ? new float[width][draw.size()] : round;
            Randoms own = Randoms.keyed(inProgress.seed(), Double.doubleToLongBits(key));
            MapDrawer drawer = borrow();
            int before = drawer.failures();
            drawer.draw(own, gaps, round);
            failures += drawer.failures() - before;
            idle.add(drawer);
            isMade = true;
        }

        @Override
        public void monitor(double[] values) {
            quantities.read(reading, values);
        }

        @Override
        public void record(int block, double[] values) {
            if (block > 0) {
                double[] functions = draw.functions().get(layout.apart().get(block - 1));
                System.arraycopy(functions, 0, values, DrawLayout.PARAMETERS, functions.length);
                return;
            }
            for (int term = 0; term < layout.terms().size(); term++) {
                layout.put(term, draw.functions().get(term), values);
            }
            System.arraycopy(draw.errorSquares(), 0, values, layout.error(), layout.points());
        }

        @Override
        public void transfer(Snapshot snapshot) {
            key = snapshot.value(key);
            used = (int) snapshot.value(used);
            failures = (int) snapshot.value(failures);
            sums.transfer(snapshot);
        }

        @Override
        public void close() {
            round = new float[0][];
        }
    }
}
