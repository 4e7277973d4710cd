package org.curvewise.surfaces;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.curvewise.Execution;
import org.curvewise.Fit;
import org.curvewise.FitState;
import org.curvewise.FitSummary;
import org.curvewise.InputException;
import org.curvewise.Table;
import org.curvewise.data.Surfaces;
import org.curvewise.linalg.Engine;
import org.curvewise.surfaces.internal.SurfacesFitting;
import org.curvewise.surfaces.internal.data.ScreenedSurfaces;
import org.curvewise.surfaces.internal.em.FittedMixture;
import org.curvewise.surfaces.internal.posterior.MixturePredictor;
import org.curvewise.surfaces.internal.posterior.SavedShapes;
import org.curvewise.surfaces.internal.prior.MixtureComponent;

/** Fitted mixtures of surfaces: one whose components are clusters, or one for each class. */
public final class MixtureFit implements Fit {
    /** The {@linkplain FitSummary#method method} of these fits. The setting {@code task} says which kind they are. */
    public static final String METHOD = SurfacesFitting.METHOD;

    private final FitSummary summary;
    private final FitState state;
    private final Execution execution;
    private final MixturePredictor predictor;
    private final Restored restored;

    private MixtureFit(FitSummary summary, FitState state, Execution execution) {
        this.summary = summary;
        this.state = state;
        this.execution = execution;
        predictor = MixturePredictor.restore(state);
        Surfaces data = Surfaces.restore(state);
        SavedShapes.check(state, data, predictor);
        restored = new Restored(data, predictor.standardisation(), predictor.level(), state.doubles("restored"));
    }

    /** Rebuilds a saved fit. Its predictions will run as {@code execution} says. */
    public static MixtureFit restore(FitSummary summary, FitState state, Execution execution) {
        summary.requireMethod(METHOD);
        InputException.require(!Compression.describes(summary), "this is a compression, not a mixture");
        return new MixtureFit(summary, state, execution);
    }

    @Override
    public FitSummary summary() {
        return summary;
    }

    /** The classes, in order; or nothing, if the fit is of clusters. */
    public List<String> classes() {
        return predictor.classes();
    }

    /** The fitted surfaces, with their missing values predicted. With classes, each uses its own. */
    public Restored restored() {
        return restored;
    }

    /** The fitted surfaces' clusters, which are numbered from the largest. A fit with classes has none. */
    public Assignment clusters() {
        InputException.require(classes().isEmpty(), "a fit with classes has no clusters; use predict");
        int size = predictor.names().size();
        double[] flat = state.doubles("memberships");
        return new Assignment(
                predictor,
                IntStream.range(0, flat.length / size)
                        .mapToObj(i -> Arrays.copyOfRange(flat, i * size, (i + 1) * size))
                        .toArray(double[][]::new),
                restored,
                List.of());
    }

    /** Assigns and restores new surfaces. They do not change the fit. */
    public Assignment predict(Surfaces given) {
        ScreenedSurfaces screened = ScreenedSurfaces.forPrediction(given, summary, predictor.standardisation());
        Surfaces surfaces = screened.data();
        try (Engine engine = new Engine(execution)) {
            MixturePredictor.Prediction prediction = predictor.predict(engine, surfaces);
            return new Assignment(
                    predictor,
                    prediction.probabilities(),
                    new Restored(surfaces, predictor.standardisation(), predictor.level(), prediction.moments()),
                    screened.warning().stream().toList());
        }
    }

    @Override
    public List<Table> tables() {
        List<Table> tables = new ArrayList<>(classes().isEmpty() ? clusters().tables() : List.of(restored.table()));
        List<int[]> components = pairs(mixture -> mixture.components().size());
        int nodes = predictor.mesh().size();
        IntFunction<MixtureComponent> component = row -> predictor
                .mixtures()
                .get(components.get(row / nodes)[0])
                .components()
                .get(components.get(row / nodes)[1]);
        tables.add(predictor
                .mesh()
                .label(keyed("templates", components, nodes, "cluster"))
                .number(
                        "value",
                        row -> predictor
                                .standardisation()
                                .original(component.apply(row).mean()[row % nodes]))
                .number(
                        "sd",
                        row -> predictor.standardisation().sd()
                                * Math.sqrt(component.apply(row).covariance()[row % nodes * (nodes + 1)]))
                .number("weight", row -> component.apply(row).weight()));
        List<int[]> sizes = pairs(mixture -> mixture.criteria().length);
        double[] constants = constants();
        tables.add(keyed("bic", sizes, 1, "components")
                .number(
                        "bic",
                        row -> constants[sizes.get(row)[0]]
                                + predictor.mixtures().get(sizes.get(row)[0]).criteria()[sizes.get(row)[1]]));
        return tables;
    }

    /** What each mixture's −2 log likelihood lacks: the 2π, and the user's units. */
    private double[] constants() {
        Surfaces data = restored.data();
        double[] constants = new double[predictor.mixtures().size()];
        for (int i = 0; i < data.size(); i++) {
            constants[classes().isEmpty() ? 0 : classes().indexOf(data.labels().get(i))] +=
                    Arrays.stream(data.values(i)).filter(Double::isFinite).count()
                            * (Math.log(2 * Math.PI)
                                    + 2 * Math.log(predictor.standardisation().sd()));
        }
        return constants;
    }

    /** Each mixture's position, with each of its counts from 0. */
    private List<int[]> pairs(ToIntFunction<FittedMixture> count) {
        return IntStream.range(0, predictor.mixtures().size())
                .boxed()
                .flatMap(c -> IntStream.range(
                                0, count.applyAsInt(predictor.mixtures().get(c)))
                        .mapToObj(i -> new int[] {c, i}))
                .toList();
    }

    private Table keyed(String name, List<int[]> pairs, int each, String counter) {
        Table table = Table.named(name, pairs.size() * each);
        return (classes().isEmpty()
                        ? table
                        : table.text("class", row -> classes().get(pairs.get(row / each)[0])))
                .number(counter, row -> pairs.get(row / each)[1] + 1);
    }

    @Override
    public FitState state() {
        return state.copy();
    }

    @Override
    public String toString() {
        return summary.describe() + "\n" + (classes().isEmpty() ? "clusters: " : "classes: ") + predictor.names();
    }
}
