package org.curvewise.anova.internal.sampler.vecchia;

import java.util.List;
import java.util.stream.IntStream;
import org.curvewise.anova.internal.data.MapGrid;
import org.curvewise.anova.internal.data.Strata;
import org.curvewise.anova.internal.data.Term;
import org.curvewise.gp.Randoms;
import org.curvewise.gp.VecchiaFactor;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * Draws all the functions and all the missing values from their posterior under the covariances at their modes, b at a
 * time. Each is a draw from the prior, corrected by what it fails to explain. Equation 9 of docs/methods/large-maps.md.
 *
 * <p>A draw is written as one row: every term's functions, then the errors' sum of squares at each point, and last the
 * values at some points of each map.
 */
public final class MapDrawer {
    /** The most draws that are made at once, and the fewest. */
    private static final int WIDEST = 32;

    static final int NARROWEST = 8;

    /** Draws are made fewer at a time if the carriers would have more values than this. */
    private static final long ROOM = 8_000_000;

    private final Workspace workspace;
    private final SparseSystem system;
    private final int width;
    private final int points;
    private final int error;
    private final ContrastSolver contrasts;
    private final @Nullable HoleSolver holes;

    private final int[] beyondPoints;

    /** Each term's functions F, q matrices of p x b. */
    private final List<Batch> functions;

    /** What remains of the contrasts' equations, r matrices of p x b. */
    private final Batch residual;

    /** Their solution x, of the same shape. */
    private final Batch solution;

    /** A matrix of p x b for each carrier. */
    private final Batch carriers;

    /** One matrix of p x b on the host. */
    private final double[] buffer;

    MapDrawer(Workspace workspace, SparseSystem system, int width) {
        this.workspace = workspace;
        this.system = system;
        this.width = width;
        Geometry geometry = system.geometry;
        points = geometry.points.size();
        error = system.strata.error();
        contrasts = new ContrastSolver(workspace, system, width);
        holes = geometry.grid.hasHoles() ? new HoleSolver(workspace, system, contrasts, width) : null;
        beyondPoints = geometry.grid.beyond().stream().toArray();
        functions = IntStream.range(0, error)
                .mapToObj(term -> workspace.allocate(contrasts.functions(term), points, width))
                .toList();
        residual = workspace.allocate(contrasts.functions(error), points, width);
        solution = workspace.allocate(contrasts.functions(error), points, width);
        carriers = workspace.allocate(system.values.count(), points, width);
        buffer = new double[points * width];
    }

    /** The number of draws to make at once. */
    public static int width(MapGrid grid, Strata strata) {
        long most = Math.max(WIDEST, ROOM / grid.points()) / SparseSystem.carriers(grid, strata);
        return (int) Math.max(NARROWEST, Long.highestOneBit(Math.min(WIDEST, most)));
    }

    /** About how many numbers one of these holds. */
    public static double size(MapGrid grid, SparseDesign model) {
        Strata strata = model.strata();
        double functions = model.design().terms().stream().mapToInt(Term::size).sum();
        double matrices = 1
                + 2 * functions
                + 6.0 * strata.span().size()
                + (grid.hasHoles() ? 6.0 * grid.maps() : SparseSystem.carriers(grid, strata));
        return matrices * grid.points() * width(grid, strata);
    }

    /**
     * Fills b rows.
     *
     * @param wanted the points of each map whose values end a row
     */
    void draw(Randoms random, List<int[]> wanted, float[][] rows) {
        drawFunctions(random);
        writeMaps(random, wanted, rows, writeFunctions(rows));
    }

    private void drawFunctions(Randoms random) {
        for (int term = 0; term < error; term++) {
            drawFromPrior(term, functions.get(term), random);
        }
        workspace.multiply(0, solution, solution);
        if (holes == null) {
            for (int part = error; part < system.factors.size(); part++) {
                drawFromPrior(part, contrasts.scratch(part), random);
                workspace.mix(
                        system.loads.get(part).weights(), contrasts.scratch(part), part == error ? 0 : 1, residual);
            }
            addTerms(system.loads, residual);
            workspace.combine(1, system.contrastValues, -1, residual, residual);
        } else {
            drawFromPrior(error, carriers, random);
            if (error + 1 < system.factors.size()) {
                drawFromPrior(error + 1, holes.changes, random);
                workspace.add(1, holes.changes, carriers);
            }
            addTerms(system.carried, carriers);
            workspace.combine(1, system.values, -1, carriers, carriers);
            workspace.mix(system.contrasts.weights(), carriers, 0, residual);
            contrasts.solve(residual, solution);
            holes.solve(carriers, solution);
            workspace.mix(system.contrasts.weights(), holes.changes, 1, residual);
        }
        contrasts.solve(residual, solution);
        for (int term = 0; term < error; term++) {
            contrasts.explain(term, solution);
            workspace.add(1, contrasts.scratch(term), functions.get(term));
        }
        if (system.processes.isSingle()) {
            contrasts.shareOut(residual, solution, functions.get(0));
        }
    }

