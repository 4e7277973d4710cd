package org.curvewise.gp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.curvewise.FitState;
import org.curvewise.random.Randoms;

/**
 * A {@link VaryingProcess} that was fitted to data, with the Laplace approximation to the posterior of its shape. The
 * overall variances of signal and noise are held, since a model that uses the process samples those itself.
 *
 * <p>Equation 6 of docs/methods/smooth.md.
 *
 * @param mode θ at the top of its posterior
 * @param uncertain the entries of θ that make up the shape
 * @param root R, row by row, where RRᵀ is the covariance of those entries
 */
public record ProcessEstimate(ProcessFamily family, double[] mode, int[] uncertain, double[] root) {

    /** The process at the mode. */
    public VaryingProcess process() {
        return family.process(mode);
    }

    /** Draws of the process. They come in opposite pairs about the mode, so that few serve. */
    public List<VaryingProcess> draws(int count, Randoms random) {
        List<VaryingProcess> draws = new ArrayList<>();
        double[] normals = new double[uncertain.length];
        for (int draw = 0; draw < count; draw++) {
            boolean opposite = draw % 2 == 1;
            Arrays.setAll(normals, i -> opposite ? -normals[i] : random.normal());
            double[] point = mode.clone();
            for (int i = 0; i < uncertain.length; i++) {
                double step = 0;
                for (int j = i; j < uncertain.length; j++) {
                    step += root[i * uncertain.length + j] * normals[j];
                }
                point[uncertain[i]] = family.bounded(uncertain[i], mode[uncertain[i]] + step);
            }
            draws.add(family.process(point));
        }
        return draws;
    }

    /** Adds this estimate to a fit's state. */
    public void save(FitState state) {
        family.save(state);
        state.put("process.mode", mode).put("process.uncertain", uncertain).put("process.root", root);
    }

    /** The estimate of a saved fit. */
    public static ProcessEstimate restore(FitState state, Domain domain) {
        return new ProcessEstimate(
                ProcessFamily.restore(state, domain),
                state.doubles("process.mode"),
                state.ints("process.uncertain"),
                state.doubles("process.root"));
    }
}
