package org.curvewise.anova;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.curvewise.Band;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.Transform;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.posterior.PosteriorDraws;
import org.curvewise.mcmc.Envelope;
import org.curvewise.text.Counted;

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
    private final Transform transform;

    /** The number of curves, or zero at points where their errors were not drawn. */
    private final int curves;

    Effects(Locations locations, PosteriorDraws draws, Transform transform, int curves) {
        this.locations = locations;
        this.draws = draws;
        this.transform = transform;
        this.curves = curves;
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
        Arrays.stream(means).forEach(mean -> Arrays.setAll(mean, point -> transform.invert(mean[point])));
        return draws.envelope(means).bandAbove(transform == Transform.NONE ? Double.NEGATIVE_INFINITY : 0);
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
     * The tables {@code effects}, {@code contrasts}, {@code variability}, {@code dominance}, {@code terms},
     * {@code pairs} and {@code mean}.
     */
    public List<Table> tables() {
        Map<List<String>, Band> effects = new LinkedHashMap<>();
        Map<List<String>, Envelope> contrasts = new LinkedHashMap<>();
        List<Double> alphas = new ArrayList<>();
        for (String term : terms()) {
            List<String> levels = levels(term);
            List<Envelope> envelopes = draws.envelopes(index(term));
            alphas.add(Envelope.leastAlpha(envelopes));
            for (int i = 0; i < levels.size(); i++) {
                effects.put(List.of(term, levels.get(i)), envelopes.get(i).band());
                for (int j = i + 1;
                        j < levels.size() && levels.size() <= Term.MOST_CONTRASTED && !isRandom(term);
                        j++) {
                    contrasts.put(
                            List.of(term, levels.get(i), levels.get(j)),
                            contrastEnvelope(term, levels.get(i), levels.get(j)));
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
        Map<List<String>, Band> contrastBands = new LinkedHashMap<>();
        contrasts.forEach((pair, envelope) -> contrastBands.put(pair, envelope.band()));
        return List.of(
                bands("effects", effects, "term", "level"),
                bands("contrasts", contrastBands, "term", "level", "other"),
                bands("variability", variability, "term"),
                dominanceTable(sources),
                Table.named("terms", factors.size())
                        .text("term", factors::get)
                        .text(
                                "kind",
                                row -> term(factors.get(row)).kind().name().toLowerCase(Locale.ROOT))
                        .number("levels", row -> levels(factors.get(row)).size())
                        .number("draws", row -> draws.count(row + 1))
                        .number("alpha", row -> alphas.get(row + 1)),
                pairsTable(contrasts),
                bands("mean", Map.of(List.of(), meanInDataUnits())));
    }

    private static Table pairsTable(Map<List<String>, Envelope> contrasts) {
        List<List<String>> pairs = List.copyOf(contrasts.keySet());
        double[] alphas = contrasts.values().stream()
                .mapToDouble(envelope -> Envelope.leastAlpha(List.of(envelope)))
                .toArray();
        return Table.named("pairs", pairs.size())
                .text("term", row -> pairs.get(row).get(0))
                .text("level", row -> pairs.get(row).get(1))
                .text("other", row -> pairs.get(row).get(2))
                .number("alpha", row -> alphas[row]);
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
        return keyed("dominance", pairs, "term", "other")
                .number("probability", row -> chances.get(row / locations.size())[row % locations.size()]);
    }

    private Table bands(String name, Map<List<String>, Band> functions, String... keys) {
        return keyed(name, List.copyOf(functions.keySet()), keys)
                .bands(locations.size(), List.copyOf(functions.values())::get);
    }

    private Table keyed(String name, List<List<String>> functions, String... keys) {
        Table table = Table.named(name, functions.size() * locations.size());
        for (int i = 0; i < keys.length; i++) {
            int key = i;
            table = table.text(
                    keys[key], row -> functions.get(row / locations.size()).get(key));
        }
        return locations.label(table, row -> row % locations.size());
    }

    @Override
    public String toString() {
        return "effects of " + terms() + " at " + Counted.of(locations.size(), "point") + ", from "
                + Counted.of(draws.together().count(), "draw");
    }
}
