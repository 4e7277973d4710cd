package org.curvewise.anova.internal.posterior;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.PointWeights;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.sampler.PreparedModel;
import org.curvewise.anova.internal.sampler.RandomStreams;
import org.curvewise.anova.internal.sampler.StartingState;
import org.curvewise.linalg.Workspace;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Randoms;

/**
 * Tests that a covariate which changes along the curves acts only where it is. If it also acts later or nearby, the
 * likelihood of whole curves finds only the part of its effect that is immediate, and leaves errors that go with the
 * covariate at the same point (Pepe and Anderson, 1994). Equation 49 of docs/methods/anova.md.
 */
public final class Concurrence {
    private Concurrence() {}

    /** The first term whose covariate fails the test, in a draw under that likelihood. */
    public static Optional<Term> firstFailure(Workspace workspace, PreparedModel.Frame frame, StartingState draw) {
        DesignMatrix design = frame.design();
        ObservedCurves errors = draw.residuals(workspace, frame, draw.data(), term -> true);
        Randoms random = Randoms.keyed(RandomStreams.NO_SEED, RandomStreams.PERMUTATIONS);
        for (int term = 0; term < design.terms().size(); term++) {
            Term own = design.terms().get(term);
            if (own.kind() != Term.Kind.COVARIATES && design.wholeWeights(term) instanceof PointWeights weights) {
                List<PermutationTest> slots = IntStream.range(0, weights.slots())
                        .mapToObj(slot -> errors.mapEach(
                                (curve, j) -> curve.values()[j] * weights.at(curve.source(), slot, curve.points()[j])))
                        .map(products -> new PermutationTest(
                                products,
                                frame.knots().nearest(),
                                frame.knots().indices().length,
                                draw.errorSds(),
                                random))
                        .toList();
                if (slots.stream()
                        .anyMatch(test ->
                                test.haveMeans(weights.groups(errors.curves().size())))) {
                    return Optional.of(own);
                }
            }
        }
        return Optional.empty();
    }

    /** What the user is told of such a term. */
    public static Warning warning(Term term) {
        return new Warning(
                WarningCode.MISSING_TERM,
                "the values depend on the covariate of '" + term.name() + "' at other points than their own, as when a"
                        + " response lags. Its slope therefore compares curves at each point alone, and is an"
                        + " association, not the effect of a change at that point. To tell the two apart, add columns"
                        + " with the covariate's earlier or nearby values");
    }
}
