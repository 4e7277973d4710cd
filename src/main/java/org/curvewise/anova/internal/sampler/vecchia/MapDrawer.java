package org.curvewise.anova.internal.sampler.vecchia;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.MapGrid;
import org.curvewise.anova.internal.data.Strata;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.gp.vecchia.VecchiaFactor;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Indices;
import org.curvewise.linalg.Workspace;
import org.curvewise.random.Normals;
import org.curvewise.random.Randoms;
import org.jspecify.annotations.Nullable;

/**
 * Draws all the functions and all the missing values from their posterior under the covariances at their modes, b at a
 * time. Each is a draw from the prior, corrected by what it fails to explain. Equation 9 of docs/methods/large-maps.md.
 */
public final class MapDrawer {
    /** The most draws that are made at once, and the fewest. */
    private static final int WIDEST = 32;

    static final int NARROWEST = 8;

    /** Draws are made fewer at a time if the carriers would have more values than this. */
    private static final long ROOM = 8_000_000;

    private final Workspace workspace;
    private final VecchiaSystem system;
    private final int width;
    private final int points;
    private final int error;
    private final ContrastSolver contrasts;
    private final @Nullable HoleSolver holes;

    private final RoundReader reader;

    /** The points of each map whose values end a row, in pieces of at most p, since gaps may repeat a point. */
    private final List<List<Indices>> wanted;

    /** The length of a row. */
    private final int size;

    /** What centres b normals, so that they sum to zero and each keeps its variance, b x b. */
    private final Batch centring;

    /** Each term's functions F, q matrices of p x b. */
    private final List<Batch> functions;

    /** What remains of the contrasts' equations, r matrices of p x b. */
    private final Batch residual;

    /** Their solution x, of the same shape. */
    private final Batch solution;

    /** A matrix of p x b for each carrier. */
    private final Batch carriers;

    /**
     * Makes room for rounds of a given width.
     *
     * @param wanted the points of each map whose values end a row
     * @param watched the rising positions in a row that are read from every draw
     */
    MapDrawer(Workspace workspace, VecchiaSystem system, int width, List<int[]> wanted, int[] watched) {
        this.workspace = workspace;
        this.system = system;
        this.width = width;
        Geometry geometry = system.geometry;
        points = geometry.points.size();
        error = system.strata.error();
        contrasts = new ContrastSolver(workspace, system, width);
        holes = geometry.grid.hasHoles() ? new HoleSolver(workspace, system, contrasts, width) : null;
        reader = new RoundReader(workspace, points, width, watched);
        this.wanted = wanted.stream().map(this::pieces).toList();
        double[] entries = new double[width * width];
        Arrays.setAll(entries, at -> ((at % (width + 1) == 0 ? width : 0) - 1) / Math.sqrt(width * (width - 1.0)));
        centring = workspace.matrix(width, width, entries);
        functions = IntStream.range(0, error)
                .mapToObj(term -> workspace.allocate(contrasts.functions(term), points, width))
                .toList();
        residual = workspace.allocate(contrasts.functions(error), points, width);
        solution = workspace.allocate(contrasts.functions(error), points, width);
        carriers = workspace.allocate(system.values.count(), points, width);
        size = points * (1 + functions.stream().mapToInt(Batch::count).sum())
                + wanted.stream().mapToInt(own -> own.length).sum();
    }

    private List<Indices> pieces(int[] own) {
        return IntStream.iterate(0, from -> from < own.length, from -> from + points)
                .mapToObj(from ->
                        workspace.indices(1, Arrays.copyOfRange(own, from, Math.min(own.length, from + points))))
                .toList();
    }

    /** The number of draws to make at once. */
    public static int width(MapGrid grid, Strata strata) {
        long most = Math.max(WIDEST, ROOM / grid.points()) / VecchiaSystem.carriers(grid, strata);
        return (int) Math.max(NARROWEST, Long.highestOneBit(Math.min(WIDEST, most)));
    }

    /** About how many numbers one of these holds. */
    public static double size(MapGrid grid, VecchiaDesign model) {
        Strata strata = model.strata();
        double functions = model.design().terms().stream().mapToInt(Term::size).sum();
        double matrices = 2 * functions
                + 5.0 * strata.span().size()
                + (grid.hasHoles()
                        ? 6.0 * grid.maps() + 2.0 * strata.span().size()
                        : VecchiaSystem.carriers(grid, strata));
        return matrices * grid.points() * width(grid, strata);
    }

