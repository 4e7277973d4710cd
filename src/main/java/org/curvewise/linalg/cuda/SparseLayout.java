package org.curvewise.linalg.cuda;

import java.util.Arrays;

/**
 * A sparse triangular matrix W, or its transpose, as the struct {@code Pattern} of {@code sparse.cuh} reads it. Threads
 * may only gather, so each row lists its own terms. The rows are sorted into levels, within which none depends on
 * another.
 */
final class SparseLayout {
    /** The words before the levels' starts: the number of points, and of levels. */
    private static final int HEADER = 2;

    /** The first row of each level, and where the last ends. */
    final int[] levelStarts;

    /** The whole layout, in words of 32 bits. */
    final int[] words;

    /** The layout of some lists of a given length. A point that has no list is a row without a diagonal. */
    SparseLayout(int points, int length, int[] lists, boolean transposed) {
        // Each point's level is one more than the highest among its sources.
        int[] levels = new int[points];
        int[] counts = new int[points];
        forEachTerm(length, lists, transposed, (point, source, weight) -> {
            levels[point] = Math.max(levels[point], levels[source] + 1);
            counts[point]++;
        });
        levelStarts = starts(levels, Arrays.stream(levels).max().orElse(0) + 1);
        int[] next = levelStarts.clone();
        int[] rows = new int[points];
        int pointsAt = HEADER + levelStarts.length;
        int diagonalsAt = pointsAt + points;
        int termStartsAt = diagonalsAt + points;
        // A term is two words, and its position counts such pairs from the start of the layout.
        int[] termStarts = new int[points + 1];
        termStarts[0] = (termStartsAt + points + 2) / 2;
        for (int point = 0; point < points; point++) {
            rows[point] = next[levels[point]]++;
            termStarts[rows[point] + 1] = counts[point];
        }
        Arrays.parallelPrefix(termStarts, Math::addExact);

        int[] layout = new int[Math.multiplyExact(2, termStarts[points])];
        layout[0] = points;
        layout[1] = levelStarts.length - 1;
        System.arraycopy(levelStarts, 0, layout, HEADER, levelStarts.length);
        System.arraycopy(termStarts, 0, layout, termStartsAt, termStarts.length);
        int[] nextTerms = new int[points];
        for (int point = 0; point < points; point++) {
            layout[pointsAt + rows[point]] = point;
            layout[diagonalsAt + rows[point]] = -1;
            nextTerms[point] = termStarts[rows[point]];
        }
        for (int own = length - 1; own < lists.length; own += length) {
            layout[diagonalsAt + rows[lists[own]]] = own;
        }
        forEachTerm(length, lists, transposed, (point, source, weight) -> {
            int at = 2 * nextTerms[point]++;
            layout[at] = source;
            layout[at + 1] = weight;
        });
        words = layout;
    }

    /** Java inlines a call with two targets, but not one with three, and a map has tens of millions of terms. */
    private interface TermVisitor {
        /** The row of one point multiplies the value of a source by the weight at a position. */
        void visit(int point, int source, int weight);
    }

    /** Visits the entries off the diagonal. All of a point's terms come before any of which it is the source. */
    private static void forEachTerm(int length, int[] lists, boolean transposed, TermVisitor visitor) {
        int count = lists.length / length;
        for (int done = 0; done < count; done++) {
            int first = (transposed ? count - 1 - done : done) * length;
            int own = lists[first + length - 1];
            for (int at = first; at < first + length - 1; at++) {
                if (lists[at] >= 0) {
                    visitor.visit(transposed ? lists[at] : own, transposed ? own : lists[at], at);
                }
            }
        }
    }

    private static int[] starts(int[] levels, int count) {
        int[] starts = new int[count + 1];
        for (int level : levels) {
            starts[level + 1]++;
        }
        Arrays.parallelPrefix(starts, Integer::sum);
        return starts;
    }
}
