package org.curvewise.surfaces.internal.data;

import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.curvewise.InputException;
import org.curvewise.data.Surfaces;
import org.curvewise.fitting.Standardisation;
import org.curvewise.linalg.Batch;
import org.curvewise.linalg.Workspace;

/** Surfaces in standardised units, with their points pooled and located on a mesh. */
public final class StandardisedSurfaces {
    /** Up to so many pooled points, it pays to form their whole covariance and pick each surface's from it. */
    private static final int LARGEST_GRID = 600;

    private final Mesh mesh;
    private final List<Surface> surfaces = new ArrayList<>();

    /** The three nodes around each pooled point in turn. */
    private final int[] nodes;

    /** The functions of those nodes at that point: the entries of S that may not be zero. */
    private final double[] weights;

    private final boolean onGrid;

    /**
     * One surface.
     *
     * @param index its position in the data
     * @param pattern the same for surfaces that were observed at the same points, which share the array {@code seen}
     * @param seen the pooled points at which it was observed, rising
     * @param values y, its standardised values at those points
     * @param gaps the pooled points at which its value is to be predicted
     */
    public record Surface(int index, int pattern, int[] seen, double[] values, int[] gaps) {}

    /** Refuses a point that lies outside the mesh. */
    public StandardisedSurfaces(Surfaces data, Mesh mesh, Standardisation standardisation) {
        this.mesh = mesh;
        Map<double[], Integer> pooled = new TreeMap<>(
                Comparator.<double[]>comparingDouble(point -> -point[1]).thenComparingDouble(point -> point[0]));
        forEachLayout(
                data,
                (i, points) -> IntStream.range(0, points.length / 2).forEach(k -> {
                    double[] point = {points[2 * k], points[2 * k + 1]};
                    if (!mesh.contains(point[0], point[1])) {
                        throw new InputException("surface '" + data.ids().get(i) + "' has the point (" + point[0] + ", "
                                + point[1] + "), outside the model's rectangle: x from " + mesh.left() + " to "
                                + mesh.right() + ", y from " + mesh.bottom() + " to " + mesh.top()
                                + "; fit with wider bounds()");
                    }
                    pooled.put(point, 0);
                }));
        nodes = new int[Mesh.CORNERS * pooled.size()];
        weights = new double[nodes.length];
        int next = 0;
        for (Map.Entry<double[], Integer> entry : pooled.entrySet()) {
            mesh.locate(entry.getKey()[0], entry.getKey()[1], nodes, weights, Mesh.CORNERS * next);
            entry.setValue(next++);
        }
        int[][] layouts = new int[data.size()][];
        forEachLayout(
                data,
                (i, points) -> layouts[i] = IntStream.range(0, points.length / 2)
                        .map(k -> pooled.getOrDefault(new double[] {points[2 * k], points[2 * k + 1]}, 0))
                        .toArray());
        Map<IntBuffer, Surface> firsts = new HashMap<>();
        for (int i = 0; i < layouts.length; i++) {
            layouts[i] = layouts[i] == null ? layouts[i - 1] : layouts[i];
            surfaces.add(surface(i, layouts[i], data.values(i), standardisation, firsts));
        }
        onGrid = pooled.size() <= LARGEST_GRID
                && firsts.values().stream()
                        .map(Surface::seen)
                        .allMatch(seen -> IntStream.range(1, seen.length).allMatch(k -> seen[k] > seen[k - 1]));
    }

    private StandardisedSurfaces(StandardisedSurfaces source, List<Surface> others) {
        mesh = source.mesh;
        nodes = source.nodes;
        weights = source.weights;
        onGrid = source.onGrid;
        surfaces.addAll(others);
    }

    /** Other surfaces at the same pooled points. */
    public StandardisedSurfaces with(List<Surface> others) {
        return new StandardisedSurfaces(this, others);
    }

    /** Visits each surface whose points are not those of the one before. */
    private static void forEachLayout(Surfaces data, BiConsumer<Integer, double[]> visitor) {
        IntStream.range(0, data.size())
                .filter(i -> i == 0 || !Arrays.equals(data.points(i), data.points(i - 1)))
                .forEach(i -> visitor.accept(i, data.points(i)));
    }