    /** Makes b draws, of which some are wanted whole. */
    Round draw(Randoms random, BitSet wantedWhole) {
        Round round = new Round(width, size, reader.watched, wantedWhole);
        int before = failures();
        Normals normals = Normals.counted(workspace, random);
        drawFunctions(normals);
        readMaps(normals, round);
        int at = 0;
        for (Batch own : functions) {
            for (int j = 0; j < own.count(); j++, at += points) {
                reader.read(own.slice(j, 1), at, round);
            }
        }
        round.failures = failures() - before;
        return round;
    }

    private void drawFunctions(Normals normals) {
        for (int term = 0; term < error; term++) {
            drawFromPrior(term, functions.get(term), normals);
        }
        if (holes == null) {
            for (int part = error; part < system.factors.size(); part++) {
                drawFromPrior(part, contrasts.scratch(part), normals);
                workspace.mix(
                        system.loads.get(part).weights(), contrasts.scratch(part), part == error ? 0 : 1, residual);
            }
            addTerms(system.loads, residual);
            workspace.combine(1, system.contrastValues, -1, residual, residual);
            workspace.multiply(0, solution, solution);
        } else {
            drawFromPrior(error, carriers, normals);
            if (error + 1 < system.factors.size()) {
                drawFromPrior(error + 1, holes.changes, normals);
                workspace.add(1, holes.changes, carriers);
            }
            addTerms(system.carried, carriers);
            workspace.combine(1, system.values, -1, carriers, carriers);
            workspace.mix(system.contrasts.weights(), carriers, 0, residual);
            workspace.multiply(0, solution, solution);
            contrasts.solve(residual, solution);
            holes.solve(carriers, solution);
            workspace.mix(system.contrasts.weights(), holes.changes, 1, residual);
        }
        if (system.processes.isSingle()) {
            contrasts.correctSingle(residual, solution, functions.get(0));
            return;
        }
        contrasts.solve(residual, solution);
        for (int term = 0; term < error; term++) {
            contrasts.explain(term, solution);
            workspace.add(1, contrasts.scratch(term), functions.get(term));
        }
    }

    /** The normals sum to zero across the draws, whose average is then their exact mean. It overwrites the solution. */
    private void drawFromPrior(int source, Batch out, Normals normals) {
        Batch plain = solution.slice(0, 1);
        for (int matrix = 0; matrix < out.count(); matrix++) {
            normals.fill(plain);
            workspace.product(plain, centring, out.slice(matrix, 1));
        }
        system.factors.get(source).colour(workspace, out);
    }

    private void addTerms(List<VecchiaSystem.Mixing> weights, Batch out) {
        for (int term = 0; term < error; term++) {
            workspace.mix(weights.get(term).weights(), functions.get(term), 1, out);
        }
    }

    /** A map's errors are what the terms leave of it, and beyond the data they are drawn given those. */
    private void readMaps(Normals normals, Round round) {
        workspace.multiply(0, carriers, carriers);
        addTerms(system.carried, carriers);
        Batch errors = residual.slice(0, 1);
        Batch squares = solution.slice(0, 1);
        Batch spare = contrasts.scratch(error).slice(0, 1);
        workspace.copy(system.otherSquares, squares);
        int squaresAt = points * functions.stream().mapToInt(Batch::count).sum();
        for (int map = 0, at = squaresAt + points; map < carriers.count(); map++) {
            workspace.combine(1, system.values.slice(map, 1), -1, carriers.slice(map, 1), errors);
            if (holes != null) {
                workspace.add(1, holes.changes.slice(map, 1), errors);
            }
            extend(errors, spare, normals);
            workspace.multiplyEntries(1, errors, errors, 1, squares);
            if (!wanted.get(map).isEmpty()) {
                workspace.add(1, carriers.slice(map, 1), errors);
            }
            for (Indices rows : wanted.get(map)) {
                Batch values = spare.rowRange(0, rows.length());
                workspace.gather(errors, rows, null, values);
                reader.read(values, at, round);
                at += rows.length();
            }
        }
        reader.read(squares, squaresAt, round);
    }

    private void extend(Batch errors, Batch spare, Normals normals) {
        VecchiaFactor beyond = system.beyond;
        if (beyond == null) {
            return;
        }
        boolean white = system.processes.isSingle();
        normals.fill(spare);
        workspace.multiplyEntries(1, spare, system.beyondMarks, 0, spare);
        workspace.multiplyEntries(-1, errors, system.beyondMarks, 1, errors);
        workspace.product(white ? Math.sqrt(system.processes.whiteError()) : 1, spare, centring, 1, errors);
        if (!white) {
            beyond.colour(workspace, errors);
        }
    }

    /** The solves so far that gave up. */
    private int failures() {
        return contrasts.gradients.failures() + (holes == null ? 0 : holes.gradients.failures());
    }
}
