// Sums over each matrix. There are no atomic additions, so the order of every sum is fixed.

// A sum of no more terms than this takes one thread. Readings.java has the same figure.
constexpr Index FEW_TERMS = 256;

// Writes each matrix's sum as `depth` partial sums in a row of the output, for the host to add.
template <class Term>
__device__ void reduce(Team team, const DeviceTask& t, Index terms, Term term) {
    double* const sums = pool;
    if (terms <= FEW_TERMS) {
        for_each(team, t.count, [&](Index m) {
            double sum = 0;
            for (Index k = 0; k < terms; k++) {
                sum += term(m, k);
            }
            t.out(m, 0, 0) = sum;
        });
        return;
    }
    for (Index job = team.block; job < t.count * t.depth; job += team.blocks) {
        const Index m = job / t.depth;
        double sum = 0;
#pragma unroll 4
        for (Index k = job % t.depth * THREADS + threadIdx.x; k < terms; k += t.depth * THREADS) {
            sum += term(m, k);
        }
        sums[threadIdx.x] = sum;
        for (unsigned half = THREADS / 2; half > 0; half /= 2) {
            __syncthreads();
            if (threadIdx.x < half) {
                sums[threadIdx.x] += sums[threadIdx.x + half];
            }
        }
        if (threadIdx.x == 0) {
            t.out(m, 0, job % t.depth) = sums[0];
        }
        __syncthreads();
    }
}

__device__ void log_determinant(Team team, const DeviceTask& t) {
    reduce(team, t, t.rows, [&](Index m, Index k) { return 2 * log(t.a(m, k, k)); });
}

// A matrix that is not transposed has its entries one after another.
__device__ double entry(const DeviceTask& t, Index m, Index k) {
    return t.a.start[m * t.a.matrix + k];
}

__device__ void squared_norm(Team team, const DeviceTask& t) {
    reduce(team, t, t.rows * t.columns, [&](Index m, Index k) { return entry(t, m, k) * entry(t, m, k); });
}

__device__ void log_product(Team team, const DeviceTask& t) {
    reduce(team, t, t.rows * t.columns, [&](Index m, Index k) { return log(entry(t, m, k)); });
}
