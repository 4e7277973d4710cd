package org.curvewise.smooth.internal.prior;

import java.util.OptionalDouble;
import org.curvewise.curves.CurveProcess;
import org.curvewise.gp.LowRankBasis;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Grids;
import org.curvewise.observation.ObservedCurves;

/** The basis and the prior of {@link org.curvewise.Preset#PAPER}. */
public record PaperPrior(CurveBasis curveBasis, PopulationPrior prior) {
    private static final double DEFAULT_DELTA = 5;
    /**
     * The share of the noise in a mean of every value that the basis may leave out: too little for the data to show.
     */
    private static final double UNDETECTABLE = 0.3;

    /** Chooses them from the data. Equation 2 of docs/methods/smooth-paper.md. */
    public static PaperPrior of(CurveProcess.Fitter fitter, ObservedCurves data, double[] grid, OptionalDouble delta) {
        CurveProcess fitted = fitter.smoothest(data, fitter.stationary(data));
        VaryingProcess process = fitted.estimate().process();
        PaperHeuristics heuristics;
        try (Workspace workspace = fitter.backend().open()) {
            heuristics = new PaperHeuristics(data.standardised(fitted.units()), fitted.residuals(workspace, data));
        }
        double tolerance = UNDETECTABLE * process.noiseVariance() / data.observations() / process.variance();
        LowRankBasis basis = LowRankBasis.of(
                heuristics.kernel(fitter.domain(), fitter.order(), process.kernel()),
                fitter.domain().points(Grids.union(CurveProcess.candidates(data), grid)),
                Math.min(CurveProcess.LEFT_OUT, tolerance),
                CurveProcess.MAX_RANK);
        return new PaperPrior(
                new CurveBasis(
                        fitted.units(),
                        fitted.mean().asKnown(),
                        Profiles.flat(fitter.domain()),
                        basis,
                        new double[0],
                        PriorMeanError.NONE),
                heuristics.prior(delta.orElse(DEFAULT_DELTA), fitted.units().sd()));
    }
}
