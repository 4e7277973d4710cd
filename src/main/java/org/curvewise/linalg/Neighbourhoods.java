package org.curvewise.linalg;

/**
 * The pattern of a sparse triangular matrix W, held by a backend. Each list names some points, and last its own point,
 * whose row of W it describes. No point is the own point of two lists, and no list names the own point of a later one.
 * A point need not have a list.
 *
 * @param lists in which an entry of -1 is padding
 * @param layout the same lists, in whatever form the backend needs for solves and transposes
 * @param points the order of W
 */
public record Neighbourhoods(Indices lists, Storage layout, int points) implements AutoCloseable {
    /** Refuses lists of a given length that do not make a triangular matrix. */
    static void requireTriangular(int points, int length, int[] lists) {
        boolean[] named = new boolean[points];
        for (int at = 0; at < lists.length; at++) {
            int point = lists[at];
            if (point >= points || (at % length == length - 1 && (point < 0 || named[point]))) {
                throw new IllegalArgumentException("list " + at / length + " cannot have the point " + point);
            }
            if (point >= 0) {
                named[point] = true;
            }
        }
    }

    @Override
    public void close() {
        lists.storage().release();
        layout.release();
    }
}
