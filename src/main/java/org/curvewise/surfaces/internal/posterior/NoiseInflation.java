package org.curvewise.surfaces.internal.posterior;

import java.util.List;
import java.util.stream.Collectors;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.em.MixtureLikelihood;
import org.curvewise.surfaces.internal.prior.MixtureComponent;

/**
 * Sparse training surfaces settle little of a covariance's fine detail, and the noise that was chosen on them hides its
 * errors only from surfaces that are as sparse. So a fuller surface is classified with more noise.
 */
final class NoiseInflation {
    private NoiseInflation() {}

    /**
     * Each surface's log joint with each class. The noise variance grows by √2 for each doubling of its number of
     * values beyond the usual one.
     *
     * @param logs the log joints with every class's components in turn, under the fitted noise
     */
    static double[][] classLogs(
            MixtureLikelihood likelihood, List<List<MixtureComponent>> mixtures, double[][] logs, double usual) {
        double[][] result = MixtureLikelihood.classLogs(mixtures, logs);
        likelihood.standardised().surfaces().stream()
                .filter(surface -> doublings(surface, usual) > 0)
                .collect(Collectors.groupingBy(surface -> doublings(surface, usual)))
                .forEach((doublings, fuller) -> {
                    List<MixtureComponent> noisier = mixtures.stream()
                            .flatMap(List::stream)
                            .map(each -> new MixtureComponent(
                                    each.weight(),
                                    each.mean(),
                                    each.covariance(),
                                    each.noise() * Math.pow(2, doublings / 2)))
                            .toList();
                    double[][] own = MixtureLikelihood.classLogs(mixtures, likelihood.logJoints(noisier, fuller));
                    for (int i = 0; i < own.length; i++) {
                        result[fuller.get(i).index()] = own[i];
                    }
                });
        return result;
    }

    private static double doublings(Surface surface, double usual) {
        return Math.rint(Math.log(surface.seen().length / usual) / Math.log(2));
    }
}
