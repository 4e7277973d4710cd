package org.curvewise.anova;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.Checks;
import org.curvewise.Estimate;
import org.curvewise.Execution;
import org.curvewise.Family;
import org.curvewise.Fit;
import org.curvewise.FitState;
import org.curvewise.FitSummary;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.TimeScale;
import org.curvewise.Transform;
import org.curvewise.anova.internal.AnovaFitting;
import org.curvewise.anova.internal.VecchiaFitting;
import org.curvewise.anova.internal.data.Formula;
import org.curvewise.anova.internal.data.Knots;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.anova.internal.data.Questions;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.anova.internal.posterior.DenseExtension;
import org.curvewise.anova.internal.posterior.Kriging;
import org.curvewise.anova.internal.posterior.PosteriorDraws;
import org.curvewise.anova.internal.posterior.ResidualChecks;
import org.curvewise.anova.internal.posterior.SavedPosterior;
import org.curvewise.anova.internal.posterior.SavedShapes;
import org.curvewise.anova.internal.posterior.VecchiaExtension;
import org.curvewise.anova.internal.prior.SourcePrior;
import org.curvewise.anova.internal.results.Averages;
import org.curvewise.anova.internal.results.GroupFeatures;
import org.curvewise.anova.internal.results.Groups;
import org.curvewise.anova.internal.results.UnusualCurves;
import org.curvewise.curves.CurveFeature;
import org.curvewise.curves.FeatureGrid;
import org.curvewise.curves.Window;
import org.curvewise.gp.Domain;
import org.curvewise.linalg.Engine;
import org.curvewise.mcmc.Trace;
import org.curvewise.observation.Link;
import org.jspecify.annotations.Nullable;

/** A fitted functional analysis of variance. */
public final class AnovaFit implements Fit {
    /** The {@linkplain FitSummary#method method} of these fits. */
    public static final String METHOD = AnovaFitting.METHOD;

    private final FitSummary summary;
    private final FitState state;
    private final Execution execution;
    private final Locations knots;
    private final PosteriorDraws draws;
    private final Trace trace;
    private final Link link;
    private final Groups groups;
    private final Questions questions;
    private final Effects effects;
    private @Nullable GroupFeatures features;
    private @Nullable List<Table> effectTables;

    private AnovaFit(FitSummary summary, FitState state, Execution execution) {
        this.summary = summary;
        this.state = state;
        this.execution = execution;
        knots = new Locations(
                Domain.restore(state), TimeScale.valueOf(state.strings("data.time_scale")[0]), state.doubles("knots"));
        trace = Trace.restore(state);
        draws = PosteriorDraws.restore(
                state,
                knots.size(),
                trace.draws(0).length,
                summary.convergence().chains());
        SavedShapes.check(state, knots, draws.layout());
        link = Link.restore(state);
        groups = Groups.restore(
                state,
                Formula.parse(String.valueOf(summary.settings().get("model"))),
                draws.layout().terms());
        questions = Questions.restore(state);
        questions.requireAnswers(groups.terms(), knots);
        effects = new Effects(knots, draws, link, state.strings("data.ids").length, groups, questions);
    }

    /** Rebuilds a saved fit. Its predictions will run as {@code execution} says. */
    public static AnovaFit restore(FitSummary summary, FitState state, Execution execution) {
        summary.requireMethod(METHOD);
        return new AnovaFit(summary, state, execution);
    }

    @Override
    public FitSummary summary() {
        return summary;
    }

    /** What the fit's times mean. */
    public TimeScale timeScale() {
        return knots.timeScale();
    }

    /** The coordinates of a point: 1 for curves, and 2 for maps. */
    public int coordinates() {
        return knots.domain().coordinates();
    }

    /** The scale on which the model was fitted. Effects are on it too. */
    public Transform transform() {
        return link.transform();
    }

    /** The family of the values. Unless it is Gaussian, effects and contrasts are on a latent scale. */
    public Family family() {
        return link.family();
    }

    /**
     * How well the model predicts each value from the rest of its curve. On maps, x takes the place of the time. A fit
     * that release 0.1.0 saved has none.
     */
    public Optional<Checks> checks() {
        return ResidualChecks.restore(state);
    }

    /** The results at the data's points. */
    public Effects effects() {
        return effects;
    }

    /** The results at other points: times, or x and y in turn. They lack the error's finite-population SD. */
    public Effects predict(double... points) {
        Locations targets = knots.with(points.clone());
        boolean sparse = VecchiaExtension.serves(state);
        int most = sparse ? VecchiaFitting.MOST_POINTS : Knots.MOST_POINTS;
        InputException.require(
                targets.size() > 0 && targets.size() <= most, "predictions need 1 to " + most + " points");
        Kriging kriging = new Kriging(draws, targets.size());
        try (Engine engine = new Engine(execution)) {
            PosteriorDraws extended = sparse
                    ? kriging.extend(new VecchiaExtension(draws, state, knots, targets, engine, summary.seed()))
                    : extendDensely(kriging, points, engine);
            return new Effects(effects, targets, extended);
        }
    }

