package org.curvewise.random;

import java.util.Arrays;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/** Fills batches with Gaussian draws. */
public final class Normals {
    private final Workspace workspace;
    private final Randoms random;
    private final boolean counted;
    private double[] buffer = new double[0];
    private boolean silent;

    /** Draws from a stream on the host, and uploads the draws. The predictions of saved fits depend on these. */
    public Normals(Workspace workspace, Randoms random) {
        this(workspace, random, false);
    }

    private Normals(Workspace workspace, Randoms random, boolean counted) {
        this.workspace = workspace;
        this.random = random;
        this.counted = counted;
    }

    /** Lets the backend make the draws of each {@link #fill}, from a new key. The stream is still the only state. */
    public static Normals counted(Workspace workspace, Randoms random) {
        return new Normals(workspace, random, true);
    }

    /** The stream, for scalar draws. */
    public Randoms random() {
        return random;
    }

    /** While silent, {@link #fill} gives zeros, so that a Gaussian draw becomes its mean. */
    public void silence(boolean value) {
        silent = value;
    }

    /** Fills every entry with a standard normal draw. */
    public void fill(Batch out) {
        if (counted && !silent) {
            workspace.fillNormals(random.bits(), random.bits(), out);
            return;
        }
        if (silent) {
            Arrays.fill(buffer(out), 0, (int) out.size(), 0);
        } else {
            random.normals(buffer(out), 0, (int) out.size());
        }
        workspace.upload(buffer, out);
    }

    /** Fills a square matrix with standard normals above the diagonal, and with χ draws on it. */
    public void fillBartlett(ContinuousSampler[] halfChiSquares, Batch out) {
        int order = out.rows();
        double[] values = buffer(out);
        for (int i = 0; i < order; i++) {
            Arrays.fill(values, i * order, i * order + i, 0);
            values[i * order + i] = Math.sqrt(2 * halfChiSquares[i].sample());
            random.normals(values, i * order + i + 1, (i + 1) * order);
        }
        workspace.upload(values, out);
    }

    /** The diagonal for {@link #fillBartlett}: entry i has {@code first + i·step} degrees of freedom. */
    public ContinuousSampler[] halfChiSquares(int order, double first, int step) {
        ContinuousSampler[] samplers = new ContinuousSampler[order];
        Arrays.setAll(samplers, i -> random.gamma((first + i * step) / 2));
        return samplers;
    }

    /**
     * Replaces each row h by a draw from N(P⁻¹h, P⁻¹), where P = UᵀU for the given factors.
     *
     * @param scratch a batch of the shape of {@code rows}
     */
    public void drawFromPrecision(Batch rows, Batch factors, Batch scratch) {
        fill(scratch);
        workspace.solveRight(rows, factors);
        workspace.add(1, scratch, rows);
        workspace.solveRight(rows, factors.t());
    }

    private double[] buffer(Batch out) {
        if (buffer.length < out.size()) {
            buffer = new double[Math.toIntExact(out.size())];
        }
        return buffer;
    }
}
