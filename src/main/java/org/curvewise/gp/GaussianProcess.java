package org.curvewise.gp;

import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.linalg.cpu.CpuBackend;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;

/** Draws from a Gaussian process for simulations. The scalar kernels make them the same on every machine. */
public final class GaussianProcess {
    private static final double NUGGET = 1e-10;

    private GaussianProcess() {}

    /** Independent functions with mean 0 and variance 1 at the given points, one after another. */
    public static double[] draw(Covariance kernel, Points points, int count, Randoms random) {
        try (Workers workers = new Workers(1);
                Workspace workspace = CpuBackend.scalar(workers).open()) {
            Batch factor = workspace.matrix(points.size(), points.size());
            workspace.factor(kernel.between(workspace, points, points), NUGGET, factor);
            Batch noise = workspace.matrix(count, points.size());
            Batch functions = workspace.matrix(count, points.size());
            new Normals(workspace, random).fill(noise);
            workspace.product(noise, factor.upper(), functions);
            return workspace.download(functions);
        }
    }
}
