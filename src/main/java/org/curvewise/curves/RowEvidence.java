package org.curvewise.curves;

import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;

/**
 * What the data say about a change d in the first r coordinates of each of n functions. The log likelihood gains
 * gᵢdᵀ − dHᵢdᵀ/2. The functions are listed in the order in which the data are batched.
 */
public final class RowEvidence {
    private final Workspace workspace;

    /** Hᵢ, r x r for each function. */
    final Batch information;

    /** gᵢ, n x r. */
    final Batch scores;

    /** The place of each function in the list, and the function at each place. */
    final Indices places;

    final Indices listed;

    /** Room for functions that have the given places in the list. */
    public RowEvidence(Workspace workspace, int[] places, int rank) {
        this.workspace = workspace;
        information = workspace.allocate(places.length, rank, rank);
        scores = workspace.matrix(places.length, rank);
        int[] order = new int[places.length];
        for (int i = 0; i < places.length; i++) {
            order[places[i]] = i;
        }
        this.places = workspace.indices(1, places);
        listed = workspace.indices(1, order);
    }

    /**
     * Sets the evidence on some functions, from the given place on.
     *
     * @param regressors the whitened effects of the coordinates on a function's m values, m x r for each
     * @param residuals those values' whitened residuals, 1 x m for each
     */
    public void set(int first, Batch regressors, Batch residuals) {
        int count = regressors.count();
        workspace.product(regressors.t(), regressors, information.slice(first, count));
        workspace.product(residuals, regressors, scores.rowRange(first, count).regroup(1));
    }
}
