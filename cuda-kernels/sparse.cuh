// Vecchia's approximation: the covariances of short lists of points, and the sparse triangular matrix W that results.

// Each matrix of out is the covariance of one list of c, from the points a and the table b. A point has `beta` features
// and `depth` components of `alpha` coordinates, as PointColumns.java has them. Padding is a point of noise alone.
__device__ void local_covariances(Team team, const DeviceTask& t) {
    const Index dimension = Index(t.alpha);
    const Index features = Index(t.beta);
    fill(team, t, [&](Index m, Index i, Index j) {
        const Index first = selected(t.c, m, i);
        const Index second = selected(t.c, m, j);
        if (first < 0 || second < 0) {
            return i == j ? 1.0 : 0.0;
        }
        double sum = i == j ? t.a(0, first, 0) : 0;
        for (Index k = 1; k <= features; k++) {
            sum += t.a(0, first, k) * t.a(0, second, k);
        }
        for (Index component = 0; component < t.depth; component++) {
            const Index size = 1 + features + component * (1 + dimension);
            double squares = 0;
            for (Index k = size + 1; k <= size + dimension; k++) {
                const double step = t.a(0, first, k) - t.a(0, second, k);
                squares += step * step;
            }
            sum += t.a(0, first, size) * t.a(0, second, size) * correlation(t.b.start, sqrt(squares));
        }
        return sum;
    });
}

// Items in groups: where each group starts and the last ends, and then the items.
struct Groups {
    const double* values;
    Index groups;

    __device__ Index start(Index group) const { return Index(values[group]); }

    __device__ Index item(Index position) const { return Index(values[groups + 1 + position]); }
};

// W, of the order `rows`, from its weights b and the layout c that SparseLayout.java makes of lists `depth` long.
struct Pattern {
    DeviceMatrices weights;
    Index length;
    const double* lists;
    const double* list_of;
    Groups levels;
    Groups uses;

    __device__ explicit Pattern(const DeviceTask& t) : weights(t.b), length(t.depth), lists(t.c.start + 2) {
        const Index count = Index(t.c.start[0]);
        list_of = lists + count * length;
        levels = Groups{list_of + t.rows, Index(t.c.start[1])};
        uses = Groups{levels.values + levels.groups + 1 + count, t.rows};
    }

    __device__ Index own(Index list) const { return Index(lists[(list + 1) * length - 1]); }

    __device__ double diagonal(Index list) const { return weights(0, list, length - 1); }

    // A list's row of W times column j of matrix m, without the diagonal.
    __device__ double along_row(Index list, const DeviceMatrices& x, Index m, Index j) const {
        double sum = 0;
        for (Index k = 0; k < length - 1; k++) {
            const Index point = Index(lists[list * length + k]);
            sum += point < 0 ? 0 : weights(0, list, k) * x(m, point, j);
        }
        return sum;
    }

    // A point's column of W, likewise.
    __device__ double along_column(Index point, const DeviceMatrices& x, Index m, Index j) const {
        double sum = 0;
        for (Index use = uses.start(point); use < uses.start(point + 1); use++) {
            const Index list = uses.item(use) / length;
            sum += weights(0, list, uses.item(use) % length) * x(m, own(list), j);
        }
        return sum;
    }
};

// out = W · a, or Wᵀ · a if `beta` is set.
__device__ void sparse_product(Team team, const DeviceTask& t) {
    const Pattern w(t);
    for_entries(team, t, [&](Index m, Index i, Index j) {
        const Index list = Index(w.list_of[i]);
        const double rest = t.beta != 0 ? w.along_column(i, t.a, m, j) : list < 0 ? 0 : w.along_row(list, t.a, m, j);
        t.out(m, i, j) = list < 0 ? rest : rest + w.diagonal(list) * t.a(m, i, j);
    });
}

// out = W⁻¹ · out, or W⁻ᵀ · out if `beta` is set. A block takes one column through all the levels, so one launch serves
// any number of points.
__device__ void sparse_solve(Team team, const DeviceTask& t) {
    const Pattern w(t);
    const Team block{0, 1};
    const bool transposed = t.beta != 0;
    for (Index job = team.block; job < t.count * t.columns; job += team.blocks) {
        const Index m = job / t.columns;
        const Index j = job % t.columns;
        for (Index done = 0; done < w.levels.groups; done++) {
            const Index level = transposed ? w.levels.groups - 1 - done : done;
            for_each(block, w.levels.start(level + 1) - w.levels.start(level), [&](Index k) {
                const Index list = w.levels.item(w.levels.start(level) + k);
                const Index i = w.own(list);
                const double rest = transposed ? w.along_column(i, t.out, m, j) : w.along_row(list, t.out, m, j);
                t.out(m, i, j) = (t.out(m, i, j) - rest) / w.diagonal(list);
            });
            __syncthreads();
        }
        for_each(block, transposed ? t.rows : 0, [&](Index i) {
            if (w.list_of[i] < 0) {
                t.out(m, i, j) -= w.along_column(i, t.out, m, j);
            }
        });
    }
}
