package org.curvewise.surfaces.internal.em;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.em.PartitionModel.Partition;
import org.curvewise.surfaces.internal.prior.MixtureComponent;
import org.curvewise.surfaces.internal.prior.ShrinkagePrior;

/** The default model's clusters: a partition is found on the leading principal components, and EM goes on from it. */
public final class Clustering {
    private final MixtureLikelihood likelihood;
    private final MixtureTuner tuner;
    private final Randoms random;

    /** Takes the tuner of all the surfaces. */
    public Clustering(MixtureLikelihood likelihood, MixtureTuner tuner, Randoms random) {
        this.likelihood = likelihood;
        this.tuner = tuner;
        this.random = random;
    }

    /** From the tuned mixture of one, the given number of clusters, or for zero the number with the best evidence. */
    public FittedMixture fit(ScoredMixture single, int size) {
        FittedMixture whole = tuner.finish(single);
        if (size == 1) {
            return whole;
        }
        ProjectedSurfaces projected = new ProjectedSurfaces(
                likelihood, tuner.surfaces(), whole.components().get(0));
        PartitionSearch search =
                new PartitionSearch(likelihood, projected, single.prior().covariance(), random);
        int most = size > 0 ? size : PartitionSearch.limit(projected.size());
        Partition best = search.best(Math.max(1, size), most);
        return (best.size() == 1
                        ? whole
                        : refine(projected, best, whole.components().get(0).mean()))
                .withCriteria(size > 0 ? new double[0] : search.criteria(most));
    }

    /** Runs EM on all the nodes, with a prior that is centred on the covariance within the clusters. */
    private FittedMixture refine(ProjectedSurfaces projected, Partition partition, double[] centre) {
        List<double[]> means = partition.clusters().stream()
                .map(cluster -> projected.atNodes(cluster.mean()))
                .toList();
        MixtureComponent within = within(partition, means);
        ShrinkagePrior prior = new ShrinkagePrior(centre, within.covariance(), within.noise(), 0);
        FullCovarianceEm em = new FullCovarianceEm(
                likelihood, tuner.surfaces(), prior, partition.prior().strength(), meanStrength(projected, partition));
        double[][] shares = new double[projected.size()][partition.size()];
        for (int g = 0; g < partition.size(); g++) {
            for (int i : partition.clusters().get(g).members()) {
                shares[i][g] = 1;
            }
        }
        List<MixtureComponent> start = means.stream()
                .map(mean -> new MixtureComponent(1, mean, within.covariance(), within.noise()))
                .toList();
        return tuner.finish(em, em.maximise(start, shares));
    }

    /** One component for the surfaces less their clusters' means, widened for what those means have taken up. */
    private MixtureComponent within(Partition partition, List<double[]> means) {
        StandardisedSurfaces standardised = likelihood.standardised();
        boolean allAlone = partition.size() == tuner.size();
        List<Surface> residuals = new ArrayList<>();
        for (int g = 0; g < partition.size(); g++) {
            int[] members = partition.clusters().get(g).members();
            double[] mean = means.get(g);
            double widening = Math.sqrt(members.length / Math.max(1, members.length - 1.0));
            for (int at = 0; at < members.length && (allAlone || members.length > 1); at++) {
                Surface surface = tuner.surfaces().get(members[at]);
                double[] values = new double[surface.seen().length];
                Arrays.setAll(
                        values,
                        k -> widening * (surface.values()[k] - standardised.evaluate(surface.seen()[k], mean, 0)));
                residuals.add(new Surface(residuals.size(), surface.pattern(), surface.seen(), values, new int[0]));
            }
        }
        MixtureTuner own = new MixtureTuner(likelihood.of(residuals), residuals, random);
        return own.finish(own.strengthened(own.single(own.prior())))
                .components()
                .get(0);
    }

    /** What μ₀ is worth in surfaces: the variance within clusters over the whole variance, r / tr W⁻¹. */
    private double meanStrength(ProjectedSurfaces projected, Partition partition) {
        int rank = projected.rank();
        try (Workspace workspace = likelihood.backend().open()) {
            SymmetricInverse inverse = SymmetricInverse.of(
                    workspace, workspace.matrix(rank, rank, partition.prior().centre()), 0);
            return Math.min(1, rank / workspace.squaredNorm(inverse.root()));
        }
    }
}
