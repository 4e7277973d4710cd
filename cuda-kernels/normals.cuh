// Standard normal numbers from a key and a place, step for step as CountedNormals.java makes them.

using Bits = unsigned long long;

constexpr Index LAYERS = 1024;

__device__ Bits counted_bits(Bits key, Bits tweak, Bits counter) {
    Bits z = key + (counter + 1) * 0x9e3779b97f4a7c15ULL;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ULL + tweak;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebULL;
    return z ^ (z >> 31);
}

// The table holds the half-widths of the ziggurat's layers, and then their floors.
__device__ double counted_normal(const double* widths, Bits first, Bits tweak) {
    constexpr double UNIT = 1.0 / double(1LL << 53);
    const double* floors = widths + LAYERS + 1;
    Bits used = 0;
    const auto uniform = [&] { return double((counted_bits(first, tweak, used++) >> 11) + 1) * UNIT; };
    for (Bits bits = first;; bits = counted_bits(first, tweak, used++)) {
        const Index layer = Index(bits & (LAYERS - 1));
        const double x = double(Index(bits) >> 11) * (2 * UNIT) * widths[layer];
        if (fabs(x) < widths[layer + 1]) {
            return x;
        }
        while (layer == 0) {
            const double beyond = -log(uniform()) / widths[1];
            if (-2 * log(uniform()) > beyond * beyond) {
                return copysign(widths[1] + beyond, x);
            }
        }
        if (floors[layer] + uniform() * (floors[layer + 1] - floors[layer]) < exp(-x * x / 2)) {
            return x;
        }
    }
}

// out = normal numbers by the table a, after `depth` other matrices. `alpha` and `beta` hold the key's bits.
__device__ void fill_normals(Team team, const DeviceTask& t) {
    const Bits key = __double_as_longlong(t.alpha);
    const Bits tweak = __double_as_longlong(t.beta);
    fill(team, t, [&](Index m, Index i, Index j) {
        return counted_normal(t.a.start, counted_bits(key, tweak, ((t.depth + m) * t.rows + i) * t.columns + j), tweak);
    });
}
