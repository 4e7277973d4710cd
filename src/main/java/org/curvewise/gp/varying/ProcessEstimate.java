package org.curvewise.gp.varying;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.gp.Covariance;
import org.curvewise.gp.Domain;
import org.curvewise.linalg.Correlation;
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
 * @param ridge if the noise persists, what one posterior SD of its log range changes: each entry of the stationary
 *     covariance, and last that log range
 */
public record ProcessEstimate(ProcessFamily family, double[] mode, int[] uncertain, double[] root, double[] ridge) {

    /** The process at the mode. */
    public VaryingProcess process() {
        return family.process(mode);
    }

    /** Draws of the process. They come in opposite pairs about the mode, so that few serve. */
    public List<VaryingProcess> draws(int count, Randoms random) {
        List<VaryingProcess> draws = new ArrayList<>();
        double[] normals = new double[uncertain.length + Math.min(1, ridge.length)];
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
            draws.add(ridge.length == 0 ? family.process(point) : alongRidge(point, normals[uncertain.length]));
        }
        return draws;
    }

    private VaryingProcess alongRidge(double[] point, double sds) {
        int scalars = ridge.length - 1;
        for (int i = 0; i < scalars; i++) {
            point[i] = family.bounded(i, point[i] + sds * ridge[i]);
        }
        return family.withNoiseRange(family.noiseRange() * Math.exp(sds * ridge[scalars]))
                .process(point);
    }

    /** The SD of the logarithm of the noise's variance along the ridge, or zero. */
    public double noiseAlongRidge() {
        return ridge.length == 0 ? 0 : Math.abs(ridge[ridge.length - 2]);
    }

    /** Adds this estimate to a fit's state. */
    public void save(FitState state) {
        int[] places = savedPlaces(family);
        double[] saved = new double[places[places.length - 1] + 1];
        IntStream.range(0, places.length).forEach(i -> saved[places[i]] = mode[i]);
        Covariance structure = family.structure();
        state.put("process.knots", family.splines().knots())
                .put("process.family", new double[] {
                    structure.first().shape().order(),
                    family.extent(),
                    family.leastRange(),
                    structure.components().size() - 1
                })
                .put("process.roughness", family.roughness())
                .put("process.mode", saved)
                .put(
                        "process.uncertain",
                        IntStream.of(uncertain).map(i -> places[i]).toArray())
                .put("process.root", root);
        if (family.noiseRange() > 0) {
            state.put("process.noise_range", new double[] {family.noiseRange()}).put("process.ridge", ridge);
        }
    }

    /** The estimate of a saved fit. */
    public static ProcessEstimate restore(FitState state, Domain domain) {
        ProcessFamily family = restoreFamily(state, domain);
        List<Integer> places = IntStream.of(savedPlaces(family)).boxed().toList();
        double[] saved = state.doubles("process.mode");
        return new ProcessEstimate(
                family,
                places.stream().mapToDouble(place -> saved[place]).toArray(),
                IntStream.of(state.ints("process.uncertain"))
                        .map(places::indexOf)
                        .toArray(),
                state.doubles("process.root"),
                state.has("process.ridge") ? state.doubles("process.ridge") : new double[0]);
    }

    /** The length that a saved fit's mode must have. */
    public static int savedSize(FitState state, Domain domain) {
        return IntStream.of(savedPlaces(restoreFamily(state, domain))).max().orElseThrow() + 1;
    }

    private static ProcessFamily restoreFamily(FitState state, Domain domain) {
        double[] saved = state.doubles("process.family");
        ProcessFamily one = ProcessFamily.stationary(
                new Splines(domain, state.doubles("process.knots")), Correlation.matern(saved[0]), saved[1], saved[2]);
        return new ProcessFamily(
                one.splines(),
                saved[3] > 0 ? one.structure().plus(one.secondComponent()) : one.structure(),
                one.extent(),
                one.leastRange(),
                state.doubles("process.roughness"),
                state.has("process.noise_range") ? state.doubles("process.noise_range")[0] : 0);
    }

    /** Where each entry of θ is saved: the noise first, then room for two components, and then the coefficients. */
    private static int[] savedPlaces(ProcessFamily family) {
        int noise = family.scalars() - 1;
        return IntStream.range(0, family.size())
                .map(i -> i < noise ? i + 1 : i == noise ? 0 : i - noise + 4)
                .toArray();
    }
}
