package org.curvewise.linalg.check;

import java.util.List;

/** The suite that every backend must pass. It compares each operation with plain loops on the host. */
public final class Conformance {
    /** On and around the edges of vectors, tiles, warps and cache blocks. */
    private static final List<Integer> AWKWARD_SIZES =
            List.of(1, 2, 3, 4, 5, 7, 8, 9, 16, 23, 24, 25, 33, 49, 64, 129, 200, 261);

    private static final List<Integer> QUICK_SIZES = List.of(1, 9);

    private Conformance() {}

    /** Every check, at orders up to a few hundred. */
    public static List<Check> checks() {
        return at(AWKWARD_SIZES);
    }

    /** The same checks on a few small matrices, cheap enough to run before a fit. */
    public static List<Check> quick() {
        return at(QUICK_SIZES);
    }

    private static List<Check> at(List<Integer> sizes) {
        return List.of(
                new Check("transfers", sizes, StorageChecks::transfers),
                new Check("new matrices", sizes, StorageChecks::newMatrices),
                new Check("shared batches", sizes, StorageChecks::sharing),
                new Check("covariances", sizes, EntryChecks::covariances),
                new Check("sums", sizes, EntryChecks::sums),
                new Check("copies", sizes, EntryChecks::copies),
                new Check("entry products", sizes, EntryChecks::entryProducts),
                new Check("squared norms", sizes, EntryChecks::squaredNorms),
                new Check("products", sizes, ProductChecks::products),
                new Check("Gram matrices", sizes, ProductChecks::gramMatrices),
                new Check("Cholesky", sizes, FactorChecks::cholesky),
                new Check("Cholesky failures", sizes, FactorChecks::failures),
                new Check("jitter", sizes, FactorChecks::jitter),
                new Check("log determinants", sizes, FactorChecks::logDeterminants),
                new Check("eigenvectors", sizes, FactorChecks::eigen),
                new Check("left solves", sizes, SolveChecks::left),
                new Check("right solves", sizes, SolveChecks::right),
                new Check("factored solves", sizes, SolveChecks::factored),
                new Check("column solves", sizes, ColumnChecks::solves),
                new Check("column scores", sizes, ColumnChecks::scores),
                new Check("gathers", sizes, SelectionChecks::gathers),
                new Check("scattered sums", sizes, SelectionChecks::scatteredSums),
                new Check("selected rows", sizes, SelectionChecks::selectedRows));
    }
}
