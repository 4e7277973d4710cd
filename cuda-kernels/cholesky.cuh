// Cholesky factors of small matrices, several to a block. OwnAlgebra.java makes large ones of these, panel by panel.

// The rows that are factored together. Each entry above them is loaded once for all of them.
constexpr int BAND = 4;

// Takes from a band's part of column j what the finished rows above it account for.
__device__ void reduce_band(Triangle u, int top, int j) {
    double sums[BAND] = {};
    const double* row = u.values;
#pragma unroll 4
    for (int k = 0; k < top; row += u.pitch(k++)) {
#pragma unroll
        for (int r = 0; r < BAND; r++) {
            sums[r] += row[lesser(top + r, j)] * row[j];
        }
    }
#pragma unroll
    for (int r = 0; r < BAND; r++) {
        if (top + r <= j) {
            u(top + r, j) -= sums[r];
        }
    }
}

// The factor of a band's square on the diagonal, with its pivots inverted. Past the matrix's end it means nothing.
struct Corner {
    double entries[BAND][BAND];

    __device__ Corner() : entries{} {}

    __device__ void factor(Triangle u, int top) {
        const int last = u.order - 1;
#pragma unroll
        for (int r = 0; r < BAND; r++) {
#pragma unroll
            for (int c = r; c < BAND; c++) {
                double left = u(lesser(top + r, last), lesser(top + c, last));
#pragma unroll
                for (int k = 0; k < r; k++) {
                    left -= entries[k][r] * entries[k][c];
                }
                entries[r][c] = c == r ? rsqrt(left) : left * entries[r][r];
            }
        }
    }

    // Finishes the band's part of column j, which may be one of the corner's own.
    __device__ void solve(Triangle u, int top, int j) const {
        double solved[BAND];
#pragma unroll
        for (int r = 0; r < BAND; r++) {
            solved[r] = u(lesser(top + r, j), j);
#pragma unroll
            for (int k = 0; k < r; k++) {
                solved[r] -= entries[k][r] * solved[k];
            }
            solved[r] *= entries[r][r];
        }
#pragma unroll
        for (int r = 0; r < BAND; r++) {
            if (top + r <= j) {
                u(top + r, j) = solved[r];
            }
        }
    }
};

// Replaces an upper triangle by its factor, a band at a time. Each of its threads factors the corner for itself. A
// thread with no matrix has the lane `order`. A bad pivot makes all later ones NaN.
__device__ void factor_rows(Triangle u, int lane, int lanes) {
    const int order = u.order;
    for (int top = 0; top < order; top += BAND) {
#pragma unroll 1
        for (int j = top + lane; j < order; j += lanes) {
            reduce_band(u, top, j);
        }
        __syncthreads();
        Corner corner;
        if (top + lane < order) {
            corner.factor(u, top);
        }
        __syncthreads();
#pragma unroll 1
        for (int j = top + lane; j < order; j += lanes) {
            corner.solve(u, top, j);
        }
        __syncthreads();
    }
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
        move_each(
            0, j < order ? j + 1 : 0, 1, [&](int i) { return t.a(m, i, j); },
            [&](int i, double value) { u(i, j) = i == j ? t.alpha * value + t.beta : value; });
        factor_rows(u, j, order);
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
        factor_rows(Triangle{&t.out(m, 0, 0), order, false}, lane, lanes);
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
