package org.curvewise.anova.internal.posterior;

import java.util.List;

/** A way to carry functions from the knots to new points, by a draw from their conditional prior. */
public interface Extension {
    /** Takes one draw of all a term's functions at the new points. Several threads may call it, for different draws. */
    interface Sink {
        void take(int draw, int term, double[] functions);
    }

    /** Extends the chosen draws of some terms that were kept together, with random streams from the given one on. */
    void extend(List<Integer> terms, int[] chosen, long stream, Sink sink);
}