    private PosteriorDraws extendDensely(Kriging kriging, double[] points, Engine engine) {
        Locations joined = knots.with(DoubleStream.concat(Arrays.stream(knots.coordinates()), Arrays.stream(points))
                .toArray());
        List<Term> terms = draws.layout().terms();
        List<SourcePrior> priors = IntStream.range(0, terms.size())
                .mapToObj(term -> SourcePrior.restore(
                        state, "term." + term + ".prior", terms.get(term).kind(), knots))
                .toList();
        try (DenseExtension extension =
                new DenseExtension(draws, joined, priors, state.doubles("order")[0], engine, summary.seed())) {
            return kriging.extend(extension);
        }
    }

    /** This fit, as if it had been made with {@link Anova.Builder#control}. */
    public AnovaFit withControl(String term, String level) {
        return asking(questions.withControl(term, level));
    }

    /** This fit, as if it had been made with {@link Anova.Builder#contrast}. */
    public AnovaFit withContrast(String term, Map<String, Double> weights) {
        return asking(questions.withContrast(term, weights));
    }

    /** This fit, as if it had been made with {@link Anova.Builder#window}. */
    public AnovaFit withWindow(double from, double to) {
        AnovaFit asked = asking(questions.withWindow(from, to));
        return Averages.warningOf(knots, new Window(from, to))
                .map(cut -> new AnovaFit(
                        summary.withWarnings(Stream.concat(summary.codedWarnings().stream(), Stream.of(cut))
                                .toList()),
                        asked.state,
                        execution))
                .orElse(asked);
    }

    /** This fit, as if it had been made with {@link Anova.Builder#features}. */
    public AnovaFit withFeatures() {
        return asking(questions.withFeatures(true));
    }

    /** The fit without its unusual curves made only the comparisons that were first asked for. */
    private AnovaFit asking(Questions others) {
        boolean sameComparisons = others.controls().equals(questions.controls())
                && others.planned().equals(questions.planned());
        FitState changed = new FitState();
        state.entries().forEach((name, array) -> {
            if (!Questions.owns(name) && (sameComparisons || !name.equals(UnusualCurves.RESTING))) {
                changed.put(name, array);
            }
        });
        others.save(changed);
        return new AnovaFit(summary, changed, execution);
    }

    /**
     * A feature of a group's own curve, in the data's units, over the fit's window if it has one. The grand mean is the
     * term {@code mean}, whose level is empty.
     *
     * @param feature its name in {@code features.csv}, such as {@code time_of_maximum}
     */
    public Estimate feature(String term, String level, String feature) {
        return feature(term, Map.of(level, 1.0), feature);
    }

    /** A weighted sum of that feature of a term's groups, such as one's less another's. */
    public Estimate feature(String term, Map<String, Double> weights, String feature) {
        int index = effects.terms().indexOf(term);
        InputException.require(
                index == 0 || groups.cells().containsKey(index), "there is no term of fixed factors '" + term + "'");
        return FeatureGrid.estimate(
                features().draws(index, groups.named(index, weights), CurveFeature.labelled(feature)), draws.level());
    }

    private synchronized GroupFeatures features() {
        questions.withFeatures(true).requireAnswers(groups.terms(), knots);
        if (features == null) {
            features = new GroupFeatures(knots, draws, groups, link, questions.window());
        }
        return features;
    }

    /** The change in the response for one unit of a covariate that has a single slope. */
    public Estimate slope(String covariate) {
        return trace.parameter("slope_" + covariate, state.doubles("level")[0]).estimate();
    }

    @Override
    public List<Table> tables() {
        List<Table> tables = new ArrayList<>(effectTables());
        tables.addAll(SavedPosterior.valueTables(state, knots));
        checks().ifPresent(checks -> tables.add(checks.table()));
        UnusualCurves.table(state).ifPresent(tables::add);
        tables.add(trace.table());
        return tables;
    }

    /** The tables of the effects at the data's points, with any averages and features. The others describe the data. */
    public synchronized List<Table> effectTables() {
        if (effectTables == null) {
            effectTables = Stream.concat(
                            effects.tables(UnusualCurves.restsOn(state)).stream(),
                            questions.features() ? features().tables(questions).stream() : Stream.empty())
                    .toList();
        }
        return effectTables;
    }

    @Override
    public FitState state() {
        return state.copy();
    }

    @Override
    public String toString() {
        return summary.describe();
    }
}
