package org.curvewise.anova.internal.sampler.vecchia;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.curvewise.gp.vecchia.NeighbourLists;
import org.curvewise.linalg.Neighbourhoods;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/** The lists of a {@link Geometry}, by the same names, as one backend holds them. */
final class Patterns {
    final Geometry geometry;
    final Neighbourhoods everywhere;
    final Neighbourhoods observed;
    final @Nullable Neighbourhoods beyond;
    final Map<BitSet, Neighbourhoods> holes = new HashMap<>();

    /** The lists of white noise at the observed points, which needs no neighbours. */
    final Neighbourhoods alone;

    /** Stores the lists. They last as long as the workspace. */
    Patterns(Workspace workspace, Geometry geometry) {
        this.geometry = geometry;
        observed = geometry.observed.store(workspace);
        everywhere = geometry.beyond == null ? observed : geometry.everywhere.store(workspace);
        beyond = geometry.beyond == null ? null : geometry.beyond.store(workspace);
        geometry.holes.forEach((own, lists) -> holes.put(own, lists.store(workspace)));
        int[] points = geometry.grid.observed().stream().toArray();
        alone = NeighbourLists.alone(geometry.points.size(), points).store(workspace);
        workspace.finish();
    }
}
