package org.curvewise.covreg;

import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.curvewise.Group;
import org.curvewise.InputException;
import org.curvewise.Model;
import org.curvewise.SamplerBuilder;
import org.curvewise.covreg.internal.CovregFitting;
import org.curvewise.covreg.internal.CovregSettings;
import org.curvewise.data.Series;
import org.curvewise.fitting.FinishedFit;
import org.curvewise.fitting.Fitter;

/**
 * Nonparametric covariance regression: the mean and the covariance matrix of p series, as smooth functions of time or
 * of other predictors x.
 *
 * <p>A row at x is y = Θξ(x)η + ε. The k latent factors are η ~ N(ψ(x), I), and the noise is ε ~ N(0, Σ₀) with Σ₀
 * diagonal. So the row's mean is Θξ(x)ψ(x), and its covariance is Θξ(x)ξ(x)ᵀΘᵀ + Σ₀. The dictionary Θ is p x L, and
 * its prior shrinks later columns toward zero. The entries of ξ, which is L x k, and of ψ are Gaussian processes with
 * the correlation exp(−κ|x − x′|²), where each predictor is divided by its span. Missing values are integrated out.
 * That is the paper's preset. By default ψ is zero, and the mean is a process of its own, with its own κ.
 * The page docs/methods/covreg.md gives the priors and each step of the sampler.
 *
 * <pre>{@code
 * Series series = new CovregSimulation(1, 3, 40, 0.1, 1).data();
 * CovregFit fit = Covreg.builder().seed(1).build().fit(series);
 * Estimate correlation = fit.predict(25.5).correlation(0, 0, 1); // of the first two series, at time 25.5
 * }</pre>
 *
 * <p>A model is immutable, and can fit many data sets, also at once.
 *
 * <p>The method is from Emily B. Fox and David B. Dunson (2015), "Bayesian nonparametric covariance regression",
 * <i>Journal of Machine Learning Research</i> 16, 2501–2542.
 */
public final class Covreg implements Model<Series, CovregFit> {
    private static final int MOST_DIMENSIONS = 100;

    private final Model<Series, CovregFit> fitter;

    private Covreg(CovregSettings settings) {
        fitter = new Fitter<>(settings.shared(), (inProgress, data) -> {
            FinishedFit done = new CovregFitting(settings, inProgress, data).run();
            return CovregFit.restore(
                    done.summary(), done.state(), settings.shared().execution());
        });
    }

    /** Starts from the default settings. */
    public static Builder builder() {
        return new Builder();
    }

    @Override
    public CovregFit fit(Series data) {
        return fitter.fit(data);
    }

    @Override
    public void fitEach(Stream<Group<Series>> groups, Consumer<Group.Outcome<CovregFit>> sink) {
        fitter.fitEach(groups, sink);
    }

    /** The settings of a {@link Covreg}. */
    public static final class Builder extends SamplerBuilder<Builder> {
        private boolean log;
        private int dictionary;
        private int factors;
        private OptionalDouble kappa = OptionalDouble.empty();

        private OptionalDouble meanKappa = OptionalDouble.empty();
        private boolean constant;
        private boolean keepOutliers;

        private Builder() {}

        /** Whether to model the values' natural logarithms. Results are then in log units. */
        public Builder log(boolean value) {
            log = value;
            return this;
        }

        /** The columns of Θ, L. The default is the number of series, up to 10. */
        public Builder dictionary(int value) {
            dictionary = size("dictionary", value);
            return this;
        }

        /** The latent factors, k. The default is twice L, and at least 3. */
        public Builder factors(int value) {
            factors = size("factors", value);
            return this;
        }

        /** The bandwidth κ. A larger one lets things change faster. By default it is chosen from the data. */
        public Builder kappa(double value) {
            kappa = OptionalDouble.of(InputException.requirePositive("kappa", value));
            return this;
        }

        /** The mean's own κ. By default it is the other κ if that is given, and is otherwise chosen from the data. */
        public Builder meanKappa(double value) {
            meanKappa = OptionalDouble.of(InputException.requirePositive("meanKappa()", value));
            return this;
        }

        /** Whether to fit values that look like codes for a missing value, such as −9999, as they are. */
        public Builder keepOutliers(boolean value) {
            keepOutliers = value;
            return this;
        }

        /** Whether to hold the covariance constant, and let only the mean change. */
        public Builder constant(boolean value) {
            constant = value;
            return this;
        }

        private static int size(String name, int value) {
            InputException.require(
                    value >= 1 && value <= MOST_DIMENSIONS,
                    name + " must be from 1 to " + MOST_DIMENSIONS + ", not " + value);
            return value;
        }

        /** The model. */
        public Covreg build() {
            return new Covreg(new CovregSettings(
                    settings(), sampling(), log, dictionary, factors, kappa, meanKappa, constant, keepOutliers));
        }

        @Override
        protected Builder self() {
            return this;
        }
    }
}
