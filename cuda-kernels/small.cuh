// What cuBLAS and cuSOLVER otherwise do, for small matrices inside a sequence, where one block does all the work.

// out = alpha · a · b + beta · out, along `depth` terms.
__device__ void product(Team team, const DeviceTask& t) {
    fill(team, t, [&](Index m, Index i, Index j) {
        double sum = 0;
        for (Index k = 0; k < t.depth; k++) {
            sum += t.a(m, i, k) * t.b(m, k, j);
        }
        return t.beta == 0 ? t.alpha * sum : t.alpha * sum + t.beta * t.out(m, i, j);
    });
}

// out = a⁻¹ · out, with a thread for each column. The triangle a is upper if `upper` is set, and otherwise lower.
__device__ void solve(Team team, const DeviceTask& t) {
    for_each(team, t.count * t.columns, [&](Index job) {
        const Index m = job / t.columns;
        const Index column = job % t.columns;
        for (Index done = 0; done < t.rows; done++) {
            const Index i = t.upper ? t.rows - 1 - done : done;
            const Index first = t.upper ? i + 1 : 0;
            double left = t.out(m, i, column);
            for (Index k = first; k < first + done; k++) {
                left -= t.a(m, i, k) * t.out(m, k, column);
            }
            t.out(m, i, column) = left / t.a(m, i, i);
        }
    });
}

// Replaces the upper triangles in out by their Cholesky factors, a row of every matrix at a time. Each pivot keeps its
// square until the end, so that no thread changes what another divides by.
__device__ void factor(Team, const DeviceTask& t) {
    const Team block{0, 1};
    for (Index row = 0; row < t.rows; row++) {
        const Index width = t.rows - row;
        for_each(block, t.count * width, [&](Index job) {
            const Index m = job / width;
            const Index j = row + job % width;
            double left = t.out(m, row, j);
            for (Index k = 0; k < row; k++) {
                left -= t.out(m, k, row) * t.out(m, k, j);
            }
            t.out(m, row, j) = left;
        });
        __syncthreads();
        for_each(block, t.count * (width - 1), [&](Index job) {
            const Index m = job / (width - 1);
            t.out(m, row, row + 1 + job % (width - 1)) /= sqrt(t.out(m, row, row));
        });
        __syncthreads();
    }
    for_each(block, t.count * t.rows, [&](Index job) {
        double& pivot = t.out(job / t.rows, job % t.rows, job % t.rows);
        pivot = sqrt(pivot);
    });
}

// out = the factors of a, whose diagonal entries d become alpha · d + beta; b = 1 where that failed, or else 0.
__device__ void cholesky(Team, const DeviceTask& t) {
    const Team block{0, 1};
    DeviceTask steps = t;
    steps.c.start = nullptr;
    copy_triangle(block, steps);
    __syncthreads();
    factor(block, steps);
    __syncthreads();
    flag_failures(block, steps);
    __syncthreads();
    finish_factors(block, steps);
}

// Follows a factorisation. While b shows a failure, it factors all of a again with more jitter, as Workspace.java does.
// c gets the last jitter, which is too much if none served.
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
        cholesky(block, again);
    }
    for_each(block, 1, [&](Index) { t.c(0, 0, 0) = jitter; });
}

__device__ void zero(Team team, const DeviceTask& t) {
    fill(team, t, [](Index, Index, Index) { return 0.0; });
}
