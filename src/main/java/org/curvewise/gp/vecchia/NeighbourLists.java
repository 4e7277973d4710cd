package org.curvewise.gp.vecchia;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.curvewise.linalg.Neighbourhoods;
import org.curvewise.linalg.Workspace;

/**
 * For each of some points, the points that it is conditioned on, nearest first, and then the point itself.
 *
 * @param points the number of points that there are to name
 * @param length the entries of one list, among which -1 is padding
 * @param values the lists, one after another
 */
public record NeighbourLists(int points, int length, int[] values) {
    /** The lists of points that are conditioned on nothing. */
    public static NeighbourLists alone(int points, int[] own) {
        return new NeighbourLists(points, 1, own);
    }

    /** The number of lists. */
    public int count() {
        return values.length / length;
    }

    /** The point that a list belongs to. */
    public int own(int list) {
        return values[(list + 1) * length - 1];
    }

    /** Some of the lists, in the order given. */
    public NeighbourLists select(int[] lists) {
        int[] chosen = new int[lists.length * length];
        for (int i = 0; i < lists.length; i++) {
            System.arraycopy(values, lists[i] * length, chosen, i * length, length);
        }
        return new NeighbourLists(points, length, chosen);
    }

    /** The points that the lists name, in rising order. */
    public int[] named() {
        boolean[] named = new boolean[points];
        Arrays.stream(values).filter(point -> point >= 0).forEach(point -> named[point] = true);
        return IntStream.range(0, points).filter(point -> named[point]).toArray();
    }

    /** The same lists, in which each point is known by its position among those {@linkplain #named named}. */
    public NeighbourLists among(int[] named) {
        int[] positions = new int[points];
        IntStream.range(0, named.length).forEach(position -> positions[named[position]] = position);
        return new NeighbourLists(
                named.length,
                length,
                Arrays.stream(values)
                        .map(point -> point < 0 ? -1 : positions[point])
                        .toArray());
    }

    /** Gives the lists to a backend. */
    public Neighbourhoods store(Workspace workspace) {
        return workspace.neighbourhoods(points, length, values);
    }
}
