package org.curvewise.anova.internal.sampler;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import org.curvewise.curves.LearntCovariance;
import org.curvewise.curves.RowEvidence;
import org.curvewise.gp.Covariance;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.Snapshot;
import org.curvewise.random.Normals;

/**
 * One chain's residuals, and what they say about the error and about one term at a time. {@link CommonGrid} and {@link
 * OwnPoints} are its two forms.
 *
 * <p>The remainders of trades are numbered after the terms, and each is like a term of one function.
 */
interface ResidualLikelihood {
    /** Adds a multiple of a term's or a remainder's part in the fit to the residuals. */
    void addToResiduals(double multiple, int term, Batch functions);

    /** Prepares to try the error's parameters, once the residuals are settled. */
    void prepareError();

    /**
     * Asks for the log likelihood of the error's parameters, or −∞. The last ones tried are those that other methods
     * use. Equation 12 of docs/methods/anova.md.
     */
    DoubleSupplier ofError(Covariance stationary);

    /** Gives the error a learnt covariance in place of those, whose centre has the given parameters. */
    LearntError learn(LearntCovariance covariance, Covariance centre);

    /** Prepares to update the terms, once the error is settled. */
    void prepareTerms();

    /** Gathers the evidence on a term that has been added back to the residuals. */
    Evidence gatherEvidence(int term);

    /**
     * What the residuals say about changes in each level of a random term, along some rows of values at the knots. On a
     * grid there is nothing, since every level is measured, or has its gaps filled.
     */
    default Optional<RowEvidence> measureLevels(int term, Batch directions) {
        return Optional.empty();
    }

    /** Adds what the residuals say about a change that enters them through a remainder. */
    void addEvidence(int remainder, TradeRegression regression);

    /** Draws the errors that were not observed. It ends a sweep. */
    void drawUnobservedErrors();

    /** Writes each knot's sum over curves of the squared error. */
    void errorSquares(double[] out);

    /** Writes the drawn value at every gap, curve by curve. Equation 24 of docs/methods/anova.md. */
    void imputed(List<Batch> functions, double[] out);

    void transfer(Snapshot snapshot);

    /** What ties a learnt covariance to the errors. */
    interface LearntError {
        /** Makes its present draw the one that the likelihood uses. */
        void use();

        /** Gives it the coordinates of each curve's error, which are drawn if the curve's values do not fix them. */
        void findCoordinates();
    }

    /** The data in the form that all chains share. */
    interface Plan {
        ResidualLikelihood bind(Workspace workspace, Normals normals);
    }
}
