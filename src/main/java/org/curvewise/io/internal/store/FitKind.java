package org.curvewise.io.internal.store;

import java.util.Optional;
import java.util.stream.Stream;
import org.curvewise.Execution;
import org.curvewise.Fit;
import org.curvewise.FitState;
import org.curvewise.FitSummary;
import org.curvewise.InputException;
import org.curvewise.anova.AnovaFit;
import org.curvewise.covreg.CovregFit;
import org.curvewise.io.internal.cells.MessageText;
import org.curvewise.smooth.SmoothFit;
import org.curvewise.surfaces.Compression;
import org.curvewise.surfaces.MixtureFit;

/**
 * The one list of the kinds of fit. Restoring, the report and {@code predict} each switch on it with no default, so
 * the compiler refuses a kind that any of them leaves out.
 */
public enum FitKind {
    SMOOTH(SmoothFit.METHOD, SmoothFit.class),
    ANOVA(AnovaFit.METHOD, AnovaFit.class),
    COVREG(CovregFit.METHOD, CovregFit.class),
    COMPRESSION(MixtureFit.METHOD, Compression.class),
    MIXTURE(MixtureFit.METHOD, MixtureFit.class);

    private final String method;
    private final Class<? extends Fit> type;

    FitKind(String method, Class<? extends Fit> type) {
        this.method = method;
        this.type = type;
    }

    /** The kind of a fit, or nothing if its class is not one of Curvewise's own. */
    public static Optional<FitKind> of(Fit fit) {
        return Stream.of(values()).filter(kind -> kind.type.isInstance(fit)).findFirst();
    }

    /** The kind of fit that a saved summary describes. */
    public static FitKind of(FitSummary summary) {
        return Stream.of(values())
                .filter(kind ->
                        kind.method.equals(summary.method()) && (kind == COMPRESSION) == Compression.describes(summary))
                .findFirst()
                .orElseThrow(() -> new InputException("this is a fit of " + MessageText.quote(summary.method())
                        + ", which this release lacks; upgrade"));
    }

    /** The class of such a fit. */
    public Class<? extends Fit> type() {
        return type;
    }

    /** Makes a fit of this kind from what was saved. */
    public Fit restore(FitSummary summary, FitState state, Execution execution) {
        return switch (this) {
            case SMOOTH -> SmoothFit.restore(summary, state, execution);
            case ANOVA -> AnovaFit.restore(summary, state, execution);
            case COVREG -> CovregFit.restore(summary, state, execution);
            case COMPRESSION -> Compression.restore(summary, state, execution);
            case MIXTURE -> MixtureFit.restore(summary, state, execution);
        };
    }
}
