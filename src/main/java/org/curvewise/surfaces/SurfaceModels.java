package org.curvewise.surfaces;

import org.curvewise.FitBuilder;
import org.curvewise.InputException;
import org.curvewise.Model;
import org.curvewise.data.Surfaces;
import org.curvewise.fitting.FinishedFit;
import org.curvewise.fitting.Fitter;
import org.curvewise.surfaces.internal.SurfacesFitting;
import org.curvewise.surfaces.internal.SurfacesSettings;

/**
 * Compresses, clusters, restores and classifies surfaces with mixtures of spatial spline regressions.
 *
 * <p>The values of surface i are yᵢ = Sᵢθᵢ + eᵢ. The matrix Sᵢ holds the piecewise linear functions of a grid of nodes
 * at the surface's points, θᵢ holds its heights at the nodes, and eᵢ ~ N(0, σ²I) is noise. With probability π the
 * surface belongs to a given component of a mixture, and then θᵢ ~ N(β, Σ) with that component's mean and covariance.
 * In the paper Σ = ξ²I. By default each component learns its own Σ, shrunk toward a Matérn covariance. The parameters
 * are found by EM, and docs/methods/surfaces.md gives every step.
 *
 * <p>The models are immutable, and can fit many data sets, also at once.
 *
 * <pre>{@code
 * Surfaces images = new SurfaceSimulation(60, 3, 8, 8, 0.5, 1).data();
 * MixtureFit fit = SurfaceModels.builder().build().classifier().fit(images);
 * String firstClass = fit.predict(images).best(0);
 * double[] firstImage = fit.restored().values(0);
 * }</pre>
 *
 * <p>Hien D. Nguyen, Geoffrey J. McLachlan and Ian A. Wood (2013). Mixtures of spatial spline regressions.
 * arXiv:1306.3014.
 */
public final class SurfaceModels {
    private static final int MOST_NODES = 2500;
    private static final int MOST_COMPONENTS = 200;

    private final SurfacesSettings settings;

    private SurfaceModels(SurfacesSettings settings) {
        this.settings = settings;
    }

    /** Starts from the default settings. */
    public static Builder builder() {
        return new Builder();
    }

    /** Spatial spline regression of each surface alone (SSR). */
    public Model<Surfaces, Compression> compressor() {
        return new Fitter<>(settings.shared(), (inProgress, data) -> {
            FinishedFit result = SurfacesFitting.compress(settings, inProgress, data);
            return Compression.restore(
                    result.summary(), result.state(), settings.shared().execution());
        });
    }

    /** One mixture of all surfaces, whose components are clusters (MSSR). With one component it is the mixed model. */
    public Model<Surfaces, MixtureFit> clusterer() {
        return mixtures(false);
    }

    /** A mixture for each class of {@linkplain Surfaces#withLabels labelled} surfaces (MSSRDA). */
    public Model<Surfaces, MixtureFit> classifier() {
        return mixtures(true);
    }

    private Model<Surfaces, MixtureFit> mixtures(boolean training) {
        return new Fitter<>(settings.shared(), (inProgress, data) -> {
            FinishedFit result = new SurfacesFitting(settings, inProgress, data, training).run();
            return MixtureFit.restore(
                    result.summary(), result.state(), settings.shared().execution());
        });
    }

    /** The settings of the models. */
    public static final class Builder extends FitBuilder<Builder> {
        private int columns;
        private int rows;
        private int components;
        private boolean keepOutliers;
        private double[] bounds = {};

        private Builder() {}

        /** The nodes along x and along y. By default there are at most 256 in all, and 8 x 8 in the paper's preset. */
        public Builder basis(int alongX, int alongY) {
            InputException.require(
                    alongX >= 2 && alongY >= 2 && (long) alongX * alongY <= MOST_NODES,
                    "the basis must be at least 2x2, and have at most " + MOST_NODES + " nodes");
            columns = alongX;
            rows = alongY;
            return this;
        }

        /** The components of each mixture. By default their number is chosen from the data. */
        public Builder components(int value) {
            InputException.require(
                    value >= 1 && value <= MOST_COMPONENTS,
                    "components must be from 1 to " + MOST_COMPONENTS + ", not " + value);
            components = value;
            return this;
        }

        /** The rectangle that the basis covers. The default is the smallest that holds the data. */
        public Builder bounds(double left, double right, double bottom, double top) {
            InputException.require(
                    left < right && bottom < top,
                    "the bounds must be the least and greatest x, and then the least and greatest y");
            bounds = new double[] {left, right, bottom, top};
            return this;
        }

        /** Whether to fit values that look like codes for a missing value, such as −9999, as they are. */
        public Builder keepOutliers(boolean value) {
            keepOutliers = value;
            return this;
        }

        /** The models. */
        public SurfaceModels build() {
            return new SurfaceModels(new SurfacesSettings(settings(), columns, rows, components, bounds, keepOutliers));
        }

        @Override
        protected Builder self() {
            return this;
        }
    }
}
