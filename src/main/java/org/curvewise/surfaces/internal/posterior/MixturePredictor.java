package org.curvewise.surfaces.internal.posterior;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.FitState;
import org.curvewise.InputException;
import org.curvewise.data.Surfaces;
import org.curvewise.fitting.Standardisation;
import org.curvewise.linalg.Engine;
import org.curvewise.linalg.Workload;
import org.curvewise.surfaces.internal.data.Mesh;
import org.curvewise.surfaces.internal.data.StandardisedSurfaces;
import org.curvewise.surfaces.internal.em.FittedMixture;
import org.curvewise.surfaces.internal.em.MixtureLikelihood;
import org.curvewise.surfaces.internal.prior.MixtureComponent;

/**
 * The fitted mixtures, with all else that predictions depend on. It is what a saved fit holds.
 *
 * @param classes the names of the classes, or nothing if the one mixture's components are clusters
 * @param classShares each class's prior probability
 * @param mixtures a mixture for each class
 * @param calibration f, the factor on predictive variances
 * @param temperature what calibrates the probabilities of the classes
 */
public record MixturePredictor(
        Mesh mesh,
        Standardisation standardisation,
        List<String> classes,
        double[] classShares,
        List<FittedMixture> mixtures,
        double calibration,
        Temperature temperature,
        double level) {
    /** The classes, or the clusters' numbers from 1. */
    public List<String> names() {
        return classes.isEmpty()
                ? IntStream.rangeClosed(1, mixtures.get(0).components().size())
                        .mapToObj(Integer::toString)
                        .toList()
                : classes;
    }

    /**
     * What the mixtures say of some surfaces.
     *
     * @param probabilities by surface, and by class or cluster
     * @param moments the standardised mean and variance of each gap in turn
     */
    public record Prediction(double[][] probabilities, double[] moments) {}

    /**
     * Assigns new surfaces, and predicts their gaps from the components of all classes.
     * Equations 27 to 29 of docs/methods/surfaces.md.
     */
    public Prediction predict(Engine engine, Surfaces data) {
        InputException.require(data.size() > 0, "there are no surfaces to predict");
        StandardisedSurfaces standardised = new StandardisedSurfaces(data, mesh, standardisation);
        MixtureLikelihood likelihood =
                new MixtureLikelihood(engine.backend(new Workload(mesh.size(), 1)), engine.workers(), standardised);
        List<List<MixtureComponent>> weighted = IntStream.range(0, mixtures.size())
                .mapToObj(c -> MixtureComponent.reweighted(mixtures.get(c).components(), classShares[c]))
                .toList();
        double[][] logs =
                likelihood.logJoints(weighted.stream().flatMap(List::stream).toList(), standardised.surfaces());
        double[][] probabilities = classes.isEmpty()
                ? logs
                : calibrated(NoiseInflation.classLogs(likelihood, weighted, logs, temperature.usual()), standardised);
        MixtureLikelihood.normalise(logs);
        double[][] moments = GapPrediction.moments(
                likelihood,
                mixtures.stream()
                        .flatMap(mixture -> mixture.components().stream())
                        .toList(),
                standardised.surfaces(),
                logs);
        return new Prediction(probabilities, GapPrediction.concatenate(moments, calibration));
    }

    private double[][] calibrated(double[][] logs, StandardisedSurfaces standardised) {
        Arrays.setAll(
                logs,
                i -> temperature.applied(logs[i], standardised.surfaces().get(i).seen().length));
        MixtureLikelihood.normalise(logs);
        return logs;
    }

    /** Adds this to a fit's state. */
    public void save(FitState state) {
        mesh.save(state);
        standardisation.save(state);
        state.put("classes", classes.toArray(String[]::new))
                .put("shares", classShares)
                .put("calibration", new double[] {calibration})
                .put("temperature", temperature.pack())
                .put("level", new double[] {level});
        IntStream.range(0, mixtures.size())
                .forEach(c -> state.put("family." + c, mixtures.get(c).pack()));
    }

    /** The mixtures of a saved fit. One that was saved without a temperature predicts without one. */
    public static MixturePredictor restore(FitState state) {
        Mesh mesh = Mesh.restore(state);
        double[] classShares = state.doubles("shares");
        return new MixturePredictor(
                mesh,
                Standardisation.restore(state),
                List.of(state.strings("classes")),
                classShares,
                IntStream.range(0, classShares.length)
                        .mapToObj(c -> FittedMixture.unpack(state.doubles("family." + c), mesh.size()))
                        .toList(),
                state.doubles("calibration")[0],
                state.has("temperature") ? Temperature.unpack(state.doubles("temperature")) : Temperature.NONE,
                state.doubles("level")[0]);
    }
}