    /**
     * Standardises one surface, and parts its observed points from its gaps. Equation 1 of docs/methods/surfaces.md.
     */
    private static Surface surface(
            int index, int[] layout, double[] values, Standardisation standardisation, Map<IntBuffer, Surface> firsts) {
        int[] seen = new int[layout.length];
        int[] gaps = new int[layout.length];
        int count = 0;
        for (int k = 0; k < layout.length; k++) {
            if (Double.isNaN(values[k])) {
                gaps[k - count] = layout[k];
            } else {
                seen[count] = layout[k];
                values[count++] = standardisation.standard(values[k]);
            }
        }
        Surface own = new Surface(
                index,
                firsts.size(),
                Arrays.copyOf(seen, count),
                Arrays.copyOf(values, count),
                Arrays.copyOf(gaps, layout.length - count));
        Surface first = firsts.putIfAbsent(IntBuffer.wrap(own.seen()), own);
        return first == null ? own : new Surface(index, first.pattern(), first.seen(), own.values(), own.gaps());
    }

    /** The mesh on which the points are located. */
    public Mesh mesh() {
        return mesh;
    }

    /** The surfaces, in the order of the data. */
    public List<Surface> surfaces() {
        return surfaces;
    }

    /** The number of pooled points. */
    public int points() {
        return nodes.length / Mesh.CORNERS;
    }

    /** Whether the pooled points are few, and no surface repeats one. */
    public boolean onGrid() {
        return onGrid;
    }

    /** Whether the pooled points are the nodes themselves. */
    public boolean atNodes() {
        return points() == mesh.size()
                && IntStream.range(0, nodes.length).allMatch(i -> weights[i] == (nodes[i] == i / Mesh.CORNERS ? 1 : 0));
    }

    /** Surfaces in groups that share their observed points. */
    public static List<List<Surface>> byPattern(List<Surface> some) {
        return List.copyOf(some.stream()
                .collect(Collectors.groupingBy(Surface::pattern, LinkedHashMap::new, Collectors.toList()))
                .values());
    }

    /** The value at a pooled point of the surface whose coefficients start at {@code from}. */
    public double evaluate(int point, double[] coefficients, int from) {
        double sum = 0;
        for (int i = Mesh.CORNERS * point; i < Mesh.CORNERS * (point + 1); i++) {
            sum += weights[i] * coefficients[from + nodes[i]];
        }
        return sum;
    }

    /** sᵀAs for a whole matrix A over the nodes, where s holds their functions at a pooled point. */
    public double quadratic(int point, double[] matrix) {
        double sum = 0;
        for (int i = Mesh.CORNERS * point; i < Mesh.CORNERS * (point + 1); i++) {
            sum += weights[i] * evaluate(point, matrix, nodes[i] * mesh.size());
        }
        return sum;
    }

    /** Adds a multiple of s to the coefficients that start at {@code from}. */
    public void spread(int point, double multiple, double[] coefficients, int from) {
        for (int i = Mesh.CORNERS * point; i < Mesh.CORNERS * (point + 1); i++) {
            coefficients[from + nodes[i]] += multiple * weights[i];
        }
    }

    /** S, with a row for each of some pooled points. */
    public double[] design(int[] chosen) {
        double[] design = new double[chosen.length * mesh.size()];
        for (int k = 0; k < chosen.length; k++) {
            spread(chosen[k], 1, design, k * mesh.size());
        }
        return design;
    }

    /** SᵀS for some pooled points, d x d. */
    public double[] gram(int[] chosen) {
        double[] gram = new double[mesh.size() * mesh.size()];
        for (int point : chosen) {
            for (int i = Mesh.CORNERS * point; i < Mesh.CORNERS * (point + 1); i++) {
                spread(point, weights[i], gram, nodes[i] * mesh.size());
            }
        }
        return gram;
    }

    /** Sᵀy for each surface in turn. */
    public double[] pulls(List<Surface> some) {
        double[] pulls = new double[some.size() * mesh.size()];
        for (int i = 0; i < some.size(); i++) {
            Surface surface = some.get(i);
            for (int k = 0; k < surface.seen().length; k++) {
                spread(surface.seen()[k], surface.values()[k], pulls, i * mesh.size());
            }
        }
        return pulls;
    }

    /** A new matrix S·table, with a row for each of some pooled points. */
    public Batch times(Workspace workspace, int[] chosen, Batch table) {
        int[] places = IntStream.range(0, Mesh.CORNERS * chosen.length)
                .map(i -> Mesh.CORNERS * chosen[i / Mesh.CORNERS] + i % Mesh.CORNERS)
                .toArray();
        Batch out = workspace.matrix(chosen.length, table.columns());
        workspace.sumSelected(
                workspace.matrix(
                        chosen.length,
                        Mesh.CORNERS,
                        Arrays.stream(places).mapToDouble(i -> weights[i]).toArray()),
                table,
                workspace.indices(
                        chosen.length, Arrays.stream(places).map(i -> nodes[i]).toArray()),
                out);
        return out;
    }
}
