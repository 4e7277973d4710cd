// The steps before and after a factorisation.

__device__ bool is_pivot(double value) {
    return value > 0 && isfinite(value);
}

// out = the upper triangle of a, with each diagonal entry d replaced by alpha · d + beta, and zeros below.
__device__ void copy_triangle(Team team, const DeviceTask& t) {
    for_entries(team, t, [&](Index m, Index i, Index j) {
        t.out(m, i, j) = i > j ? 0 : i == j ? t.alpha * t.a(m, i, j) + t.beta : t.a(m, i, j);
    });
}

// The arrays of pointers that batched library calls take: first to each matrix of a, and then to each of b.
__device__ void list_addresses(Team team, const DeviceTask& t) {
    double** pointers = reinterpret_cast<double**>(t.out.start);
    for_each(team, t.count, [&](Index m) {
        pointers[m] = &t.a(m, 0, 0);
        pointers[t.count + m] = &t.b(m, 0, 0);
    });
}

// b = 0 for each good factor in out, and 1 for each bad one. cuSOLVER's verdicts, if any, are the integers in c. They
// are not relied on for a NaN or an infinity.
__device__ void flag_failures(Team team, const DeviceTask& t) {
    const int* info = reinterpret_cast<const int*>(t.c.start);
    for_each(team, t.count, [&](Index m) {
        bool good = info == nullptr || info[m] == 0;
#pragma unroll 16
        for (Index k = 0; k < t.rows; k++) {
            good &= is_pivot(t.out(m, k, k));
        }
        t.b(m, 0, 0) = good ? 0 : 1;
    });
}

// Clears the lower triangle, which cuSOLVER uses as scratch, and puts the identity in place of each bad factor.
__device__ void finish_factors(Team team, const DeviceTask& t) {
    for_entries(team, t, [&](Index m, Index i, Index j) {
        if (i > j || t.b(m, 0, 0) != 0) {
            t.out(m, i, j) = i == j ? 1 : 0;
        }
    });
}
