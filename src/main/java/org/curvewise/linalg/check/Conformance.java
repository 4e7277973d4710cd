package org.curvewise.linalg.check;

import java.util.List;
import java.util.stream.Stream;

/** The suite that every backend must pass. It compares each operation with plain loops on the host. */
public final class Conformance {
    /** On and around the edges of vectors, tiles, warps and cache blocks. */
    private static final List<Integer> AWKWARD_SIZES =
            List.of(1, 2, 3, 4, 5, 7, 8, 9, 16, 23, 24, 25, 33, 49, 64, 129, 200, 261);

    private static final List<Integer> QUICK_SIZES = List.of(1, 9);

    /** The largest needs several blocks of a GPU's threads, and sums that its threads must share. */
    private static final List<Integer> MIDDLING_SIZES = List.of(1, 9, 49);

    private Conformance() {}

    /** Every check, at orders up to a few hundred. */
    public static List<Check> checks() {
        return at(AWKWARD_SIZES);
    }

    /** The same checks on a few small matrices, cheap enough to run before a fit. */
    public static List<Check> quick() {
        return at(QUICK_SIZES);
    }

    /** The same checks at sizes that take a GPU's threads through every barrier, for a card that is new to us. */
    public static List<Check> middling() {
        return at(MIDDLING_SIZES);
    }

    private static List<Check> at(List<Integer> sizes) {
        return Stream.of(
                        StorageChecks.ALL,
                        EntryChecks.ALL,
                        ProductChecks.ALL,
                        FactorChecks.ALL,
                        SolveChecks.ALL,
                        ColumnChecks.ALL,
                        SelectionChecks.ALL,
                        SparseChecks.ALL)
                .flatMap(List::stream)
                .map(check -> check.at(sizes))
                .toList();
    }
}
