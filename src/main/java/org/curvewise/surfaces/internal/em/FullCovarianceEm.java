package org.curvewise.surfaces.internal.em;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.prior.MixtureComponent;
import org.curvewise.surfaces.internal.prior.ShrinkagePrior;
import org.jspecify.annotations.Nullable;

/**
 * EM for the default model, in which each component has a covariance of its own. It maximises the posterior density
 * under a prior of normal-inverse-Wishart form, whose covariance is worth κ surfaces and whose mean is worth λ.
 */
final class FullCovarianceEm {
    /** A smaller share of a surface is always left out of a component's sums. */
    private static final double NEGLIGIBLE = 1e-6;

    /** In a run, so is one below this multiple of the tolerance, which bounds what it could add to the objective. */
    private static final double WITHIN_TOLERANCE = 0.01;

    /** A share that is smaller by this factor is not even worked out, until all pairs are looked at afresh. */
    private static final double REMOTE = 0.1;

    /** That happens after so many steps. */
    private static final int REFRESH = 10;

    private final MixtureLikelihood likelihood;
    private final List<Surface> surfaces;
    private final int[] places;
    private final ShrinkagePrior prior;

    /** κ, what the prior covariance is worth in surfaces. */
    private final double strength;

    /** λ, what the prior mean is worth in surfaces. */
    private final double meanStrength;

    private final int nodes;

    /** The upper Cholesky factor of Σ₀, d x d. */
    private final double[] priorRoot;

    /** Whether every surface has a covariance of its own points to factor, and so gives its deviance with its sums. */
    private final boolean sparse;

    /** The shares from which the last M step was made, or null if the next E step is to look at all pairs. */
    private double @Nullable [][] lastShares;

    private int steps;
    private double negligible = NEGLIGIBLE;

    FullCovarianceEm(MixtureLikelihood likelihood, List<Surface> surfaces, ShrinkagePrior prior, double strength) {
        this(likelihood, surfaces, prior, strength, 1);
    }

    FullCovarianceEm(
            MixtureLikelihood likelihood,
            List<Surface> surfaces,
            ShrinkagePrior prior,
            double strength,
            double meanStrength) {
        this.meanStrength = meanStrength;
        this.likelihood = likelihood;
        this.surfaces = surfaces;
        this.prior = prior;
        this.strength = strength;
        sparse = !likelihood.standardised().onGrid()
                || surfaces.stream()
                        .allMatch(surface -> 2 * surface.seen().length
                                <= likelihood.standardised().points());
        places = likelihood.places(surfaces);
        nodes = prior.mean().length;
        try (Workspace workspace = likelihood.backend().open()) {
            Batch root = workspace.matrix(nodes, nodes);
            workspace.factor(workspace.matrix(nodes, nodes, prior.covariance()), 0, root);
            priorRoot = workspace.download(root);
        }
    }

    double strength() {
        return strength;
    }

    /** Runs EM from some components, until a step gains less than the tolerance for each surface. */
    EmRun run(List<MixtureComponent> start, double tolerance, int mostSteps) {
        lastShares = null;
        negligible = Math.max(NEGLIGIBLE, WITHIN_TOLERANCE * tolerance);
        return EmRun.from(MixtureComponent.pack(start), this::step, tolerance * surfaces.size(), mostSteps);
    }

    /** As {@link #run}, but it goes on if the pairs that were passed over turn out to add more than the tolerance. */
    EmRun converge(List<MixtureComponent> start, double tolerance, int mostSteps) {
        EmRun run = run(start, tolerance, mostSteps);
        List<Double> history = new ArrayList<>(run.history());
        while (run.converged() && lastShares != null && start.size() > 1) {
            lastShares = null;
            if (!(step(run.parameters()).objective() - run.objective() > tolerance * surfaces.size())) {
                break;
            }
            run = run(MixtureComponent.unpack(run.parameters(), nodes), tolerance, mostSteps - history.size());
            history.addAll(run.history());
        }
        return new EmRun(run.parameters(), history, run.converged());
    }

    /** One E step, whose objective is the log likelihood plus the log prior. Equation 9 of docs/methods/surfaces.md. */
    private EmRun.Step step(double[] parameters) {
        List<MixtureComponent> components = MixtureComponent.unpack(parameters, nodes);
        double[] priors = new double[components.size()];
        likelihood.workers().forEach(priors.length, g -> priors[g] = logPrior(components.get(g)));
        double logPrior = Arrays.stream(priors).sum();
        if (!Double.isFinite(logPrior)) {
            return new EmRun.Step(Double.NaN, () -> parameters);
        }
        if (components.size() == 1 && sparse) {
            return singleStep(components.get(0), logPrior);
        }
        double[][] before = lastShares;
        double[][] shares = likelihood.logJoints(
                components, surfaces, (i, g) -> before == null || before[i][g] > REMOTE * negligible);
        return new EmRun.Step(logPrior + MixtureLikelihood.normalise(shares), () -> {
            lastShares = ++steps % REFRESH == 0 ? null : shares;
            return MixtureComponent.pack(maximise(components, shares));
        });
    }

