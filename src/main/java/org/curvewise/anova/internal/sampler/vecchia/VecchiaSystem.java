package org.curvewise.anova.internal.sampler.vecchia;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.MapGrid;
import org.curvewise.anova.internal.data.Strata;
import org.curvewise.gp.vecchia.PlacedCovariance;
import org.curvewise.gp.vecchia.VecchiaFactor;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Neighbourhoods;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * What all draws share: the data, the weights that mix maps, and the factors of the covariances at their modes. There
 * are n maps, r contrasts and p points. The <i>carriers</i> hold the data: the maps themselves if any value is missing,
 * and otherwise just their r orthonormal combinations Q.
 */
public final class VecchiaSystem {
    final Geometry geometry;
    final Patterns patterns;
    final Strata strata;
    final Processes processes;

    /** A = TZ for each term, r x q, and then TQᵀ for each part of the error, r x r. */
    final List<Mixing> loads = new ArrayList<>();

    /** T, r x n. */
    final Mixing contrasts;

    /** Q, r x n. */
    final Mixing span;

    /** The weights of the carriers on each term's functions. */
    final List<Mixing> carried = new ArrayList<>();

    /** The carriers' values, each p x 1. */
    final Batch values;

    /** u = Ty, r matrices of p x 1. */
    final Batch contrastValues;

    /** At each point, the sum of the maps' squares that the carriers leave out, p x 1. */
    final Batch otherSquares;

    /**
     * The factor of each term, and then of the error's correlated part and its noise, if it has them. In one factor,
     * the noise at an early point would seem to say something about the smooth error around it.
     */
    final List<VecchiaFactor> factors = new ArrayList<>();

    /** The factor of the whole error, which gives its inverse. */
    final VecchiaFactor wholeError;

    /** The factor beyond the data: of the error, or of a single map's mean. */
    final @Nullable VecchiaFactor beyond;

    /** The factor of each stratum's covariance. */
    final List<VecchiaFactor> preconditioners;

    /** The factor of the error in each distinct set of holes. */
    final Map<BitSet, VecchiaFactor> holeFactors = new HashMap<>();

    /** One in each hole and zero elsewhere, n matrices of p x 1; or just one matrix if there are no holes. */
    final Batch holeMarks;

    /** One beyond the data and zero elsewhere, p x 1. */
    final Batch beyondMarks;

    /**
     * Weights for {@link Workspace#mix}.
     *
     * @param weights with a row for each matrix that is made
     * @param transposed the transpose of those
     */
    record Mixing(Batch weights, Batch transposed) {
        Mixing turned() {
            return new Mixing(transposed, weights);
        }

        static Mixing of(Workspace workspace, double[][] rows) {
            Batch weights = workspace.matrix(rows.length, rows[0].length, flat(Arrays.asList(rows)));
            return new Mixing(weights, workspace.transpose(weights));
        }
    }

    /** The system of some maps, whose holes must have values of the right kind. It lives in the given workspace. */
    VecchiaSystem(Workspace workspace, Patterns patterns, Strata strata, Processes processes, List<double[]> maps) {
        this.patterns = patterns;
        geometry = patterns.geometry;
        this.strata = strata;
        this.processes = processes;
        MapGrid grid = geometry.grid;
        boolean whole = carriers(grid, strata) == grid.maps();
        for (int term = 0; term < strata.error(); term++) {
            List<double[]> columns = strata.columns(term);
            loads.add(Mixing.of(workspace, Strata.products(strata.contrasts(), columns)));
            Mixing byFunction = Mixing.of(
                    workspace, whole ? columns.toArray(double[][]::new) : Strata.products(columns, strata.span()));
            carried.add(byFunction.turned());
        }
        contrasts = Mixing.of(workspace, strata.contrasts().toArray(double[][]::new));
        span = Mixing.of(workspace, strata.span().toArray(double[][]::new));
        List<double[]> carriers = whole ? maps : Strata.combine(strata.span(), maps);
        values = columns(workspace, carriers);
        contrastValues = columns(workspace, Strata.combine(strata.contrasts(), maps));
        double[] others = new double[grid.points()];
        Arrays.setAll(others, point -> Math.max(0, squares(maps, point) - squares(carriers, point)));
        otherSquares = columns(workspace, List.of(others));
        List<PlacedCovariance> covariances = processes.covariances();
        covariances
                .subList(0, strata.error())
                .forEach(term -> factors.add(factor(workspace, patterns.everywhere, term)));
        addError(workspace, covariances.get(strata.error()));
        wholeError = processes.isSingle()
                ? factors.get(1)
                : factor(workspace, patterns.observed, covariances.get(strata.error()));
        beyond = patterns.beyond == null
                ? null
                : factor(workspace, patterns.beyond, covariances.get(processes.isSingle() ? 0 : strata.error()));
        preconditioners = strata.all().stream()
                .map(stratum ->
                        factor(workspace, patterns.observed, Processes.weighted(stratum.weights(), covariances)))
                .toList();
        patterns.holes.forEach(
                (holes, lists) -> holeFactors.put(holes, factor(workspace, lists, covariances.get(strata.error()))));
        holeMarks = marks(workspace, grid.holes().subList(0, grid.hasHoles() ? grid.maps() : 1));
        beyondMarks = marks(workspace, List.of(grid.beyond()));
        workspace.finish();
    }

    private void addError(Workspace workspace, PlacedCovariance error) {
        Mixing mixing = Mixing.of(workspace, Strata.products(strata.contrasts(), strata.span()));
        if (!error.components().isEmpty()) {
            factors.add(
                    factor(workspace, patterns.observed, new PlacedCovariance(error.components(), List.of(), 0, 0)));
            loads.add(mixing);
        }
        if (!error.noises().isEmpty()) {
            factors.add(factor(workspace, patterns.alone, new PlacedCovariance(List.of(), error.noises(), 0, 0)));
            loads.add(mixing);
        }
    }

    /** The number of carriers. */
    public static int carriers(MapGrid grid, Strata strata) {
        return grid.hasHoles() || grid.data().gaps() > 0 || !grid.beyond().isEmpty()
                ? grid.maps()
                : strata.span().size();
    }

    private VecchiaFactor factor(Workspace workspace, Neighbourhoods pattern, PlacedCovariance covariance) {
        return new VecchiaFactor(workspace, pattern).set(workspace, processes.shape(), geometry.points, covariance);
    }

    private Batch marks(Workspace workspace, List<BitSet> sets) {
        int points = geometry.points.size();
        return columns(
                workspace,
                sets.stream()
                        .map(set -> IntStream.range(0, points)
                                .mapToDouble(point -> set.get(point) ? 1 : 0)
                                .toArray())
                        .toList());
    }

    private static double squares(List<double[]> maps, int point) {
        double sum = 0;
        for (double[] map : maps) {
            sum += map[point] * map[point];
        }
        return sum;
    }

    private static Batch columns(Workspace workspace, List<double[]> maps) {
        Batch batch = workspace.allocate(maps.size(), maps.get(0).length, 1);
        workspace.upload(flat(maps), batch);
        return batch;
    }

    private static double[] flat(List<double[]> rows) {
        return rows.stream().flatMapToDouble(Arrays::stream).toArray();
    }
}
