package org.curvewise.anova.internal.sampler.vecchia;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.curvewise.anova.internal.data.Strata;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/** Keeps one geometry's lists, and its latest system, on each backend that is asked for, so none is made twice. */
public final class VecchiaSystems implements AutoCloseable {
    final Geometry geometry;

    private final Strata strata;
    private final Map<Backend, Holding> holdings = new HashMap<>();

    private static final class Holding {
        private final Workspace lasting;
        private @Nullable Patterns patterns;
        private @Nullable Workspace passing;
        private @Nullable VecchiaSystem system;

        Holding(Backend backend) {
            lasting = backend.open();
        }

        void dropSystem() {
            system = null;
            if (passing != null) {
                passing.close();
            }
        }

        void close() {
            try (lasting) {
                dropSystem();
            }
        }
    }

    public VecchiaSystems(Geometry geometry, Strata strata) {
        this.geometry = geometry;
        this.strata = strata;
    }

    /**
     * The system under some covariances. It lasts until others are asked for on that backend.
     *
     * @param maps whose holes may have any values, which are only where a solve starts
     */
    VecchiaSystem on(Backend backend, Processes processes, List<double[]> maps) {
        Holding holding = holdings.computeIfAbsent(backend, Holding::new);
        if (holding.patterns == null) {
            holding.patterns = new Patterns(holding.lasting, geometry);
        }
        if (holding.system == null || !holding.system.processes.equals(processes)) {
            holding.dropSystem();
            holding.passing = backend.open();
            holding.system = new VecchiaSystem(holding.passing, holding.patterns, strata, processes, maps);
        }
        return holding.system;
    }

    /** Frees what every other backend holds. */
    public void keepOnly(Backend backend) {
        List.copyOf(holdings.keySet()).stream()
                .filter(other -> !other.equals(backend))
                .forEach(other -> holdings.remove(other).close());
    }

    @Override
    public void close() {
        holdings.values().forEach(Holding::close);
        holdings.clear();
    }
}
