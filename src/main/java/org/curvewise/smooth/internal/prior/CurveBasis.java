package org.curvewise.smooth.internal.prior;

import java.util.Arrays;
import org.curvewise.FitState;
import org.curvewise.curves.CurveProcess;
import org.curvewise.curves.MeanEvidence;
import org.curvewise.curves.PriorMean;
import org.curvewise.fitting.Standardisation;
import org.curvewise.gp.Domain;
import org.curvewise.gp.LowRankBasis;
import org.curvewise.gp.varying.Profiles;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.Eigen;
import org.curvewise.observation.NoiseWhitening;
import org.curvewise.observation.ObservedCurves;

/**
 * What is frozen before sampling: a curve is centre + sd·(μ₀(t) + b(t)·x), and only its coefficients x are random. The
 * basis b(t) is the size h(t), times a stationary basis at the warped time w(t), times an orthogonal matrix.
 *
 * <p>Equations 1 and 9 of docs/methods/smooth.md.
 *
 * @param turn that orthogonal matrix, row by row, or empty for the identity
 */
public record CurveBasis(
        Standardisation units,
        PriorMean priorMean,
        Profiles profiles,
        LowRankBasis basis,
        double[] turn,
        PriorMeanError meanError) {
    /**
     * The basis of a process, turned so that its functions are orthogonal over the data and the best measured is first.
     *
     * @param counts the weight of each pooled time in that orthogonality
     */
    public static CurveBasis of(Workspace workspace, CurveProcess fitted, ObservedCurves data, double[] counts) {
        VaryingProcess process = fitted.estimate().process();
        double[] times = data.times();
        LowRankBasis basis = fitted.basis(data, counts);

        Profiles shape = process.profiles();
        double[] size = Arrays.stream(shape.size())
                .map(value -> value + Math.log(process.variance()) / 2)
                .toArray();
        Profiles sized = new Profiles(shape.splines(), size, shape.speed(), shape.noise());
        double[] weights = process.noiseSds(times);
        Arrays.setAll(weights, i -> Math.sqrt(counts[i]) / weights[i]);
        try (Batch rows = new CurveBasis(
                                fitted.units(), fitted.mean(), sized, basis, new double[0], PriorMeanError.NONE)
                        .basisAt(workspace, times);
                Batch gram = workspace.matrix(basis.rank(), basis.rank())) {
            weigh(workspace, weights, rows);
            if (NoiseWhitening.isShared(data, process)) {
                NoiseWhitening.applyShared(workspace, data, process, rows);
            }
            workspace.product(rows.t(), rows, gram.upper());
            CurveBasis turned = new CurveBasis(
                    fitted.units(),
                    fitted.mean(),
                    sized,
                    basis,
                    Eigen.of(workspace, gram).vectors(),
                    PriorMeanError.NONE);
            return new CurveBasis(
                    fitted.units(),
                    fitted.mean(),
                    sized,
                    basis,
                    turned.turn,
                    PriorMeanError.of(workspace, turned, MeanEvidence.givenCurves(data, process)));
        }
    }

    /** Multiplies each row of a matrix by its weight. */
    public static void weigh(Workspace workspace, double[] weights, Batch rows) {
        try (Batch column = workspace.matrix(weights.length, 1, weights)) {
            workspace.multiplyEntries(1, rows, column, 0, rows);
        }
    }

    public Domain domain() {
        return profiles.domain();
    }

    public int rank() {
        return basis.rank();
    }

    /** The curve with coefficients of zero, in the units of the data. */
    public double[] baseline(Workspace workspace, double[] times) {
        double[] values = priorMean.at(workspace, times);
        Arrays.setAll(values, i -> units.original(values[i]));
        return values;
    }

    /** A new matrix with b(t) in each row. */
    public Batch basisAt(Workspace workspace, double[] times) {
        Batch plain = basis.at(workspace, profiles.warped(times));
        weigh(workspace, profiles.sizeAt(times), plain);
        if (turn.length == 0) {
            return plain;
        }
        Batch turned = workspace.matrix(times.length, rank());
        try (plain;
                Batch rotation = workspace.matrix(rank(), rank(), turn)) {
            workspace.product(plain, rotation, turned);
        }
        return turned;
    }

    /** The variance that the basis leaves out at each time, given the matrix from {@link #basisAt}. */
    public double[] leftOut(Workspace workspace, double[] times, Batch rows) {
        double[] sizes = profiles.sizeAt(times);
        double[] variances = new double[times.length];
        workspace.squaredNorms(rows.regroup(1), variances);
        Arrays.setAll(variances, i -> Math.max(0, sizes[i] * sizes[i] - variances[i]));
        return variances;
    }

    /** A new matrix with the functions of the {@link PriorMeanError} in each time's row, likewise. */
    public Batch meanErrorAt(Workspace workspace, double[] times, Batch rows) {
        return meanError.at(workspace, priorMean, times, rows);
    }

    /** A new matrix of the covariances that the basis leaves out, likewise. */
    public Batch leftOutCovariance(Workspace workspace, double[] times, Batch rows) {
        Batch covariance = new VaryingProcess(basis.kernel(), profiles).covariance(workspace, times);
        workspace.product(-1, rows, rows.t(), 1, covariance);
        return covariance;
    }

    /** A new matrix with, in each time's row, further functions that make up what the basis leaves out there. */
    public Batch furtherAt(Workspace workspace, double[] times) {
        Batch rows = basis.furtherAt(workspace, profiles.warped(times));
        weigh(workspace, profiles.sizeAt(times), rows);
        return rows;
    }

    /** A new matrix of the covariance of the coefficients under another process, given the times of the pivots. */
    public Batch covarianceUnder(Workspace workspace, VaryingProcess other, double[] pivotTimes) {
        Batch covariance = other.covariance(workspace, pivotTimes);
        double[] weights =
                Arrays.stream(profiles.sizeAt(pivotTimes)).map(size -> 1 / size).toArray();
        try (Batch row = workspace.matrix(1, rank(), weights);
                Batch rotation = workspace.matrix(rank(), rank(), turn);
                Batch half = workspace.matrix(rank(), rank())) {
            workspace.multiplyEntries(1, covariance, row, 0, covariance);
            weigh(workspace, weights, covariance);
            basis.toCoefficients(workspace, covariance);
            workspace.product(covariance, rotation, half);
            workspace.product(rotation.t(), half, covariance);
        }
        return covariance;
    }

    /** What the coefficients have to explain. */
    public ObservedCurves residuals(Workspace workspace, ObservedCurves data) {
        return data.minus(baseline(workspace, data.times()), units.sd());
    }

    public void save(FitState state) {
        domain().save(state);
        units.save(state);
        priorMean.save(state);
        meanError.save(state);
        profiles.save(state, "profiles");
        basis.save(state.put("basis.turn", turn));
    }

    public static CurveBasis restore(FitState state) {
        Domain domain = Domain.restore(state);
        return new CurveBasis(
                Standardisation.restore(state),
                PriorMean.restore(state, domain),
                Profiles.restore(state, "profiles", domain),
                LowRankBasis.restore(state),
                state.has("basis.turn") ? state.doubles("basis.turn") : new double[0],
                PriorMeanError.restore(state));
    }
}
