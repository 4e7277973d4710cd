package org.curvewise.surfaces.internal.em;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.LogDensities;
import org.curvewise.surfaces.internal.data.ReducedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.prior.MixtureComponent;

/**
 * The likelihood of Gaussian components for some surfaces, and so the E step of the default model. It is safe to share
 * between threads.
 */
public final class MixtureLikelihood {
    private final Backend backend;
    private final Workers workers;
    private final ReducedSurfaces reduced;

    /** Prepares the surfaces for many evaluations. */
    public MixtureLikelihood(Backend backend, Workers workers, StandardisedSurfaces standardised) {
        this.backend = backend;
        this.workers = workers;
        reduced = new ReducedSurfaces(backend, standardised);
    }

    /** The likelihood of other surfaces at the same pooled points. Each one's index must be its place in the list. */
    public MixtureLikelihood of(List<Surface> others) {
        return new MixtureLikelihood(backend, workers, standardised().with(others));
    }

    ReducedSurfaces reduced() {
        return reduced;
    }

    /** Where the algebra is done. */
    public Backend backend() {
        return backend;
    }

    /** The threads that share the components. */
    public Workers workers() {
        return workers;
    }

    /** The surfaces. */
    public StandardisedSurfaces standardised() {
        return reduced.standardised();
    }

    /** A component, ready to be conditioned on these surfaces. Equation 3 of docs/methods/surfaces.md. */
    public Conditioner conditioner(Workspace workspace, MixtureComponent component) {
        return standardised().onGrid()
                ? new GridConditioner(workspace, standardised(), component)
                : new ScatterConditioner(workspace, reduced, component);
    }

    /**
     * By surface and component: the log of the weight times the density, without its 2π.
     * Equation 4 of docs/methods/surfaces.md.
     */
    public double[][] logJoints(List<MixtureComponent> components, List<Surface> surfaces) {
        return logJoints(components, surfaces, (i, g) -> true);
    }

    /** Likewise for the pairs of a surface's place and a component that are wanted. The others get −∞. */
    double[][] logJoints(
            List<MixtureComponent> components, List<Surface> surfaces, BiPredicate<Integer, Integer> wanted) {
        double[][] logs = new double[surfaces.size()][components.size()];
        int[] places = places(surfaces);
        workers.forEach(components.size(), g -> {
            List<Surface> observed = new ArrayList<>();
            for (int i = 0; i < logs.length; i++) {
                boolean needed = wanted.test(i, g);
                logs[i][g] = needed ? Math.log(components.get(g).weight()) : Double.NEGATIVE_INFINITY;
                if (needed && surfaces.get(i).seen().length > 0) {
                    observed.add(surfaces.get(i));
                }
            }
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

    /** ℓ, without its 2π. Equation 4 of docs/methods/surfaces.md. */
    double logLikelihood(List<MixtureComponent> components, List<Surface> surfaces) {
        return Arrays.stream(logJoints(components, surfaces))
                .mapToDouble(LogDensities::logSumExp)
                .sum();
    }

    /** Each surface's position in a list, by its index. */
    public int[] places(List<Surface> surfaces) {
        int[] places = new int[standardised().surfaces().size()];
        IntStream.range(0, surfaces.size()).forEach(i -> places[surfaces.get(i).index()] = i);
        return places;
    }

    /**
     * Turns each row of log joints into the shares τ, in place, and returns the log likelihood.
     * Equation 9 of docs/methods/surfaces.md.
     */
    public static double normalise(double[][] logs) {
        double sum = 0;
        for (double[] row : logs) {
            double top = row[LogDensities.largest(row)];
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

    /**
     * From the log joints of every class's components in turn, each surface's probability of each class.
     * Equation 27 of docs/methods/surfaces.md.
     */
    public static double[][] classProbabilities(List<List<MixtureComponent>> mixtures, double[][] logs) {
        double[][] probabilities = classLogs(mixtures, logs);
        normalise(probabilities);
        return probabilities;
    }

    /** Likewise each surface's log joint with each class. */
    public static double[][] classLogs(List<List<MixtureComponent>> mixtures, double[][] logs) {
        double[][] sums = new double[logs.length][mixtures.size()];
        for (int i = 0; i < logs.length; i++) {
            for (int c = 0, at = 0; c < mixtures.size(); at += mixtures.get(c++).size()) {
                sums[i][c] = LogDensities.logSumExp(
                        Arrays.copyOfRange(logs[i], at, at + mixtures.get(c).size()));
            }
        }
        return sums;
    }
}
