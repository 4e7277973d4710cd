// Triangular solves of an order up to PANEL. OwnAlgebra.java makes larger ones of these and of products.

// The right-hand sides that a block takes at once. Routines.java has the same figure.
constexpr int SIDES = 32;
static_assert(PANEL * SIDES <= POOL, "the right-hand sides must fit shared memory");

// The rows that are solved between two barriers.
constexpr int STRIP = 8;

// One right-hand side of Uᵀx = b, as one of the threads that share its rows sees it. U has its pivots inverted.
struct Substitution {
    Triangle u;
    double* left;
    int pitch;
    int lane;
    int lanes;

    // Each thread solves the strip for itself, and takes it from its own share of the later rows.
    __device__ void solve_strip(int top, const DeviceMatrices& x) const {
        const int last = u.order - 1;
        double solved[STRIP];
#pragma unroll
        for (int r = 0; r < STRIP; r++) {
            const int i = lesser(top + r, last);
            solved[r] = left[i * pitch];
#pragma unroll
            for (int k = 0; k < r; k++) {
                solved[r] -= u(lesser(top + k, last), i) * solved[k];
            }
            solved[r] *= u(i, i);
        }
#pragma unroll 2
        for (int i = top + STRIP + lane; i <= last; i += lanes) {
            double sum = 0;
#pragma unroll
            for (int k = 0; k < STRIP; k++) {
                sum += u(top + k, i) * solved[k];
            }
            left[i * pitch] -= sum;
        }
#pragma unroll
        for (int r = 0; r < STRIP; r++) {
            if (lane == 0 && top + r <= last) {
                x(0, top + r, 0) = solved[r];
            }
        }
    }
};

// Matrix m from its last row up, if the task's triangle is upper. That makes every system a lower one.
__device__ DeviceMatrices in_solving_order(const DeviceTask& t, DeviceMatrices x, Index m, Index column, bool square) {
    const Index first = t.upper ? t.rows - 1 : 0;
    const Index step = t.upper ? -1 : 1;
    return {&x(m, first, square ? first : column), 0, step * x.row, step * x.column};
}

// A thread's share of copying a lower triangle's transpose, with its pivots inverted.
__device__ void load_triangle(const DeviceMatrices& lower, Triangle u, int lane, int lanes) {
    const unsigned order = u.order;
    // Rows i and order - 1 - i of the triangle make one line of order + 1 entries.
    const auto row = [=](unsigned at) {
        const unsigned line = at / (order + 1);
        return at % (order + 1) <= line ? line : order - 1 - line;
    };
    const auto column = [=](unsigned at) {
        const unsigned place = at % (order + 1);
        return place <= at / (order + 1) ? place : order - place;
    };
    move_each(
        lane, order * (order + 1) / 2, lanes, [&](int at) { return lower(0, row(at), column(at)); },
        [&](int at, double value) {
            if (row(at) != column(at)) {
                u(column(at), row(at)) = value;
            }
        });
#pragma unroll 1
    for (int i = lane; i < u.order; i += lanes) {
        u(i, i) = 1 / lower(0, i, i);
    }
}

// out = a⁻¹ · out, where the triangle a is upper if `upper` is set, and otherwise lower. A block takes some columns of
// one matrix, or all those of a few. Each step waits for the last, so it must not also wait for the card's memory.
__device__ void solve(Team team, const DeviceTask& t) {
    __shared__ double triangles[POOL];
    const int order = int(t.rows);
    const int size = order * (order + 1) / 2;
    const int width = int(lesser(t.columns, Index(SIDES)));
    const int seats = int(lesser(t.count, Index(lesser(SIDES / width, POOL / size))));
    const int sides = seats * width;
    const int side = threadIdx.x % sides;
    const Triangle u{triangles + side / width * size, order};
    const Substitution system{u, pool + side, sides, int(threadIdx.x / sides), THREADS / sides};
    const Index across = (t.columns + width - 1) / width;
    for (Index job = team.block; job / across * seats < t.count; job += team.blocks) {
        const Index m = job / across * seats + side / width;
        const Index column = job % across * width + side % width;
        const bool seated = system.lane < system.lanes && m < t.count;
        const bool busy = seated && column < t.columns;
        const DeviceMatrices x = in_solving_order(t, t.out, m, column, false);
        if (seated) {
            const int lane = system.lane * width + side % width;
            load_triangle(in_solving_order(t, t.a, m, 0, true), u, lane, system.lanes * width);
        }
        move_each(
            system.lane, busy ? order : 0, system.lanes, [&](int i) { return x(0, i, 0); },
            [&](int i, double value) { system.left[i * sides] = value; });
        __syncthreads();
        for (int top = 0; top < order; top += STRIP) {
            if (busy) {
                system.solve_strip(top, x);
            }
            __syncthreads();
        }
    }
}
