package org.curvewise.linalg.cpu;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Memory that one thread reuses from call to call. */
final class Scratch {
    private final double[][] corners = new double[2][Kernels.TILE_ROWS * Kernels.TILE_ROWS];
    private double[] values = new double[0];
    private @Nullable LaneCholesky lanes;
    private @Nullable SymmetricEigensolver eigensolver;
    private @Nullable SmallSystems systems;

    /** Room for one tile's triangle, in the first or the second matrix of a pair. */
    double[] corner(int matrix) {
        return corners[matrix];
    }

    /** A matrix with contiguous, padded rows. It is valid until the next call. */
    Operand matrix(int rows, int columns, int lanes, int triangle) {
        int pitch = HostRows.pitchFor(columns, lanes);
        int length = Math.addExact(HostRows.ORIGIN, Math.multiplyExact(rows, pitch));
        if (values.length < length) {
            values = new double[length];
        }
        // Stale padding could decay to subnormal numbers, which some processors handle slowly.
        for (int at = HostRows.ORIGIN; at < length && pitch > columns; at += pitch) {
            Arrays.fill(values, at + columns, at + pitch, 0);
        }
        return new Operand(values, HostRows.ORIGIN, pitch, 1, triangle);
    }

    /** Room for a run of tiny factorisations. */
    LaneCholesky lanes(Kernels kernels, int order) {
        if (lanes == null || lanes.order() != order) {
            lanes = new LaneCholesky(kernels, order);
        }
        return lanes;
    }

    /** Room for an eigendecomposition. */
    SymmetricEigensolver eigensolver(Kernels kernels, int order) {
        if (eigensolver == null || eigensolver.order() != order) {
            eigensolver = new SymmetricEigensolver(kernels, order);
        }
        return eigensolver;
    }

    /** Room for small systems, one in each lane. */
    SmallSystems systems(Kernels kernels, int order, int factors) {
        if (systems == null || !systems.fits(order, factors)) {
            systems = new SmallSystems(kernels, order, factors);
        }
        return systems;
    }
}
