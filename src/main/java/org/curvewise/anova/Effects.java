package org.curvewise.anova;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.curvewise.Band;
import org.curvewise.Estimate;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.Transform;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Questions;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.posterior.PosteriorDraws;
import org.curvewise.anova.internal.results.AnswerTables;
import org.curvewise.anova.internal.results.Answers;
import org.curvewise.anova.internal.results.Averages;
import org.curvewise.anova.internal.results.Comparison;
import org.curvewise.anova.internal.results.FunctionTables;
import org.curvewise.anova.internal.results.Groups;
import org.curvewise.anova.internal.results.Stretch;
import org.curvewise.curves.Window;
import org.curvewise.mcmc.Envelope;
import org.curvewise.mcmc.Summaries;
import org.curvewise.observation.Link;
import org.curvewise.text.Counted;
import org.jspecify.annotations.Nullable;

/**
 * The effects, contrasts and finite-population standard deviations at some points, in the user's units, or on the scale
 * of the fit's transform if it has one. Each is worked out from the draws when it is asked for.
 *
 * <p>Terms are named as in {@code effects.csv}: {@code mean}, whose one level is empty, {@code a} or {@code a:b}, which
 * are also the names of {@code (1|a)} and {@code (1|a:b)}, and {@code slope(x)}, whose one level is {@code x}.
 */
public final class Effects {
    private final Locations locations;
    private final PosteriorDraws draws;
    private final Link link;

    /** The number of curves, or zero at points where their errors were not drawn. */
    private final int curves;

    private final Groups groups;
    private final Questions questions;
    private final FunctionTables layout;
    private @Nullable Answers answers;

    /**
     * The results whose findings these give. A stretch between chosen times would span times that were never looked at.
     */
    private final Effects searched;

    Effects(Locations locations, PosteriorDraws draws, Link link, int curves, Groups groups, Questions questions) {
        this.locations = locations;
        this.draws = draws;
        this.link = link;
        this.curves = curves;
        this.groups = groups;
        this.questions = questions;
        layout = new FunctionTables(locations);
        searched = this;
    }

    /** The results of a fit at other points, from its draws there. */
    Effects(Effects fitted, Locations locations, PosteriorDraws draws) {
        this.locations = locations;
        this.draws = draws;
        link = fitted.link;
        curves = 0;
        groups = fitted.groups;
        questions = fitted.questions.withoutWindow();
        layout = new FunctionTables(locations);
        searched = locations.domain().coordinates() == 1 ? fitted : this;
    }

    /** The points: times, or x and y in turn. */
    public double[] points() {
        return locations.coordinates().clone();
    }

    /** The mean, and then the formula's fixed factors, slopes and random terms. */
    public List<String> terms() {
        return draws.layout().terms().stream()
                .filter(term -> term.kind() != Term.Kind.COVARIATES)
                .map(Term::name)
                .toList();
    }

    /** A term's levels, in order. Those of an interaction are joined by colons. */
    public List<String> levels(String term) {
        return term(term).levels();
    }

    /** Whether a term's levels were drawn from a population. */
    public boolean isRandom(String term) {
        return term(term).isRandom();
    }

    /** The grand mean, with any covariates at their averages. */
    public Band mean() {
        return effect(Term.MEAN, "");
    }

    /** The grand mean after the inverse of the fit's transform. After logarithms, that is a geometric mean. */
    public Band meanInDataUnits() {
        double[][] means = draws(Term.MEAN, "");
        Arrays.stream(means).forEach(mean -> Arrays.setAll(mean, point -> link.invert(mean[point])));
        return draws.envelope(means)
                .bandWithin(link.equals(Link.IDENTITY) ? Double.NEGATIVE_INFINITY : 0, link.ceiling());
    }

    /** One level's effect. That of a slope is the change in the response for one unit of its covariate. */
    public Band effect(String term, String level) {
        return draws.envelope(draws(term, level)).band();
    }

    /** One level's effect less another's. */
    public Band contrast(String term, String level, String other) {
        return contrastEnvelope(term, level, other).band();
    }

    /**
     * A weighted sum of a term's groups, on the scale of the fit. The weights, by level, must sum to zero. For an
     * interaction these are its cells, so two that differ in one factor give a simple effect.
     */
    public Band contrast(String term, Map<String, Double> weights) {
        return draws.envelope(contrastDraws(term, weights)).band();
    }

