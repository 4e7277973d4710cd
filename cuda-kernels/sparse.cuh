// Products and solves with a sparse triangular matrix W. Its weights are b, and c is the layout that SparseLayout.java
// makes of W or of its transpose, so both take the same code. Neighbouring threads take neighbouring columns of a row.

// The most threads that share one sum. One of them adds up the parts.
constexpr int MOST_PARTS = 32;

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

    // A row times column j of matrix m, without the diagonal, or one of several parts of that sum. Unrolling lets
    // several loads be in flight at once.
    __device__ double off_diagonal(Index row, const DeviceMatrices& x, Index m, Index j, int part, int parts) const {
        constexpr int AT_ONCE = 8;
        const double* column = &x(m, 0, j);
        const int end = term_starts[row + 1];
        double sum = 0;
#pragma unroll 1
        for (int first = term_starts[row] + part; first < end; first += AT_ONCE * parts) {
#pragma unroll
            for (int k = 0; k < AT_ONCE; k++) {
                const bool within = first + k * parts < end;
                const Term term = terms[within ? first + k * parts : first];
                const double product = weights[term.weight] * column[term.point * x.row];
                sum += within ? product : 0;
            }
        }
        return sum;
    }
};

// Solves the rows of one level, for `columns` columns from a given one on, counted through all the matrices. The first
// points have hundreds of terms in a transpose, and are few to a level. So `parts` threads share each sum.
__device__ void solve_rows(Team team, const DeviceTask& t, Index level, Index column, Index columns, int parts) {
    __shared__ double partial_sums[THREADS];
    const Pattern w(t);
    const Index top = w.level_starts[level];
    const Index entries = (w.level_starts[level + 1] - top) * columns;
    const int seats = THREADS / parts;
    const int seat = threadIdx.x % seats;
    const int part = threadIdx.x / seats;
    for (Index first = team.block * seats; first < entries; first += team.blocks * seats) {
        const Index entry = lesser(first + seat, entries - 1);
        const Index row = top + entry / columns;
        const Index m = (column + entry % columns) / t.columns;
        const Index j = (column + entry % columns) % t.columns;
        const bool owner = part == 0 && first + seat < entries;
        double& value = t.out(m, w.points[row], j);
        const double pivot = w.diagonals[row] < 0 ? 1 : w.weights[w.diagonals[row]];
        double left = owner ? value : 0;
        partial_sums[threadIdx.x] = w.off_diagonal(row, t.out, m, j, part, parts);
        __syncthreads();
        if (owner) {
            for (int each = 0; each < parts; each++) {
                left -= partial_sums[each * seats + seat];
            }
            value = left / pivot;
        }
        __syncthreads();
    }
}

// out = W · a.
__device__ void sparse_product(Team team, const DeviceTask& t) {
    const Pattern w(t);
    for_entries(team, t, [&](Index m, Index row, Index j) {
        const double own = w.diagonals[row] < 0 ? 0 : w.weights[w.diagonals[row]] * t.a(m, w.points[row], j);
        t.out(m, w.points[row], j) = own + w.off_diagonal(row, t.a, m, j, 0, 1);
    });
}

// The part of out = W⁻¹ · out that falls to level `depth`, with `alpha` threads for each entry.
__device__ void solve_level(Team team, const DeviceTask& t) {
    solve_rows(team, t, t.depth, 0, t.count * t.columns, int(t.alpha));
}

// The same for `rows` narrow levels from `depth` on. A block takes one column through them all, which saves launches.
__device__ void solve_levels(Team team, const DeviceTask& t) {
    const Pattern w(t);
    for (Index column = team.block; column < t.count * t.columns; column += team.blocks) {
        for (Index level = t.depth; level < t.depth + t.rows; level++) {
            int parts = MOST_PARTS;
            while (parts > 1 && parts * (w.level_starts[level + 1] - w.level_starts[level]) > THREADS) {
                parts /= 2;
            }
            solve_rows(Team{0, 1}, t, level, column, 1, parts);
        }
    }
}
