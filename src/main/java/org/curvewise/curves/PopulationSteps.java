package org.curvewise.curves;

import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Normals;

/** The steps that draw a population from the sums of its curves. Equations 17 to 20 of docs/methods/smooth.md. */
public final class PopulationSteps {
    private final Workspace workspace;
    private final SplitPopulation population;
    private final LeadingSpectrum spectrum;
    private final CovarianceStep covariance;
    private final DetailStep details;

    /** The scalars that a draw moves, beside the covariance, the mean and the slopes. Each includes those before it. */
    public enum Scalars {
        NONE,
        /** v and σ². */
        VARIANCES,
        /** κ. */
        SLOPES,
        /** δ and s. */
        ALL;

        boolean include(Scalars others) {
            return compareTo(others) >= 0;
        }
    }

    /** One chain's steps. */
    public PopulationSteps(Workspace workspace, Normals normals, SplitPrior prior, SplitPopulation population) {
        this.workspace = workspace;
        this.population = population;
        spectrum = new LeadingSpectrum(workspace, prior.leading(), prior.regressed());
        covariance = new CovarianceStep(workspace, normals, prior, population);
        details = new DetailStep(normals.random(), prior, population);
    }

    /** Draws the population, and uploads it. */
    public void draw(CurveSums sums, Scalars scalars, boolean warmingUp) {
        spectrum.decompose(sums, population.mean);
        details.centre(sums, spectrum);
        if (scalars.include(Scalars.ALL)) {
            covariance.drawWeightAndScale(spectrum, warmingUp);
        }
        covariance.drawCovarianceAndMean(sums);
        if (scalars.include(Scalars.SLOPES)) {
            details.drawSlopeVariance(sums, spectrum, warmingUp);
        }
        if (scalars.include(Scalars.VARIANCES)) {
            details.drawVariances(sums, spectrum, warmingUp);
        }
        details.drawRegression(sums, spectrum);
        workspace.collect();
        population.upload();
    }

    /** Saves or restores what the steps have learnt in warm-up. */
    public void transfer(Snapshot snapshot) {
        covariance.transfer(snapshot);
        details.transfer(snapshot);
    }
}
