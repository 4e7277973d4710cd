package org.curvewise;

import java.util.List;

/** A fitted model. It is immutable, and safe to share between threads. */
public interface Fit {
    /** What was fitted and how it went. */
    FitSummary summary();

    /** The results as tidy tables: the CSV files of the command line. */
    List<Table> tables();

    /** All that a saved fit holds besides its summary. */
    FitState state();
}
