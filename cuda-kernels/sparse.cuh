// Products and solves with a sparse triangular matrix W. Its weights are b, and c is the layout that SparseLayout.java
// makes of W or of its transpose, so both take the same code. Neighbouring threads take neighbouring columns of a row.

// An entry off the diagonal: the point whose value it multiplies, and the position of its weight.
struct alignas(8) Term {
    int point;
    int weight;
};

// The rows in the order of their levels. No row depends on one of its own level or of a later one.
struct Pattern {
    const double* weights;
    const Term* terms;
    const int* level_starts;
    const int* points;
    const int* diagonals;  // the positions of their weights, or -1 where a point has no list
    const int* term_starts;

    __device__ explicit Pattern(const DeviceTask& t)
        : weights(t.b.start), terms(reinterpret_cast<const Term*>(t.c.start)) {
        const int* words = reinterpret_cast<const int*>(t.c.start);
        level_starts = words + 2;
        points = level_starts + words[1] + 1;
        diagonals = points + words[0];
        term_starts = diagonals + words[0];
    }

    // A row times column j of matrix m, without the diagonal. Unrolling lets several loads be in flight at once.
    __device__ double off_diagonal(Index row, const DeviceMatrices& x, Index m, Index j) const {
        const double* column = &x(m, 0, j);
        const int end = term_starts[row + 1];
        double sum = 0;
#pragma unroll 8
        for (int at = term_starts[row]; at < end; at++) {
            const Term term = terms[at];
            sum += weights[term.weight] * column[term.point * x.row];
        }
        return sum;
    }

    __device__ void solve_row(Index row, const DeviceMatrices& x, Index m, Index j) const {
        const double pivot = diagonals[row] < 0 ? 1 : weights[diagonals[row]];
        double& value = x(m, points[row], j);
        value = (value - off_diagonal(row, x, m, j)) / pivot;
    }
};

// out = W · a.
__device__ void sparse_product(Team team, const DeviceTask& t) {
    const Pattern w(t);
    for_entries(team, t, [&](Index m, Index row, Index j) {
        const double own = w.diagonals[row] < 0 ? 0 : w.weights[w.diagonals[row]] * t.a(m, w.points[row], j);
        t.out(m, w.points[row], j) = own + w.off_diagonal(row, t.a, m, j);
    });
}

// The part of out = W⁻¹ · out that falls to level `depth`, which has `rows` rows.
__device__ void solve_level(Team team, const DeviceTask& t) {
    const Pattern w(t);
    for_entries(team, t, [&](Index m, Index row, Index j) { w.solve_row(w.level_starts[t.depth] + row, t.out, m, j); });
}

// The same for `rows` narrow levels from `depth` on. A block takes one column through them all, which saves launches.
__device__ void solve_levels(Team team, const DeviceTask& t) {
    const Pattern w(t);
    for (Index job = team.block; job < t.count * t.columns; job += team.blocks) {
        for (Index level = t.depth; level < t.depth + t.rows; level++) {
            const Index first = w.level_starts[level];
            for_each(Team{0, 1}, w.level_starts[level + 1] - first, [&](Index row) {
                w.solve_row(first + row, t.out, job / t.columns, job % t.columns);
            });
            __syncthreads();
        }
    }
}
