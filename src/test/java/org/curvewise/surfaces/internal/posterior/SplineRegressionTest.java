package org.curvewise.surfaces.internal.posterior;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.PrimitiveIterator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.curvewise.data.Surfaces;
import org.curvewise.fitting.Standardisation;
import org.curvewise.surfaces.Compression;
import org.curvewise.surfaces.SurfaceModels;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.em.SmallSurfaces;
import org.curvewise.testing.Dense;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compression against dense least squares, with enough points to determine the nodes and with too few. */
class SplineRegressionTest extends SmallSurfaces {
    private static RealMatrix penalty() {
        RealMatrix adjacent =
                Dense.matrix(NODES, NODES, (i, j) -> Math.abs(i / 3 - j / 3) + Math.abs(i % 3 - j % 3) == 1 ? 1 : 0);
        return Dense.matrix(
                NODES,
                NODES,
                (i, j) ->
                        i == j ? 0.01 * adjacent.getRowVector(i).getL1Norm() + 1e-6 : -0.01 * adjacent.getEntry(i, j));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.05, 0.75})
    void coefficientsAndGapsMatchTheirEquations(double missing) {
        Surfaces data = images(missing);
        Compression fit =
                SurfaceModels.builder().basis(3, 3).build().compressor().fit(data);
        Standardisation standardisation = Standardisation.restore(fit.state());
        StandardisedSurfaces standardised = new StandardisedSurfaces(data, MESH, standardisation);
        double squares = 0.1;
        double freedom = 1;
        DoubleStream.Builder ratios = DoubleStream.builder();
        DoubleStream.Builder unseen = DoubleStream.builder();
        for (Surface surface : standardised.surfaces()) {
            RealMatrix s = design(standardised, surface.seen());
            RealMatrix inverse =
                    Dense.inverse(s.transpose().multiply(s).add(penalty().scalarMultiply(missing > 0.5 ? 1 : 0)));
            RealVector coefficients = inverse.operate(s.preMultiply(vector(surface.values())));
            assertArrayEquals(
                    coefficients.map(standardisation::original).toArray(), fit.coefficients(surface.index()), 1e-7);
            squares += Math.pow(s.operate(coefficients).getDistance(vector(surface.values())), 2);
            RealMatrix gain = inverse.multiply(s.transpose());
            freedom += Math.pow(
                    MatrixUtils.createRealIdentityMatrix(surface.seen().length)
                            .subtract(s.multiply(gain))
                            .getFrobeniusNorm(),
                    2);
            for (int gap : surface.gaps()) {
                RealVector row = design(standardised, gap).getRowVector(0);
                RealVector solved = inverse.operate(row);
                ratios.add(1 + Math.pow(gain.preMultiply(row).getNorm(), 2));
                unseen.add(missing > 0.5 ? 0.01 * solved.dotProduct(penalty().operate(solved)) : 0);
            }
        }
        double noise = squares / freedom;
        PrimitiveIterator.OfDouble added = unseen.build().iterator();
        assertArrayEquals(
                ratios.build()
                        .map(ratio -> standardisation.sd() * Math.sqrt(noise * ratio + added.nextDouble()))
                        .toArray(),
                fit.table("imputed").numbers("sd"),
                1e-6);
    }
}
