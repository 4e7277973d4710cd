package org.curvewise.observation;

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
        Map<ObservedValue, LeftOutError> errors = new HashMap<>();
        for (int b = 0; b < batches.size(); b++) {
            CurveBatch batch = batches.get(b);
            ProcessFactors.forEach(workspace, at, realisations.get(b), (i, precision, from, solved) -> {
                ObservedCurve piece = batch.curves().get(i);
                for (int j = 0; j < piece.length(); j++) {
                    errors.put(piece.value(j), LeftOutError.of(solved[j], precision[from + j * (batch.length() + 1)]));
                }
            });
        }
        return (value, point) -> Objects.requireNonNull(errors.get(value));
    }

    private ObservedValue value(OutlierRule.Position place) {
        return batches.get(place.batch()).curves().get(place.realisation()).value(place.index());
    }
}
