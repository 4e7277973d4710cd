package org.curvewise.anova.internal.sampler.vecchia;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.Estimate;
import org.curvewise.Estimates;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.sampler.AnovaMonitor;
import org.curvewise.anova.internal.sampler.DrawLayout;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Trial;
import org.curvewise.mcmc.Chain;
import org.curvewise.mcmc.KeptDraws;
import org.curvewise.mcmc.Run;
import org.curvewise.mcmc.Sampler;
import org.curvewise.mcmc.Summaries;
import org.curvewise.random.Randoms;

/**
 * The posterior of large maps, for the chain runner. Draws are independent, and a chain makes them in
 * <i>rounds</i> of as many as a drawer makes at once. Its blocks are the draws that {@link DrawLayout} describes, and
 * those of each term that is kept apart.
 */
public final class VecchiaSampler implements Sampler, AutoCloseable {
    /** The values that the kept draws may have, of the terms that are together, and again of those that are apart. */
    private static final int ROOM = 32_000_000;

    /** Thinning keeps over half of a block's capacity. */
    private static final int LEAST_CAPACITY = 96;

    private static final int MOST_CAPACITY = 4000;
    private static final int MOST_DRAWS = 2000;

    private final StandardisedCurves data;
    private final DrawLayout layout;
    private final AnovaMonitor monitor;
    private final DrawerPool drawers;
    private final List<VecchiaChain> chains = new ArrayList<>();

    /**
     * Who makes the draws. No result depends on the drawers.
     *
     * @param drawers the most rounds that are made at once
     */
    public record Crew(int chains, int drawers) {}

    public VecchiaSampler(
            FitInProgress inProgress, Backend backend, VecchiaDesign model, VecchiaStart start, Crew crew) {
        VecchiaSystem system = start.system(backend);
        data = system.geometry.grid.data();
        layout = DrawLayout.of(model.design().terms(), data.locations().size());
        monitor = new AnovaMonitor(data, model.design(), layout.points(), system.processes.atModes()::get);
        drawers = new DrawerPool(inProgress, backend, system, watched(), crew);
    }

    /** The positions in a row that the monitored quantities read. */
    private int[] watched() {
        int[] points = monitor.points();
        return IntStream.concat(
                        IntStream.range(0, firstGap() / layout.points())
                                .flatMap(stretch ->
                                        Arrays.stream(points).map(point -> stretch * layout.points() + point)),
                        Arrays.stream(monitor.gaps()).map(gap -> firstGap() + gap))
                .toArray();
    }

    /** Where the values in the gaps start in a row. */
    private int firstGap() {
        return (layout.terms().stream().mapToInt(Term::size).sum() + 1) * layout.points();
    }

    /** The names of the variances, ranges and slopes. */
    public List<String> parameters() {
        return monitor.quantities().parameters();
    }

    public DrawLayout layout() {
        return layout;
    }

    @Override
    public List<String> monitored() {
        return monitor.quantities().names();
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
        VecchiaChain chain = new VecchiaChain(drawers, layout, monitor.quantities(), random);
        chains.add(chain);
        return chain;
    }

    /** The time of one round by itself. */
    public double secondsPerRound() {
        return Trial.time(() -> drawers.draw(Randoms.stream(0, 0), new BitSet()));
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
        RunningMoments all = RunningMoments.pooled(
                chains.stream().map(chain -> chain.moments).toList());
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
        int first = firstGap();
        double z = Summaries.normalQuantile(level);
        return Estimates.of(
                data.gaps(),
                gap -> data.link()
                        .ofValue(Summaries.normal(
                                data.standardisation().original(all.mean(first + gap)),
                                data.standardisation().sd() * all.sd(first + gap),
                                z)));
    }

    /** Frees the drawers. The results can still be had. */
    @Override
    public void close() {
        drawers.close();
    }
}
