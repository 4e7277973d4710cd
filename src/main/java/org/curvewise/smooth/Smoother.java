package org.curvewise.smooth;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.curvewise.Family;
import org.curvewise.Group;
import org.curvewise.InputException;
import org.curvewise.Model;
import org.curvewise.Noise;
import org.curvewise.SamplerBuilder;
import org.curvewise.Transform;
import org.curvewise.curves.Window;
import org.curvewise.data.Curves;
import org.curvewise.fitting.Fitter;
import org.curvewise.gp.Domain;
import org.curvewise.observation.ValueModel;
import org.curvewise.smooth.internal.SmoothFitting;
import org.curvewise.smooth.internal.SmoothSettings;
import org.curvewise.smooth.internal.posterior.CurveShapes;

/**
 * Smooths curves jointly, and estimates their mean and covariance.
 *
 * <p>Curve i is observed as Yᵢ(t) = Zᵢ(t) + ε, with independent noise ε ~ N(0, σ²·g(t)²). The curves Zᵢ ~ GP(μ, Σ) are
 * Gaussian processes that share a mean μ and a covariance Σ. The prior of μ is centred on a smoothed mean of the data.
 * That of Σ is centred on A(t, u) = h(t)·h(u)·M(|w(t) − w(u)|), a Matérn covariance M whose size h and speed w′ change
 * along the curve, like the noise g, as far as the data support that. The directions that each curve measures have an
 * inverse-Wishart covariance, worth δ curves, and the finer ones are a regression on those. The page
 * docs/methods/smooth.md gives every equation.
 *
 * <p>The model extends that of Jingjing Yang, Hongxiao Zhu and Dennis D. Cox, "Smoothing and mean-covariance
 * estimation of functional data with a Bayesian hierarchical model" (preprint).
 *
 * <p>A smoother is immutable, and can fit many data sets, also at once.
 *
 * <pre>{@code
 * Curves curves = new SmoothSimulation(1, 50, 80, 0, 1).data();
 * SmoothFit fit = Smoother.builder().seed(1).build().fit(curves);
 * Estimates first = fit.smoothed().curve(0);
 * Band mean = fit.mean();
 * }</pre>
 */
public final class Smoother implements Model<Curves, SmoothFit> {
    private static final int MOST_GRID_POINTS = 2000;
    private static final int MOST_COMPONENTS = 100;

    private final Model<Curves, SmoothFit> fitter;

    private Smoother(SmoothSettings settings) {
        fitter = new Fitter<>(
                settings.shared(),
                (inProgress, data) -> new SmoothFit(
                        new SmoothFitting(settings, inProgress, data).run(),
                        settings.shapes(),
                        settings.shared().execution()));
    }

    /** Starts from the default settings. */
    public static Builder builder() {
        return new Builder();
    }

    @Override
    public SmoothFit fit(Curves data) {
        return fitter.fit(data);
    }

    @Override
    public void fitEach(Stream<Group<Curves>> groups, Consumer<Group.Outcome<SmoothFit>> sink) {
        fitter.fitEach(groups, sink);
    }

    /** The settings of a {@link Smoother}. */
    public static final class Builder extends SamplerBuilder<Builder> {
        private Domain domain = Domain.LINE;
        private int gridPoints;
        private OptionalDouble delta = OptionalDouble.empty();
        private OptionalDouble order = OptionalDouble.empty();
        private Transform transform = Transform.NONE;
        private Family family = Family.GAUSSIAN;
        private double lowerLimit = Double.NEGATIVE_INFINITY;
        private double upperLimit = Double.POSITIVE_INFINITY;
        private Noise noise = Noise.INDEPENDENT;
        private boolean keepOutliers;
        private boolean derivatives;
        private boolean features;
        private Optional<Window> window = Optional.empty();
        private int components;

        private Builder() {}

        /** Makes every curve repeat with this period, in the units of time (days, for dates). */
        public Builder period(double value) {
            domain = Domain.circle(value);
            return this;
        }

        /** Reports on so many even times. The default is the pooled times if 500 or fewer, and otherwise 101. */
        public Builder grid(int points) {
            InputException.require(
                    points >= 2 && points <= MOST_GRID_POINTS,
                    "the grid must have 2 to " + MOST_GRID_POINTS + " points, not " + points);
            gridPoints = points;
            return this;
        }

        /** Fixes δ, which is about the number of curves that the Matérn prior is worth. By default it is learnt. */
        public Builder delta(double value) {
            InputException.require(value > 2 && value <= 1e9, "delta must be above 2 and at most 1e9, not " + value);
            delta = OptionalDouble.of(value);
            return this;
        }

        /** Fixes the Matérn order ν. By default it is chosen from the data, and is at least 2.5. */
        public Builder nu(double value) {
            order = OptionalDouble.of(InputException.requirePositive("nu", value));
            return this;
        }

        /**
         * Fits the logarithms or square roots of the values. Curves, the mean, imputed values, derivatives and features
         * come back in the data's units. The covariance, its components and the noise stay on the transformed scale.
         */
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

        /** Fits every value. By default, one that the rest of the data contradict is set aside, with a warning. */
        public Builder keepOutliers(boolean value) {
            keepOutliers = value;
            return this;
        }

        /** Adds the first and second derivatives of the curves and of their mean to every prediction. */
        public Builder derivatives(boolean value) {
            derivatives = value;
            return this;
        }

        /** Adds the {@link Feature}s of the curves and of their mean to every prediction. */
        public Builder features(boolean value) {
            features = value;
            return this;
        }

        /** Adds features, which describe only the times between two. Those are in days for dates. */
        public Builder window(double from, double to) {
            window = Optional.of(new Window(from, to));
            return this;
        }

        /**
         * Reports so many principal components of the smoothed curves themselves, and their scores, which suit a
         * regression. By default they are those of the population that explain 99% of its variance, up to ten.
         */
        public Builder components(int count) {
            InputException.require(
                    count >= 1 && count <= MOST_COMPONENTS,
                    "components() must be from 1 to " + MOST_COMPONENTS + ", not " + count);
            components = count;
            return this;
        }

        /** The smoother. */
        public Smoother build() {
            CurveShapes.Wanted shapes = new CurveShapes.Wanted(derivatives, features || window.isPresent(), window);
            order.ifPresent(shapes::requireSmooth);
            return new Smoother(new SmoothSettings(
                    settings(),
                    sampling(),
                    domain,
                    gridPoints,
                    delta,
                    order,
                    new ValueModel(transform, family, lowerLimit, upperLimit, noise),
                    keepOutliers,
                    shapes,
                    components));
        }

        @Override
        protected Builder self() {
            return this;
        }
    }
}
