// Eigenproblems of small symmetric matrices, a block for each, and the order and signs of any eigenvectors.

constexpr int MOST_SWEEPS = 40;

// Two indices, smaller first. Over `seats - 1` rounds every pair meets once, as in a round-robin tournament.
struct Pair {
    Index p;
    Index q;

    __device__ Pair(Index seats, Index round, Index table) {
        const Index first = table == 0 ? seats - 1 : (round + table) % (seats - 1);
        const Index second = (round + seats - 1 - table) % (seats - 1);
        p = first < second ? first : second;
        q = first + second - p;
    }
};

__device__ void rotate(double& x, double& y, double cosine, double sine) {
    const double first = x;
    x = cosine * first - sine * y;
    y = sine * first + cosine * y;
}

// Runs the body along the two lines of each pair in a round, with the pair's cosine and sine from b.
template <class Body>
__device__ void each_line(const DeviceTask& t, Index m, Index round, Body body) {
    const Index order = t.rows;
    const Index seats = order + order % 2;
    for_each(Team{0, 1}, seats / 2 * order, [&](Index job) {
        const Pair pair(seats, round, job / order);
        if (pair.q < order) {
            body(pair, job % order, t.b(m, 0, pair.p), t.b(m, 0, pair.q));
        }
    });
    __syncthreads();
}

// One round of disjoint rotations of matrix m. Returns whether this thread found one that was needed.
__device__ bool jacobi_round(const DeviceTask& t, Index m, Index round, double negligible) {
    const Team block{0, 1};
    const Index order = t.rows;
    const Index seats = order + order % 2;
    bool needed = false;
    for_each(block, seats / 2, [&](Index table) {
        const Pair pair(seats, round, table);
        if (pair.q < order) {
            double tangent = 0;
            if (fabs(t.a(m, pair.p, pair.q)) > negligible) {
                const double ratio = (t.a(m, pair.q, pair.q) - t.a(m, pair.p, pair.p)) / (2 * t.a(m, pair.p, pair.q));
                tangent = copysign(1 / (fabs(ratio) + sqrt(1 + ratio * ratio)), ratio);
                needed = true;
            }
            t.b(m, 0, pair.p) = 1 / sqrt(1 + tangent * tangent);
            t.b(m, 0, pair.q) = tangent * t.b(m, 0, pair.p);
        }
    });
    __syncthreads();
    each_line(t, m, round, [&](Pair pair, Index k, double cosine, double sine) {
        rotate(t.a(m, pair.p, k), t.a(m, pair.q, k), cosine, sine);
        rotate(t.out(m, pair.p, k), t.out(m, pair.q, k), cosine, sine);
    });
    each_line(t, m, round, [&](Pair pair, Index k, double cosine, double sine) {
        rotate(t.a(m, k, pair.p), t.a(m, k, pair.q), cosine, sine);
    });
    return needed;
}

// Jacobi's method. The upper triangles in a are destroyed; b gets eigenvalues, and out eigenvectors as rows, unsorted.
__device__ void jacobi(Team team, const DeviceTask& t) {
    const Team block{0, 1};
    const Index order = t.rows;
    for (Index m = team.block; m < t.count; m += team.blocks) {
        for_each(block, order, [&](Index i) {
            double largest = 0;
            for (Index j = 0; j < order; j++) {
                t.out(m, i, j) = i == j ? 1 : 0;
                if (j < i) {
                    t.a(m, i, j) = t.a(m, j, i);
                }
                largest = fmax(largest, fabs(t.a(m, i, j)));
            }
            t.b(m, 0, i) = largest;
        });
        __syncthreads();
        double negligible = 0;
        for (Index i = 0; i < order; i++) {
            negligible = fmax(negligible, 2e-16 * t.b(m, 0, i));
        }
        bool needed = true;
        for (int sweep = 0; __syncthreads_or(needed) && sweep < MOST_SWEEPS; sweep++) {
            needed = false;
            for (Index round = 0; round < order + order % 2 - 1; round++) {
                needed |= jacobi_round(t, m, round, negligible);
            }
        }
        for_each(block, order, [&](Index i) { t.b(m, 0, i) = t.a(m, i, i); });
    }
}

// Copies the eigenvectors a to out, and their eigenvalues b to c, largest first, with the signs of Operations.eigen.
__device__ void sort_eigenpairs(Team team, const DeviceTask& t) {
    const Index order = t.rows;
    for_each(team, t.count * order, [&](Index job) {
        const Index m = job / order;
        const Index k = job % order;
        const double value = t.b(m, 0, k);
        Index rank = 0;
        double lean = 0;
        for (Index i = 0; i < order; i++) {
            rank += t.b(m, 0, i) > value || (!(t.b(m, 0, i) < value) && i < k);
            lean += t.a(m, k, i) / double(i + 1);
        }
        t.c(m, 0, rank) = value;
        for (Index i = 0; i < order; i++) {
            t.out(m, rank, i) = lean < 0 ? -t.a(m, k, i) : t.a(m, k, i);
        }
    });
}
