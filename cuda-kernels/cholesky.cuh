// Cholesky factors of small matrices, several to a block. OwnAlgebra.java makes large ones of these, panel by panel.

// An upper triangle, row after row.
struct Triangle {
    double* values;
    int order;

    __device__ double& operator()(int i, int j) const { return values[i * (2 * order - i - 1) / 2 + j]; }
};

// Replaces an upper triangle by its factor, a row at a time. Each of its threads works the pivot out for itself, which
// saves a barrier. A thread with no matrix has the lane `order`. A bad pivot makes all later ones NaN.
template <class Matrix>
__device__ void factor_rows(Matrix u, int order, int lane, int lanes) {
    for (int row = 0; row < order; row++) {
        double root = 0;
        for (int j = row + lane; j < order; j += lanes) {
            double pivot = u(row, row);
            double left = u(row, j);
            for (int k = 0; k < row; k++) {
                const double above = u(k, row);
                pivot -= above * above;
                left -= above * u(k, j);
            }
            root = sqrt(pivot);
            if (j > row) {
                u(row, j) = left / root;
            }
        }
        __syncthreads();
        if (lane == 0) {
            u(row, row) = root;
        }
    }
    __syncthreads();
}

// Gives each matrix a triangle in some shared memory, and a thread for each column. Other threads get column `order`.
template <class Body>
__device__ void for_triangles(Team team, Index count, int order, double* room, int capacity, Body body) {
    const int size = order * (order + 1) / 2;
    const int seats = lesser(THREADS / order, capacity / size);
    const int seat = threadIdx.x / order;
    for (Index first = team.block * seats; first < count; first += team.blocks * seats) {
        const bool busy = seat < seats && first + seat < count;
        body(first + seat, Triangle{room + seat * size, order}, busy ? int(threadIdx.x % order) : order);
        __syncthreads();
    }
}

// out = the factors of a, of an order up to PANEL, whose diagonal entries d become alpha · d + beta. b = 1 where that
// failed, and the factor is then the identity. Without a b, a failure stays in the factor for flag_failures to find.
__device__ void cholesky(Team team, const DeviceTask& t) {
    const int order = int(t.rows);
    for_triangles(team, t.count, order, pool, POOL, [&](Index m, Triangle u, int j) {
        for (int i = 0; i <= j && j < order; i++) {
            u(i, j) = i == j ? t.alpha * t.a(m, i, j) + t.beta : t.a(m, i, j);
        }
        __syncthreads();
        factor_rows(u, order, j, order);
        if (j == order) {
            return;
        }
        bool failed = false;
        for (int k = 0; k < order && t.b.start != nullptr; k++) {
            failed |= !is_pivot(u(k, k));
        }
        for (int i = 0; i < order; i++) {
            t.out(m, i, j) = failed || i > j ? double(i == j) : u(i, j);
        }
        if (j == 0 && t.b.start != nullptr) {
            t.b(m, 0, 0) = failed;
        }
    });
}

// What cholesky does, for any order, on one block.
__device__ void cholesky_in_memory(const DeviceTask& t) {
    const Team block{0, 1};
    const int order = int(t.rows);
    const int lanes = lesser(order, THREADS);
    const int seats = THREADS / lanes;
    const int seat = threadIdx.x / lanes;
    copy_triangle(block, t);
    __syncthreads();
    for (Index first = 0; first < t.count; first += seats) {
        const Index m = first + seat;
        const int lane = seat < seats && m < t.count ? int(threadIdx.x % lanes) : order;
        factor_rows([&](int i, int j) -> double& { return t.out(m, i, j); }, order, lane, lanes);
    }
    flag_failures(block, t);
    __syncthreads();
    finish_factors(block, t);
}

// Follows a factorisation. While b shows a failure, it factors all of a again with more jitter, as Workspace.java does.
// d gets the last jitter, which is too much if none served.
__device__ void refactor(Team, const DeviceTask& t) {
    constexpr double FIRST_JITTER = 1e-13;
    constexpr double LAST_JITTER = 1e-5;
    const Team block{0, 1};
    DeviceTask again = t;
    double jitter = 0;
    for (;;) {
        bool failed = false;
        for_each(block, t.count, [&](Index m) { failed |= t.b(m, 0, 0) != 0; });
        if (!__syncthreads_or(failed)) {
            break;
        }
        jitter = jitter == 0 ? FIRST_JITTER : 100 * jitter;
        if (jitter > 2 * LAST_JITTER) {
            break;
        }
        again.alpha = 1 + jitter;
        cholesky_in_memory(again);
    }
    for_each(block, 1, [&](Index) { t.d(0, 0, 0) = jitter; });
}
