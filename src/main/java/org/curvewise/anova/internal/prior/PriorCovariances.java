package org.curvewise.anova.internal.prior;

import java.util.Arrays;
import org.curvewise.anova.internal.data.Locations;
import org.curvewise.gp.Component;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Distances;
import org.curvewise.gp.Points;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Correlation;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/** What the prior covariances of all terms and of the error share, at some points. Every chain reads it. */
public final class PriorCovariances {
    /** The variance of the mean's regression coefficients and of the single slopes, which are integrated out. */
    public static final double VAGUE = 100;

    private final Workspace owner;
    private final Locations locations;
    private final Correlation shape;

    /** The distances d between the points, p x p. */
    private final Distances distances;

    /** The single slopes' prior variance, 1 x p, which is repeated down the rows of their covariance. */
    private final Batch constant;

    /** V, the covariance that the mean's regression adds: p x p with a period, and otherwise the row of constants. */
    private final Batch regression;

    public PriorCovariances(Workspace workspace, Locations locations, Correlation shape) {
        owner = workspace;
        this.locations = locations;
        this.shape = shape;
        distances = Distances.among(workspace, locations.points());
        int size = locations.size();
        double period = locations.domain().period();
        double[] phases = Arrays.stream(locations.coordinates())
                .map(time -> 2 * Math.PI * locations.domain().fold(time) / period)
                .toArray();
        double[] values = new double[period > 0 ? size * size : 0];
        // An intercept; and with a period, a cosine and a sine, whose products add up to one cosine.
        Arrays.setAll(values, i -> VAGUE * (1 + Math.cos(phases[i / size] - phases[i % size])));
        constant = workspace.constant(1, size, VAGUE);
        regression = period > 0 ? workspace.matrix(size, size, values) : constant;
    }

    public int size() {
        return locations.size();
    }

    /** The covariance of one source. Its matrices belong to the workspace that these were made in. */
    public SourceCovariance of(SourcePrior source) {
        Variation variation = source.variation();
        return new SourceCovariance(
                source,
                distances(variation),
                variation.sizeVaries() ? sizeProducts(variation) : null,
                variation.noiseVaries() ? noiseVariances(variation) : null,
                heldPart(source));
    }

    private Distances distances(Variation variation) {
        Points warped = variation.warped(locations);
        return variation.speedVaries() ? Distances.of(warped.distances(owner, warped)) : distances;
    }

    private Batch sizeProducts(Variation variation) {
        double[] sizes = variation.sizesAt(locations);
        double[] products = new double[size() * size()];
        Arrays.setAll(products, i -> sizes[i / sizes.length] * sizes[i % sizes.length]);
        return owner.matrix(size(), size(), products);
    }

    private Batch noiseVariances(Variation variation) {
        double[] sizes = variation.noiseSizesAt(locations);
        double[] diagonal = new double[size() * size()];
        for (int i = 0; i < sizes.length; i++) {
            diagonal[i * (sizes.length + 1)] = sizes[i] * sizes[i];
        }
        return owner.matrix(size(), size(), diagonal);
    }

    /** Equation 32 of docs/methods/anova.md. */
    private @Nullable Batch heldPart(SourcePrior source) {
        Batch vague =
                switch (source.kind()) {
                    case MEAN -> regression;
                    case COVARIATES -> constant;
                    default -> null;
                };
        if (source.allowances().isEmpty()) {
            return vague;
        }
        Batch sum = owner.matrix(size(), size());
        if (vague != null) {
            owner.copy(vague, sum);
        }
        for (SourcePrior.Allowance allowance : source.allowances()) {
            Points warped = allowance.variation().warped(locations);
            try (Batch correlations = Covariance.NONE
                            .plus(Component.of(shape, 1, allowance.range()))
                            .between(owner, warped, warped);
                    Batch products = sizeProducts(allowance.variation())) {
                owner.multiplyEntries(1, correlations, products, 1, sum);
            }
        }
        return sum;
    }
}
