package org.curvewise.surfaces.internal.em;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
import org.curvewise.linalg.Workspace;
import org.curvewise.numeric.LogDensities;
import org.curvewise.numeric.Simplex;

/**
 * The default mixture on projected surfaces, which scores a partition of them by its evidence. Each cluster has a mean
 * and a covariance of its own. The covariances are shrunk toward multiples of a pooled one, and that toward a
 * Matérn covariance plus white noise.
 */
final class PartitionModel {
    /** The strengths κ that are tried, as multiples of r. At the last, the clusters all but share one covariance. */
    private static final double[] STRENGTHS = {1.1, 2, 4, 16, 1024};

    private static final double LEAST_VARIANCE = 1e-6;

    /** The SD of the vague normal priors on the logs of the pooled covariance's three settings. */
    private static final double VAGUE = 4;

    /** The prior SD of the log of a cluster's spread. */
    private static final double SPREAD = 0.5;

    /** The log of the prior odds against each further cluster. Without them, chance clumps pass in small data. */
    private static final double ODDS = 3;

    private final MixtureLikelihood likelihood;
    private final ProjectedSurfaces projected;

    /** The Matérn covariance Σ₀, as one of the scores, r x r. */
    private final double[] smooth;

    /** The deviance that no partition changes. */
    private final double constant;

    /**
     * A partition with its parameters.
     *
     * @param prior the pooled covariance W, and the strength κ with which each cluster's is shrunk toward it
     * @param typical the mean square of each score within the clusters, by which their spreads are measured
     * @param criterion −2 times the log evidence, in standardised units and without the 2π
     */
    record Partition(List<Cluster> clusters, CovariancePrior prior, double[] typical, double criterion) {
        int size() {
            return clusters.size();
        }

        /** Σ of one cluster. */
        double[] covariance(int g) {
            return covariance(clusters.get(g));
        }

        /** Σ of any cluster under this partition's prior. */
        double[] covariance(Cluster cluster) {
            return prior.times(spread(cluster, typical)).updated(cluster.scatter(), cluster.size());
        }

        List<int[]> members() {
            return clusters.stream().map(Cluster::members).toList();
        }

        List<double[]> covariances() {
            return IntStream.range(0, size()).mapToObj(this::covariance).toList();
        }
    }

    /** Takes the Matérn covariance at the nodes. */
    PartitionModel(MixtureLikelihood likelihood, ProjectedSurfaces projected, double[] matern) {
        this.likelihood = likelihood;
        this.projected = projected;
        smooth = projected.ofScores(matern);
        constant = IntStream.range(0, projected.size())
                .mapToDouble(i -> projected.get(i).deviance())
                .sum();
    }

    /** One cluster, given its covariance. */
    Cluster cluster(int[] members, double[] covariance) {
        try (Workspace workspace = likelihood.backend().open()) {
            return Cluster.of(workspace, projected, members, covariance);
        }
    }

    /** One step of EM for a partition, from a covariance for each cluster. */
    Partition fit(List<int[]> members, List<double[]> covariances) {
        return of(likelihood.workers().map(members.size(), g -> cluster(members.get(g), covariances.get(g))));
    }

