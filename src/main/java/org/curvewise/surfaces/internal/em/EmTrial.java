package org.curvewise.surfaces.internal.em;

import java.util.Arrays;
import java.util.List;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Trial;
import org.curvewise.linalg.Workers;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces.Surface;
import org.curvewise.surfaces.internal.prior.ShrinkagePrior;

/** Times a step of EM for one component on all the surfaces. Its cost does not depend on the prior, so any will do. */
public record EmTrial(Workers workers, StandardisedSurfaces standardised) implements Trial {
    @Override
    public double seconds(Backend backend) {
        List<Surface> observed = standardised.surfaces().stream()
                .filter(surface -> surface.seen().length > 0)
                .toList();
        int nodes = standardised.mesh().size();
        double[] identity = new double[nodes * nodes];
        Arrays.setAll(identity, i -> i % (nodes + 1) == 0 ? 1 : 0);
        ShrinkagePrior prior = new ShrinkagePrior(new double[nodes], identity, 1, 1);
        FullCovarianceEm em =
                new FullCovarianceEm(new MixtureLikelihood(backend, workers, standardised), observed, prior, 1);
        return Trial.time(() -> em.run(List.of(prior.component()), 0, 1));
    }
}
