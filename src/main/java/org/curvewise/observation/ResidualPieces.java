package org.curvewise.observation;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.curvewise.gp.varying.ProcessFactors;
import org.curvewise.gp.varying.Realisations;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Workspace;

/** Residuals in the batches that {@link OutlierRule} takes, with the way back to the user's values. */
public final class ResidualPieces {
    private final List<ObservedCurve> curves;
    private final List<CurveBatch> batches;
    private final List<Realisations> realisations;
    private final VaryingProcess.AtTimes at;
    private final Set<ObservedValue> repeated = new HashSet<>();

    /**
     * Cuts the residuals of some data into pieces.
     *
     * @param at their process, at their pooled points
     */
    public ResidualPieces(ObservedCurves data, ObservedCurves residuals, VaryingProcess.AtTimes at) {
        for (ObservedCurve curve : data.curves()) {
            for (int j = 1; j < curve.length(); j++) {
                if (curve.values()[j] == curve.values()[j - 1]) {
                    repeated.add(curve.value(j - 1));
                    repeated.add(curve.value(j));
                }
            }
        }
        batches = CurveBatch.of(
                residuals.inPieces(ObservedCurves.LONGEST_PIECE, false).curves());
        realisations = batches.stream().map(CurveBatch::realisations).toList();
        curves = residuals.curves();
        this.at = at;
    }

    /** A rule that has learnt the spread and the tails of these residuals. */
    public OutlierRule learn(Workspace workspace) {
        return OutlierRule.learn(workspace, at, realisations);
    }

    /** The values that a rule finds to be outliers. */
    public Set<ObservedValue> find(Workspace workspace, OutlierRule rule) {
        return rule.find(workspace, at, realisations, place -> repeated.contains(value(place))).stream()
                .map(this::value)
                .collect(Collectors.toSet());
    }

    /** Each residual less its prediction from the rest of its piece. */
    public LeftOutError.OfValues leaveOneOut(Workspace workspace) {
        // For each curve, (Qy)ⱼ and Qⱼⱼ by the place of value j in the user's data.
        Map<Integer, double[]> terms = new HashMap<>();
        curves.forEach(curve -> terms.put(
                curve.source(),
                new double[2 * Arrays.stream(curve.indices()).max().orElse(0) + 2]));
        for (int b = 0; b < batches.size(); b++) {
            CurveBatch batch = batches.get(b);
            ProcessFactors.forEach(workspace, at, realisations.get(b), (i, precision, from, solved) -> {
                ObservedCurve piece = batch.curves().get(i);
                double[] own = Objects.requireNonNull(terms.get(piece.source()));
                for (int j = 0; j < piece.length(); j++) {
                    own[2 * piece.indices()[j]] = solved[j];
                    own[2 * piece.indices()[j] + 1] = precision[from + j * (batch.length() + 1)];
                }
            });
        }
        return (value, point) -> {
            double[] own = Objects.requireNonNull(terms.get(value.curve()));
            return LeftOutError.of(own[2 * value.index()], own[2 * value.index() + 1]);
        };
    }

    private ObservedValue value(OutlierRule.Position place) {
        return batches.get(place.batch()).curves().get(place.realisation()).value(place.index());
    }
}
