package org.curvewise.anova.internal.sampler.vecchia;

import java.util.BitSet;
import org.curvewise.anova.internal.data.MapGrid;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Engine;

/** About how many numbers a fit of large maps holds, and so how many rounds of draws it can make at once. */
public final class VecchiaMemory {
    /** Drawers that only add speed must leave room in the part of the heap that holds long-lived arrays. */
    private static final double LASTING_SHARE = 2 / 3.0;

    /** The rows that a chain holds: a draw, its moments, and a round's moments and kept draws. */
    private static final int ROWS_OF_CHAIN = 7;

    /** Those of a round that is being made. */
    private static final int ROWS_OF_ROUND = 4;

    /** The lists, factors and data. */
    private final double shared;

    private final double kept;
    private final double chains;
    private final double drawer;

    /**
     * Counts them.
     *
     * @param kept the values of the kept draws
     */
    public VecchiaMemory(MapGrid grid, VecchiaDesign model, int chains, double kept) {
        this.kept = kept;
        int terms = model.design().terms().size();
        double functions = model.design().terms().stream().mapToInt(Term::size).sum();
        double row = (functions + 1) * grid.points() + grid.data().gaps();
        double holes =
                grid.holes().stream().distinct().mapToInt(BitSet::cardinality).sum();
        double factors = model.strata().all().size() + terms + (grid.maps() == 1 ? 4 : 5);
        shared = (model.neighbours() + 2.0) * (grid.points() * factors + 2 * holes)
                + grid.points() * (6.0 * grid.maps() + 16.0 * VecchiaSystem.carriers(grid, model.strata()));
        this.chains = chains * ROWS_OF_CHAIN * row;
        drawer = MapDrawer.size(grid, model) + ROWS_OF_ROUND * row;
    }

    /** Refuses a fit for which the heap is too small even with one drawer. Summaries take a copy of the kept draws. */
    public void requireHeap() {
        FitInProgress.requireHeap(shared + kept + Math.max(chains + drawer, kept), "use fewer chains() or points");
    }

    /** One drawer for each thread, or as many as this fit's shares of the heap and of the backend have room for. */
    public int drawers(Backend backend, Engine engine) {
        double heap = LASTING_SHARE * Runtime.getRuntime().maxMemory() / Double.BYTES / engine.fitsAtOnce();
        double room = Math.min(heap - kept - chains, (double) backend.capacity() / engine.fitsAtOnce());
        return (int) Math.max(1, Math.min(engine.workers().threads(), (room - shared) / drawer));
    }
}
