package org.curvewise.gp.varying;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.curvewise.gp.Covariance;
import org.curvewise.numeric.Quadratic;

/**
 * Keeps a process from speeding up until its range is shorter than the steps between the values there. Such a process
 * fits the values, but says that the curves do anything between them.
 */
final class SpeedLimit {

    /** The SD of the normal density that holds a coefficient of the log speed back, beyond its limit. */
    private static final double WALL = 0.1;

    /** For each spline, the logarithm of the shortest range where it acts. */
    private final double[] logRanges;

    /** Takes the lower quartile of the steps within realisations, under each spline. */
    SpeedLimit(Splines splines, double[] times, List<Realisations> batches) {
        List<DoubleStream.Builder> steps =
                Stream.generate(DoubleStream::builder).limit(splines.size()).toList();
        double[] values = new double[Splines.ACTIVE];
        for (Realisations batch : batches) {
            int[] points = batch.points();
            for (int j = 1; j < points.length; j++) {
                if (j % batch.length() > 0 && points[j] > points[j - 1]) {
                    int first = splines.at((times[points[j]] + times[points[j - 1]]) / 2, values);
                    for (int a = first; a < first + Splines.ACTIVE; a++) {
                        steps.get(a % splines.size()).add(times[points[j]] - times[points[j - 1]]);
                    }
                }
            }
        }
        logRanges = steps.stream()
                .map(some -> some.build().sorted().toArray())
                .mapToDouble(sorted -> Math.log(sorted.length == 0 ? 0 : sorted[sorted.length / 4]))
                .toArray();
    }

    /** The terms of the log prior that act at a point. A stationary process is always within the limit. */
    Quadratic at(ProcessFamily family, double[] point) {
        Quadratic walls = new Quadratic(point.length);
        Covariance stationary = family.structure().at(point);
        int range = stationary.hyperparameters().indexOf(stationary.longest().range());
        for (int a = 0; a < logRanges.length; a++) {
            int entry = family.first(ProcessFamily.SPEED) + a;
            double room = Math.log(family.extent()) - logRanges[a];
            double limit = point[range] + room;
            if (family.uses(entry) && point[entry] > Math.max(0, limit)) {
                walls.addNormal(
                        new int[] {entry, range}, new double[] {1, limit > 0 ? -1 : 0}, limit > 0 ? room : 0, WALL);
            }
        }
        return walls;
    }
}
