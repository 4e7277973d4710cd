package org.curvewise.gp.vecchia;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.curvewise.FitState;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Points;
import org.curvewise.linalg.PointColumns;

/**
 * A sum of {@link Covariance}s whose sizes change from point to point, and of a regression on the coordinates, in the
 * form in which the backend reads it. It holds no matrix. Equation 1 of docs/methods/large-maps.md.
 *
 * @param constant the variance of the regression's intercept
 * @param slope the variance of its coefficient on each coordinate
 */
public record PlacedCovariance(List<Part> components, List<Scale> noises, double constant, double slope) {
    /** No covariance at all. */
    public static final PlacedCovariance ZERO = new PlacedCovariance(List.of(), List.of(), 0, 0);

    /** This share of the components' variance is added as noise, which keeps the matrices positive definite. */
    private static final double JITTER = 1e-9;

    /** So is this share of the intercept's. */
    private static final double REGRESSION_JITTER = 1e-12;

    /**
     * A standard deviation, which may change from point to point.
     *
     * @param sizes its multiplier at each point, or none if that is always one
     */
    public record Scale(double sd, double[] sizes) {
        /** The standard deviation at a point. */
        public double at(int point) {
            return sizes.length == 0 ? sd : sd * sizes[point];
        }

        private Scale times(double variance) {
            return new Scale(sd * Math.sqrt(variance), sizes);
        }
    }

    /**
     * One correlated component.
     *
     * @param metric the square matrix, row by row, that takes a step in the coordinates to one in ranges
     */
    public record Part(Scale scale, double[] metric) {
        /** One with the same range in every direction. */
        public static Part isotropic(Scale scale, double range, int dimension) {
            double[] metric = new double[dimension * dimension];
            Arrays.setAll(metric, i -> i % (dimension + 1) == 0 ? 1 / range : 0);
            return new Part(scale, metric);
        }
    }

    /**
     * One covariance, with its longest component first.
     *
     * @param sizes the multiplier of its SDs at each point, or none if that is always one
     * @param dimension that of the points
     */
    public static PlacedCovariance of(Covariance stationary, double[] sizes, int dimension) {
        return new PlacedCovariance(
                stationary.byRange().stream()
                        .map(each ->
                                new Part(new Scale(Math.sqrt(each.variance().value()), sizes), each.metric(dimension)))
                        .toList(),
                stationary.hasNugget() ? List.of(new Scale(Math.sqrt(stationary.nuggetVariance()), sizes)) : List.of(),
                0,
                0);
    }

    /** This covariance plus a multiple of another. */
    public PlacedCovariance plus(double multiple, PlacedCovariance other) {
        if (multiple == 0) {
            return this;
        }
        Stream<Part> scaled =
                other.components.stream().map(each -> new Part(each.scale().times(multiple), each.metric()));
        return new PlacedCovariance(
                Stream.concat(components.stream(), scaled).toList(),
                Stream.concat(noises.stream(), other.noises.stream().map(each -> each.times(multiple)))
                        .toList(),
                constant + multiple * other.constant,
                slope + multiple * other.slope);
    }

    /** The variance of the components and the noise at a point. */
    public double variance(int point) {
        return Stream.concat(components.stream().map(Part::scale), noises.stream())
                .mapToDouble(scale -> scale.at(point) * scale.at(point))
                .sum();
    }

    /** The columns of its {@linkplain #table table}. */
    PointColumns columns(int dimension) {
        return new PointColumns(slope > 0 ? 1 + dimension : constant > 0 ? 1 : 0, components.size(), dimension);
    }

    /**
     * Writes a row for each of some points, as the backend reads a covariance.
     *
     * @param inflation a multiple of the usual jitter
     */
    void table(Points points, int rows, IntUnaryOperator pointOfRow, double inflation, double[] out) {
        int dimension = points.dimension();
        PointColumns columns = columns(dimension);
        for (int row = 0, at = 0; row < rows; row++) {
            int point = pointOfRow.applyAsInt(row);
            int noise = at++;
            out[noise] = inflation * REGRESSION_JITTER * constant;
            for (Scale scale : noises) {
                out[noise] += scale.at(point) * scale.at(point);
            }
            for (int feature = 0; feature < columns.features(); feature++) {
                out[at++] =
                        feature == 0 ? Math.sqrt(constant) : Math.sqrt(slope) * points.coordinate(point, feature - 1);
            }
            for (Part component : components) {
                double sd = component.scale().at(point);
                out[noise] += inflation * JITTER * sd * sd;
                out[at++] = sd;
                for (int axis = 0; axis < dimension; axis++) {
                    out[at++] = points.along(point, component.metric(), axis * dimension);
                }
            }
        }
    }

    /** The components and the regression at other points, each of which has the sizes of one of the present ones. */
    public PlacedCovariance signalAt(int[] like) {
        return new PlacedCovariance(
                components.stream()
                        .map(each -> new Part(
                                new Scale(
                                        each.scale().sd(),
                                        IntStream.range(0, each.scale().sizes().length == 0 ? 0 : like.length)
                                                .mapToDouble(i -> each.scale().sizes()[like[i]])
                                                .toArray()),
                                each.metric()))
                        .toList(),
                List.of(),
                constant,
                slope);
    }

    /** Adds the components and the regression to a fit's state. */
    public void saveSignal(FitState state, String name) {
        state.put(name + ".regression", new double[] {constant, slope})
                .put(
                        name + ".sds",
                        components.stream()
                                .mapToDouble(each -> each.scale().sd())
                                .toArray());
        for (int i = 0; i < components.size(); i++) {
            state.put(name + ".sizes." + i, components.get(i).scale().sizes())
                    .put(name + ".metric." + i, components.get(i).metric());
        }
    }

    /** What {@link #saveSignal} saved. */
    public static PlacedCovariance restoreSignal(FitState state, String name) {
        double[] sds = state.doubles(name + ".sds");
        double[] regression = state.doubles(name + ".regression");
        return new PlacedCovariance(
                IntStream.range(0, sds.length)
                        .mapToObj(i -> new Part(
                                new Scale(sds[i], state.doubles(name + ".sizes." + i)),
                                state.doubles(name + ".metric." + i)))
                        .toList(),
                List.of(),
                regression[0],
                regression[1]);
    }
}
