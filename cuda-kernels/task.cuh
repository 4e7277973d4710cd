// What the host asks of the device, and the loops that share it among threads. DeviceTask.java writes the layouts.

using Index = long long;

constexpr int THREADS = 128;

// The largest order that a block factors or solves with in shared memory. OwnAlgebra.java has the same figure.
constexpr int PANEL = 64;

// Shared memory for whichever routine is running, so that a kernel with many routines needs it only once.
constexpr int POOL = PANEL * (PANEL + 1) / 2;
__shared__ double pool[POOL];

template <class Number>
__device__ Number lesser(Number x, Number y) {
    return x < y ? x : y;
}

// Matrices of doubles, by their strides. A stride of zero repeats, and swapped strides transpose.
struct DeviceMatrices {
    double* start;
    Index matrix;
    Index row;
    Index column;

    __device__ double& operator()(Index m, Index i, Index j) const {
        return start[m * matrix + i * row + j * column];
    }
};

// An upper triangle, row after row. It is packed, or else it lies in a whole square.
struct Triangle {
    double* values;
    int order;
    bool packed = true;

    __device__ double& operator()(int i, int j) const { return values[i * order - packed * i * (i + 1) / 2 + j]; }

    // How far an entry of row i is from the one below it.
    __device__ int pitch(int i) const { return order - packed * (i + 1); }
};

// One routine on `count` matrices. Each routine says what it makes of the fields.
struct DeviceTask {
    Index routine;
    Index count;
    Index rows;
    Index columns;
    Index depth;
    Index upper;
    double alpha;
    double beta;
    DeviceMatrices out;
    DeviceMatrices a;
    DeviceMatrices b;
    DeviceMatrices c;
    DeviceMatrices d;
};

// The blocks that work on a task, and which of them this is.
struct Team {
    Index block;
    Index blocks;
};

template <class Body>
__device__ void for_each(Team team, Index size, Body body) {
#pragma unroll 1
    for (Index i = team.block * THREADS + threadIdx.x; i < size; i += team.blocks * THREADS) {
        body(i);
    }
}

// One thread's copying of the places first, first + step and so on. A load cannot pass a store that might touch the same
// address, so several are loaded before any is stored.
template <class Load, class Store>
__device__ void move_each(int first, int end, int step, Load load, Store store) {
    constexpr int AT_ONCE = 8;
#pragma unroll 1
    for (; first < end; first += AT_ONCE * step) {
        double values[AT_ONCE];
#pragma unroll
        for (int k = 0; k < AT_ONCE; k++) {
            values[k] = first + k * step < end ? load(first + k * step) : 0;
        }
#pragma unroll
        for (int k = 0; k < AT_ONCE; k++) {
            if (first + k * step < end) {
                store(first + k * step, values[k]);
            }
        }
    }
}

// Neighbouring threads get neighbouring columns, so their accesses coalesce.
template <class Body>
__device__ void for_entries(Team team, const DeviceTask& t, Body body) {
    const Index rows = t.rows;
    const Index columns = t.columns;
    for_each(team, t.count * rows * columns, [&](Index entry) {
        const Index line = entry / columns;
        body(line / rows, line % rows, entry - line * columns);
    });
}

// Sets each entry of the output, or each on and above the diagonal if no more is needed.
template <class Formula>
__device__ void fill(Team team, const DeviceTask& t, Formula formula) {
    for_entries(team, t, [&](Index m, Index i, Index j) {
        if (!t.upper || j >= i) {
            t.out(m, i, j) = formula(m, i, j);
        }
    });
}
