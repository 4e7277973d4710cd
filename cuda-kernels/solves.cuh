// Triangular solves of an order up to PANEL. OwnAlgebra.java makes larger ones of these and of products.

// The right-hand sides that a block takes at once. OwnAlgebra.java has the same figure.
constexpr Index SIDES = 32;
static_assert(PANEL * SIDES <= POOL, "the right-hand sides must fit shared memory");

// out = a⁻¹ · out, where the triangle a is upper if `upper` is set, and otherwise lower. The threads of a right-hand
// side share its rows, so even a single one keeps a block busy. A value is divided by its pivot only when it is used.
__device__ void solve(Team team, const DeviceTask& t) {
    const int order = int(t.rows);
    const int sides = int(lesser(t.count * t.columns, SIDES));
    const int lanes = THREADS / sides;
    const int lane = threadIdx.x / sides;
    double* const values = pool + threadIdx.x % sides;
    for (Index first = team.block * sides; first < t.count * t.columns; first += team.blocks * sides) {
        const Index side = first + threadIdx.x % sides;
        const Index m = side / t.columns;
        const Index column = side - m * t.columns;
        const int start = lane < lanes && m < t.count ? lane : order;
#pragma unroll 1
        for (int i = start; i < order; i += lanes) {
            values[i * sides] = t.out(m, i, column);
        }
        for (int done = 0; done < order; done++) {
            __syncthreads();
            if (start < order && done < order - 1) {
                const int k = t.upper ? order - 1 - done : done;
                const double solved = values[k * sides] / t.a(m, k, k);
                const int end = t.upper ? k : order;
                for (int i = t.upper ? start : start + (k + lanes - start) / lanes * lanes; i < end; i += lanes) {
                    values[i * sides] -= t.a(m, i, k) * solved;
                }
            }
        }
#pragma unroll 1
        for (int i = start; i < order; i += lanes) {
            t.out(m, i, column) = values[i * sides] / t.a(m, i, i);
        }
    }
}
