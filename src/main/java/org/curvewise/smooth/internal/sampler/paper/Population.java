package org.curvewise.smooth.internal.sampler.paper;

import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.InverseWishart;
import org.curvewise.random.Normals;

/** One draw of what all curves share: the mean μ and covariance Σ of their coefficients, and the noise variance σ². */
public final class Population {
    /** μ, the mean of the coefficients, 1 x r. */
    private final Batch mean;

    private final InverseWishart covariance;
    private double noiseVariance = 1;

    public Population(Workspace workspace, Normals normals, int rank) {
        mean = workspace.matrix(1, rank);
        covariance = new InverseWishart(workspace, normals, rank);
    }

    public Batch mean() {
        return mean;
    }

    public InverseWishart covariance() {
        return covariance;
    }

    double noiseVariance() {
        return noiseVariance;
    }

    public void setNoiseVariance(double value) {
        noiseVariance = value;
    }
}
