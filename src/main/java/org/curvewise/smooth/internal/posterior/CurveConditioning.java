package org.curvewise.smooth.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.CurveBatch;
import org.curvewise.observation.NoiseWhitening;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.smooth.internal.data.GridGaps;
import org.curvewise.smooth.internal.posterior.ConditionedCurves.Form;
import org.jspecify.annotations.Nullable;

/**
 * The Gaussian distribution of some curves given their data and one draw of the population.
 *
 * <p>A curve's coefficients are μ + Rᵀξ with standard normal ξ. With its values' departures from the mean, and the rows
 * of B·Rᵀ, each divided by the SD of the noise, y = W·ξ plus standard normal noise. Each batch of curves takes the
 * cheapest exact way to the distribution of ξ.
 *
 * <p>Equation 26 of docs/methods/smooth.md.
 */
final class CurveConditioning {
    private final Workspace workspace;
    private final PopulationDraws.Replay replay;
    /** B, the basis at the pooled times, p x r. */
    private final Batch basis;
    /** The mean at those times, 1 x p. */
    private final Batch meanRow;
    /** One over the SD of the noise there, p x 1. */
    private final Batch weightColumn;
    /** WWᵀ, p x p, upper triangle, if curves pick their covariances out of it. */
    private final @Nullable Batch covariance;

    /** W at the pooled times, p x r. */
    final Batch whitened;
    /** The mean at those times. */
    final double[] meanValues;
    /** One over the SD of the noise there. */
    final double[] noiseWeights;
    /** The curves in parts. Their order is that of the rows of every result. */
    final List<ConditionedCurves> parts = new ArrayList<>();

    /** A batch with its way, and about how many multiply-adds that takes for one draw. */
    private record Plan(CurveBatch batch, Form form, double work) {}

    /** Prepares for the residuals of some curves, of which some may have no value. Their noise may persist. */
    CurveConditioning(
            Workspace workspace,
            ObservedCurves residuals,
            Batch basis,
            PopulationDraws.Replay replay,
            boolean persists) {
        this.workspace = workspace;
        this.basis = basis;
        this.replay = replay;
        int times = basis.rows();
        int rank = basis.columns();
        meanValues = new double[times];
        noiseWeights = new double[times];
        meanRow = workspace.matrix(1, times);
        weightColumn = workspace.matrix(times, 1);
        whitened = workspace.matrix(times, rank);
        boolean whitens = residuals.hasSites() || persists;
        List<Plan> plans = plans(residuals, rank, whitens);
        covariance =
                plans.stream().anyMatch(plan -> plan.form() == Form.PICKED) ? workspace.matrix(times, times) : null;
        ConditioningScratch room = new ConditioningScratch(workspace);
        int first = 0;
        for (Plan plan : plans) {
            CurveBatch batch = plan.batch();
            int most = batch.shared()
                    ? batch.size()
                    : workspace.batchLimit(batch.length() * (2L * Math.min(2 * rank, batch.length()) + rank));
            for (CurveBatch part : batch.parts(most)) {
                NoiseWhitening whitening = whitens ? new NoiseWhitening(workspace, part, residuals.times()) : null;
                parts.add(new ConditionedCurves(workspace, this, room, part, plan.form(), first, whitening));
                first += part.size();
            }
        }
    }

    /** Curves whose noise must be whitened can share nothing of the whole grid's. */
    private static List<Plan> plans(ObservedCurves curves, int rank, boolean whitens) {
        double times = curves.times().length;
        List<CurveBatch> batches = CurveBatch.of(curves.curves());
        List<Plan> best =
                batches.stream().map(batch -> plan(batch, rank, false)).toList();
        if (whitens) {
            return best;
        }
        List<Plan> picking =
                batches.stream().map(batch -> plan(batch, rank, true)).toList();
        double gridWork = times * times * rank / 2;
        double least = Math.min(total(best), total(picking) + gridWork);
        best = least < total(best) ? picking : best;
        double gapWork = gridWork + 1.5 * times * times * times;
        for (ObservedCurve curve : curves.curves()) {
            double gaps = times - curve.length();
            gapWork += curve.repeatsTimes()
                    ? Double.POSITIVE_INFINITY
                    : gaps * gaps * (gaps / 6 + 50 + times / 2) + 8 * times * (times + 100);
        }
        return gapWork < least
                ? List.of(new Plan(
                        new CurveBatch(GridGaps.sorted(curves.curves()), true, (int) times),
                        Form.NEARLY_COMPLETE,
                        gapWork))
                : best;
    }

    private static Plan plan(CurveBatch batch, int rank, boolean picking) {
        double length = batch.length();
        double each = batch.size() * 20 * length * rank;
        double order = Math.min(length, rank);
        double built = batch.patterns() * order * (order * (order / 3 + 30) + length * rank * 0.75);
        double picked = batch.patterns() * length * length * (length / 3 + 50);
        return picking && !batch.shared() && picked < built
                ? new Plan(batch, Form.PICKED, picked + each)
                : new Plan(batch, length <= rank ? Form.SHORT : Form.LONG, built + each);
    }

    private static double total(List<Plan> plans) {
        return plans.stream().mapToDouble(Plan::work).sum();
    }

    /** About how many multiply-adds it takes to condition some curves on one draw. */
    static double work(ObservedCurves curves, int rank, boolean whitens) {
        return total(plans(curves, rank, whitens)) + 2.0 * curves.times().length * rank * rank;
    }

    /** The curves, in the order of the rows of every result. */
    List<ObservedCurve> curves() {
        return parts.stream().flatMap(part -> part.curves.stream()).toList();
    }

    /** Takes up one draw of the population. */
    void load(int draw) {
        replay.load(draw);
        workspace.product(replay.mean(), basis.t(), meanRow);
        workspace.download(meanRow, meanValues);
        Arrays.setAll(noiseWeights, i -> 1 / replay.noiseSds()[i]);
        workspace.upload(noiseWeights, weightColumn);
        workspace.product(basis, replay.root().t(), whitened);
        workspace.multiplyEntries(1, whitened, weightColumn, 0, whitened);
        if (covariance != null) {
            workspace.product(whitened, whitened.t(), covariance.upper());
        }
    }

    double noiseRange() {
        return replay.noiseRange();
    }

    Batch covariance() {
        return Objects.requireNonNull(covariance);
    }
}