    /** With one component the shares are known, so each surface is factored once for both the E and the M step. */
    private EmRun.Step singleStep(MixtureComponent component, double logPrior) {
        double[] deviance = new double[1];
        MixtureComponent next = maximise(component, surface -> 1, 1, new Conditioner.Results() {
            @Override
            public void deviance(Surface surface, double value) {
                deviance[0] += value;
            }
        });
        return new EmRun.Step(
                logPrior + Math.log(component.weight()) * surfaces.size() - deviance[0] / 2,
                () -> MixtureComponent.pack(List.of(next)));
    }

    /** One component's term of the log prior, or NaN if it is not allowed. Equation 5 of docs/methods/surfaces.md. */
    private double logPrior(MixtureComponent component) {
        try (Workspace workspace = likelihood.backend().open()) {
            Batch factor = workspace.matrix(nodes, nodes, component.covariance());
            if (workspace.cholesky(factor, 0, factor, null) > 0) {
                return Double.NaN;
            }
            Batch root = workspace.matrix(nodes, nodes, priorRoot);
            Batch gap = workspace.matrix(1, nodes, gap(component));
            Batch inverse = workspace.identity(nodes);
            Batch ratio = workspace.matrix(nodes, nodes);
            workspace.solveLeft(factor, inverse.upper());
            workspace.product(root.upper(), inverse.upper(), ratio);
            workspace.solveRight(gap, factor);
            return Math.log(component.weight())
                    - (strength * (workspace.logDeterminant(factor) + workspace.squaredNorm(ratio))
                                    + meanStrength * workspace.squaredNorm(gap))
                            / 2;
        }
    }

    /** μ₀ − β. */
    private double[] gap(MixtureComponent component) {
        return IntStream.range(0, nodes)
                .mapToDouble(i -> prior.mean()[i] - component.mean()[i])
                .toArray();
    }

    /** The M step, from each surface's share τ in each component. */
    List<MixtureComponent> maximise(List<MixtureComponent> components, double[][] shares) {
        return likelihood
                .workers()
                .map(
                        components.size(),
                        g -> maximise(
                                components.get(g),
                                surface -> shares[places[surface.index()]][g],
                                components.size(),
                                new Conditioner.Results() {}));
    }

    /**
     * The M step of one component. The random effects b have the sums Σh of τ·E b, and nΣ + ΣHΣ of τ·E bbᵀ.
     * Equations 11 to 14 of docs/methods/surfaces.md.
     */
    private MixtureComponent maximise(
            MixtureComponent component, ToDoubleFunction<Surface> share, int components, Conditioner.Results results) {
        List<Surface> members = surfaces.stream()
                .filter(surface -> share.applyAsDouble(surface) > negligible)
                .toList();
        double count = members.stream().mapToDouble(share).sum();
        try (Workspace workspace = likelihood.backend().open()) {
            Conditioner conditioner = likelihood.conditioner(workspace, component);
            conditioner.visit(members, share, Conditioner.Goal.SUMS, results);
            Batch covariance = workspace.matrix(nodes, nodes, component.covariance());
            Batch gap = workspace.matrix(1, nodes, gap(component));
            // Equation 13: the move of the mean, (λ(μ₀ − β) + Σh) / (n + λ).
            Batch move = workspace.matrix(1, nodes);
            workspace.copy(gap, move);
            double total = count + meanStrength;
            workspace.product(1 / total, conditioner.pull(), covariance, meanStrength / total, move);
            // Equation 14: κΣ₀ + ΣHΣ + nΣ + λ·gap·gapᵀ − (n + λ)·move·moveᵀ, divided by n + κ.
            Batch scatter = workspace.matrix(nodes, nodes, prior.covariance());
            workspace.multiply(strength, scatter, scatter);
            conditioner.addSandwich(workspace, covariance, scatter);
            workspace.add(count, covariance, scatter.upper());
            workspace.product(meanStrength, gap.t(), gap, 1, scatter.upper());
            workspace.product(-total, move.t(), move, 1, scatter.upper());
            double[] mean = workspace.download(move);
            Arrays.setAll(mean, i -> mean[i] + component.mean()[i]);
            double[] next = workspace.download(scatter);
            for (int i = 0; i < nodes; i++) {
                for (int j = i; j < nodes; j++) {
                    next[i * nodes + j] /= count + strength;
                    next[j * nodes + i] = next[i * nodes + j];
                }
            }
            // Equation 12: the weight.
            return new MixtureComponent(
                    (Math.min(count, surfaces.size()) + 1) / (surfaces.size() + components), mean, next, prior.noise());
        }
    }
}
