package org.curvewise.curves;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;

/**
 * The curves' sums along the eigenvectors of Σuuᵀ. There the regression of every detail on the leading coefficients is
 * diagonal, so its evidence costs no factorisation.
 */
public final class LeadingSpectrum {
    private final Workspace workspace;
    private final int leading;
    private final int details;
    private final double[] buffer;
    /** Σuuᵀ, then Σu, m and Σzuᵀ, (k + 2 + w₁) x k. */
    private final Batch stack;
    /** Σuuᵀ, k x k, a view of the stack. */
    private final Batch gram;
    /** The rest of the stack, (w₁ + 2) x k. */
    private final Batch crossProducts;
    /** Its rows for Σu and for m, 1 x k each, and for Σzuᵀ, w₁ x k. */
    private final List<Batch> pieces;

    /** The first k columns of the curves' sums, and (0, …, 0, 1), 1 x (k + 1), which picks the last. */
    private final Indices firstColumns;

    private final Batch lastUnit;

    /** The eigenvectors as rows, k x k. */
    private final Batch vectors;
    /** The eigenvalues, and then the rest of the stack along the eigenvectors, (w₁ + 3) x k. */
    private final Batch turned;
    /** The first row of that, 1 x k. */
    private final Batch eigenvalues;
    /** Its other rows, (w₁ + 2) x k. */
    private final Batch turnedProducts;
    /** Slopes along the eigenvectors, and then as they were, w₁ x k each; views of the two batches above. */
    private final List<Batch> slopes;

    /** λ, the eigenvalues. */
    public final double[] values;
    /** Σu along each eigenvector. */
    public final double[] sums;
    /** m along each. */
    public final double[] mean;
    /** Σzu along each, w₁ x k. */
    public final double[] products;

    public LeadingSpectrum(Workspace workspace, int leading, int details) {
        this.workspace = workspace;
        this.leading = leading;
        this.details = details;
        buffer = new double[(details + 3) * leading];
        stack = workspace.matrix(leading + details + 2, leading);
        gram = stack.rowRange(0, leading);
        crossProducts = stack.rowRange(leading, details + 2);
        pieces = List.of(
                stack.rowRange(leading, 1), stack.rowRange(leading + 1, 1), stack.rowRange(leading + 2, details));
        firstColumns = workspace.indices(1, IntStream.range(0, leading).toArray());
        lastUnit = workspace.identity(leading + 1).rowRange(leading, 1);
        vectors = workspace.matrix(leading, leading);
        turned = workspace.matrix(details + 3, leading);
        eigenvalues = turned.rowRange(0, 1);
        turnedProducts = turned.rowRange(1, details + 2);
        slopes = List.of(turned.rowRange(0, details), stack.rowRange(0, details));
        values = new double[leading];
        sums = new double[leading];
        mean = new double[leading];
        products = new double[details * leading];
    }

    /** It collects the workspace's results, and with them the curves' sums. */
    public void decompose(CurveSums curves, double[] leadingMean) {
        Batch ofLeading = curves.productBatch.rowRange(0, leading);
        workspace.gather(ofLeading, null, firstColumns, gram);
        workspace.product(lastUnit, ofLeading.t(), pieces.get(0));
        workspace.upload(leadingMean, pieces.get(1));
        workspace.gather(curves.productBatch.rowRange(leading, details), null, firstColumns, pieces.get(2));
        workspace.eigen(gram, eigenvalues, vectors);
        workspace.product(crossProducts, vectors.t(), turnedProducts);
        workspace.download(turned, buffer);
        Arrays.setAll(values, a -> Math.max(0, buffer[a]));
        System.arraycopy(buffer, leading, sums, 0, leading);
        System.arraycopy(buffer, 2 * leading, mean, 0, leading);
        System.arraycopy(buffer, 3 * leading, products, 0, products.length);
    }

    /** The eigenvectors as rows. It waits for them. */
    double[] vectors() {
        return workspace.download(vectors);
    }

    /** Turns slopes along the eigenvectors into slopes on the leading coefficients, in place. */
    public void turnBack(double[] values) {
        workspace.upload(values, slopes.get(0));
        workspace.product(slopes.get(0), vectors, slopes.get(1));
        workspace.download(slopes.get(1), values);
    }
}
