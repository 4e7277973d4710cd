// Eigenproblems of symmetric matrices by Jacobi's method, and the order and signs of any eigenvectors.
//
// The upper triangles in a become diagonal, and the rows of out, which start as the identity, become eigenvectors. b
// holds a round's rotations: a row of cosines, one of sines, and one that marks those that have been needed. c holds
// each matrix's squared norm. If that is not finite in the end, the host refuses the matrix.

// Eigenproblem.java has the same figure.
constexpr int MOST_SWEEPS = 100;

// An entry off the diagonal is left alone if it is no more than this share of the norm.
constexpr double NEGLIGIBLE = 2e-17;

// Two indices, smaller first. Over `seats - 1` rounds every pair meets once, as in a round-robin tournament. With an
// odd order, the last seat is empty.
struct Pair {
    int p;
    int q;

    __device__ Pair(int seats, int round, int table) {
        const int first = table == 0 ? seats - 1 : (round + table) % (seats - 1);
        const int second = (round + seats - 1 - table) % (seats - 1);
        p = lesser(first, second);
        q = first + second - p;
    }
};

__device__ void rotate(double& x, double& y, double cosine, double sine) {
    const double first = x;
    x = cosine * first - sine * y;
    y = sine * first + cosine * y;
}

__device__ int tables_of(const DeviceTask& t) {
    return int(t.rows + 1) / 2;
}

// Finds one pair's rotation, and makes it on the pair's own three entries. Returns whether it was needed.
__device__ bool choose_rotation(const DeviceTask& t, Index m, int round, int table) {
    const Pair pair(2 * tables_of(t), round, table);
    const double shared = pair.q < t.rows ? t.a(m, pair.p, pair.q) : 0;
    const bool needed = fabs(shared) > NEGLIGIBLE * sqrt(t.c(m, 0, 0));
    double tangent = 0;
    if (needed) {
        const double ratio = (t.a(m, pair.q, pair.q) - t.a(m, pair.p, pair.p)) / (2 * shared);
        tangent = copysign(1 / (fabs(ratio) + sqrt(1 + ratio * ratio)), ratio);
        t.a(m, pair.p, pair.p) -= tangent * shared;
        t.a(m, pair.q, pair.q) += tangent * shared;
        t.a(m, pair.p, pair.q) = 0;
        t.b(m, 2, table) = 1;
    }
    const double cosine = 1 / sqrt(1 + tangent * tangent);
    t.b(m, 0, table) = cosine;
    t.b(m, 1, table) = tangent * cosine;
    return needed;
}

// Turns the four entries, of the matrix and of the vectors, that lie in one pair's rows and another's columns.
__device__ void apply_rotation(const DeviceTask& t, Index m, int round, int down, int across) {
    const Pair rows(2 * tables_of(t), round, down);
    const Pair columns(2 * tables_of(t), round, across);
    const double cosine = t.b(m, 0, down);
    const double sine = t.b(m, 1, down);
    if (sine != 0) {
        rotate(t.out(m, rows.p, columns.p), t.out(m, rows.q, columns.p), cosine, sine);
        if (columns.q < t.rows) {
            rotate(t.out(m, rows.p, columns.q), t.out(m, rows.q, columns.q), cosine, sine);
        }
    }
    if (down >= across || (sine == 0 && t.b(m, 1, across) == 0)) {
        return;
    }
    const int is[] = {rows.p, rows.p, rows.q, rows.q};
    const int js[] = {columns.p, columns.q, columns.p, columns.q};
    double* places[4];
    double values[4];
#pragma unroll
    for (int k = 0; k < 4; k++) {
        const int i = lesser(is[k], js[k]);
        const int j = is[k] + js[k] - i;
        places[k] = j < t.rows ? &t.a(m, i, j) : nullptr;
        values[k] = j < t.rows ? *places[k] : 0;
    }
    rotate(values[0], values[2], cosine, sine);
    rotate(values[1], values[3], cosine, sine);
    rotate(values[0], values[1], t.b(m, 0, across), t.b(m, 1, across));
    rotate(values[2], values[3], t.b(m, 0, across), t.b(m, 1, across));
#pragma unroll
    for (int k = 0; k < 4; k++) {
        if (places[k] != nullptr) {
            *places[k] = values[k];
        }
    }
}

// The two halves of round `depth`, for matrices that are large enough to need the whole card.
__device__ void choose_rotations(Team team, const DeviceTask& t) {
    const int tables = tables_of(t);
    for_each(team, t.count * tables, [&](Index job) {
        choose_rotation(t, job / tables, int(t.depth), int(job % tables));
    });
}

__device__ void apply_rotations(Team team, const DeviceTask& t) {
    const int tables = tables_of(t);
    for_each(team, t.count * tables * tables, [&](Index job) {
        apply_rotation(t, job / tables / tables, int(t.depth), int(job / tables % tables), int(job % tables));
    });
}

// All the rounds of all the sweeps, with a block for each matrix.
__device__ void jacobi(Team team, const DeviceTask& t) {
    const Team block{0, 1};
    const int tables = tables_of(t);
    for (Index m = team.block; m < t.count; m += team.blocks) {
        bool needed = true;
        for (int sweep = 0; sweep < MOST_SWEEPS && needed; sweep++) {
            needed = false;
            for (int round = 0; round < 2 * tables - 1; round++) {
                bool found = false;
                for_each(block, tables, [&](Index table) { found |= choose_rotation(t, m, round, int(table)); });
                needed |= bool(__syncthreads_or(found));
                for_each(block, tables * tables, [&](Index job) {
                    apply_rotation(t, m, round, int(job) / tables, int(job) % tables);
                });
                __syncthreads();
            }
        }
        if (needed && threadIdx.x == 0) {
            t.c(m, 0, 0) = __longlong_as_double(-1);
        }
    }
}

// Copies the eigenvectors a to out, and their eigenvalues b to c, largest first, with the signs of Operations.eigen.
__device__ void sort_eigenpairs(Team team, const DeviceTask& t) {
    const Index order = t.rows;
    for_each(team, t.count * order, [&](Index job) {
        const Index m = job / order;
        const Index k = job % order;
        // Even a matrix that will be refused must give each of its rows a rank of its own.
        const auto key = [&](Index i) { return isfinite(t.b(m, 0, i)) ? t.b(m, 0, i) : 0; };
        const double own = key(k);
        Index rank = 0;
        double lean = 0;
#pragma unroll 1
        for (Index i = 0; i < order; i++) {
            rank += key(i) > own || (key(i) == own && i < k);
            lean += t.a(m, k, i) / double(i + 1);
        }
        t.c(m, 0, rank) = t.b(m, 0, k);
        for (Index i = 0; i < order; i++) {
            t.out(m, rank, i) = lean < 0 ? -t.a(m, k, i) : t.a(m, k, i);
        }
    });
}
