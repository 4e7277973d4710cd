package org.curvewise.smooth;

import java.util.Arrays;
import org.curvewise.FitState;
import org.curvewise.gp.Domain;
import org.curvewise.gp.LowRankBasis;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/**
 * What is frozen before sampling: a curve is centre + scale·(μ₀(t) + b(t)·x), and only its coefficients x are random.
 */
record Frame(Domain domain, double centre, double scale, PriorMean priorMean, LowRankBasis basis) {

    /** The curve with coefficients of zero, in the user's units. */
    double[] baseline(Workspace workspace, double[] times) {
        double[] values = priorMean.at(workspace, domain.points(times));
        Arrays.setAll(values, i -> centre + scale * values[i]);
        return values;
    }

    /** A new matrix with b(t) in each row. */
    Batch basisAt(Workspace workspace, double[] times) {
        return basis.at(workspace, domain.points(times));
    }

    /** What the coefficients have to explain. */
    Sample residuals(Workspace workspace, Sample sample) {
        return sample.minus(baseline(workspace, sample.times()), scale);
    }

    int rank() {
        return basis.rank();
    }

    void save(FitState state) {
        domain.save(state);
        state.put("units", new double[] {centre, scale});
        priorMean.save(state);
        basis.save(state);
    }

    static Frame restore(FitState state) {
        double[] units = state.doubles("units");
        return new Frame(
                Domain.restore(state), units[0], units[1], PriorMean.restore(state), LowRankBasis.restore(state));
    }
}
