package org.curvewise.fitting;

import org.curvewise.FitState;
import org.curvewise.FitSummary;

/** What a model's internals hand back, from which its public class makes the fit just as it would from a file. */
public record FinishedFit(FitSummary summary, FitState state) {}
