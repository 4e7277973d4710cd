package org.curvewise.covreg.internal.sampler;

import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;

/** The signal sᵢ = ξ(xᵢ)ηᵢ of each row: the L numbers through which the factors reach the series. */
final class Signals {
    /** sᵢ in each column, L x n. */
    final Batch values;

    private final Workspace workspace;
    private final Normals normals;
    private final SignalPosterior posterior;

    Signals(Workspace workspace, Normals normals, SignalPosterior posterior) {
        this.workspace = workspace;
        this.normals = normals;
        this.posterior = posterior;
        values = workspace.matrix(posterior.means.rows(), posterior.means.columns());
    }

    /**
     * Draws the signals. They must have their prior, and the likelihood its systems. Equation 21 of
     * docs/methods/covreg.md.
     */
    void draw() {
        normals.fill(values);
        posterior.update(values);
        workspace.copy(posterior.means, values);
    }
}
