// The regressions of Vecchia's approximation. A list's covariance is built, factored and solved in shared memory, so
// that only its weights are ever written, as James and Guinness (2024) advise.

// The longest list. Its triangle fits the 48 KB that any card gives a block. Factorisations.java has the same figure.
constexpr int LONGEST_LIST = 108;

// The covariance of two of the points a, by the table b. A point has `beta` features and `depth` components of `alpha`
// coordinates, as PointColumns.java has them.
__device__ double between(const DeviceTask& t, Index first, Index second) {
    const int dimension = int(t.alpha);
    const int features = int(t.beta);
    const double* x = &t.a(0, first, 0);
    const double* y = &t.a(0, second, 0);
    double sum = 0;
#pragma unroll 1
    for (int k = 1; k <= features; k++) {
        sum += x[k] * y[k];
    }
    for (int component = 0; component < t.depth; component++) {
        const int size = 1 + features + component * (1 + dimension);
        double squares = 0;
#pragma unroll 1
        for (int k = size + 1; k <= size + dimension; k++) {
            squares += (x[k] - y[k]) * (x[k] - y[k]);
        }
        sum += x[size] * y[size] * correlation(t.b.start, sqrt(squares));
    }
    return sum;
}

// Each point takes the half of the list that follows it, around the end, so all threads have as much to do. Padding is
// a point of noise alone.
__device__ void build_covariance(const DeviceTask& t, Index m, Triangle u, int lane) {
    const Index own = selected(t.c, m, lane);
    for (int step = 0; 2 * step < u.order + (2 * lane < u.order); step++) {
        const int other = (lane + step) % u.order;
        const Index point = selected(t.c, m, other);
        const double noise = step > 0 ? 0 : own < 0 ? 1 : t.a(0, own, 0);
        const int i = lesser(lane, other);
        u(i, lane + other - i) = own < 0 || point < 0 ? noise : noise + between(t, own, point);
    }
}

// Each matrix of out is one row, the last column of U⁻¹ for one list of c. d = 1 where that failed, or else 0.
__device__ void condition(Team team, const DeviceTask& t) {
    constexpr int CAPACITY = LONGEST_LIST * (LONGEST_LIST + 1) / 2;
    __shared__ double room[CAPACITY];
    const int order = int(t.columns);
    const int last = order - 1;
    for_triangles(team, t.count, order, room, CAPACITY, [&](Index m, Triangle u, int lane) {
        if (lane < order) {
            build_covariance(t, m, u, lane);
        }
        __syncthreads();
        factor_rows(u, lane, order);
        // Uw = (0, …, 0, 1), from the last entry up. Each weight takes the place of its pivot.
        double left = lane == last;
        for (int j = last; j >= 0; j--) {
            if (lane == j) {
                u(j, j) = left / u(j, j);
            }
            __syncthreads();
            if (lane < j) {
                left -= u(lane, j) * u(j, j);
            }
        }
        if (lane < order) {
            const bool failed = !is_pivot(u(last, last));
            t.out(m, 0, lane) = failed ? double(lane == last) : u(lane, lane);
            if (lane == 0) {
                t.d(m, 0, 0) = failed;
            }
        }
    });
}
