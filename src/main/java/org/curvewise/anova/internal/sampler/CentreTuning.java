package org.curvewise.anova.internal.sampler;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.curvewise.curves.LearntCovariance;
import org.curvewise.linalg.Backend;
import org.curvewise.linalg.Workers;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Randoms;

/** A short chain with learnt covariances, which settles the scalars that later chains hold. */
public final class CentreTuning {
    /** The scalars are averaged over so many sweeps, after as many again. */
    private static final int SWEEPS = 40;

    private CentreTuning() {}

    /** A Matérn fit, as the start of chains that learn the covariances of its error and its random terms. */
    public static StartingState of(Backend backend, PreparedModel.Frame frame, StartingState matern) {
        Map<Integer, LearntCovariance.Scalars> scalars = new TreeMap<>();
        Arrays.stream(frame.design().randomTerms()).forEach(term -> scalars.put(term, LearntCovariance.Scalars.CENTRE));
        scalars.put(frame.design().terms().size(), LearntCovariance.Scalars.CENTRE);
        List<Map<Integer, LearntCovariance.Scalars>> draws = new ArrayList<>();
        try (Workspace workspace = backend.open()) {
            PreparedModel model = PreparedModel.of(workspace, frame, matern.learning(scalars));
            Sweep sweep = new Sweep(
                    workspace, model, matern.modes(), Randoms.keyed(RandomStreams.NO_SEED, RandomStreams.TUNING));
            sweep.startFrom(matern.functions());
            while (draws.size() < 2 * SWEEPS) {
                Workers.checkInterrupt();
                draws.add(sweep.tune());
            }
        }
        scalars.replaceAll((source, start) -> LearntCovariance.Scalars.meanOf(draws.stream()
                .skip(SWEEPS)
                .map(draw -> Objects.requireNonNull(draw.get(source)))
                .toList()));
        return matern.learning(scalars);
    }
}
