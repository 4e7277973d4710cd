package org.curvewise.smooth.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.curves.SplitPopulation;
import org.curvewise.curves.SplitPrior;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.gp.varying.VaryingProcess;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.mcmc.MonitoredQuantities;
import org.curvewise.observation.CurveBatch;
import org.curvewise.observation.NoiseWhitening;
import org.curvewise.observation.ObservedCurve;
import org.curvewise.observation.ObservedCurves;
import org.curvewise.random.Normals;

/**
 * Curves with times of their own. Each one's values are rotated so that the independent part of its details leaves
 * them uncorrelated: rotated value l is dₗ·x plus noise, and that part adds only v·γₗ to its variance. No step then
 * factors anything larger than k + 1, whatever v and σ² are.
 *
 * <p>Equation 21 of docs/methods/smooth.md.
 */
final class OwnTimeCurves implements CurveSteps.Data {
    /** Curves whose lengths are within this factor are padded to one length. */
    private static final double PADDING = 1.3;
    /** Keeps a long curve's Gram matrix positive definite, as a share of the basis's largest squared length. */
    private static final double RIDGE = 1e-12;

    private static final int TYPICAL_STEPS = 10;

    final SplitPrior prior;
    /** The curves, from the shortest to the longest. */
    final List<ObservedCurve> curves;
    /** The curves in sets of one padded length. */
    final List<Part> parts = new ArrayList<>();
    /** D, the rotated rows of the basis, with zeros as padding, rows x r. */
    final Batch design;
    /** Its first k + w₁ columns, on which the leading coefficients act. */
    final Batch regressors;
    /** 0 for each leading coefficient and 1 for each detail, 1 x r. */
    final Batch detailMask;
    /** The rotated values. */
    final double[] values;
    /** γ, the squared length of the details in each row of D. */
    final double[] information;

    /** The rotated values on the backend, 1 x rows. */
    final Batch valueRow;

    /** A row of ones and then γ, 2 x rows. */
    final Batch onesAndInformation;

    /** γ again, rows x 1. */
    final Batch informationColumn;

    /** For each part, its rotated values and their γ, with a row for each curve. */
    final List<Batch> valuesByCurve = new ArrayList<>();

    final List<Batch> informationByCurve = new ArrayList<>();
    /** The number of values, less that of the rows. Padding makes it negative. */
    final double outsideCount;
    /** The sum of squares that the basis cannot explain, in curves with more values than it has functions. */
    private double outsideSquares;

    /**
     * Consecutive curves with one padded length.
     *
     * @param rows for each, its rows of D
     */
    record Part(int first, int count, int length, int firstRow, Indices rows) {
        /** This part's rows of a matrix that has one for each of D's, as a matrix for each curve. */
        Batch of(Batch stack) {
            return stack.rowRange(firstRow, count * length).regroup(length);
        }

        /** A new matrix of this part's numbers, of which there is one for each row of D, with a row for each curve. */
        Batch table(Workspace workspace, double[] numbers) {
            return workspace.matrix(count, length, Arrays.copyOfRange(numbers, firstRow, firstRow + count * length));
        }
    }

    /**
     * Rotates the curves.
     *
     * @param data residuals over the SD of the noise
     * @param basis the basis over the SD of the noise, p x r
     * @param process says whether the noise persists
     */
    OwnTimeCurves(Workspace workspace, SplitPrior prior, ObservedCurves data, Batch basis, VaryingProcess process) {
        this.prior = prior;
        int rank = prior.rank();
        curves = data.curves().stream()
                .sorted(Comparator.comparingInt(ObservedCurve::length))
                .toList();
        int rows = 0;
        for (int first = 0, end = 0; first < curves.size(); first = end) {
            double longest = PADDING * Math.min(rank, curves.get(first).length()) + 1;
            while (end < curves.size() && Math.min(rank, curves.get(end).length()) <= longest) {
                end++;
            }
            int length = Math.min(rank, curves.get(end - 1).length());
            int[] own = IntStream.range(rows, rows + (end - first) * length).toArray();
            parts.add(new Part(first, end - first, length, rows, workspace.indices(end - first, own)));
            rows += own.length;
        }
        FitInProgress.requireHeap((double) rows * (rank + 20.0 * prior.leading()), "fit fewer curves at a time");
        design = workspace.matrix(rows, rank);
        values = new double[rows];
        information = new double[rows];
        outsideCount = (double) data.observations() - rows;
        detailMask = workspace.matrix(
                1,
                rank,
                IntStream.range(0, rank)
                        .mapToDouble(j -> j < prior.leading() ? 0 : 1)
                        .toArray());
        for (Part part : parts) {
            layOut(workspace, part, data, basis, process);
        }
        regressors = workspace.matrix(rows, prior.leading() + prior.regressed());
        workspace.gather(
                design,
                null,
                workspace.indices(1, IntStream.range(0, regressors.columns()).toArray()),
                regressors);
        valueRow = workspace.matrix(1, rows, values);
        onesAndInformation = workspace.constant(2, rows, 1);
        workspace.upload(information, onesAndInformation.rowRange(1, 1));
        informationColumn = workspace.matrix(rows, 1, information);
        for (Part part : parts) {
            valuesByCurve.add(part.table(workspace, values));
            informationByCurve.add(part.table(workspace, information));
        }
    }

