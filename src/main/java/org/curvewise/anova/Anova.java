package org.curvewise.anova;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.curvewise.Family;
import org.curvewise.Group;
import org.curvewise.InputException;
import org.curvewise.Model;
import org.curvewise.Noise;
import org.curvewise.SamplerBuilder;
import org.curvewise.Transform;
import org.curvewise.anova.internal.AnovaFitting;
import org.curvewise.anova.internal.AnovaSettings;
import org.curvewise.anova.internal.data.Formula;
import org.curvewise.anova.internal.data.Questions;
import org.curvewise.anova.internal.sampler.vecchia.VecchiaDesign;
import org.curvewise.data.Experiment;
import org.curvewise.fitting.FinishedFit;
import org.curvewise.fitting.Fitter;
import org.curvewise.gp.Domain;
import org.curvewise.observation.ValueModel;
import org.jspecify.annotations.Nullable;

/**
 * Functional analysis of variance with Gaussian processes, for curves and maps.
 *
 * <p>The value of curve i at a point x is
 *
 * <pre>
 * yᵢ(x) = μ(x) + Σₜ αₜᵢ(x) + Σₖ γₖ(x)·uᵢₖ + eᵢ(x).
 * </pre>
 *
 * <p>Here μ is the grand mean, αₜᵢ is the effect of the curve's level of term t of the formula, γₖ is the slope on the
 * centred covariate uₖ, which may change from point to point, and eᵢ is the curve's own error. The mean, each term and
 * the error are Gaussian processes with Matérn covariances of order ν, each with its own variance σ² and range ρ. A
 * fixed term's effects sum to zero over its levels at every point, and a random term's are independent. A slope is a
 * function or a constant. The error also has white noise, the nugget. Where the data show it, the size, speed and noise
 * of these processes change from place to place. On curves they are only the centres of priors, about which the
 * covariances of the error and of the random terms are learnt. The page docs/methods/anova.md gives the priors and the
 * sampler. Large grids, and single maps, take {@linkplain AnovaPath another path}.
 *
 * <p>An instance is immutable, and can fit many data sets, also at once.
 *
 * <pre>{@code
 * Experiment maps = new AnovaSimulation(5, 4, 4, 0, 1).data();
 * AnovaFit fit = Anova.builder().model("rcm*gcm").covariate("year").build().fit(maps);
 * Band difference = fit.effects().contrast("gcm", "g1", "g2");
 * Estimate trend = fit.slope("year");
 * }</pre>
 *
 * <p>The model is that of Cari G. Kaufman and Stephan R. Sain (2010), "Bayesian Functional ANOVA Modeling Using
 * Gaussian Process Prior Distributions", <i>Bayesian Analysis</i> 5(1), 123–150.
 */
public final class Anova implements Model<Experiment, AnovaFit> {
    private final AnovaSettings settings;
    private final Model<Experiment, AnovaFit> fitter;

    private Anova(AnovaSettings settings) {
        this.settings = settings;
        fitter = new Fitter<>(settings.shared(), (inProgress, data) -> {
            FinishedFit done = new AnovaFitting(settings, inProgress, data).run();
            return AnovaFit.restore(
                    done.summary(), done.state(), settings.shared().execution());
        });
    }

    /** Starts from the default settings. A {@linkplain Builder#model model} must be given. */
    public static Builder builder() {
        return new Builder();
    }

    /** The factors that the formula names. */
    public List<String> factors() {
        return settings.formula().factors();
    }

    /** The covariates that the model needs: those of the formula's slopes, and then those with a single slope. */
    public List<String> covariates() {
        return Stream.concat(settings.formula().covariates().stream(), settings.covariates().stream())
                .distinct()
                .toList();
    }

    @Override
    public AnovaFit fit(Experiment data) {
        return fitter.fit(data);
    }

    @Override
    public void fitEach(Stream<Group<Experiment>> groups, Consumer<Group.Outcome<AnovaFit>> sink) {
        fitter.fitEach(groups, sink);
    }

    /** The settings of an {@link Anova}. */
    public static final class Builder extends SamplerBuilder<Builder> {
        private final Set<String> covariates = new LinkedHashSet<>();
        private @Nullable Formula formula;
        private Optional<Domain> domain = Optional.empty();
        private double order = 2;
        private boolean nugget = true;
        private OptionalDouble varianceMax = OptionalDouble.empty();
        private OptionalDouble rangeMax = OptionalDouble.empty();

        private Transform transform = Transform.NONE;
        private Family family = Family.GAUSSIAN;
        private double lowerLimit = Double.NEGATIVE_INFINITY;
        private double upperLimit = Double.POSITIVE_INFINITY;
        private Noise noise = Noise.INDEPENDENT;
        private boolean keepOutliers;
        private boolean stationary;
        private AnovaPath path = AnovaPath.AUTO;
        private int neighbours = 30;
        private Questions questions = Questions.NONE;

        private Builder() {}

