package org.curvewise.anova.internal.sampler;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.curvewise.anova.internal.data.DesignMatrix;
import org.curvewise.anova.internal.data.TermWeights;
import org.curvewise.anova.internal.prior.ScaledDesign;
import org.curvewise.anova.internal.prior.SourceCovariance;
import org.curvewise.anova.internal.prior.Spreads;
import org.curvewise.curves.CentreBasis;
import org.curvewise.curves.LearntCovariance;
import org.curvewise.gp.Covariance;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;
import org.jspecify.annotations.Nullable;

/**
 * The sources whose covariances are learnt: on curves, the error and every random term. Each keeps its Matérn process,
 * at the mode of a pilot, as the centre of its prior. See docs/methods/curves.md.
 */
public final class LearntSources {
    /** That of a model whose covariances are all Matérn. */
    static final LearntSources NONE = new LearntSources(Map.of());

    private final Map<Integer, Source> sources;

    private record Source(
            CentreBasis centre,
            LearntCovariance.Sample sample,
            LearntCovariance.Scalars scalars,
            @Nullable Host host) {}

    /** The random term that a source is nested in. */
    private record Host(int levels, LevelMeans means, WeightMatrix weights) {}

    private LearntSources(Map<Integer, Source> sources) {
        this.sources = sources;
    }

    /** The centres of the sources that a state learns. Between knots, the error's noise is no part of its centre. */
    static LearntSources of(
            Workspace workspace, PreparedModel.Frame frame, List<SourceCovariance> covariances, StartingState state) {
        DesignMatrix design = frame.design();
        ScaledDesign scaled = new ScaledDesign(design, state.priors());
        Map<Integer, Source> sources = new TreeMap<>();
        state.learnt().forEach((source, scalars) -> {
            Covariance mode = state.modes().get(source).mode();
            CentreBasis centre =
                    covariances.get(source).centre(workspace, frame.knots().onGrid() ? mode : mode.withNugget(null));
            Host host = design.host(source)
                    .map(levels -> scaled.ofUnits(source, levels))
                    .map(levels -> new Host(
                            levels.size(), new LevelMeans(workspace, levels), WeightMatrix.of(workspace, levels)))
                    .orElse(null);
            int rows = design.units(source).size();
            double welch = Spreads.freedom(
                    state.priors().get(source).spreads(),
                    design.cellsOfUnits(source).weights());
            LearntCovariance.Sample sample = new LearntCovariance.Sample(
                    rows,
                    rows - (host == null ? 0 : host.levels),
                    design.freedom(source),
                    frame.knots().onGrid(),
                    seen(frame, state, source),
                    Math.min(1, welch / Math.max(1, design.freedom(source))));
            sources.put(source, new Source(centre, sample, scalars, host));
        });
        return new LearntSources(sources);
    }

    /** A source's degrees of freedom at each knot. On a grid, it loses one for each level that has no value there. */
    private static double[] seen(PreparedModel.Frame frame, StartingState state, int source) {
        TermWeights.Levels units = frame.design().units(source);
        int freedom = frame.design().freedom(source);
        BitSet[] present = Stream.generate(BitSet::new)
                .limit(frame.knots().indices().length)
                .toArray(BitSet[]::new);
        if (frame.knots().onGrid()) {
            state.data()
                    .values()
                    .forEachValue((value, point, size) -> present[point].set(units.codes()[value.curve()]));
        }
        return Arrays.stream(present)
                .mapToDouble(levels -> frame.knots().onGrid() ? freedom - units.size() + levels.cardinality() : freedom)
                .map(whole -> Math.max(1, whole))
                .toArray();
    }

    /** One chain's draws, by source. */
    Map<Integer, LearntCovariance> bind(Workspace workspace, Normals normals) {
        Map<Integer, LearntCovariance> draws = new TreeMap<>();
        sources.forEach((number, source) -> draws.put(
                number,
                new LearntCovariance(
                        workspace,
                        normals,
                        source.centre,
                        source.sample,
                        source.scalars,
                        contrasts(workspace, source))));
        return draws;
    }

    /**
     * A source is learnt from its contrasts within the levels of its host, as in a classical analysis. The levels'
     * means could only say that it is no larger than they are, which real data often deny. Equation 4 of
     * docs/methods/curves.md.
     */
    private static Consumer<Batch> contrasts(Workspace workspace, Source source) {
        Host host = source.host;
        if (host == null) {
            return rows -> {};
        }
        Batch means = workspace.matrix(host.levels, source.centre.size());
        Batch scratch = workspace.matrix(source.sample.rows(), source.centre.size());
        return rows -> {
            host.means.of(workspace, rows, means);
            host.weights.add(workspace, -1, means, rows, scratch);
        };
    }
}