    private double[][] contrastDraws(String term, Map<String, Double> weights) {
        InputException.require(
                !isRandom(term), "the levels of the random term '" + term + "' have no weighted contrasts");
        return draws.sum(
                groups.weights(index(term), groups.named(index(term), new Questions.Planned(term, weights).weights())));
    }

    /** After logarithms, the ratio of one group's curve to another's. */
    public Band ratio(String term, String level, String other) {
        InputException.require(link.transform() == Transform.LOG, "ratios need a fit with transform(LOG)");
        InputException.require(!level.equals(other), "a ratio needs two different levels");
        double[][] logs = contrastDraws(term, Map.of(level, 1.0, other, -1.0));
        return Answers.inverted(draws.envelope(logs).band(), logs, link);
    }

    /** The average of such a weighted sum between two times, as far as they lie among these points. */
    public Estimate average(String term, Map<String, Double> weights, double from, double to) {
        Questions.NONE.withWindow(from, to).requireAnswers(groups.terms(), locations);
        double[] shares = Averages.weights(locations, Averages.clipped(locations, new Window(from, to)));
        return Summaries.estimate(Averages.of(contrastDraws(term, weights), shares), draws.level());
    }

    /**
     * The own curve of a factor's level, or of an interaction's cell, in the data's units. It averages evenly over the
     * levels of other factors, with any covariates at their averages. After logarithms, it is a geometric mean.
     */
    public Band groupMean(String term, String level) {
        InputException.require(
                groups.cells().containsKey(index(term)), "the term '" + term + "' is not one of fixed factors");
        double[][] own = draws.sum(
                groups.weights(index(term), groups.unit(index(term), term(term).indexOf(level))));
        return Answers.inverted(draws.envelope(own).band(), own, link);
    }

    /**
     * Every stretch in which the band of a contrast, a simple effect or a slope excludes zero, among the fit's own
     * times.
     */
    public List<Finding> findings() {
        return searched.answers().findings().stream().map(Effects::finding).toList();
    }

    /** The few clearest of those, clearest first. */
    public List<Finding> chiefFindings() {
        return searched.answers().chief().stream().map(Effects::finding).toList();
    }

    private static Finding finding(Answers.Found found) {
        Stretch stretch = found.stretch();
        Comparison own = stretch.comparison();
        return new Finding(
                own.term(),
                own.within(),
                own.level(),
                own.other(),
                stretch.from(),
                stretch.to(),
                stretch.difference(),
                found.alpha(),
                found.familyAlpha(),
                found.sentence());
    }

    private synchronized Answers answers() {
        if (answers == null) {
            answers = new Answers(locations, draws, groups, questions, link);
        }
        return answers;
    }

    /**
     * Whole posterior draws of one level's effect, by draw and then by point, from which any summary can be made. A row
     * comes from the same draw for all the levels of a term, and for all terms but very large ones.
     */
    public double[][] draws(String term, String level) {
        return draws.effect(index(term), term(term).indexOf(level));
    }

    /** Whole draws of the finite-population standard deviation of a term, or of {@code error}, likewise. */
    public double[][] variabilityDraws(String term) {
        if (term.equals(Term.ERROR)) {
            InputException.require(
                    curves > 0, "the error's finite-population SD is known only at the fit's own points");
            return draws.errorSds(curves);
        }
        InputException.require(!term.equals(Term.MEAN), "the mean has no finite-population SD");
        return draws.sds(index(term));
    }

    /**
     * The least α at which a band of level 1 − α, which holds the effects of all a term's levels at once, leaves out
     * zero somewhere. Like a p-value, it is small where the term clearly has an effect.
     */
    public double leastAlpha(String term) {
        return Envelope.leastAlpha(draws.envelopes(index(term)));
    }

    /** The same for the band of one contrast. */
    public double leastAlpha(String term, String level, String other) {
        return Envelope.leastAlpha(List.of(contrastEnvelope(term, level, other)));
    }

    private Envelope contrastEnvelope(String term, String level, String other) {
        return draws.envelope(draws.contrast(
                index(term), term(term).indexOf(level), term(term).indexOf(other)));
    }

    /** The finite-population standard deviation of a term, or of {@code error}. */
    public Band variability(String term) {
        double[][] sds = variabilityDraws(term);
        // At new points, a very large term has few draws, which are repeated to pair with those of the others.
        int distinct = curves > 0 ? sds.length : Math.min(sds.length, draws.count(index(term)));
        return draws.envelope(Arrays.copyOf(sds, distinct)).bandAbove(0);
    }

