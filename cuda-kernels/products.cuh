// out = alpha · a · b + beta · out, along `depth` terms.

__device__ void store_product(const DeviceTask& t, double& out, double sum) {
    out = t.beta == 0 ? t.alpha * sum : t.alpha * sum + t.beta * out;
}

// A thread for each entry, which suits an output that is small or has few rows or columns.
__device__ void product(Team team, const DeviceTask& t) {
    for_entries(team, t, [&](Index m, Index i, Index j) {
        if (!t.upper || j >= i) {
            double sum = 0;
#pragma unroll 8
            for (Index k = 0; k < t.depth; k++) {
                sum += t.a(m, i, k) * t.b(m, k, j);
            }
            store_product(t, t.out(m, i, j), sum);
        }
    });
}

// Ends a product that was cut along its terms. The `depth` matrices of a are the parts.
__device__ void add_parts(Team team, const DeviceTask& t) {
    for_entries(team, t, [&](Index, Index i, Index j) {
        if (!t.upper || j >= i) {
            double sum = 0;
            for (Index part = 0; part < t.depth; part++) {
                sum += t.a(part, i, j);
            }
            store_product(t, t.out(0, i, j), sum);
        }
    });
}

// A block makes a square tile of the output, a slab of terms at a time. Each thread has TALL x WIDE of its entries.
constexpr int TILE = 64;
constexpr int SLAB = 16;
constexpr int TALL = 8;
constexpr int WIDE = 4;

// The odd pitch spreads a slab's lines over the banks of shared memory.
constexpr int PITCH = TILE + 1;
static_assert(2 * SLAB * PITCH <= POOL && TALL * WIDE * THREADS == TILE * TILE, "a tile must fit a block");

// Copies rows of a or columns of b, with zeros past their ends. Neighbouring threads read neighbouring addresses.
__device__ void load_slab(double* slab, const double* start, Index line_step, Index term_step, Index lines, Index terms) {
#pragma unroll
    for (int turn = 0; turn < TILE * SLAB / THREADS; turn++) {
        const int at = turn * THREADS + threadIdx.x;
        const int line = term_step == 1 ? at / SLAB : at % TILE;
        const int k = term_step == 1 ? at % SLAB : at / TILE;
        slab[k * PITCH + line] = line < lines && k < terms ? start[line * line_step + k * term_step] : 0;
    }
}

__device__ void multiply_tile(const DeviceTask& t, Index m, Index top, Index left) {
    double* const rows = pool;
    double* const columns = pool + SLAB * PITCH;
    const int down = threadIdx.x / (TILE / WIDE);
    const int across = threadIdx.x % (TILE / WIDE);
    double sums[TALL * WIDE] = {};
    for (Index first = 0; first < t.depth; first += SLAB) {
        load_slab(rows, &t.a(m, top, first), t.a.row, t.a.column, t.rows - top, t.depth - first);
        load_slab(columns, &t.b(m, first, left), t.b.column, t.b.row, t.columns - left, t.depth - first);
        __syncthreads();
#pragma unroll 2
        for (int k = 0; k < SLAB; k++) {
#pragma unroll
            for (int own = 0; own < TALL * WIDE; own++) {
                sums[own] += rows[k * PITCH + down + own / WIDE * (TILE / TALL)]
                    * columns[k * PITCH + across + own % WIDE * (TILE / WIDE)];
            }
        }
        __syncthreads();
    }
#pragma unroll
    for (int own = 0; own < TALL * WIDE; own++) {
        const Index i = top + down + own / WIDE * (TILE / TALL);
        const Index j = left + across + own % WIDE * (TILE / WIDE);
        if (i < t.rows && j < t.columns && (!t.upper || j >= i)) {
            store_product(t, t.out(m, i, j), sums[own]);
        }
    }
}

__device__ void tiled_product(Team team, const DeviceTask& t) {
    const Index tiles_down = (t.rows + TILE - 1) / TILE;
    const Index tiles_across = (t.columns + TILE - 1) / TILE;
    for (Index job = team.block; job < t.count * tiles_down * tiles_across; job += team.blocks) {
        const Index top = job / tiles_across % tiles_down * TILE;
        const Index left = job % tiles_across * TILE;
        if (!t.upper || left >= top) {
            multiply_tile(t, job / tiles_across / tiles_down, top, left);
        }
    }
}
