package org.curvewise.smooth.internal.prior;

import org.curvewise.FitState;
import org.curvewise.curves.MeanEvidence;
import org.curvewise.curves.PriorMean;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * The error of the prior mean that the sampled mean cannot take up, because the curves' basis does not have its shapes,
 * or gives them too little variance. It is Z(t)·ω with standard normal ω, where Z(t) = b₀(t)·L − b(t)·J, and b₀ are the
 * functions of the mean's own process that the data determine.
 *
 * <p>Equation 28 of docs/methods/smooth.md.
 *
 * @param own L, row by row
 * @param takenUp J, row by row
 */
public record PriorMeanError(double[] own, double[] takenUp) {
    /** A prior mean that is taken as known. */
    static final PriorMeanError NONE = new PriorMeanError(new double[0], new double[0]);

    /** Given the evidence, the weights of b₀ are normal. The basis then takes up a ridge regression of each on it. */
    static PriorMeanError of(Workspace workspace, CurveBasis basis, MeanEvidence evidence) {
        int knots = evidence.knots().length;
        Batch root = workspace.matrix(knots, knots);
        workspace.factor(workspace.matrix(knots, knots, evidence.precision()), 0, root);
        Batch functions = basis.priorMean().seenAt(workspace, evidence.knots());
        int count = functions.columns();
        Batch measured = workspace.matrix(knots, count);
        Batch design = workspace.matrix(knots, basis.rank());
        workspace.product(root.upper(), functions, measured);
        workspace.product(root.upper(), basis.basisAt(workspace, evidence.knots()), design);

        Batch gram = workspace.matrix(basis.rank(), basis.rank());
        Batch factor = workspace.matrix(basis.rank(), basis.rank());
        Batch regression = workspace.matrix(basis.rank(), count);
        workspace.product(design.t(), design, gram.upper());
        workspace.factor(gram, 1, factor);
        workspace.product(design.t(), measured, regression);
        workspace.solveLeft(factor.t(), regression);
        workspace.solveLeft(factor, regression);
        workspace.product(-1, design, regression, 1, measured);

        Batch precision = workspace.matrix(count, count);
        Batch precisionRoot = workspace.matrix(count, count);
        Batch inverse = workspace.identity(count);
        workspace.product(measured.t(), measured, precision.upper());
        workspace.product(1, regression.t(), regression, 1, precision.upper());
        workspace.factor(precision, 1, precisionRoot);
        workspace.solveLeft(precisionRoot, inverse);
        workspace.solveRight(regression, precisionRoot);
        return new PriorMeanError(workspace.download(inverse), workspace.download(regression));
    }

    /** A new matrix with Z(t) in each row, given the one with b(t). */
    Batch at(Workspace workspace, PriorMean mean, double[] times, Batch basis) {
        if (own.length == 0) {
            return workspace.matrix(times.length, 1);
        }
        int count = mean.seen().rank();
        Batch functions = workspace.matrix(times.length, count);
        try (Batch seen = mean.seenAt(workspace, times);
                Batch first = workspace.matrix(count, count, own);
                Batch second = workspace.matrix(basis.columns(), count, takenUp)) {
            workspace.product(seen, first, functions);
            workspace.product(-1, basis, second, 1, functions);
        }
        return functions;
    }

    void save(FitState state) {
        state.put("blur.own", own).put("blur.taken_up", takenUp);
    }

    static PriorMeanError restore(FitState state) {
        return state.has("blur.own")
                ? new PriorMeanError(state.doubles("blur.own"), state.doubles("blur.taken_up"))
                : NONE;
    }
}
