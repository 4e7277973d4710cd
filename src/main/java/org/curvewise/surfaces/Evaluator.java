package org.curvewise.surfaces;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.gp.Search;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.surfaces.Sample.Surface;

/** Passes components over a sample's surfaces. It is safe to share between threads. */
final class Evaluator {
    /** A component with less of a surface than this is left out of its restoration. */
    private static final double NEGLIGIBLE = 1e-4;

    private final Backend backend;
    private final Workers workers;
    private final Reduction reduction;

    Evaluator(Backend backend, Workers workers, Sample sample) {
        this.backend = backend;
        this.workers = workers;
        reduction = new Reduction(backend, sample);
    }

    Backend backend() {
        return backend;
    }

    Workers workers() {
        return workers;
    }

    Sample sample() {
        return reduction.sample();
    }

    Conditioner conditioner(Workspace workspace, Component component) {
        return sample().onGrid()
                ? new GridConditioner(workspace, sample(), component)
                : new ScatterConditioner(workspace, reduction, component);
    }

    /** By surface and component: the log of the weight times the density, without its 2π. */
    double[][] logJoints(List<Component> components, List<Surface> surfaces) {
        double[][] logs = new double[surfaces.size()][components.size()];
        int[] places = places(surfaces);
        List<Surface> observed =
                surfaces.stream().filter(surface -> surface.seen().length > 0).toList();
        workers.forEach(components.size(), g -> {
            Arrays.stream(logs)
                    .forEach(row -> row[g] = Math.log(components.get(g).weight()));
            try (Workspace workspace = backend.open()) {
                conditioner(workspace, components.get(g))
                        .visit(observed, surface -> 1, Conditioner.Goal.DEVIANCES, new Conditioner.Results() {
                            @Override
                            public void deviance(Surface surface, double value) {
                                logs[places[surface.index()]][g] -= value / 2;
                            }
                        });
            }
        });
        return logs;
    }

    double logLikelihood(List<Component> components, List<Surface> surfaces) {
        return Arrays.stream(logJoints(components, surfaces))
                .mapToDouble(Search::logSumExp)
                .sum();
    }

    /** Each surface's position in a list, by its index. */
    int[] places(List<Surface> surfaces) {
        int[] places = new int[sample().surfaces().size()];
        IntStream.range(0, surfaces.size()).forEach(i -> places[surfaces.get(i).index()] = i);
        return places;
    }

    /** Turns each row of log joints into probabilities, in place, and returns the log likelihood. */
    static double normalise(double[][] logs) {
        double sum = 0;
        for (double[] row : logs) {
            double top = row[Search.largest(row)];
            double total = 0;
            for (int g = 0; g < row.length; g++) {
                row[g] = row[g] < top - 40 ? 0 : Math.exp(row[g] - top);
                total += row[g];
            }
            for (int g = 0; g < row.length; g++) {
                row[g] /= total;
            }
            sum += top + Math.log(total);
        }
        return sum;
    }

    /** For each surface, the predictive mean and variance of each gap in turn, over components with these shares. */
    double[][] restore(List<Component> components, List<Surface> surfaces, double[][] shares) {
        int[] places = places(surfaces);
        double[][] moments = surfaces.stream()
                .map(surface -> new double[2 * surface.gaps().length])
                .toArray(double[][]::new);
        double[] totals = new double[moments.length];
        for (int g = 0; g < components.size(); g++) {
            int own = g;
            Component component = components.get(g);
            List<Surface> members = surfaces.stream()
                    .filter(surface -> surface.gaps().length > 0 && shares[places[surface.index()]][own] > NEGLIGIBLE)
                    .toList();
            members.forEach(surface -> totals[places[surface.index()]] += shares[places[surface.index()]][own]);
            Conditioner.Results merge = new Conditioner.Results() {
                @Override
                public void gap(Surface surface, int gap, double mean, double variance) {
                    int i = places[surface.index()];
                    double share = shares[i][own] / totals[i];
                    double step = mean - moments[i][2 * gap];
                    moments[i][2 * gap] += share * step;
                    moments[i][2 * gap + 1] =
                            (1 - share) * (moments[i][2 * gap + 1] + share * step * step) + share * variance;
                }
            };
            restoreWith(component, members, merge);
        }
        return moments;
    }

    private void restoreWith(Component component, List<Surface> members, Conditioner.Results results) {
        members.stream()
                .filter(surface -> surface.seen().length == 0)
                .forEach(surface -> IntStream.range(0, surface.gaps().length)
                        .forEach(gap -> results.gap(
                                surface,
                                gap,
                                sample().evaluate(surface.gaps()[gap], component.mean(), 0),
                                component.noise() + sample().quadratic(surface.gaps()[gap], component.covariance()))));
        List<List<Surface>> parts = Conditioner.batches(
                members.stream().filter(surface -> surface.seen().length > 0).toList(), surface -> 0, surface -> 256);
        workers.forEach(parts.size(), part -> {
            try (Workspace workspace = backend.open()) {
                conditioner(workspace, component).visit(parts.get(part), surface -> 1, Conditioner.Goal.GAPS, results);
            }
        });
    }
}
