package org.curvewise.surfaces;

import java.util.Arrays;
import java.util.List;
import org.curvewise.Checkpoints;
import org.curvewise.Execution;
import org.curvewise.Fit;
import org.curvewise.FitBuilder;
import org.curvewise.FitState;
import org.curvewise.FitSummary;
import org.curvewise.InputException;
import org.curvewise.Preset;
import org.curvewise.Table;
import org.curvewise.data.Surfaces;
import org.curvewise.fitting.FinishedFit;
import org.curvewise.fitting.FitInProgress;
import org.curvewise.fitting.Standardisation;
import org.curvewise.surfaces.internal.SurfacesFitting;
import org.curvewise.surfaces.internal.data.Mesh;
import org.curvewise.surfaces.internal.data.ScreenedSurfaces;
import org.curvewise.surfaces.internal.posterior.SavedShapes;
import org.curvewise.surfaces.internal.posterior.SplineRegression;

/** Surfaces compressed to their coefficients: their fitted values at the nodes. */
public final class Compression implements Fit {
    private final FitSummary summary;
    private final FitState state;
    private final Execution execution;
    private final Mesh mesh;
    private final Standardisation standardisation;
    private final Restored restored;

    private Compression(FitSummary summary, FitState state, Execution execution) {
        this.summary = summary;
        this.state = state;
        this.execution = execution;
        mesh = Mesh.restore(state);
        standardisation = Standardisation.restore(state);
        Surfaces data = Surfaces.restore(state);
        SavedShapes.check(state, data, mesh);
        restored = new Restored(data, standardisation, state.doubles("level")[0], state.doubles("restored"));
    }

    /** Whether a summary is that of a compression. */
    public static boolean describes(FitSummary summary) {
        return summary.method().equals(MixtureFit.METHOD)
                && SurfacesFitting.COMPRESS.equals(summary.settings().get("task"));
    }

    /** Rebuilds a saved fit. Its predictions will run as {@code execution} says. */
    public static Compression restore(FitSummary summary, FitState state, Execution execution) {
        InputException.require(describes(summary), "this fit is not a compression of surfaces");
        return new Compression(summary, state, execution);
    }

    /** Its measures are {@code mse} and {@code mad}: each surface's mean squared and mean absolute error, averaged. */
    @Override
    public FitSummary summary() {
        return summary;
    }

    /** One surface's coefficients, in the order of an image's pixels. */
    public double[] coefficients(int surface) {
        return Arrays.stream(state.doubles("coefficients"), surface * mesh.size(), (surface + 1) * mesh.size())
                .map(standardisation::original)
                .toArray();
    }

    /** The surfaces, with each missing value predicted from its own surface alone. */
    public Restored restored() {
        return restored;
    }

    /** Compresses other surfaces on the same basis. */
    public Compression predict(Surfaces surfaces) {
        InputException.require(surfaces.size() > 0, "there are no surfaces to predict");
        FinishedFit result = FitInProgress.run(
                new FitBuilder.Settings(
                        summary.seed(), state.doubles("level")[0], Preset.DEFAULT, execution, Checkpoints.NONE),
                inProgress -> SurfacesFitting.compress(
                        inProgress,
                        ScreenedSurfaces.forFit(surfaces, ScreenedSurfaces.keeps(summary), inProgress),
                        mesh,
                        standardisation,
                        SplineRegression.allowsForPenalty(state)));
        return restore(result.summary(), result.state(), execution);
    }

    @Override
    public List<Table> tables() {
        double[] all = state.doubles("coefficients");
        return List.of(
                mesh.label(Table.named("coefficients", all.length)
                                .text("id", row -> restored.data().ids().get(row / mesh.size())))
                        .number("value", row -> standardisation.original(all[row])),
                restored.table());
    }

    @Override
    public FitState state() {
        return state.copy();
    }

    @Override
    public String toString() {
        return summary.describe() + "\nbasis: " + mesh.columns() + "x" + mesh.rows() + ", errors: "
                + summary.measures();
    }
}
