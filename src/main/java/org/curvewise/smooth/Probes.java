package org.curvewise.smooth;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.curvewise.gp.Grids;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;

/**
 * The quantities that convergence is judged on, in the user's units: the noise, the scale if it is sampled, and a
 * spread of values of the mean, the covariance and the curves. Indices count along the output grid and the ids from 1.
 */
final class Probes {
    /** The values watched of each function. */
    static final int SPREAD = 20;

    static final String NOISE = "noise_variance";
    static final String SCALE = "prior_scale";

    private final Frame frame;
    private final Prior prior;
    private final double[] baseline;
    private final Batch basis;
    private final Indices curveRows;
    private final List<int[]> pairs = new ArrayList<>();
    private final List<int[]> curvePoints = new ArrayList<>();
    private final List<String> names = new ArrayList<>();

    Probes(Workspace workspace, Frame frame, Design design, Prior prior, double[] grid) {
        this.frame = frame;
        this.prior = prior;
        int[] positions = Grids.spread(grid.length, SPREAD);
        int size = positions.length;
        double[] times = Arrays.stream(positions).mapToDouble(i -> grid[i]).toArray();
        baseline = frame.baseline(workspace, times);
        basis = workspace.transpose(frame.basisAt(workspace, times));

        names.add(NOISE);
        if (prior.scalePrior() != null) {
            names.add(SCALE);
        }
        Arrays.stream(positions).forEach(i -> names.add("mean[" + (i + 1) + "]"));
        // A full spread alternates variances with covariances at growing lags. A short grid has all its pairs watched.
        for (int i = 0; i < size; i++) {
            for (int j = i; j < size; j++) {
                if (size < SPREAD || (i % 2 == 0 ? j == i : j == Math.min(size - 1, i + 1 + i * 7 % 10))) {
                    pairs.add(new int[] {i, j});
                }
            }
        }
        List<int[]> spread = Arrays.stream(Grids.spread(pairs.size(), SPREAD))
                .mapToObj(pairs::get)
                .toList();
        pairs.retainAll(spread);
        pairs.forEach(
                pair -> names.add("covariance[" + (positions[pair[0]] + 1) + "," + (positions[pair[1]] + 1) + "]"));

        int[] sources = design.sources();
        int[] whole = IntStream.range(0, sources.length)
                .filter(row -> sources[row] >= 0)
                .toArray();
        int[] rows = Arrays.stream(Grids.spread(whole.length, SPREAD))
                .map(i -> whole[i])
                .toArray();
        curveRows = workspace.indices(
                1,
                IntStream.concat(Arrays.stream(rows), IntStream.of(design.rows()))
                        .toArray());
        int pointsEach = Math.min(size, (SPREAD + rows.length - 1) / rows.length);
        for (int i = 0; i < Math.min(SPREAD, rows.length * size); i++) {
            int curve = i % rows.length;
            int point = (curve + i / rows.length * size / pointsEach) % size;
            curvePoints.add(new int[] {curve, point});
            names.add("curve[" + (sources[rows[curve]] + 1) + "," + (positions[point] + 1) + "]");
        }
    }

    List<String> names() {
        return names;
    }

    /** Reads the quantities from one chain. */
    Consumer<double[]> reader(Workspace workspace, Gibbs chain) {
        int size = basis.columns();
        int rows = curveRows.length();
        Batch roots = workspace.matrix(basis.rows(), size);
        Batch coefficients = workspace.matrix(rows, basis.rows());
        // One download brings the mean, then the covariance, then the curves' deviations and their own mean.
        Batch all = workspace.matrix(1 + size + rows, size);
        Batch mean = all.rowRange(0, 1);
        Batch covariance = all.rowRange(1, size);
        Batch curves = all.rowRange(1 + size, rows);
        double[] host = new double[(int) all.size()];
        return values -> {
            workspace.product(chain.population().mean(), basis, mean);
            workspace.copy(basis, roots);
            workspace.solveLeft(chain.population().covariance().precisionRoot(), roots);
            workspace.product(roots.t(), roots, covariance);
            workspace.gather(chain.stack(), curveRows, null, coefficients);
            workspace.product(coefficients, basis, curves);
            workspace.download(all, host);
            convert(chain, host, values);
        };
    }

    private void convert(Gibbs chain, double[] host, double[] values) {
        int size = basis.columns();
        double squared = frame.scale() * frame.scale();
        int at = 0;
        values[at++] = squared * chain.population().noiseVariance();
        if (prior.scalePrior() != null) {
            values[at++] = squared * chain.scale();
        }
        for (int i = 0; i < size; i++) {
            values[at++] = baseline[i] + frame.scale() * host[i];
        }
        for (int[] pair : pairs) {
            values[at++] = squared * host[(1 + pair[0]) * size + pair[1]];
        }
        for (int[] probe : curvePoints) {
            double mean = host[host.length - size + probe[1]] / Math.sqrt(prior.meanWeight());
            values[at++] = baseline[probe[1]] + frame.scale() * (mean + host[(1 + size + probe[0]) * size + probe[1]]);
        }
    }
}
