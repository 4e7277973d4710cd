// Operations in which each entry of the output has a thread of its own.

// Device maths has no Bessel K, so every Matérn order and the squared exponential come as the piecewise polynomial of
// CorrelationTable.java. The table holds its first key, its number of pieces, and then their coefficients.
__device__ double correlation(const double* table, double u) {
    constexpr int TERMS = 8;
    constexpr int PLACE_BITS = 47;
    constexpr double MULTIPLIER = 4503599627370496.0;
    const Index bits = __double_as_longlong(fabs(u * MULTIPLIER));
    const Index key = (bits >> PLACE_BITS) - Index(table[0]);
    const Index pieces = Index(table[1]);
    const Index piece = key < 0 ? 0 : key < pieces ? key : pieces - 1;
    const double place = double(bits & ((1LL << PLACE_BITS) - 1)) / double(1LL << (PLACE_BITS - 1)) - 1;
    const double* terms = table + 2 + piece * TERMS;
    double value = 0;
    for (int k = TERMS - 1; k >= 0; k--) {
        value = value * place + terms[k];
    }
    return value;
}

// out = beta · shape(alpha · a), where b is the shape's table. If there is a c, it has each entry's place in the row a.
__device__ void covariance(Team team, const DeviceTask& t) {
    fill(team, t, [&](Index m, Index i, Index j) {
        const double distance = t.c.start == nullptr ? t.a(m, i, j) : t.a(0, 0, Index(t.c(0, i, j)));
        return t.beta * correlation(t.b.start, distance * t.alpha);
    });
}

// out = a, bit for bit, since what is copied may be packed integers.
__device__ void copy(Team team, const DeviceTask& t) {
    fill(team, t, [&](Index m, Index i, Index j) { return t.a(m, i, j); });
}

// out = alpha times the identity.
__device__ void identity(Team team, const DeviceTask& t) {
    fill(team, t, [&](Index, Index i, Index j) { return i == j ? t.alpha : 0; });
}

// out = alpha · a + beta · b.
__device__ void combine(Team team, const DeviceTask& t) {
    fill(team, t, [&](Index m, Index i, Index j) {
        const double value = t.alpha * t.a(m, i, j);
        return t.beta == 0 ? value : value + t.beta * t.b(m, i, j);
    });
}

// out = alpha · a ∘ b + beta · out.
__device__ void multiply_entries(Team team, const DeviceTask& t) {
    fill(team, t, [&](Index m, Index i, Index j) {
        const double value = t.alpha * t.a(m, i, j) * t.b(m, i, j);
        return t.beta == 0 ? value : value + t.beta * t.out(m, i, j);
    });
}

// out = 1/√(alpha · a + beta).
__device__ void inverse_roots(Team team, const DeviceTask& t) {
    fill(team, t, [&](Index m, Index i, Index j) { return 1 / sqrt(t.alpha * t.a(m, i, j) + t.beta); });
}

// out = the sum of `depth` matrices, each times its entry of the row b, + beta · out. They start `alpha` rows apart in a.
__device__ void mix(Team team, const DeviceTask& t) {
    const Index apart = Index(t.alpha);
    fill(team, t, [&](Index m, Index i, Index j) {
        double sum = 0;
        for (Index k = 0; k < t.depth; k++) {
            sum += t.b(m, 0, k) * t.a(0, k * apart + i, j);
        }
        return t.beta == 0 ? sum : sum + t.beta * t.out(m, i, j);
    });
}

// Indices are stored as doubles, which holds them exactly. With no lists, each position selects itself.
__device__ Index selected(const DeviceMatrices& lists, Index list, Index position) {
    return lists.start == nullptr ? position : Index(lists(list, 0, position));
}

// out = the rows b and the columns c of a.
__device__ void gather(Team team, const DeviceTask& t) {
    fill(team, t, [&](Index m, Index i, Index j) {
        const Index row = selected(t.b, m, i);
        const Index column = selected(t.c, m, j);
        return row < 0 || column < 0 ? 0 : t.a(m, row, column);
    });
}

// Each matrix is one row. out[j] = a · b[c[j]], along `depth` columns.
__device__ void dot_selected(Team team, const DeviceTask& t) {
    fill(team, t, [&](Index m, Index, Index j) {
        const Index row = selected(t.c, m, j);
        double sum = 0;
        for (Index k = 0; k < t.depth && row >= 0; k++) {
            sum += t.a(m, 0, k) * t.b(0, row, k);
        }
        return sum;
    });
}

// Each matrix is one row. out = the sum over k < depth of a[k] · b[c[k]].
__device__ void sum_selected(Team team, const DeviceTask& t) {
    fill(team, t, [&](Index m, Index, Index j) {
        double sum = 0;
        for (Index k = 0; k < t.depth; k++) {
            const Index row = selected(t.c, m, k);
            sum += row < 0 ? 0 : t.a(m, 0, k) * t.b(0, row, j);
        }
        return sum;
    });
}

// Where a value stands in a rising list of `depth` indices, or -1.
__device__ Index position(const DeviceTask& t, Index list, Index value) {
    Index low = 0;
    for (Index high = t.depth - 1; low < high;) {
        const Index middle = (low + high) / 2;
        if (selected(t.b, list, middle) < value) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return selected(t.b, list, low) == value ? low : -1;
}

// Adds each matrix of a to the one output, at the rows and columns b. An entry finds its own terms, in a fixed order.
__device__ void add_scattered(Team team, const DeviceTask& t) {
    for_each(team, t.rows * t.columns, [&](Index entry) {
        const Index row = entry / t.columns;
        const Index column = entry % t.columns;
        for (Index m = 0; m < t.count && column >= row; m++) {
            const Index i = position(t, m, row);
            const Index j = i < 0 ? -1 : position(t, m, column);
            if (j >= 0) {
                t.out(0, row, column) += t.a(m, i, j);
            }
        }
    });
}
