package org.curvewise.covreg.internal.sampler;

import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;

/**
 * Draws the coefficients of all the mean's patterns at once. Where some series start late, a combination of the
 * patterns is unseen there, and a draw of one pattern at a time could only creep along it.
 */
final class JointMeanDraw {
    /** More coefficients than this would cost more than the rest of a sweep. */
    static final int MOST_COEFFICIENTS = 700;

    private final Workspace workspace;
    private final Normals normals;
    private final DataMatrices.Mean mean;
    private final int count;
    private final int width;

    /** The basis times one pattern's information with each, w x n for each pattern. */
    private final Batch weighted;

    /** One pattern's w columns of the precision, from the diagonal down, Dw x w. */
    private final Batch columns;

    /** I, w x w, which turns those into rows. */
    private final Batch smallIdentity;

    /** The precision of all the coefficients, and then its Cholesky factor, Dw x Dw. */
    private final Batch precision;

    /** I, Dw x Dw. */
    private final Batch identity;

    /** The gradient of the log likelihood in the coefficients, D x w. */
    private final Batch projections;

    /** The gradient of the log posterior, and then the change, 1 x Dw. */
    private final Batch change;

    /** The prior precisions, and then standard normal draws, 1 x Dw. */
    private final Batch scratch;

    private final double[] values;
    private final double[] priors;

    JointMeanDraw(Workspace workspace, Normals normals, DataMatrices.Mean mean, int count) {
        this.workspace = workspace;
        this.normals = normals;
        this.mean = mean;
        this.count = count;
        width = mean.basis().columns();
        weighted = workspace.allocate(count, width, mean.basis().rows());
        columns = workspace.matrix(count * width, width);
        smallIdentity = workspace.identity(width);
        precision = workspace.matrix(count * width, count * width);
        identity = workspace.identity(count * width);
        projections = workspace.matrix(count, width);
        change = workspace.matrix(1, count * width);
        scratch = workspace.matrix(1, count * width);
        values = new double[count * width];
        priors = new double[values.length];
    }

    /**
     * Draws the coefficients in place, given each a. Equation 33 of docs/methods/covreg.md.
     *
     * @param information πᵀΣᵢ⁻¹π′, D x n for each pattern
     * @param scores πᵀΣᵢ⁻¹rᵢ at the present coefficients, D x n
     */
    void draw(Batch information, Batch scores, double[] coefficients) {
        for (int d = 0; d < count; d++) {
            Batch later = weighted.slice(d, count - d);
            workspace.multiplyEntries(
                    1,
                    mean.basisByFunction(),
                    information.slice(d, 1).regroup(1).slice(d, count - d),
                    0,
                    later);
            workspace.product(later.stacked(), mean.basis(), columns.rowRange(d * width, (count - d) * width));
            workspace.product(smallIdentity, columns.t(), precision.rowRange(d * width, width));
        }
        workspace.product(scores, mean.basis(), projections);
        workspace.download(projections, values);
        for (int at = 0; at < values.length; at++) {
            double sd = at % width == 0 ? 1 : coefficients[at / width * (width + 1) + width];
            priors[at] = 1 / (sd * sd);
            values[at] -= priors[at] * coefficients[at + at / width];
        }
        workspace.upload(values, change);
        workspace.upload(priors, scratch);
        workspace.multiplyEntries(1, identity, scratch, 1, precision.upper());
        if (workspace.cholesky(precision, 0, precision, null) == 0) {
            normals.drawFromPrecision(change, precision, scratch);
            workspace.download(change, values);
            for (int at = 0; at < values.length; at++) {
                coefficients[at + at / width] += values[at];
            }
        }
    }
}
