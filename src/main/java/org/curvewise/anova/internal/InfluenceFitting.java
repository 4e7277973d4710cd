package org.curvewise.anova.internal;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.Sampling;
import org.curvewise.Warning;
import org.curvewise.WarningCode;
import org.curvewise.anova.internal.results.Answers;
import org.curvewise.anova.internal.results.Groups;
import org.curvewise.anova.internal.results.UnusualCurves;
import org.curvewise.data.Experiment;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.text.Counted;
import org.curvewise.text.Wording;

/** Names the unusual curves of a fit, and finds which findings rest on them by fitting again without them. */
final class InfluenceFitting {
    /** The second fit is only compared with the first, so it has fewer draws. */
    private static final int MOST_CHAINS = 2;

    private static final int MOST_DRAWS = 500;
    private static final int MOST_QUOTED = 2;

    private final AnovaSettings settings;
    private final FitInProgress inProgress;
    private final Experiment experiment;

    InfluenceFitting(AnovaSettings settings, FitInProgress inProgress, Experiment experiment) {
        this.settings = settings;
        this.inProgress = inProgress;
        this.experiment = experiment;
    }

    /** Notes some curves in the state of their fit, and warns of them. */
    void note(UnusualCurves unusual, FitState state, Groups groups, Supplier<Answers> answers) {
        if (unusual.ids().isEmpty()) {
            unusual.save(state, Optional.of(List.of()));
            return;
        }
        Answers whole = answers.get();
        List<String> ids = List.of(state.strings("data.ids"));
        Predicate<Answers.Found> isTouched = found -> unusual.ids().stream()
                .anyMatch(id -> found.stretch().comparison().involves(ids.indexOf(id), groups));
        List<Answers.Found> findings = whole.findings();
        Optional<Answers> others =
                unusual.canMove() && whole.hasComparisons() ? without(unusual.ids()) : Optional.of(whole);
        Optional<List<Answers.Found>> resting = others.map(own -> findings.stream()
                .filter(isTouched)
                .filter(found -> !own.confirms(found.stretch()))
                .toList());
        Optional<Answers.Found> hidden = others.stream()
                .flatMap(own -> own.findings().stream())
                .filter(isTouched)
                .filter(found -> found.familyAlpha() < 1 - inProgress.level() && !whole.confirms(found.stretch()))
                .max(Comparator.comparingInt(found -> found.stretch().points().cardinality()));
        unusual.save(
                state,
                resting.map(own -> own.stream().map(Answers.Found::stretch).toList()));
        boolean one = unusual.ids().size() == 1;
        String them = one ? "it" : "them";
        inProgress.warn(new Warning(
                WarningCode.UNUSUAL_CURVES,
                (one ? "the curve " : "the curves ") + unusual.names()
                        + (one
                                ? " is unlike the rest of its group: it lies "
                                : " are unlike the rest of their groups: the first lies ")
                        + Wording.rounded(unusual.ratios()[0]) + " times as far from the group's curve as others do. "
                        + resting.map(own -> verdict(own, findings.size(), them))
                                .orElse("The model cannot be fitted without " + them + ", so any finding may rest on "
                                        + them)
                        + hidden.map(found -> ". A fit without " + them + " makes further findings, such as '"
                                        + found.sentence() + "'")
                                .orElse("")));
    }

    private static String verdict(List<Answers.Found> resting, int findings, String them) {
        if (resting.isEmpty()) {
            return "No finding rests on " + them;
        }
        return resting.size() + " of the " + Counted.of(findings, "finding")
                + (resting.size() == 1 ? " rests" : " rest") + " on " + them
                + ", such as "
                + resting.stream()
                        .sorted(Comparator.comparingDouble(Answers.Found::alpha))
                        .limit(MOST_QUOTED)
                        .map(found -> "'" + found.sentence() + "'")
                        .collect(Collectors.joining(" and "))
                + "; see the column rests_on of the findings";
    }

    private Optional<Answers> without(List<String> ids) {
        Sampling whole = settings.sampling();
        AnovaSettings brief = settings.with(new Sampling(
                whole.seed(),
                Math.min(MOST_CHAINS, whole.chains()),
                whole.warmup(),
                OptionalInt.of(Math.min(MOST_DRAWS, whole.draws().orElse(MOST_DRAWS)))));
        try {
            return Optional.of(new AnovaFitting(brief, inProgress.aside(), experiment.without(ids)).answers());
        } catch (InputException e) {
            return Optional.empty();
        }
    }
}