        /**
         * The terms, as in R: {@code region}, {@code rcm*gcm} or {@code a + b + a:b}. Levels that were drawn from a
         * population are written as in lme4, as in {@code pace + (1|subject) + (1|subject:pace)}. The term
         * {@code slope(age)} is the effect of a covariate, as a function. In {@code group*slope(age)} it differs
         * between groups, and in {@code slope(age) + (1+age|subject)} between subjects.
         */
        public Builder model(String text) {
            formula = Formula.parse(text);
            return this;
        }

        /** Adds a covariate, which has one slope over the whole domain. */
        public Builder covariate(String name) {
            covariates.add(name);
            return this;
        }

        /** Makes every curve repeat with this period, in the units of time (days, for dates). */
        public Builder period(double value) {
            domain = Optional.of(Domain.circle(value));
            return this;
        }

        /** Takes x and y as longitude and latitude in degrees. Distances and ranges are then in km. */
        public Builder lonLat() {
            domain = Optional.of(Domain.GLOBE);
            return this;
        }

        /** The Matérn order ν. The default is 2. */
        public Builder nu(double value) {
            order = InputException.requirePositive("nu", value);
            return this;
        }

        /** Whether the error includes white noise. By default it does, but not in the paper's preset. */
        public Builder nugget(boolean value) {
            nugget = value;
            return this;
        }

        /** Makes each variance uniform up to a bound, in the squared units of the values. */
        public Builder varianceMax(double value) {
            varianceMax = OptionalDouble.of(InputException.requirePositive("varianceMax()", value));
            return this;
        }

        /** Makes each range uniform up to a bound, in the units of distance. */
        public Builder rangeMax(double value) {
            rangeMax = OptionalDouble.of(InputException.requirePositive("rangeMax()", value));
            return this;
        }

        /** Fits the logarithms or the square roots of the values. Effects are then on that scale. */
        public Builder transform(Transform value) {
            transform = value;
            return this;
        }

        /** Says that the values are counts, or 0 and 1. Curves and means are then rates or probabilities. */
        public Builder family(Family value) {
            family = value;
            return this;
        }

        /** Takes every value at or under a detection limit to be somewhere under it. */
        public Builder lowerLimit(double value) {
            lowerLimit = value;
            return this;
        }

        /** Takes every value at or over a limit to be somewhere over it. */
        public Builder upperLimit(double value) {
            upperLimit = value;
            return this;
        }

        /** Says whether the noise persists from one value to the next. It is then no part of a curve. */
        public Builder noise(Noise value) {
            noise = value;
            return this;
        }

        /** Whether to fit every value. By default outliers are set aside and listed, but not in the paper's preset. */
        public Builder keepOutliers(boolean value) {
            keepOutliers = value;
            return this;
        }

        /**
         * Whether the error and the terms must be Matérn processes, with the same size, speed and noise everywhere.
         * They must in the paper's preset, and under its bounded priors.
         */
        public Builder stationary(boolean value) {
            stationary = value;
            return this;
        }

        /** Forces dense matrices, or Vecchia's approximation. By default the size of the data decides. */
        public Builder path(AnovaPath value) {
            path = value;
            return this;
        }

        /** How many points each is conditioned on under Vecchia's approximation, from 5 to 100. The default is 30. */
        public Builder neighbours(int value) {
            InputException.require(
                    value >= 5 && value <= VecchiaDesign.MOST_NEIGHBOURS,
                    "neighbours() must be from 5 to 100, not " + value);
            neighbours = value;
            return this;
        }

        /** Compares each level of a term with one control, and not with every other. */
        public Builder control(String term, String level) {
            questions = questions.withControl(term, level);
            return this;
        }

        /** Adds a contrast among a term's levels, or an interaction's cells, with weights that sum to zero. */
        public Builder contrast(String term, Map<String, Double> weights) {
            questions = questions.withContrast(term, weights);
            return this;
        }

        /**
         * Adds the averages of effects and contrasts between two times, which bound any features too. Dates are in
         * days.
         */
        public Builder window(double from, double to) {
            questions = questions.withWindow(from, to);
            return this;
        }

        /** Adds the features of each group's curve, and their differences. */
        public Builder features(boolean value) {
            questions = questions.withFeatures(value);
            return this;
        }

        /** The model. */
        public Anova build() {
            if (formula == null) {
                throw new InputException("an analysis of variance needs a model, such as \"a*b\"");
            }
            return new Anova(new AnovaSettings(
                    settings(),
                    sampling(),
                    formula,
                    List.copyOf(covariates),
                    domain,
                    order,
                    nugget,
                    varianceMax,
                    rangeMax,
                    new ValueModel(transform, family, lowerLimit, upperLimit, noise),
                    keepOutliers,
                    stationary,
                    path == AnovaPath.AUTO ? Optional.empty() : Optional.of(path == AnovaPath.VECCHIA),
                    neighbours,
                    questions));
        }

        @Override
        protected Builder self() {
            return this;
        }
    }
}
