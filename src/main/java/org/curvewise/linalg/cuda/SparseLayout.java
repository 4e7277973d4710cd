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
        int[] levels = levels(points, length, lists, transposed);
        levelStarts = starts(levels, Arrays.stream(levels).max().orElse(0) + 1);
        int[] next = levelStarts.clone();
        int[] rows = new int[points];
        for (int point = 0; point < points; point++) {
            rows[point] = next[levels[point]]++;
        }
        int pointsAt = HEADER + levelStarts.length;
        int diagonalsAt = pointsAt + points;
        int termStartsAt = diagonalsAt + points;
        // A term is two words, and its position counts such pairs from the start of the layout.
        int[] terms = new int[points + 1];
        terms[0] = (termStartsAt + points + 2) / 2;
        forEachTerm(length, lists, transposed, (point, source, weight) -> terms[rows[point] + 1]++);
        Arrays.parallelPrefix(terms, Math::addExact);

        words = new int[Math.multiplyExact(2, terms[points])];
        words[0] = points;
        words[1] = levelStarts.length - 1;
        System.arraycopy(levelStarts, 0, words, HEADER, levelStarts.length);
        System.arraycopy(terms, 0, words, termStartsAt, terms.length);
        for (int point = 0; point < points; point++) {
            words[pointsAt + rows[point]] = point;
            words[diagonalsAt + rows[point]] = -1;
        }
        for (int own = length - 1; own < lists.length; own += length) {
            words[diagonalsAt + rows[lists[own]]] = own;
        }
        forEachTerm(length, lists, transposed, (point, source, weight) -> {
            int at = 2 * terms[rows[point]]++;
            words[at] = source;
            words[at + 1] = weight;
        });
    }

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

    /** Each point's level is one more than the highest among its sources. */
    private static int[] levels(int points, int length, int[] lists, boolean transposed) {
        int[] levels = new int[points];
        forEachTerm(
                length,
                lists,
                transposed,
                (point, source, weight) -> levels[point] = Math.max(levels[point], levels[source] + 1));
        return levels;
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
