package org.curvewise.surfaces;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.surfaces.Sample.Surface;

/**
 * EM for the default model, in which each component has a covariance of its own. It maximises the posterior under a
 * normal-inverse-Wishart prior whose covariance is worth {@code strength} surfaces, and whose mean is worth one.
 */
final class FullMixture {
    /** A smaller share of a surface is left out of a component's sums. */
    private static final double NEGLIGIBLE = 1e-6;

    private final Evaluator evaluator;
    private final List<Surface> family;
    private final int[] places;
    private final Prior prior;
    private final double strength;
    private final int nodes;
    private final double[] priorRoot;

    FullMixture(Evaluator evaluator, List<Surface> family, Prior prior, double strength) {
        this.evaluator = evaluator;
        this.family = family;
        this.prior = prior;
        this.strength = strength;
        places = evaluator.places(family);
        nodes = prior.mean().length;
        try (Workspace workspace = evaluator.backend().open()) {
            Batch root = workspace.matrix(nodes, nodes);
            workspace.factor(workspace.matrix(nodes, nodes, prior.covariance()), 0, root);
            priorRoot = workspace.download(root);
        }
    }

    /** Climbs from some components, until a step gains less than the tolerance for each surface. */
    Climb climb(List<Component> start, double tolerance, int mostSteps) {
        return Climb.from(Component.pack(start), this::step, tolerance * family.size(), mostSteps);
    }

    private Climb.Step step(double[] point) {
        List<Component> components = Component.unpack(point, nodes);
        double[] priors = new double[components.size()];
        evaluator.workers().forEach(priors.length, g -> priors[g] = logPrior(components.get(g)));
        double logPrior = Arrays.stream(priors).sum();
        if (!Double.isFinite(logPrior)) {
            return new Climb.Step(Double.NaN, () -> point);
        }
        double[][] shares = evaluator.logJoints(components, family);
        return new Climb.Step(
                logPrior + Evaluator.normalise(shares), () -> Component.pack(maximise(components, shares)));
    }

    private double logPrior(Component component) {
        try (Workspace workspace = evaluator.backend().open()) {
            Batch factor = workspace.matrix(nodes, nodes, component.covariance());
            if (workspace.cholesky(factor, 0, factor, null) > 0) {
                return Double.NaN;
            }
            Batch root = workspace.matrix(nodes, nodes, priorRoot);
            Batch gap = workspace.matrix(1, nodes, gap(component));
            workspace.solveRight(root, factor);
            workspace.solveRight(gap, factor);
            return Math.log(component.weight())
                    - (strength * (workspace.logDeterminant(factor) + workspace.squaredNorm(root))
                                    + workspace.squaredNorm(gap))
                            / 2;
        }
    }

    private double[] gap(Component component) {
        return IntStream.range(0, nodes)
                .mapToDouble(i -> prior.mean()[i] - component.mean()[i])
                .toArray();
    }

    /** The M-step, from each surface's share in each component. */
    List<Component> maximise(List<Component> components, double[][] shares) {
        return evaluator
                .workers()
                .map(
                        components.size(),
                        g -> maximise(
                                components.get(g), surface -> shares[places[surface.index()]][g], components.size()));
    }

    /** The random effects b have Σ E b = Σ·pull, and Σ E bbᵀ = nΣ + Σ·curvature·Σ. */
    private Component maximise(Component component, ToDoubleFunction<Surface> share, int components) {
        List<Surface> members = family.stream()
                .filter(surface -> share.applyAsDouble(surface) > NEGLIGIBLE)
                .toList();
        double count = members.stream().mapToDouble(share).sum();
        try (Workspace workspace = evaluator.backend().open()) {
            Conditioner conditioner = evaluator.conditioner(workspace, component);
            conditioner.visit(members, share, Conditioner.Goal.SUMS, new Conditioner.Results() {});
            Batch covariance = workspace.matrix(nodes, nodes, component.covariance());
            Batch gap = workspace.matrix(1, nodes, gap(component));
            Batch move = workspace.matrix(1, nodes);
            workspace.copy(gap, move);
            workspace.product(1 / (count + 1), conditioner.pull(), covariance, 1 / (count + 1), move);
            Batch half = workspace.matrix(nodes, nodes);
            Batch scatter = workspace.matrix(nodes, nodes, prior.covariance());
            workspace.product(conditioner.curvature(), covariance, half);
            workspace.product(1, covariance, half, strength, scatter.upper());
            workspace.add(count, covariance, scatter.upper());
            workspace.product(1, gap.t(), gap, 1, scatter.upper());
            workspace.product(-(count + 1), move.t(), move, 1, scatter.upper());
            double[] mean = workspace.download(move);
            Arrays.setAll(mean, i -> mean[i] + component.mean()[i]);
            double[] next = workspace.download(scatter);
            for (int i = 0; i < nodes; i++) {
                for (int j = i; j < nodes; j++) {
                    next[i * nodes + j] /= count + strength;
                    next[j * nodes + i] = next[i * nodes + j];
                }
            }
            return new Component(
                    (Math.min(count, family.size()) + 1) / (family.size() + components), mean, next, prior.noise());
        }
    }
}
