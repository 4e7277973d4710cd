package org.curvewise.anova.internal.sampler.vecchia;

import java.util.BitSet;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.function.IntFunction;
import org.curvewise.anova.internal.data.StandardisedCurves;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;

/** The drawers that all chains share. One holds nothing between rounds, so there are only as many as work at once. */
final class DrawerPool implements AutoCloseable {
    final VecchiaSystem system;
    final int width;

    /** The points of each map whose values end a row. */
    final List<int[]> gaps;

    private final FitInProgress inProgress;
    private final Backend backend;
    private final int[] watched;
    private final int roundsPerChain;
    private final Semaphore permits;
    private final Queue<MapDrawer> idle = new ConcurrentLinkedQueue<>();
    private final Queue<Workspace> workspaces = new ConcurrentLinkedQueue<>();

    /**
     * A pool that has no drawer yet.
     *
     * @param watched the positions in a row that are read from every draw
     */
    DrawerPool(
            FitInProgress inProgress, Backend backend, VecchiaSystem system, int[] watched, VecchiaSampler.Crew crew) {
        this.inProgress = inProgress;
        this.backend = backend;
        this.system = system;
        this.watched = watched;
        width = MapDrawer.width(system.geometry.grid, system.strata);
        gaps = system.geometry.grid.data().curves().stream()
                .map(StandardisedCurves.Curve::gaps)
                .toList();
        permits = new Semaphore(crew.drawers());
        roundsPerChain = (crew.drawers() + crew.chains() - 1) / crew.chains();
    }

    /** Makes the first of the rounds that a chain needs, and as many more as its share of the drawers can. */
    List<Round> draw(int needed, IntFunction<Randoms> streams, IntFunction<BitSet> wantedWhole) {
        return inProgress
                .engine()
                .workers()
                .map(Math.min(needed, roundsPerChain), i -> draw(streams.apply(i), wantedWhole.apply(i)));
    }

    Round draw(Randoms random, BitSet wantedWhole) {
        permits.acquireUninterruptibly();
        try {
            Workers.checkInterrupt();
            MapDrawer spare = idle.poll();
            MapDrawer drawer = spare == null ? newDrawer() : spare;
            try {
                return drawer.draw(random, wantedWhole);
            } finally {
                idle.add(drawer);
            }
        } finally {
            permits.release();
        }
    }

    private MapDrawer newDrawer() {
        Workspace workspace = backend.open();
        workspaces.add(workspace);
        return new MapDrawer(workspace, system, width, gaps, watched);
    }

    @Override
    public void close() {
        idle.clear();
        workspaces.forEach(inProgress::close);
        workspaces.clear();
    }
}
