package org.curvewise.anova.internal.sampler.vecchia;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.List;
import java.util.Queue;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.sampler.AnovaMonitor;
import org.curvewise.anova.internal.sampler.DrawLayout;
import org.curvewise.gp.Covariance;
import org.curvewise.mcmc.Chain;
import org.curvewise.mcmc.MonitoredQuantities;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Randoms;
import org.jspecify.annotations.Nullable;

/**
 * Hands out independent draws one at a time. A round depends only on the chain's key and its own number, so several can
 * be made at once, and a checkpoint need not hold any.
 */
final class VecchiaChain implements Chain {
    /** Those of all the rounds that it has begun, with their draws that are still to be handed out. */
    final RunningMoments moments;

    /** The solves in those rounds that gave up. */
    int failures;

    private final DrawerPool drawers;
    private final Processes processes;
    private final DrawLayout layout;
    private final MonitoredQuantities<AnovaMonitor.Reading> quantities;
    private final Randoms random;
    private final long key;
    private final DrawnMaps draw;
    private final AnovaMonitor.Reading reading;
    private final Queue<Round> ahead = new ArrayDeque<>();
    private List<Covariance> covariances;
    private @Nullable Round round;
    private int drawn;
    private int due;
    private LongPredicate recorded = any -> true;

    VecchiaChain(
            DrawerPool drawers,
            DrawLayout layout,
            MonitoredQuantities<AnovaMonitor.Reading> quantities,
            Randoms random) {
        this.drawers = drawers;
        this.layout = layout;
        this.quantities = quantities;
        this.random = random;
        processes = drawers.system.processes;
        key = Double.doubleToLongBits(random.uniform());
        draw = DrawnMaps.empty(layout.terms(), layout.points(), drawers.gaps);
        moments = new RunningMoments(draw.size(), 0);
        covariances = processes.atModes();
        reading = new AnovaMonitor.Reading(
                source -> covariances.get(source), draw.functions(), draw.errorSquares(), draw.values());
    }

    @Override
    public void expect(int draws, LongPredicate isRecorded) {
        due = draws;
        recorded = isRecorded;
    }

    /** The parameters that are monitored come from Laplace's approximation, apart from the functions. */
    @Override
    public void advance(boolean warmingUp) {
        if (warmingUp) {
            return;
        }
        int place = drawn % drawers.width;
        if (round == null || place == 0) {
            round = null;
            round = nextRound();
        }
        if (place == 0) {
            moments.add(round.moments);
            failures += round.failures;
        }
        round.read(place, draw);
        drawn++;
        covariances = processes.draw(random);
    }

    private Round nextRound() {
        if (ahead.isEmpty()) {
            int first = drawn / drawers.width;
            int needed = Math.max(1, (due + drawers.width - 1) / drawers.width - first);
            ahead.addAll(drawers.draw(needed, i -> Randoms.keyed(key, first + i), i -> wantedWhole(first + i)));
        }
        return ahead.remove();
    }

    private BitSet wantedWhole(int number) {
        return IntStream.range(0, drawers.width)
                .filter(place -> recorded.test((long) number * drawers.width + place + 1))
                .collect(BitSet::new, BitSet::set, BitSet::or);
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
        drawn = (int) snapshot.value(drawn);
        failures = (int) snapshot.value(failures);
        moments.transfer(snapshot);
    }

    @Override
    public void close() {
        round = null;
        ahead.clear();
    }
}