    /** Fills one part's rows of D and of the values, some curves at a time. */
    private void layOut(Workspace workspace, Part part, ObservedCurves data, Batch basis, VaryingProcess process) {
        int rank = prior.rank();
        boolean whitens = NoiseWhitening.isNeeded(data, process);
        int most = workspace.batchLimit(
                (long) rank * curves.get(part.first() + part.count() - 1).length());
        for (int from = 0; from < part.count(); from += most) {
            Workers.checkInterrupt();
            int count = Math.min(most, part.count() - from);
            List<ObservedCurve> some = curves.subList(part.first() + from, part.first() + from + count);
            CurveBatch batch = new CurveBatch(
                    some, false, Math.max(part.length(), some.get(count - 1).length()));
            try (Batch all = workspace.allocate(count, batch.length(), rank);
                    Batch allValues = workspace.allocate(count, 1, batch.length())) {
                workspace.gather(basis, workspace.indices(count, batch.points()), null, all);
                double[] own = batch.values();
                if (whitens) {
                    whiten(
                            workspace,
                            new NoiseWhitening(workspace, batch, data.times()),
                            process.noiseRange(),
                            all,
                            own);
                }
                workspace.upload(own, allValues);
                rotate(
                        workspace,
                        all,
                        allValues,
                        part.of(design).slice(from, count),
                        part.firstRow() + from * part.length());
            }
        }
    }

    private static void whiten(
            Workspace workspace, NoiseWhitening whitening, double noiseRange, Batch rows, double[] values) {
        try (whitening;
                Batch spare = workspace.allocate(rows.count(), rows.rows(), rows.columns())) {
            whitening.set(noiseRange, point -> 1);
            whitening.apply(rows, spare);
            whitening.apply(values);
        }
    }

    private void rotate(Workspace workspace, Batch all, Batch allValues, Batch out, int firstRow) {
        int count = out.count();
        int length = out.rows();
        try (Batch rows = workspace.allocate(count, length, prior.rank());
                Batch details = workspace.allocate(count, length, prior.rank());
                Batch own = workspace.allocate(count, 1, length);
                Batch gram = workspace.allocate(count, length, length);
                Batch vectors = workspace.allocate(count, length, length);
                Batch row = workspace.allocate(count, 1, length)) {
            if (all.rows() == length) {
                workspace.copy(all, rows);
                workspace.copy(allValues, own);
            } else {
                shorten(workspace, all, allValues, rows, own);
            }
            workspace.multiplyEntries(1, rows, detailMask, 0, details);
            workspace.product(details, details.t(), gram.upper());
            workspace.eigen(gram, row, vectors);
            double[] eigenvalues = workspace.download(row);
            for (int i = 0; i < eigenvalues.length; i++) {
                information[firstRow + i] = Math.max(0, eigenvalues[i]);
            }
            workspace.product(vectors, rows, out);
            workspace.product(own, vectors.t(), row);
            System.arraycopy(workspace.download(row), 0, values, firstRow, count * length);
        }
    }

    /** Replaces a long curve by r rows and values with the same likelihood: R and R⁻ᵀBᵀy, where RᵀR = BᵀB. */
    private void shorten(Workspace workspace, Batch all, Batch allValues, Batch rows, Batch own) {
        try (Batch gram = workspace.allocate(all.count(), prior.rank(), prior.rank());
                Batch fit = workspace.allocate(all.count(), 1, prior.rank())) {
            workspace.product(all.t(), all, gram.upper());
            double ridge = RIDGE * workspace.squaredNorm(all) / all.count();
            workspace.factor(gram, ridge, rows);
            workspace.product(allValues, all, own);
            workspace.solveRight(own, rows);
            workspace.copy(own, fit);
            workspace.solveRight(fit, rows.t());
            workspace.product(-1, fit, all.t(), 1, allValues);
            outsideSquares += workspace.squaredNorm(allValues);
        }
    }

    double outsideSquares() {
        return outsideSquares;
    }

    /** The positions of the monitored curves. */
    int[] monitored() {
        return MonitoredQuantities.spread(curves.size());
    }

    @Override
    public CurveSteps bind(Workspace workspace, Normals normals, SplitPopulation population) {
        return new OwnTimeSteps(workspace, normals, this, population);
    }

    @Override
    public int[] monitoredSources() {
        return Arrays.stream(monitored()).map(i -> curves.get(i).source()).toArray();
    }

    @Override
    public double work() {
        double width = prior.leading() + 1;
        return TYPICAL_STEPS
                * (values.length * (2 * width * (regressors.columns() + width) + 8 * prior.rank() + 2000)
                        + curves.size() * 150 * width * width);
    }
}