    /** Chooses the prior for some clusters, and scores them. Equation 37 of docs/methods/surfaces.md. */
    Partition of(List<Cluster> clusters) {
        int count = projected.size();
        int rank = projected.rank();
        double[] typical = new double[rank];
        Arrays.fill(typical, LEAST_VARIANCE);
        clusters.forEach(cluster ->
                Arrays.setAll(typical, k -> typical[k] + cluster.scatter()[k * (rank + 1)] / count));
        double[] scatter = new double[smooth.length];
        for (Cluster cluster : clusters) {
            double spread = spread(cluster, typical);
            Arrays.setAll(scatter, i -> scatter[i] + cluster.scatter()[i] / spread);
        }
        try (Workspace workspace = likelihood.backend().open()) {
            CovariancePrior top = pooledPrior(workspace, scatter);
            CovariancePrior shared =
                    CovariancePrior.of(workspace, top.updated(scatter, count), STRENGTHS[STRENGTHS.length - 1] * rank);
            List<CovariancePrior> priors = Arrays.stream(STRENGTHS)
                    .mapToObj(multiple -> shared.withStrength(multiple * rank))
                    .toList();
            double[] gains = priors.stream()
                    .mapToDouble(prior -> clusters.stream()
                            .mapToDouble(cluster -> logEvidence(workspace, cluster, prior, typical))
                            .sum())
                    .toArray();
            int best = LogDensities.largest(gains);
            double logEvidence = top.logEvidence(workspace, scatter, count)
                    + gains[best]
                    - shared.logEvidence(workspace, scatter, count)
                    - ODDS * (clusters.size() - 1)
                    + Gamma.logGamma(clusters.size())
                    + Gamma.logGamma(clusters.size() + 1.0)
                    - Gamma.logGamma((double) count + clusters.size());
            return new Partition(clusters, priors.get(best), typical, constant - 2 * logEvidence);
        }
    }

    /** s, the multiple of the pooled covariance that a cluster expects: its own mean square, shrunk toward 1. */
    private static double spread(Cluster cluster, double[] typical) {
        double ratio = 0;
        for (int k = 0; k < typical.length; k++) {
            ratio += (LEAST_VARIANCE + cluster.scatter()[k * (typical.length + 1)] / cluster.size()) / typical[k];
        }
        double information = information(cluster);
        return Math.pow(ratio / typical.length, information / (1 + information));
    }

    /** The precision with which a cluster measures log s, over that of the prior. */
    private static double information(Cluster cluster) {
        return SPREAD * SPREAD * (cluster.size() - 1) * cluster.mean().length / 2;
    }

    /** One cluster's terms of the log evidence. */
    static double logEvidence(Workspace workspace, Cluster cluster, CovariancePrior prior, double[] typical) {
        double spread = spread(cluster, typical);
        return cluster.remainder()
                + prior.times(spread).logEvidence(workspace, cluster.scatter(), cluster.size())
                + LogDensities.normalPrior(Math.log(spread), 0, SPREAD)
                - Math.log1p(information(cluster)) / 2
                + Gamma.logGamma(cluster.size() + 1.0);
    }

    /** The Matérn part, the white part and the strength that explain the pooled scatter best. */
    private CovariancePrior pooledPrior(Workspace workspace, double[] scatter) {
        int rank = projected.rank();
        double maternShare = 0;
        double whiteShare = 0;
        for (int k = 0; k < rank; k++) {
            double variance = LEAST_VARIANCE + scatter[k * (rank + 1)] / projected.size();
            maternShare += smooth[k * (rank + 1)] / variance / rank;
            whiteShare += 1 / projected.variance(k) / variance / rank;
        }
        double[] units = {0.5 / maternShare, 0.5 / whiteShare};
        Function<double[], CovariancePrior> at = logs -> {
            double multiplier = units[0] * Math.exp(logs[0]);
            double[] centre = new double[smooth.length];
            for (int i = 0; i < centre.length; i++) {
                centre[i] = multiplier * smooth[i];
            }
            for (int k = 0; k < rank; k++) {
                centre[k * (rank + 1)] += LEAST_VARIANCE + units[1] * Math.exp(logs[1]) / projected.variance(k);
            }
            return CovariancePrior.of(workspace, centre, rank * (1 + Math.exp(logs[2])));
        };
        return at.apply(Simplex.maximise(
                        logs -> at.apply(logs).logEvidence(workspace, scatter, projected.size())
                                - Arrays.stream(logs).map(log -> log * log).sum() / (2 * VAGUE * VAGUE),
                        new double[3],
                        1)
                .getPoint());
    }
}