    private void drawFromPrior(int source, Batch out, Randoms random) {
        for (int matrix = 0; matrix < out.count(); matrix++) {
            for (int point = 0; point < points; point++) {
                drawNormals(point, 1, random);
            }
            workspace.upload(buffer, out.slice(matrix, 1));
        }
        system.factors.get(source).colour(workspace, out);
    }

    /** Normals that sum to zero across the draws. The average of the draws is then their exact mean. */
    private void drawNormals(int point, double sd, Randoms random) {
        int from = point * width;
        random.normals(buffer, from, from + width);
        double sum = 0;
        for (int at = from; at < from + width; at++) {
            sum += buffer[at];
        }
        double scale = sd * Math.sqrt(width / (width - 1.0));
        for (int at = from; at < from + width; at++) {
            buffer[at] = scale * (buffer[at] - sum / width);
        }
    }

    private void addTerms(List<SparseSystem.Mixing> weights, Batch out) {
        for (int term = 0; term < error; term++) {
            workspace.mix(weights.get(term).weights(), functions.get(term), 1, out);
        }
    }

    private int writeFunctions(float[][] block) {
        int at = 0;
        for (Batch own : functions) {
            for (int j = 0; j < own.count(); j++, at += points) {
                workspace.download(own.slice(j, 1), buffer);
                for (int point = 0, from = 0; point < points; point++) {
                    for (float[] row : block) {
                        row[at + point] = (float) buffer[from++];
                    }
                }
            }
        }
        return at;
    }

    /** A map's errors are what the terms leave of it, and beyond the data they are drawn given those. */
    private void writeMaps(Randoms random, List<int[]> wanted, float[][] block, int squares) {
        workspace.multiply(0, carriers, carriers);
        addTerms(system.carried, carriers);
        for (float[] row : block) {
            for (int point = 0; point < points; point++) {
                row[squares + point] = (float) system.otherSquares[point];
            }
        }
        Batch errors = residual.slice(0, 1);
        for (int map = 0, at = squares + points; map < carriers.count(); at += wanted.get(map++).length) {
            workspace.combine(1, system.values.slice(map, 1), -1, carriers.slice(map, 1), errors);
            if (holes != null) {
                workspace.add(1, holes.changes.slice(map, 1), errors);
            }
            extend(errors, random);
            workspace.download(errors, buffer);
            for (int point = 0, from = 0; point < points; point++) {
                for (int draw = 0; draw < width; draw++, from++) {
                    block[draw][squares + point] += (float) (buffer[from] * buffer[from]);
                }
            }
            if (wanted.get(map).length > 0) {
                workspace.add(1, carriers.slice(map, 1), errors);
                writeValues(errors, wanted.get(map), block, at);
            }
        }
    }

    private void extend(Batch errors, Randoms random) {
        VecchiaFactor beyond = system.beyond;
        if (beyond == null) {
            return;
        }
        boolean white = system.processes.isSingle();
        workspace.download(errors, buffer);
        for (int point : beyondPoints) {
            drawNormals(point, white ? Math.sqrt(system.processes.whiteError()) : 1, random);
        }
        workspace.upload(buffer, errors);
        if (!white) {
            beyond.colour(workspace, errors);
        }
    }

    private void writeValues(Batch map, int[] wanted, float[][] block, int at) {
        workspace.download(map, buffer);
        for (int i = 0; i < wanted.length; i++) {
            for (int draw = 0; draw < width; draw++) {
                block[draw][at + i] = (float) buffer[wanted[i] * width + draw];
            }
        }
    }

    /** The solves so far that gave up. */
    int failures() {
        return contrasts.gradients.failures() + (holes == null ? 0 : holes.gradients.failures());
    }
}