    /** A term's finite-population standard deviation over the error's. */
    public Band ratioToError(String term) {
        double[][] ratios = variabilityDraws(term);
        double[][] errors = variabilityDraws(Term.ERROR);
        for (int draw = 0; draw < ratios.length; draw++) {
            for (int point = 0; point < locations.size(); point++) {
                ratios[draw][point] /= errors[draw][point];
            }
        }
        return draws.envelope(ratios).bandAbove(0);
    }

    /**
     * At each point, the probability that one term's standard deviation exceeds another's. Either may be {@code error}.
     */
    public double[] dominance(String term, String other) {
        return dominance(variabilityDraws(term), variabilityDraws(other));
    }

    private double[] dominance(double[][] first, double[][] second) {
        int[] wins = new int[locations.size()];
        for (int draw = 0; draw < first.length; draw++) {
            for (int point = 0; point < wins.length; point++) {
                wins[point] += first[draw][point] > second[draw][point] ? 1 : 0;
            }
        }
        return Arrays.stream(wins)
                .mapToDouble(count -> (double) count / first.length)
                .toArray();
    }

    private int index(String term) {
        int index = terms().indexOf(term);
        InputException.require(index >= 0, "there is no term '" + term + "' among " + terms());
        return index;
    }

    private Term term(String name) {
        return draws.layout().terms().get(index(name));
    }

    /**
     * The tables {@code effects}, {@code contrasts}, {@code variability}, {@code dominance}, {@code terms}, {@code
     * pairs}, {@code mean} and {@code means}, and then those of findings, simple effects and ratios.
     */
    public List<Table> tables() {
        return tables(Optional.empty());
    }

    List<Table> tables(Optional<Function<Stretch, String>> restsOn) {
        Map<List<String>, Band> effects = new LinkedHashMap<>();
        Map<List<String>, Band> means = new LinkedHashMap<>();
        List<Double> alphas = new ArrayList<>();
        for (String term : terms()) {
            List<String> levels = levels(term);
            List<Envelope> envelopes = draws.envelopes(index(term));
            alphas.add(Envelope.leastAlpha(envelopes));
            for (int i = 0; i < levels.size(); i++) {
                effects.put(List.of(term, levels.get(i)), envelopes.get(i).band());
                if (groups.cells().containsKey(index(term))) {
                    means.put(List.of(term, levels.get(i)), groupMean(term, levels.get(i)));
                }
            }
        }
        List<String> factors = terms().subList(1, terms().size());
        List<String> sources = Stream.concat(
                        factors.stream(), Stream.of(Term.ERROR).limit(curves))
                .toList();
        Map<List<String>, Band> variability = new LinkedHashMap<>();
        sources.forEach(term -> variability.put(List.of(term), variability(term)));
        factors.stream()
                .filter(term -> curves > 0)
                .forEach(term -> variability.put(List.of(term + "/error"), ratioToError(term)));
        AnswerTables compared = new AnswerTables(answers(), draws, groups);
        List<Table> tables = new ArrayList<>(List.of(
                layout.bands("effects", effects, "term", "level"),
                compared.contrasts(),
                layout.bands("variability", variability, "term"),
                dominanceTable(sources),
                Table.named("terms", factors.size())
                        .text("term", factors::get)
                        .text(
                                "kind",
                                row -> term(factors.get(row)).kind().name().toLowerCase(Locale.ROOT))
                        .number("levels", row -> levels(factors.get(row)).size())
                        .number("draws", row -> draws.count(row + 1))
                        .number("alpha", row -> alphas.get(row + 1)),
                compared.pairs(),
                layout.bands("mean", Map.of(List.of(), meanInDataUnits())),
                layout.bands("means", means, "term", "level")));
        tables.addAll(new AnswerTables(searched.answers(), searched.draws, groups).findings(restsOn));
        tables.addAll(compared.others());
        return List.copyOf(tables);
    }

    private Table dominanceTable(List<String> sources) {
        List<List<String>> pairs = new ArrayList<>();
        List<double[]> chances = new ArrayList<>();
        for (String term : sources) {
            double[][] own = variabilityDraws(term);
            for (String other :
                    sources.stream().filter(each -> !each.equals(term)).toList()) {
                pairs.add(List.of(term, other));
                chances.add(dominance(own, variabilityDraws(other)));
            }
        }
        return layout.keyed("dominance", pairs, "term", "other")
                .number("probability", row -> chances.get(row / locations.size())[row % locations.size()]);
    }

    @Override
    public String toString() {
        return "effects of " + terms() + " at " + Counted.of(locations.size(), "point") + ", from "
                + Counted.of(draws.together().count(), "draw");
    }
}
